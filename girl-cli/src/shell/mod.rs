//! Runs lines as they come, on one machine.

mod completion;
mod input;

use std::cell::RefCell;
use std::io::{self, IsTerminal};

use crate::exit;
use crate::script::{Fault, Machine, Program, Reader, ScriptStore};
use crate::source::Source;
use input::{Input, Pipe, Terminal, Typed};

const LEAVING_WORDS: [&str; 3] = ["QUIT", "EXIT", "STOP"];

/// Reads standard input to its end. Says whether all went well, as it always does for a person, who saw each error.
pub fn run<S: ScriptStore>(machine: &mut Machine<S>) -> anyhow::Result<bool> {
    machine.echo = true;
    let machine = RefCell::new(machine);
    let mut shell = Shell {
        machine: &machine,
        transcript: Source::new("<shell>".to_owned(), String::new()),
        failed: false,
    };
    if io::stdin().is_terminal() {
        shell.converse(&mut Terminal::open(&machine)?)?;
        return Ok(true);
    }
    shell.converse(&mut Pipe::default())?;
    Ok(!shell.failed)
}

struct Shell<'a, 'm, S: ScriptStore> {
    machine: &'a RefCell<&'m mut Machine<S>>,
    /// Every line so far, so that a place in an earlier entry stays valid.
    transcript: Source,
    failed: bool,
}

impl<S: ScriptStore> Shell<'_, '_, S> {
    fn converse(&mut self, input: &mut impl Input) -> anyhow::Result<()> {
        let (mut start, mut entry) = (0, Reader::<S>::new(0));
        loop {
            let goes_on = start < self.transcript.text.len();
            match input.line(goes_on)? {
                Typed::Line(line) if !goes_on && is_leaving(&line) => return Ok(()),
                Typed::Line(line) => {
                    self.transcript.text += &line;
                    self.transcript.text.push('\n');
                    if entry.wants_more(&self.transcript.text) {
                        continue;
                    }
                    input.remember(&self.transcript.text[start..]);
                    self.enter(start)?;
                }
                Typed::Cancel => self.transcript.text.truncate(start),
                Typed::End => return self.enter(start),
            }
            start = self.transcript.text.len();
            entry = Reader::new(start);
        }
    }

    /// Checks and runs the transcript from `start` on. Only output that cannot be written ends the shell.
    fn enter(&mut self, start: usize) -> anyhow::Result<()> {
        let source = &self.transcript;
        let error = match Program::read(&source.text, start) {
            Err(errors) => source.report(&errors).into(),
            Ok(program) => match program.run(&source.text, &mut self.machine.borrow_mut()) {
                Ok(()) => return Ok(()),
                Err(fault @ Fault::Output(_)) => return Err(fault.report(source)),
                Err(fault) => fault.report(source),
            },
        };
        exit::show(&error);
        self.failed = true;
        Ok(())
    }
}

fn is_leaving(line: &str) -> bool {
    LEAVING_WORDS
        .iter()
        .any(|word| word.eq_ignore_ascii_case(line.trim()))
}
