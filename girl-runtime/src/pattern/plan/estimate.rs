//! How many rows a clause is expected to give, by the store's counts.

use super::{Planner, form};
use crate::pattern::clause::Via;
use crate::pattern::{Clause, Slot};
use crate::{Form, Part, Result, Store, Value};

/// A chain is taken to give this many times the rows of its first step.
const CHAIN_GROWTH: f64 = 8.0;
/// What a clause that binds nothing is taken to let through, cheapest first.
const TEST: f64 = 0.0;
const LOOK_UP: f64 = 0.01;
const INNER_SEARCH: f64 = 0.9;

impl<S: Store> Planner<'_, S> {
    /// The rows that `clause` would give for each row before it. `None` if it cannot run yet.
    pub(super) fn expected(&mut self, clause: &Clause, known: &[bool]) -> Result<Option<f64>> {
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
            Clause::Edge(slots) if binds_nothing(slots) => INNER_SEARCH,
            Clause::Edge(slots) if slots[..3].iter().all(|&slot| known[slot]) => 1.0,
            Clause::Edge(slots) => {
                let link = (self.pattern.constants[slots[1]], known[slots[1]]);
                self.triples(slots[0], link, slots[2], known)?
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
    pub(super) fn count(&mut self, form: Form, variety: Option<Part>) -> Result<f64> {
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
