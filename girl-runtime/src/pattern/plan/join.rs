//! Generic join: a variable is bound from all the clauses that have it, at once.
//!
//! For `?a r ?b, ?b r ?c, ?a r ?c` the steps are:
//!
//! 1. `?a` is each source of `r`;
//! 2. `?b` is each sink of `?a` that is also a source of `r`;
//! 3. `?c` is each value that is a sink of both `?b` and `?a`.
//!
//! An intersection takes time in proportion to its smallest set, up to a logarithm. That bounds the whole search by
//! the most rows that any graph with as many triples could give, so the join is worst-case optimal. Joining the
//! clauses two at a time would instead visit every path of two steps.

use super::Planner;
use crate::pattern::step::{Action, Intersection, Neighbours, Step};
use crate::pattern::{Clause, Slot};
use crate::{Form, Key, Memory, Node, Part, Result, Store};

/// Lists that are shorter than this on average are read from the table as fast as from an index.
const WORTH_INDEXING: f64 = 1.5;
/// An index by source is built for a step that is expected to visit at least one in this many of its rows.
const WORTH_BUILDING: f64 = 16.0;

/// What an intersection takes from one clause.
enum Share {
    /// The set says all that the clause does.
    Whole(Neighbours),
    /// The clause's other end is still to be bound, so it stays for a later step.
    Projection(Neighbours),
    Test,
    Nothing,
}

