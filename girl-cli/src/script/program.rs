//! A checked script, and the loop that runs it.

use girl_compiler::diagnostic::{Diagnostic, Span};

use super::fault::Fault;
use super::links::{Links, Target};
use super::read::Reader;
use super::{Machine, ScriptStore, girl};

/// Where control goes after a statement.
#[derive(Clone, Copy, Debug)]
pub enum Control {
    Next,
    Jump(Target),
    Stop,
}

/// What a statement does.
pub type Action<S> = Box<dyn Fn(&mut Machine<S>) -> Result<Control, Fault>>;

pub(super) struct Instruction<S: ScriptStore> {
    pub span: Span,
    /// None for a GIRL statement that runs only once. It is read again then, because the steps of a
    /// million lines would take many times the memory of the graph that they build.
    pub action: Option<Action<S>>,
}

pub struct Program<S: ScriptStore> {
    pub(super) instructions: Vec<Instruction<S>>,
    pub(super) links: Links,
}

impl<S: ScriptStore> Program<S> {
    /// Reads and checks `source` from byte `start` on.
    pub fn read(source: &str, start: usize) -> Result<Self, Vec<Diagnostic>> {
        let mut reader = Reader::new(start);
        reader.read(source);
        reader.finish()
    }

    /// Runs it from its first statement. `source` is the text that it was read from.
    pub fn run(&self, source: &str, machine: &mut Machine<S>) -> Result<(), Fault> {
        machine.loops.clear();
        let mut position = Ok(0);
        while let Some(instruction) = position
            .as_ref()
            .ok()
            .and_then(|&at| self.instructions.get(at))
        {
            position = position
                .and_then(|at| self.step(at, source, machine))
                .map_err(|fault| fault.at(instruction.span));
        }
        // Before a fault is reported, so that the message comes after what was printed.
        let flushed = machine.out.flush();
        position?;
        Ok(flushed?)
    }

    /// Runs the statement at `position`, and gives the position of the next.
    fn step(
        &self,
        position: usize,
        source: &str,
        machine: &mut Machine<S>,
    ) -> Result<usize, Fault> {
        machine.check_interrupt()?;
        let Instruction { span, action } = &self.instructions[position];
        let control = match action {
            Some(action) => action(machine)?,
            None => girl::read(source, *span, &mut Links::default())?.run(machine)?,
        };
        match control {
            Control::Next => Ok(position + 1),
            Control::Jump(target) => self.links.follow(target, machine),
            Control::Stop => Ok(self.instructions.len()),
        }
    }
}
