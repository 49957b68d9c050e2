//! Puts a pattern's clauses in order: at each turn, the one that is expected to give the fewest rows.
//!
//! Each step gives a binding once, so whole rows are distinct with no set of them. Only where a variable joins
//! clauses and is no part of the row do the steps from there on go inside a [`Action::Union`], which remembers.

use std::sync::Arc;

use ahash::AHashMap;

use super::clause::Via;
use super::compare::Comparison;
use super::{Clause, Pattern, RowSet, Slot};
use crate::{Form, Node, Part, Result, Store, Value};

/// A chain is taken to give this many times the rows of its first step.
const CHAIN_GROWTH: f64 = 8.0;
/// From this many rows of a first step on, remembering whole rows costs more than a first step that is this many
/// times as large.
const MANY_ROWS: f64 = 1024.0;
const WORTH_GROUPING: f64 = 4.0;
/// What a clause that binds nothing is taken to let through, cheapest first.
const TEST: f64 = 0.0;
const LOOK_UP: f64 = 0.01;
const INNER_SEARCH: f64 = 0.9;

pub(super) struct Step {
    pub action: Action,
    /// The slots that it sets and something else reads. With none, it passes a row on at most once.
    pub binds: Vec<Slot>,
    /// The rows expected for each row that reaches it, if the planner had to ask.
    pub rows: Option<f64>,
}