impl<S: Store> Planner<'_, S> {
    /// The step that binds the next variable of the clause at `chosen`, which is expected to give `rows`. The clauses
    /// that it settles leave `waiting`. `None` if the clause is better run by itself.
    pub(super) fn join(
        &mut self,
        chosen: usize,
        mut rows: Option<f64>,
        waiting: &mut Vec<&Clause>,
        known: &[bool],
    ) -> Result<Option<Step>> {
        let clause = waiting[chosen];
        let &Clause::Triple(places @ [source, _, sink]) = clause else {
            return Ok(None);
        };
        let is_next = |&slot: &Slot| !known[slot] && self.is_wanted(slot, clause);
        let Some(slot) = [source, sink].into_iter().find(is_next) else {
            return Ok(None);
        };
        let Some(leader) = self.listable(slot, places, known) else {
            return Ok(None);
        };

        let (mut sets, mut tests) = (vec![leader], Vec::new());
        let (mut left, mut mentions) = (Vec::with_capacity(waiting.len()), 0);
        for &clause in waiting.iter() {
            let share = self.share(slot, clause, known);
            match (&share, clause) {
                (Share::Whole(set) | Share::Projection(set), _) if !sets.contains(set) => {
                    sets.push(*set);
                }
                (Share::Test, &Clause::Test(left, comparison, right)) => {
                    tests.push((left, comparison, right));
                }
                _ => {}
            }
            match share {
                Share::Whole(_) | Share::Test => mentions += 1,
                Share::Projection(_) | Share::Nothing => left.push(clause),
            }
        }
        let needs_only_the_table = left.len() + tests.len() + 1 == waiting.len()
            && sets[1..].iter().all(|set| set.of.is_none());
        if needs_only_the_table && !self.is_worth_an_index(leader)? {
            return Ok(None);
        }
        if let (None, Some(of_link)) = (leader.of, self.form_of_link(leader.link)) {
            let part = if leader.are_sources {
                Part::Source
            } else {
                Part::Sink
            };
            rows = Some(self.count(of_link, Some(part))?);
        }
        *waiting = left;
        sets.sort_by_key(|set| set.is_negated);
        Ok(Some(Step {
            action: Action::Intersect(Intersection { slot, sets, tests }),
            // If nothing else reads the variable, it is enough that it has some value.
            binds: Vec::from_iter((self.mentions[slot] > mentions).then_some(slot)),
            rows,
        }))
    }

    /// The step that gives each value that a triple allows `slot`, if an index can list them.
    pub(super) fn values_at(
        &self,
        slot: Slot,
        places: [Slot; 3],
        known: &[bool],
    ) -> Option<Action> {
        let (sets, tests) = (vec![self.listable(slot, places, known)?], Vec::new());
        Some(Action::Intersect(Intersection { slot, sets, tests }))
    }

    fn constant_node(&self, slot: Slot) -> Option<Node> {
        self.pattern.constants[slot]?.as_node()
    }

    fn form_of_link(&self, link: Slot) -> Option<Form> {
        Some(Form {
            link: Some(self.constant_node(link)?),
            ..Form::default()
        })
    }

    /// The set that a triple gives `slot`, if that is one of its ends and the indexes can answer it.
    fn neighbours(&self, slot: Slot, places: [Slot; 3], known: &[bool]) -> Option<Neighbours> {
        let [source, link, sink] = places;
        let other = if slot == source { sink } else { source };
        let is_indexed = known[link] && !self.hides_reserved(link);
        // Equal constants may have different slots, and one set should be recognised as one.
        let constants = &self.pattern.constants;
        let first_equal = constants
            .iter()
            .position(|it| it.is_some() && *it == constants[link]);
        (is_indexed && (slot == source) != (slot == sink)).then(|| Neighbours {
            link: first_equal.unwrap_or(link),
            are_sources: slot == source,
            of: known[other].then_some(other),
            is_negated: false,
        })
    }

    /// As [`neighbours`](Self::neighbours), for a set whose members can be listed and not only tested.
    fn listable(&self, slot: Slot, places: [Slot; 3], known: &[bool]) -> Option<Neighbours> {
        let (memory, set) = (
            self.store.as_memory()?,
            self.neighbours(slot, places, known)?,
        );
        if set.of.is_none() && !set.are_sources {
            memory.all_sinks(self.constant_node(set.link)?)?;
        }
        Some(set)
    }

    fn share(&self, slot: Slot, clause: &Clause, known: &[bool]) -> Share {
        let (places, is_negated) = match clause {
            Clause::Triple(places) => (*places, false),
            Clause::Not { body, .. } => match body[..] {
                [Clause::Triple(places)] => (places, true),
                _ => return Share::Nothing,
            },
            &Clause::Test(left, _, right)
                if (left == slot && known[right]) || (right == slot && known[left]) =>
            {
                return Share::Test;
            }
            _ => return Share::Nothing,
        };
        let Some(set) = self.neighbours(slot, places, known) else {
            return Share::Nothing;
        };
        let other = places[if set.are_sources { 2 } else { 0 }];
        match (known[other] || !self.is_wanted(other, clause), is_negated) {
            (true, _) => Share::Whole(Neighbours { is_negated, ..set }),
            (false, false) => Share::Projection(set),
            (false, true) => Share::Nothing,
        }
    }

    /// The table has a source's sinks already. A small query should not pay to have them indexed as well.
    fn is_worth_an_index(&mut self, set: Neighbours) -> Result<bool> {
        let (false, Some(source)) = (set.are_sources, set.of) else {
            return Ok(true);
        };
        let Some(
            of_link @ Form {
                link: Some(link), ..
            },
        ) = self.form_of_link(set.link)
        else {
            return Ok(false);
        };
        if let Some(source) = self.constant_node(source) {
            return Ok(self.store.count(Key::new(source, link))? > Memory::SHORT_LIST);
        }
        let sources = self.count(of_link, Some(Part::Source))?;
        Ok(self.reaching * WORTH_BUILDING >= sources
            && self.count(of_link, None)? >= WORTH_INDEXING * sources)
    }

    /// A step need not check that its value has neighbours if the very next step starts by finding them.
    pub(super) fn drop_checks_that_follow(steps: &mut [Step]) {
        for at in 1..steps.len() {
            let (earlier, later) = steps.split_at_mut(at);
            if let (Action::Intersect(join), Action::Intersect(next)) =
                (&mut earlier[at - 1].action, &later[0].action)
                && join.sets[0].of.is_some()
            {
                let follows = |set: &Neighbours| {
                    next.sets.contains(&Neighbours {
                        are_sources: !set.are_sources,
                        of: Some(join.slot),
                        ..*set
                    })
                };
                (join.sets).retain(|set| set.of.is_some() || set.is_negated || !follows(set));
            }
        }
    }
}

/// The action that gives each distinct binding of `binds` among the rows of `steps`.
pub(super) fn distinct(mut steps: Vec<Step>, binds: &[Slot]) -> Action {
    let last = steps.pop_if(|it| matches!(it.action, Action::Intersect(_)) && it.binds == binds);
    match last {
        Some(Step {
            action: Action::Intersect(join),
            ..
        }) if !binds.is_empty() => Action::Distinct(steps, join),
        _ => {
            steps.extend(last);
            Action::Union(vec![steps])
        }
    }
}
