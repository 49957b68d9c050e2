//! A path outside a form: GIRL's operations on lists, from left to right.

use std::collections::BTreeMap;

use super::forms::Form;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::parse::tree::{Rule, Tree};
use crate::pattern::Instruction;
use crate::syntax::{Name, Operand};

pub(super) struct Lowerer<'a> {
    source: &'a str,
    pub code: Vec<Instruction>,
    registers: usize,
    pub operands: Vec<(Operand, Span)>,
    /// The operands by where they start. A form may be lowered twice, and they are evaluated once.
    operand_at: BTreeMap<usize, usize>,
    /// The variables that the statement names, by cell.
    pub names: Vec<Name>,
    /// For each of those, whether the code so far sets it.
    is_set: Vec<bool>,
    /// The free identifiers that the transformation sees, with their cells.
    pub matched: Vec<(String, usize)>,
    /// The forms being lowered, outermost first.
    pub forms: Vec<Form>,
}

/// An operation that waits for an operand.
#[derive(Clone, Copy)]
enum Pending {
    Nothing,
    /// The instruction that takes the value and the operand.
    Binary(&'static str),
    Colon,
    /// `X Y`, `X:Y` or `X Y -`. Without a sink, `X:Y` looks for `Y`.
    Sink {
        link: usize,
        mirror: bool,
        replaces: bool,
    },
}

#[derive(Clone, Copy)]
struct State {
    value: usize,
    pending: Pending,
    /// The sources and links of the lists that the value came from.
    lists: Option<[usize; 2]>,
}

impl State {
    fn at(value: usize) -> Self {
        Self {
            value,
            pending: Pending::Nothing,
            lists: None,
        }
    }
}

pub(super) fn is_primary(piece: &Tree) -> bool {
    piece.operand().is_some() || matches!(piece.rule, Rule::angle | Rule::bracket)
}

/// Whether `+` stands among the pieces, outside any brackets but parentheses.
fn retrieves(tree: &Tree) -> bool {
    tree.parts.iter().any(|piece| match piece.rule {
        Rule::plus => true,
        Rule::path | Rule::branches | Rule::branch => retrieves(piece),
        _ => false,
    })
}

impl<'a> Lowerer<'a> {
    pub fn new(source: &'a str, statement: &Tree) -> Self {
        let mut names: Vec<Name> = Vec::new();
        for name in statement
            .all()
            .filter(|it| it.rule == Rule::naming)
            .map(Tree::name)
        {
            if names.iter().all(|other| other.text != name.text) {
                names.push(name);
            }
        }
        Self {
            source,
            code: Vec::new(),
            registers: 0,
            operands: Vec::new(),
            operand_at: BTreeMap::new(),
            is_set: vec![false; names.len()],
            names,
            matched: Vec::new(),
            forms: Vec::new(),
        }
    }

    /// Adds an instruction that fills a register, and gives the register.
    pub fn fill(&mut self, name: &'static str, arguments: &[usize]) -> usize {
        self.code.push((name, arguments.to_vec()));
        self.registers += 1;
        self.registers - 1
    }

    pub fn set_value(&mut self, register: usize) {
        self.code.push(("set", vec![self.names.len(), register]));
    }

    pub fn assign(&mut self, name: &Name, register: usize) -> Result<()> {
        if self.matched.iter().any(|(free, _)| *free == name.text) {
            let error = Diagnostic::new(name.span, format!("`{}` is a free identifier", name.text));
            return Err(error.help("choose another name"));
        }
        if let Some(cell) = self.names.iter().position(|other| other.text == name.text) {
            self.code.push(("set", vec![cell, register]));
            self.is_set[cell] = true;
        }
        Ok(())
    }

    pub fn paths(&mut self, tree: &Tree) -> Result<usize> {
        tree.parts
            .iter()
            .try_fold(0, |_, path| self.path(&path.parts))
    }

    pub fn path(&mut self, parts: &[Tree]) -> Result<usize> {
        let start = self.primary(&parts[0])?;
        self.pieces(State::at(start), &parts[1..])
    }

    pub fn primary(&mut self, tree: &Tree) -> Result<usize> {
        match (tree.operand(), tree.rule) {
            (Some(Operand::NewNode), _) => self.write(tree, "new", &[]),
            (Some(operand), _) => self.operand(operand, tree),
            (None, Rule::bracket) => self.path(&tree.parts[0].parts),
            (None, _) if retrieves(tree) => self.trace(tree),
            (None, _) => {
                let elements = tree.parts.iter().map(|element| self.path(&element.parts));
                let elements = elements.collect::<Result<Vec<_>>>()?;
                Ok(self.fill("list", &elements))
            }
        }
    }

    fn operand(&mut self, operand: &Operand, tree: &Tree) -> Result<usize> {
        let mut cell = None;
        if let Operand::Variable(name) = operand {
            if self.forms.iter().any(|form| form.slot(name).is_some()) {
                let message = format!("`{name}` has no value until the search finds one");
                return Err(tree.error(
                    message,
                    "a free identifier stands in a form's `+`, `=` and `#`, and after `->`",
                ));
            }
            if let Some(&(_, cell)) = self.matched.iter().find(|(free, _)| free == name) {
                return Ok(self.fill("get", &[cell]));
            }
            cell = self.names.iter().position(|other| other.text == *name);
        }
        if let Some(cell) = cell.filter(|&cell| self.is_set[cell]) {
            return Ok(self.fill("get", &[cell]));
        }
        let number = *self.operand_at.entry(tree.span.start).or_insert_with(|| {
            self.operands.push((operand.clone(), tree.span));
            self.operands.len() - 1
        });
        Ok(match cell {
            None => self.fill("operand", &[number]),
            // Through its cell, so that each turn of a transformation sees what the last one named.
            Some(cell) => {
                self.code.insert(0, ("start", vec![cell, number]));
                self.fill("get", &[cell])
            }
        })
    }