pub(super) enum Action {
    Triple(Lookup),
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

pub(super) struct Walk {
    pub start: Slot,
    pub via: Via,
    pub end: Slot,
    pub backward: bool,
    pub end_is_known: bool,
}

struct Planner<'a, S> {
    store: &'a S,
    pattern: &'a mut Pattern,
    /// How often each slot is written. The row counts as once.
    mentions: Vec<usize>,
    counts: AHashMap<(Form, Option<Part>), f64>,
    /// Whether to estimate also where there is no choice.
    explains: bool,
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
    };
    let is_loose = |step: &Step| step.binds.iter().any(|&slot| !settled[slot]);
    let mut steps = planner.order(&clauses, &mut known)?;
    if let [first, ..] = &steps[..]
        && let Some(rows) = first
            .rows
            .filter(|&rows| rows >= MANY_ROWS && is_loose(first))
    {
        steps = planner.grouped(&clauses, row, rows)?.unwrap_or(steps);
    }
    pattern.clauses = clauses;

    if let Some(first) = steps.iter().position(is_loose) {
        let rest = steps.split_off(first);
        let binds = rest.iter().flat_map(|step| &step.binds).copied();
        steps.push(Step {
            binds: binds.filter(|slot| row.contains(slot)).collect(),
            action: Action::Union(vec![rest]),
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
            let clause = waiting.remove(best.map_or(0, |(position, _)| position));
            self.add(clause, known, &mut steps)?;
            if let Some(step) = steps.last_mut() {
                step.rows = best.map(|(_, rows)| rows);
            }
        }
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
                let action = self.lookup(*places, &[leader], &known);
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

    fn lookup(&self, places: [Slot; 3], binds: &[Slot], known: &[bool]) -> Action {
        let [source, link, sink] = places;
        let is_known =
            |slot: Slot| self.pattern.constants[slot].is_some() || known.get(slot) == Some(&true);
        let hides_reserved =
            self.pattern.constants[link].is_none() && !self.pattern.reserved.is_empty();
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

    /// A walk needs one end and its link. A step before it finds those that are not known.
    fn add_chain(
        &mut self,
        clause: &Clause,
        (from, via, to): (Slot, &Via, Slot),
        known: &mut [bool],
        steps: &mut Vec<Step>,
    ) {
        let link = match via {
            Via::Link(link) => Some(*link),
            Via::OneOf(_) | Via::Any => None,
        };
        // Where nothing reads one end, a chain exists exactly if a single step does.
        let is_idle = |slot: Slot| !known[slot] && self.mentions[slot] == 1;
        let one_step = is_idle(from) || is_idle(to);
        let backward = known[to] && !known[from];
        let (start, end) = if backward { (to, from) } else { (from, to) };
        let places: Vec<Slot> = [from, to].into_iter().chain(link).collect();
        let wanted = self.new_slots(&places, clause, known);

        let mut starters: Vec<Slot> = [start].into_iter().chain(link).collect();
        starters.retain(|&slot| !known[slot]);
        starters.dedup();
        let mut inner = Vec::new();
        if one_step || !starters.is_empty() {
            let binds = if one_step {
                wanted.clone()
            } else {
                starters.clone()
            };
            let far = if one_step {
                end
            } else {
                self.pattern.new_slot(None)
            };
            let link = link.unwrap_or_else(|| self.pattern.new_slot(None));
            let places = if backward {
                [far, link, start]
            } else {
                [start, link, far]
            };
            let action = match via {
                Via::OneOf(links) => Action::Union(self.first_steps(links, places, &binds, known)),
                Via::Link(_) | Via::Any => self.lookup(places, &binds, known),
            };
            push(&mut inner, known, action, binds);
        }
        if !one_step {
            let walk = Walk {
                start,
                via: via.clone(),
                end,
                backward,
                end_is_known: known[end],
            };
            let binds = if known[end] { Vec::new() } else { vec![end] };
            push(&mut inner, known, Action::Chain(walk), binds);
        }
        // As in `?_x link+ ?_x`, the first step may bind what only the walk reads.
        if inner
            .iter()
            .flat_map(|step| &step.binds)
            .all(|slot| wanted.contains(slot))
        {
            steps.append(&mut inner);
        } else {
            push(steps, known, Action::Union(vec![inner]), wanted);
        }
    }

    /// One look-up for each of `links`.
    fn first_steps(
        &mut self,
        links: &RowSet,
        [source, _, sink]: [Slot; 3],
        binds: &[Slot],
        known: &[bool],
    ) -> Vec<Vec<Step>> {
        let by = |&link: &Value| {
            let places = [source, self.pattern.new_slot(Some(link)), sink];
            vec![Step {
                action: self.lookup(places, binds, known),
                binds: binds.to_vec(),
                rows: None,
            }]
        };
        links.values().iter().map(by).collect()
    }

    /// The rows that `clause` would give for each row before it. `None` if it cannot run yet.
    fn expected(&mut self, clause: &Clause, known: &[bool]) -> Result<Option<f64>> {
        let mut is_ready = true;
        clause.needs(|slot| is_ready &= known[slot]);
        if !is_ready {
            return Ok(None);
        }
        let binds_nothing = |slots: &[Slot]| {
            (slots.iter()).all(|&slot| known[slot] || !self.is_wanted(slot, clause))
        };
        Ok(Some(match clause {
            Clause::Test(..) | Clause::Nth(..) => TEST,
            Clause::Among(slots, _) if slots.iter().all(|&slot| known[slot]) => TEST,
            Clause::Among(_, rows) => rows.len() as f64,
            Clause::Triple(places) if places.iter().all(|&slot| known[slot]) => LOOK_UP,
            Clause::Triple(places) if binds_nothing(places) => INNER_SEARCH,
            Clause::Triple([source, link, sink]) => {
                let link = (self.pattern.constants[*link], known[*link]);
                self.triples(*source, link, *sink, known)?
            }
            Clause::Chain(from, _, to) if known[*from] && known[*to] => CHAIN_GROWTH / 4.0,
            Clause::Chain(from, via, to) => {
                let mut first_step = |link| self.triples(*from, link, *to, known);
                let rows = match via {
                    Via::Link(link) => {
                        let link = (self.pattern.constants[*link], known[*link]);
                        self.triples(*from, link, *to, known)?
                    }
                    Via::Any => first_step((None, false))?,
                    Via::OneOf(links) => (links.values().iter())
                        .map(|&link| first_step((Some(link), true)))
                        .sum::<Result<f64>>()?,
                };
                rows * CHAIN_GROWTH
            }
            Clause::Not { .. } => INNER_SEARCH,
            Clause::Or { binds, .. } if binds_nothing(binds) => INNER_SEARCH,
            Clause::Or { branches, .. } => {
                let mut total = 0.0;
                for branch in branches {
                    let mut fewest = f64::INFINITY;
                    for clause in branch {
                        fewest = fewest.min(self.expected(clause, known)?.unwrap_or(fewest));
                    }
                    total += fewest.max(1.0);
                }
                total
            }
        }))
    }

    /// The count for the constants, shared evenly among the values of each place that a variable fills.
    fn triples(
        &mut self,
        source: Slot,
        (link, link_is_known): (Option<Value>, bool),
        sink: Slot,
        known: &[bool],
    ) -> Result<f64> {
        let constants = [
            self.pattern.constants[source],
            link,
            self.pattern.constants[sink],
        ];
        let Some(form) = form(constants) else {
            return Ok(0.0);
        };
        let mut rows = self.count(form, None)?;
        let is_known = [known[source], link_is_known, known[sink]];
        for (place, part) in [Part::Source, Part::Link, Part::Sink]
            .into_iter()
            .enumerate()
        {
            if is_known[place] && constants[place].is_none() && rows > 0.0 {
                let of_link = Form {
                    link: form.link,
                    ..Form::default()
                };
                rows /= self.count(of_link, Some(part))?.max(1.0);
            }
        }
        Ok(rows)
    }

    /// Asks the store each question once, because the answer may have far to come.
    fn count(&mut self, form: Form, variety: Option<Part>) -> Result<f64> {
        if let Some(&count) = self.counts.get(&(form, variety)) {
            return Ok(count);
        }
        let count = match variety {
            Some(part) => self.store.variety(form.link, part)?,
            None => self.store.estimate(form)?,
        } as f64;
        self.counts.insert((form, variety), count);
        Ok(count)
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
