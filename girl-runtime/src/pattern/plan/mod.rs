//! Puts a pattern's clauses in order: at each turn, the one that is expected to give the fewest rows.
//!
//! Each step gives a binding once, so whole rows are distinct with no set of them. Only where a variable joins
//! clauses and is no part of the row do the steps from there on go inside a [`Action::Union`], which remembers.
//!
//! In memory, the clause that is chosen only names the next variable, which [`join`] then binds from every clause
//! that has it.

mod chains;
mod edges;
mod estimate;
mod join;

use ahash::AHashMap;

use super::step::{Action, Lookup, Step};
use super::{Clause, Pattern, Slot};
use crate::{Form, Node, Part, Result, Store, Value};

/// From this many rows of a first step on, remembering whole rows costs more than a first step that is this many
/// times as large.
const MANY_ROWS: f64 = 1024.0;
const WORTH_GROUPING: f64 = 4.0;

struct Planner<'a, S> {
    store: &'a S,
    pattern: &'a mut Pattern,
    /// How often each slot is written. The row counts as once.
    mentions: Vec<usize>,
    counts: AHashMap<(Form, Option<Part>), f64>,
    /// Whether to estimate also where there is no choice.
    explains: bool,
    /// The rows expected of the clause that was chosen first, if there was a choice.
    first_rows: Option<f64>,
    /// The rows expected to reach the next step.
    reaching: f64,
}

/// The steps that give each distinct binding of `row` once. They may use slots that this adds to `pattern`.
pub(super) fn plan(
    pattern: &mut Pattern,
    row: &[Slot],
    store: &impl Store,
    explains: bool,
) -> Result<Vec<Step>> {
    let clauses = std::mem::take(&mut pattern.clauses);
    let mut known: Vec<bool> = pattern.constants.iter().map(Option::is_some).collect();
    // The slots whose values follow from the row.
    let mut settled = known.clone();
    let mut mentions = vec![0; known.len()];
    for &slot in row {
        (mentions[slot], settled[slot]) = (1, true);
    }
    for (term, places) in &pattern.terms {
        settled[*term] |= places.iter().all(|&place| settled[place]);
    }
    for clause in &clauses {
        clause.mentions(&mut |slot| mentions[slot] += 1);
    }
    let mut planner = Planner {
        store,
        pattern,
        mentions,
        counts: AHashMap::new(),
        explains,
        first_rows: None,
        reaching: 1.0,
    };
    let is_loose = |step: &Step| step.binds.iter().any(|&slot| !settled[slot]);
    let mut steps = planner.order(&clauses, &mut known)?;
    if let [first, ..] = &steps[..]
        && let Some(rows) = planner
            .first_rows
            .filter(|&rows| rows >= MANY_ROWS && is_loose(first))
    {
        steps = planner.grouped(&clauses, row, rows)?.unwrap_or(steps);
    }
    pattern.clauses = clauses;

    if let Some(first) = steps.iter().position(is_loose) {
        let rest = steps.split_off(first);
        let binds = rest.iter().flat_map(|step| &step.binds).copied();
        let binds: Vec<Slot> = binds.filter(|slot| row.contains(slot)).collect();
        steps.push(Step {
            action: join::distinct(rest, &binds),
            binds,
            rows: None,
        });
    }
    Ok(steps)
}