    fn write(&mut self, tree: &Tree, name: &'static str, arguments: &[usize]) -> Result<usize> {
        if !self.forms.is_empty() {
            return Err(tree.error("a form only reads", "change the graph after `->`"));
        }
        Ok(self.fill(name, arguments))
    }

    /// Gives the value at the end of the last branch.
    fn pieces(&mut self, mut state: State, pieces: &[Tree]) -> Result<usize> {
        for (position, piece) in pieces.iter().enumerate() {
            if piece.rule == Rule::branches {
                check_last(&pieces[position..])?;
                return (piece.parts.iter())
                    .try_fold(0, |_, branch| self.pieces(state, &branch.parts));
            }
            state = if is_primary(piece) {
                self.take(state, piece)?
            } else {
                self.operate(state, piece)?
            };
        }
        let state = self.without_sink(state);
        match (state.pending, pieces.last()) {
            (Pending::Sink { .. }, Some(last)) => Err(last.error(
                "expected a sink after this",
                "write `X Y Z`, or `X+Y` to retrieve",
            )),
            (Pending::Binary(_) | Pending::Colon, Some(last)) => Err(unfinished(last)),
            _ => Ok(state.value),
        }
    }

    /// No sink follows, so `X:Y` looks for `Y`.
    fn without_sink(&mut self, state: State) -> State {
        match state.pending {
            Pending::Sink {
                link,
                mirror: true,
                replaces: false,
            } => State::at(self.fill(":", &[state.value, link])),
            _ => state,
        }
    }

    fn take(&mut self, state: State, piece: &Tree) -> Result<State> {
        let (value, operand) = (state.value, self.primary(piece)?);
        Ok(match state.pending {
            Pending::Nothing | Pending::Colon => {
                let mirror = matches!(state.pending, Pending::Colon);
                State {
                    pending: Pending::Sink {
                        link: operand,
                        mirror,
                        replaces: false,
                    },
                    ..state
                }
            }
            Pending::Sink { replaces: true, .. }
                if matches!(piece.rule, Rule::integer | Rule::float) =>
            {
                let help = "put the number in braces or double quotes: with its sign to append it, or after the `-` to replace the list";
                return Err(piece.error("this may be a negative number, or a replacement", help));
            }
            Pending::Sink {
                link,
                mirror,
                replaces,
            } => State::at(self.write(
                piece,
                "link",
                &[value, link, operand, mirror.into(), replaces.into()],
            )?),
            Pending::Binary("+") => State {
                lists: Some([value, operand]),
                ..State::at(self.fill("+", &[value, operand]))
            },
            Pending::Binary("-") => State::at(self.write(piece, "-", &[value, operand])?),
            Pending::Binary(name) => State::at(self.fill(name, &[value, operand])),
        })
    }

    fn operate(&mut self, state: State, piece: &Tree) -> Result<State> {
        match (state.pending, piece.rule, state.lists) {
            (
                Pending::Sink {
                    link,
                    mirror,
                    replaces: false,
                },
                Rule::minus,
                _,
            ) => {
                return Ok(State {
                    pending: Pending::Sink {
                        link,
                        mirror,
                        replaces: true,
                    },
                    ..state
                });
            }
            (Pending::Binary("-"), Rule::nth | Rule::item_of, Some([sources, links])) => {
                let index = self.primary(&piece.parts[0])?;
                let name = if piece.rule == Rule::nth { "-." } else { "-.:" };
                return Ok(State::at(self.write(
                    piece,
                    name,
                    &[sources, links, index],
                )?));
            }
            _ => {}
        }
        let state = self.without_sink(state);
        if !matches!(state.pending, Pending::Nothing) {
            return Err(piece.error(
                "expected a value",
                "PIRL has `X+Y`, `X-Y`, `X+Y-.I`, `X Y Z`, `X Y -Z` and `X:Y Z`",
            ));
        }
        let pending = match piece.rule {
            Rule::colon => Pending::Colon,
            Rule::naming => return self.assign(&piece.name(), state.value).map(|()| state),
            Rule::reference => {
                return Ok(State {
                    value: self.fill("@", &[state.value]),
                    ..state
                });
            }
            Rule::nth => {
                let index = self.primary(&piece.parts[0])?;
                return Ok(State::at(self.fill(".", &[state.value, index])));
            }
            Rule::item_of => {
                return Err(piece.error(
                    "`.:` only deletes",
                    "write `X+Y-.:D` to delete, or `X+Y:D` to look",
                ));
            }
            _ => {
                let written = &self.source[piece.span.range()];
                Pending::Binary(
                    ["+", "-", "=", "#", "|", "&"]
                        .into_iter()
                        .find(|&name| name == written)
                        .unwrap_or("~"),
                )
            }
        };
        Ok(State { pending, ..state })
    }
}

pub(super) fn unfinished(last: &Tree) -> Diagnostic {
    Diagnostic::new(last.span, "expected a value after this")
}

/// `pieces` start with a parenthesis, which must be their end.
pub(super) fn check_last(pieces: &[Tree]) -> Result<()> {
    match pieces.get(1) {
        Some(after) => Err(after.error(
            "a path ends at its `)`",
            "go on inside the parentheses, or group with `[` and `]`",
        )),
        None => Ok(()),
    }
}
