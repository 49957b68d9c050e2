//! The steps of a plan.

use std::sync::Arc;

use super::clause::Via;
use super::compare::Comparison;
use super::{RowSet, Slot, plan};
use crate::{Form, Value};

pub(super) struct Step {
    pub action: Action,
    /// The slots that it sets and something else reads. With none, it passes a row on at most once.
    pub binds: Vec<Slot>,
    /// The rows expected for each row that reaches it, if the planner had to ask.
    pub rows: Option<f64>,
}

pub(super) enum Action {
    Triple(Lookup),
    Edges(EdgeScan),
    Chain(Walk),
    Among {
        slots: Vec<Slot>,
        known: Vec<bool>,
        rows: Arc<RowSet>,
    },
    Test(Slot, Comparison, Slot),
    Nth([Slot; 3], i64),
    Not(Vec<Step>),
    /// The distinct bindings of all its branches.
    Union(Vec<Vec<Step>>),
    Intersect(Intersection),
    /// The distinct values that the intersection gives after each row of the steps. It is a union of one branch
    /// that binds one variable, and takes its values many at a time.
    Distinct(Vec<Step>, Intersection),
    /// Binds its slot to the number of rows that these steps would give, unless that is 0. None of them reads what
    /// another binds, so the number is a product.
    Count(Vec<Step>),
}

pub(super) struct Lookup {
    pub places: [Slot; 3],
    pub known: [bool; 3],
    /// Whether the link is no constant, and so must not be a reserved one.
    pub hides_reserved: bool,
    /// Whether a triple of the form may still not match.
    pub filters: bool,
    /// Whether an unknown place is dropped, so that two triples can give one binding.
    pub projects: bool,
    /// Whether each triple of the form is a binding.
    pub is_plain: bool,
}

impl Lookup {
    /// What it asks the store for in a row, unless that has something other than a node as the source or link.
    #[inline(always)]
    pub fn form(&self, values: &[Value]) -> Option<Form> {
        let known = |place: usize| self.known[place].then(|| values[self.places[place]]);
        plan::form([known(0), known(1), known(2)])
    }
}

/// Matches the edges of one list, whose source and link are known, with their attributes.
pub(super) struct EdgeScan {
    pub source: Slot,
    pub link: Slot,
    /// Whether the link is no constant, and so must not be a reserved one.
    pub hides_reserved: bool,
    pub sink: EdgePlace,
    /// The name and the value of each.
    pub attributes: Vec<[EdgePlace; 2]>,
}

#[derive(Clone, Copy)]
pub(super) struct EdgePlace {
    pub slot: Slot,
    /// Whether an earlier step, or an earlier place of this one, has set the slot.
    pub is_known: bool,
}

pub(super) struct Walk {
    pub start: Slot,
    pub via: Via,
    pub end: Slot,
    pub backward: bool,
    pub end_is_known: bool,
}

/// Binds one variable from all its clauses at once, by the indexes of a store in memory.
pub(super) struct Intersection {
    pub slot: Slot,
    /// First the sets that the value must be in, of which there is at least one, and then the negated ones.
    pub sets: Vec<Neighbours>,
    /// Each has the variable on one side, and a known slot on the other.
    pub tests: Vec<(Slot, Comparison, Slot)>,
}

/// The values that one triple clause allows at one of its ends.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Neighbours {
    pub link: Slot,
    /// Whether these are sources. Otherwise they are sinks.
    pub are_sources: bool,
    /// The clause's other end, if it is known. If not, these are all the sources or sinks of the link.
    pub of: Option<Slot>,
    /// Whether the clause stands in a `NOT`, so that it rules these values out.
    pub is_negated: bool,
}