impl<S: Store> Planner<'_, S> {
    /// Marks what the steps bind as `known`. Slots past its end are the planner's own, and unknown.
    fn order(&mut self, clauses: &[Clause], known: &mut [bool]) -> Result<Vec<Step>> {
        let mut waiting: Vec<&Clause> = clauses.iter().collect();
        let mut steps = Vec::with_capacity(clauses.len());
        let reaching = self.reaching;
        while !waiting.is_empty() {
            let mut best: Option<(usize, f64)> = None;
            if waiting.len() > 1 || self.explains {
                for (position, clause) in waiting.iter().enumerate() {
                    if let Some(rows) = self.expected(clause, known)?
                        && best.is_none_or(|(_, fewest)| rows < fewest)
                    {
                        best = Some((position, rows));
                    }
                }
            }
            let (position, mut rows) = (best.map_or(0, |it| it.0), best.map(|it| it.1));
            self.first_rows = self.first_rows.or(rows);
            if let Some(step) = self.join(position, rows, &mut waiting, known)? {
                rows = step.rows;
                push(&mut steps, known, step.action, step.binds);
            } else {
                self.add(waiting.remove(position), known, &mut steps)?;
            }
            if let Some(step) = steps.last_mut() {
                step.rows = rows;
                self.reaching *= rows.filter(|_| !step.binds.is_empty()).unwrap_or(1.0);
            }
        }
        self.reaching = reaching;
        Self::drop_checks_that_follow(&mut steps);
        Ok(steps)
    }

    /// Steps that start from each value of one variable of the row. Rows can then repeat only within one such group,
    /// so little is remembered, and threads share nothing. `None` if that start is too far above `rows`.
    fn grouped(
        &mut self,
        clauses: &[Clause],
        row: &[Slot],
        rows: f64,
    ) -> Result<Option<Vec<Step>>> {
        let mut known: Vec<bool> = self.pattern.constants.iter().map(Option::is_some).collect();
        for clause in clauses {
            let Clause::Triple(places) = clause else {
                continue;
            };
            if let Some(&leader) = places
                .iter()
                .find(|&&slot| !known[slot] && row.contains(&slot))
                && self
                    .expected(clause, &known)?
                    .is_some_and(|it| it <= WORTH_GROUPING * rows)
            {
                let mut steps = Vec::new();
                let action = (self.values_at(leader, *places, &known))
                    .unwrap_or_else(|| self.lookup(*places, &[leader], &known));
                self.reaching = rows;
                push(&mut steps, &mut known, action, vec![leader]);
                steps.append(&mut self.order(clauses, &mut known)?);
                return Ok(Some(steps));
            }
        }
        Ok(None)
    }

    /// Whether `slot` is read outside `clause`.
    fn is_wanted(&self, slot: Slot, clause: &Clause) -> bool {
        let mut inside = 0;
        clause.mentions(&mut |other| inside += usize::from(other == slot));
        self.mentions[slot] > inside
    }

    /// Those of `slots` that `clause` would be the first to set, and that are read outside it.
    fn new_slots(&self, slots: &[Slot], clause: &Clause, known: &[bool]) -> Vec<Slot> {
        let mut new = Vec::new();
        for &slot in slots {
            if !known[slot] && !new.contains(&slot) && self.is_wanted(slot, clause) {
                new.push(slot);
            }
        }
        new
    }

    fn add(&mut self, clause: &Clause, known: &mut [bool], steps: &mut Vec<Step>) -> Result<()> {
        let (action, binds) = match clause {
            Clause::Triple(places) => {
                let binds = self.new_slots(places, clause, known);
                (self.lookup(*places, &binds, known), binds)
            }
            Clause::Edge(slots) => {
                self.add_edges(clause, slots, known, steps);
                return Ok(());
            }
            Clause::Chain(from, via, to) => {
                self.add_chain(clause, (*from, via, *to), known, steps);
                return Ok(());
            }
            Clause::Among(slots, rows) => {
                let action = Action::Among {
                    slots: slots.clone(),
                    known: slots.iter().map(|&slot| known[slot]).collect(),
                    rows: rows.clone(),
                };
                (action, self.new_slots(slots, clause, known))
            }
            Clause::Test(left, comparison, right) => {
                (Action::Test(*left, *comparison, *right), Vec::new())
            }
            Clause::Nth(places, index) => (Action::Nth(*places, *index), Vec::new()),
            Clause::Not { body, .. } => (
                Action::Not(self.order(body, &mut known.to_vec())?),
                Vec::new(),
            ),
            Clause::Or {
                binds, branches, ..
            } => {
                let branches = branches
                    .iter()
                    .map(|branch| self.order(branch, &mut known.to_vec()));
                let action = Action::Union(branches.collect::<Result<_>>()?);
                (action, self.new_slots(binds, clause, known))
            }
        };
        push(steps, known, action, binds);
        Ok(())
    }

    /// Whether the link is no constant, and so must not be a reserved one.
    fn hides_reserved(&self, link: Slot) -> bool {
        self.pattern.constants[link].is_none() && !self.pattern.reserved.is_empty()
    }

    fn lookup(&self, places: [Slot; 3], binds: &[Slot], known: &[bool]) -> Action {
        let [source, link, sink] = places;
        let is_known =
            |slot: Slot| self.pattern.constants[slot].is_some() || known.get(slot) == Some(&true);
        let hides_reserved = self.hides_reserved(link);
        let filters = hides_reserved || source == link || source == sink || link == sink;
        let projects = places
            .iter()
            .any(|slot| !is_known(*slot) && !binds.contains(slot));
        Action::Triple(Lookup {
            places,
            known: places.map(is_known),
            hides_reserved,
            filters,
            projects,
            is_plain: !filters && !projects && !binds.is_empty(),
        })
    }
}

fn push(steps: &mut Vec<Step>, known: &mut [bool], action: Action, binds: Vec<Slot>) {
    binds.iter().for_each(|&slot| known[slot] = true);
    steps.push(Step {
        action,
        binds,
        rows: None,
    });
}

/// Adds the steps of one clause, so that they give each binding of `wanted` once even if they bind more.
fn push_distinct(
    steps: &mut Vec<Step>,
    known: &mut [bool],
    mut inner: Vec<Step>,
    wanted: Vec<Slot>,
) {
    if (inner.iter().flat_map(|step| &step.binds)).all(|slot| wanted.contains(slot)) {
        steps.append(&mut inner);
    } else {
        push(steps, known, Action::Union(vec![inner]), wanted);
    }
}

/// `None` if the source or the link is known and is no node, so that nothing can match.
#[inline]
pub(super) fn form([source, link, sink]: [Option<Value>; 3]) -> Option<Form> {
    let node = |place: Option<Value>| -> Option<Option<Node>> {
        place.map_or(Some(None), |value| value.as_node().map(Some))
    };
    Some(Form {
        source: node(source)?,
        link: node(link)?,
        sink,
    })
}
