//! A pattern whose constants are known, and whose clauses are still in the order they were written.

use std::sync::Arc;

use super::RowSet;
use super::compare::Comparison;
use crate::{Node, Value};

/// The place of a variable or a constant in a search's array of values.
pub(crate) type Slot = usize;

#[derive(Clone)]
pub(crate) enum Clause {
    /// Source, link and sink.
    Triple([Slot; 3]),
    /// Source, link and sink, and then the name and value of each attribute that one edge of that triple must have.
    Edge(Vec<Slot>),
    /// One or more steps from the first slot to the second.
    Chain(Slot, Via, Slot),
    /// The slots hold one of these rows.
    Among(Vec<Slot>, Arc<RowSet>),
    Test(Slot, Comparison, Slot),
    /// The triple's sink is the item at this index of its list.
    Nth([Slot; 3], i64),
    Not {
        needs: Vec<Slot>,
        body: Vec<Clause>,
    },
    Or {
        needs: Vec<Slot>,
        binds: Vec<Slot>,
        branches: Vec<Vec<Clause>>,
    },
}

/// The links that a chain may take.
#[derive(Clone)]
pub(crate) enum Via {
    /// The same one at each step.
    Link(Slot),
    OneOf(Arc<RowSet>),
    Any,
}

#[derive(Clone)]
pub(crate) struct Pattern {
    pub clauses: Vec<Clause>,
    /// The constants, in their slots.
    pub constants: Vec<Option<Value>>,
    /// The strings behind constants that are [`Value::UNSTORED_TEXT`].
    pub strings: Vec<(Slot, Box<str>)>,
    /// Each triple term with its three places, inner terms first.
    pub terms: Vec<(Slot, [Slot; 3])>,
    /// The links that an unknown link does not match.
    pub reserved: Vec<Node>,
}

impl Pattern {
    pub fn new_slot(&mut self, constant: Option<Value>) -> Slot {
        self.constants.push(constant);
        self.constants.len() - 1
    }
}

impl Clause {
    /// The slots that must be known before it runs.
    pub fn needs(&self, mut visit: impl FnMut(Slot)) {
        match self {
            Self::Triple(_) | Self::Edge(_) | Self::Chain(..) | Self::Among(..) => {}
            Self::Test(left, _, right) => [*left, *right].into_iter().for_each(visit),
            Self::Nth(places, _) => places.iter().copied().for_each(visit),
            Self::Not { needs, .. } | Self::Or { needs, .. } => {
                needs.iter().for_each(|&slot| visit(slot));
            }
        }
    }

    /// Visits each slot as often as it is written.
    pub fn mentions(&self, visit: &mut dyn FnMut(Slot)) {
        match self {
            Self::Triple(places) | Self::Nth(places, _) => places.iter().copied().for_each(visit),
            Self::Chain(from, Via::Link(link), to) => {
                [*from, *link, *to].into_iter().for_each(visit);
            }
            Self::Chain(left, _, right) | Self::Test(left, _, right) => {
                [*left, *right].into_iter().for_each(visit);
            }
            Self::Among(slots, _) | Self::Edge(slots) => slots.iter().copied().for_each(visit),
            Self::Not { body, .. } => body.iter().for_each(|clause| clause.mentions(visit)),
            Self::Or { branches, .. } => {
                (branches.iter().flatten()).for_each(|clause| clause.mentions(visit));
            }
        }
    }
}
