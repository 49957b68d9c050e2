//! A checked script, and the loop that runs it.

use std::cell::OnceCell;

use girl_compiler::diagnostic::{Diagnostic, Span};
use girl_compiler::parse::Templates;
use girl_compiler::syntax::Label;

use super::fault::Fault;
use super::girl::Statement;
use super::links::{Links, Target};
use super::read::Reader;
use super::{Machine, ScriptStore};

/// Where control goes after a statement.
#[derive(Clone, Copy, Debug)]
pub enum Control {
    Next,
    Jump(Target),
    Call(Target),
    Return,
    Stop,
}

/// What a statement does.
pub type Action<S> = Box<dyn Fn(&mut Machine<S>) -> Result<Control, Fault>>;

pub(super) struct Instruction<S: ScriptStore> {
    pub span: Span,
    /// For a GIRL statement, this is empty until it runs for the second time. Until then it is read again when it
    /// runs, because the steps of a million lines would take many times the memory of the graph that they build.
    pub action: OnceCell<Action<S>>,
    /// Where the first transfer of a GIRL statement goes, if it has one.
    pub first_target: Target,
}

/// What one run of a program remembers.
struct Run<'a> {
    source: &'a str,
    templates: Templates,
    /// By position, whether a GIRL statement has run.
    has_run: Vec<bool>,
}

pub struct Program<S: ScriptStore> {
    pub(super) instructions: Vec<Instruction<S>>,
    pub(super) links: Links,
}

impl<S: ScriptStore> Program<S> {
    /// Reads and checks `source` from byte `start` on.
    pub fn read(source: &str, start: usize) -> Result<Self, Vec<Diagnostic>> {
        Reader::new(start).finish_with(source)
    }

    /// Reads and checks the statements that start at these bytes of the shell's transcript.
    pub fn read_lines(
        source: &str,
        starts: impl Iterator<Item = usize>,
    ) -> Result<Self, Vec<Diagnostic>> {
        let mut reader = Reader::for_shell(0);
        starts.for_each(|start| reader.read_line(source, start));
        reader.finish()
    }

    /// The position of the statement with this number, or else that of the first.
    pub fn position(&self, number: i64) -> usize {
        self.links.label(&Label::Number(number)).unwrap_or(0)
    }

    /// Runs it from its first statement. `source` is the text that it was read from.
    pub fn run(&self, source: &str, machine: &mut Machine<S>) -> Result<(), Fault> {
        self.run_from(0, source, machine).map(drop)
    }

    /// Gives the place of the last statement that ran.
    pub fn run_from(
        &self,
        start: usize,
        source: &str,
        machine: &mut Machine<S>,
    ) -> Result<Option<Span>, Fault> {
        machine.loops.clear();
        machine.flow = Default::default();
        let declared = &self.links.declared;
        machine.data.extend_from_slice(&declared.data);
        // Of two with one name, the first holds until the second runs.
        declared
            .functions
            .iter()
            .rev()
            .for_each(|it| machine.define(it));
        let (mut position, mut last) = (Ok(start), None);
        let mut run = Run {
            source,
            templates: Templates::default(),
            has_run: vec![false; self.instructions.len()],
        };
        while let Some(instruction) = position
            .as_ref()
            .ok()
            .and_then(|&at| self.instructions.get(at))
        {
            last = Some(instruction.span);
            position = position
                .and_then(|at| self.step(at, &mut run, machine))
                .inspect(|&next| machine.flow.arrive(next, &self.links))
                .map_err(|fault| fault.at(instruction.span));
        }
        // Before a fault is reported, so that the message comes after what was printed.
        let flushed = machine.out.flush();
        position?;
        flushed?;
        Ok(last)
    }

    /// Runs the statement at `position`, and gives the position of the next.
    fn step(
        &self,
        position: usize,
        run: &mut Run<'_>,
        machine: &mut Machine<S>,
    ) -> Result<usize, Fault> {
        machine.check_interrupt()?;
        let Instruction {
            span,
            action,
            first_target,
        } = &self.instructions[position];
        let control = match action.get() {
            Some(action) => action(machine)?,
            None => {
                let statement =
                    Statement::reread(run.source, *span, *first_target, &mut run.templates)?;
                if std::mem::replace(&mut run.has_run[position], true) {
                    action.get_or_init(|| statement.into_action())(machine)?
                } else {
                    statement.run(machine)?
                }
            }
        };
        match control {
            Control::Next => Ok(position + 1),
            Control::Jump(target) => self.links.follow(target, machine),
            Control::Call(target) => {
                machine.flow.call(position + 1)?;
                self.links.follow(target, machine)
            }
            Control::Return => machine.flow.back(),
            Control::Stop => Ok(self.instructions.len()),
        }
    }
}
