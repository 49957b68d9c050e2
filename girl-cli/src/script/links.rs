//! Where control can go: labels, the transfers to them, and the pairs of `FOR` and `NEXT`.

use std::rc::Rc;

use ahash::AHashSet;
use girl_compiler::diagnostic::{Diagnostic, Result, Span};
use girl_compiler::labels::{Destination, Labels};
use girl_compiler::syntax::{Label, Name};
use girl_runtime::{Error, ErrorKind, Value};

use super::datum::Datum;
use super::expression::{Defined, undefined};
use super::fault::Fault;
use super::{Machine, ScriptStore};

/// Somewhere to jump to. Its position is known once the whole program is read.
#[derive(Clone, Copy, Debug)]
pub struct Target(usize);

impl Target {
    /// The target that was made after this one.
    pub fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// Tells one loop of a program from the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LoopId(usize);

/// A loop, as its first statement and its `NEXT` both know it.
#[derive(Clone, Copy)]
pub struct Loop {
    pub id: LoopId,
    /// The statement after the first.
    pub body: Target,
    /// The statement after the `NEXT`.
    pub exit: Target,
    is_foreach: bool,
}

/// How much of a program is being read, and so what can be checked.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Extent {
    #[default]
    Whole,
    Entry,
    Line,
}

/// What holds all through a program, wherever it is written.
#[derive(Default)]
pub struct Declared {
    pub data: Vec<Datum>,
    pub functions: Vec<Rc<Defined>>,
    /// Of functions and arrays.
    pub names: AHashSet<String>,
    pub used: Vec<Name>,
}

enum Place {
    Position(usize),
    Label(Label, Span),
}

#[derive(Default)]
pub struct Links {
    /// The position of the statement being read.
    pub position: usize,
    pub extent: Extent,
    pub declared: Declared,
    labels: Labels,
    targets: Vec<Place>,
    open_loops: Vec<(Name, Loop)>,
    /// Words that were read as commands where a label could stand too.
    commands_for_labels: Vec<(Label, Span)>,
}

impl Links {
    /// Puts a label before the statement being read.
    pub fn define(&mut self, label: &Label, span: Span) -> Result<()> {
        self.labels.define(label, span, self.position)
    }

    /// A transfer to `label`, which is written at `span`.
    pub fn target(&mut self, label: Label, span: Span) -> Target {
        self.add(Place::Label(label, span))
    }

    /// What [`target`](Self::target) will give next.
    pub fn next_target(&self) -> Target {
        Target(self.targets.len())
    }

    /// Notes that `word` was read as a command, which is an error if a label has that name too.
    pub fn took_as_command(&mut self, word: &str, span: Span) {
        self.commands_for_labels
            .push((Label::Word(word.to_owned()), span));
    }

    /// Starts a loop at the statement being read.
    pub fn open_loop(&mut self, variable: &Name, is_foreach: bool) -> Loop {
        let after = self.position + 1;
        let (body, exit) = (
            self.add(Place::Position(after)),
            self.add(Place::Position(after)),
        );
        let opened = Loop {
            id: LoopId(self.position),
            body,
            exit,
            is_foreach,
        };
        if self.extent != Extent::Line {
            self.open_loops.push((variable.clone(), opened));
        }
        opened
    }

    /// Ends the innermost loop at the statement being read, whose keyword is at `span`.
    pub fn close_loop(&mut self, variable: Option<&Name>, span: Span) -> Result<Loop> {
        if self.extent == Extent::Line {
            let text = String::new();
            return Ok(self.open_loop(&Name { text, span }, false));
        }
        let Some((opened_with, closed)) = self.open_loops.pop() else {
            return Err(Diagnostic::new(span, "this `NEXT` has no `FOR`"));
        };
        self.targets[closed.exit.0] = Place::Position(self.position + 1);
        let spelling = |name: &Name| match closed.is_foreach {
            true => name
                .text
                .to_lowercase()
                .split_whitespace()
                .filter(|&word| word != "just")
                .collect(),
            false => name.text.clone(),
        };
        match variable {
            Some(name) if spelling(name) != spelling(&opened_with) => Err(Diagnostic::new(
                name.span,
                format!("the innermost loop is that of `{}`", opened_with.text),
            )),
            _ => Ok(closed),
        }
    }

    /// Whether `position` is in the body of this loop, or at its `NEXT`.
    pub fn is_in(&self, it: Loop, position: usize) -> bool {
        matches!(self.targets[it.exit.0], Place::Position(exit) if (it.id.0 + 1..exit).contains(&position))
    }

    pub fn label(&self, label: &Label) -> Option<usize> {
        self.labels.position(label)
    }

    pub fn forget_labels(&mut self) {
        self.labels = Labels::default();
    }

    pub fn has_open_loop(&self) -> bool {
        !self.open_loops.is_empty()
    }

    /// What is wrong, once every statement is read.
    pub fn errors(&self) -> impl Iterator<Item = Diagnostic> {
        let unknown = self.targets.iter().filter_map(|place| match place {
            Place::Label(label, span) if self.extent != Extent::Line => {
                self.labels.resolve(label, *span).err()
            }
            _ => None,
        });
        let Declared { names, used, .. } = &self.declared;
        let is_undefined =
            |name: &&Name| self.extent == Extent::Whole && !names.contains(&name.text);
        let unknown = unknown.chain(used.iter().filter(is_undefined).map(undefined));
        let unclosed = self.open_loops.iter().map(|(variable, _)| {
            Diagnostic::new(variable.span, "this loop has no `NEXT`")
                .help(format!("end it with `NEXT {}`", variable.text))
        });
        let both = self
            .commands_for_labels
            .iter()
            .filter(|(word, _)| self.labels.position(word).is_some());
        unknown.chain(unclosed).chain(both.map(|(word, span)| {
            Diagnostic::new(*span, format!("`{word}` is both a command and a label"))
                .help(format!("write `GOTO {word}`, or rename the label"))
        }))
    }

    /// The position that a jump to `target` reaches now.
    pub fn follow(
        &self,
        target: Target,
        machine: &Machine<impl ScriptStore>,
    ) -> std::result::Result<usize, Fault> {
        let (variable, span) = match &self.targets[target.0] {
            Place::Position(position) => return Ok(*position),
            Place::Label(label, span) => match self.labels.resolve(label, *span)? {
                Destination::At(position) => return Ok(position),
                Destination::Variable(variable) => (variable, *span),
            },
        };
        let held = machine.get(variable).map_err(|fault| {
            fault.help("it is no label either, and a word that starts with `V` may be a variable that holds one").at(span)
        })?;
        let number = held.value().and_then(Value::as_int);
        let position = number.and_then(|number| self.labels.position(&Label::Number(number)));
        position.ok_or_else(|| Fault::from(Error::from(ErrorKind::NoSuchLabel(number))).at(span))
    }

    fn add(&mut self, place: Place) -> Target {
        self.targets.push(place);
        Target(self.targets.len() - 1)
    }
}
