//! The program buffer: numbered lines, and the commands that work on them.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use girl_compiler::diagnostic::{Diagnostic, Span};
use girl_compiler::syntax::Label;

use crate::script::{Cursor, Fault, Machine, Program, Reader, ScriptStore};

pub const BUFFER_WORDS: [&str; 3] = ["LIST", "CLEAR", "RUN"];

/// Where each line is in the transcript.
#[derive(Default)]
pub struct Buffer(BTreeMap<i64, Span>);

/// What stops an entry.
pub enum Refusal {
    Errors(Vec<Diagnostic>),
    Fault(Fault),
}

impl<T: Into<Fault>> From<T> for Refusal {
    fn from(fault: T) -> Self {
        Self::Fault(fault.into())
    }
}

fn integer(words: &mut Cursor<'_>) -> Option<i64> {
    let mut ahead = *words;
    let Ok((Label::Number(number), _)) = ahead.label() else {
        return None;
    };
    *words = ahead;
    Some(number)
}

/// The number that makes `entry` a line of the buffer, and whether it stands alone. With a colon it is only a label.
pub fn line_number(entry: &str) -> Option<(i64, bool)> {
    let line = entry.lines().next()?;
    let line = line.strip_prefix("G ").unwrap_or(line);
    let mut words = Cursor::new(line, Span::new(0, line.len()));
    let number = integer(&mut words).filter(|_| words.eat(":").is_none())?;
    Some((number, words.is_at_end()))
}

impl Buffer {
    /// Takes the entry at `start`, if it is a numbered line or one of the buffer's commands.
    pub fn take<S: ScriptStore>(
        &mut self,
        source: &str,
        start: usize,
        machine: &mut Machine<S>,
    ) -> Result<bool, Refusal> {
        let span = Span::new(start, start + source[start..].trim_end().len());
        match line_number(&source[start..]) {
            Some((number, true)) => drop(self.0.remove(&number)),
            Some((number, false)) => {
                Reader::<S>::for_one_line(start)
                    .finish_with(source)
                    .map_err(Refusal::Errors)?;
                self.0.insert(number, span);
            }
            None => return self.command(Cursor::new(source, span), machine),
        }
        Ok(true)
    }

    fn command<S: ScriptStore>(
        &mut self,
        mut words: Cursor<'_>,
        machine: &mut Machine<S>,
    ) -> Result<bool, Refusal> {
        let (source, span) = (words.source, Span::new(words.at, words.end));
        let Some(command) = (BUFFER_WORDS.into_iter()).find(|it| words.eat_keyword(it).is_some())
        else {
            return Ok(false);
        };
        let first = integer(&mut words);
        let last = match first.is_some() && command != "RUN" && words.eat("/").is_some() {
            true => Some(integer(&mut words).ok_or_else(|| words.expected("a line number"))?),
            false => first,
        };
        match (words.is_at_end(), first) {
            (true, _) => {}
            // Such as `list+next`, which is GIRL.
            (false, None) => return Ok(false),
            (false, Some(_)) => return Err(words.expected("the end of the line").into()),
        }
        let numbers = first.unwrap_or(0)..=last.unwrap_or(i64::MAX);
        let chosen = self.lines(numbers);
        if chosen.is_empty() && (first.is_some() || command == "RUN") {
            return Err(Diagnostic::new(span, "the program has no such line")
                .help("a line that starts with a number goes into the program, and `LIST` shows them all")
                .into());
        }
        match command {
            "LIST" => {
                for (_, line) in chosen {
                    writeln!(machine.out, "{}", source[line.start..line.end].trim_start())?;
                }
            }
            "CLEAR" => {
                for (number, _) in chosen {
                    self.0.remove(&number);
                }
                writeln!(machine.out, "OK")?;
            }
            _ => self.run(source, chosen[0].0, machine)?,
        }
        machine.out.flush()?;
        Ok(true)
    }

    fn lines(&self, numbers: RangeInclusive<i64>) -> Vec<(i64, Span)> {
        let chosen = self.0.iter().filter(|(number, _)| numbers.contains(number));
        chosen.map(|(&number, &span)| (number, span)).collect()
    }

    fn run<S: ScriptStore>(
        &self,
        source: &str,
        first: i64,
        machine: &mut Machine<S>,
    ) -> Result<(), Refusal> {
        let starts = self.0.values().map(|line| line.start);
        let program = Program::read_lines(source, starts).map_err(Refusal::Errors)?;
        (machine.data, machine.data_read, machine.echo) = (Vec::new(), 0, false);
        let last = program.run_from(program.position(first), source, machine);
        machine.echo = true;
        let last = last?.unwrap_or_default().start;
        let ended = self
            .0
            .iter()
            .find(|(_, line)| (line.start..line.end).contains(&last));
        writeln!(
            machine.out,
            "Stopped at {}",
            ended.map_or(first, |(&number, _)| number)
        )?;
        Ok(())
    }
}
