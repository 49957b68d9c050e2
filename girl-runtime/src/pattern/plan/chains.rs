//! The steps of `link+`.

use super::{Planner, push, push_distinct};
use crate::pattern::clause::Via;
use crate::pattern::step::{Action, Step, Walk};
use crate::pattern::{Clause, RowSet, Slot};
use crate::{Store, Value};

impl<S: Store> Planner<'_, S> {
    /// A walk needs one end and its link. A step before it finds those that are not known.
    pub(super) fn add_chain(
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
        push_distinct(steps, known, inner, wanted);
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
}
