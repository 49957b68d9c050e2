//! Runs lines as they come, on one machine.

mod buffer;
mod completion;
mod input;
mod rescue;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::io::{self, IsTerminal};

use crate::exit;
use crate::script::{Fault, Machine, Reader, ScriptStore};
use crate::source::Source;
use buffer::{Buffer, Refusal, line_number};
use input::{Input, Pipe, Terminal, Typed};
pub use rescue::rescue;

const LEAVING_WORDS: [&str; 3] = ["QUIT", "EXIT", "STOP"];

/// Reads standard input to its end. Says whether all went well, as it always does for a person, who saw each error.
/// The lines of the session are left in `typed`.
pub fn run<S: ScriptStore>(machine: &mut Machine<S>, typed: &mut String) -> anyhow::Result<bool> {
    machine.echo = true;
    let machine = RefCell::new(machine);
    let mut shell = Shell {
        machine: &machine,
        transcript: Source::new("<shell>".to_owned(), String::new()),
        buffer: Buffer::default(),
        failed: false,
    };
    let is_person = io::stdin().is_terminal();
    if is_person {
        shell.converse(&mut Terminal::open(&machine)?)?;
    } else {
        shell.converse(&mut Pipe::default())?;
    }
    *typed = shell.transcript.text;
    Ok(is_person || !shell.failed)
}

struct Shell<'a, 'm, S: ScriptStore> {
    machine: &'a RefCell<&'m mut Machine<S>>,
    /// Every line so far, so that a place in an earlier entry stays valid.
    transcript: Source,
    buffer: Buffer,
    failed: bool,
}

impl<S: ScriptStore> Shell<'_, '_, S> {
    fn converse(&mut self, input: &mut impl Input) -> anyhow::Result<()> {
        let (mut start, mut entry) = (0, Reader::<S>::new(0));
        let mut pasted = VecDeque::new();
        loop {
            let goes_on = start < self.transcript.text.len();
            match (pasted.pop_front())
                .map_or_else(|| input.line(goes_on), |line| Ok(Typed::Line(line)))?
            {
                // A pasted listing is taken as if it were typed.
                Typed::Line(lines)
                    if !goes_on
                        && lines.contains('\n')
                        && line_number(lines.trim_start()).is_some() =>
                {
                    pasted.extend(lines.lines().map(str::to_owned));
                }
                Typed::Line(line) if !goes_on && is_leaving(&line) => return Ok(()),
                Typed::Line(line) => {
                    if !goes_on && line_number(&line).is_some() {
                        entry = Reader::for_one_line(start);
                    }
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
        let machine = &mut **self.machine.borrow_mut();
        let mut enter = |text| {
            if !self.buffer.take(text, start, machine)? {
                let program = Reader::for_shell(start).finish_with(text);
                program.map_err(Refusal::Errors)?.run(text, machine)?;
            }
            Ok(())
        };
        let error = match enter(&source.text) {
            Ok(()) => return Ok(()),
            Err(Refusal::Errors(errors)) => source.report(&errors).into(),
            Err(Refusal::Fault(fault @ Fault::Output(_))) => return Err(fault.report(source)),
            Err(Refusal::Fault(fault)) => fault.report(source),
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
