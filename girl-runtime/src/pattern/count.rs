//! Counting rows without making them.
//!
//! The last steps of a plan are replaced by one [`Action::Count`], which gives a single row that holds their number.
//! `?a r ?b, ?b r ?c` then visits each edge once, and adds up the lengths of the lists of `?b`.

use super::cursor::{Ground, Search};
use super::level::Level;
use super::step::{Action, Step};
use super::{Slot, plan};
use crate::{Form, Key, Memory, Result, Store, Value};

const TOO_MANY: &str = "a query has more rows than a `usize` can count";

/// A sum that never wraps: counts that are products can reach any size in no time.
pub(super) fn add_rows(some: usize, more: usize) -> usize {
    some.checked_add(more).expect(TOO_MANY)
}

impl Step {
    /// Whether [`Level::count`] can count its bindings, in a memory.
    fn is_countable(&self) -> bool {
        match &self.action {
            Action::Intersect(_) | Action::Distinct(..) => !self.binds.is_empty(),
            Action::Triple(lookup) => lookup.is_plain && lookup.known == [true, true, false],
            _ => false,
        }
    }

    /// Whether it may read `slot`.
    fn may_read(&self, slot: Slot) -> bool {
        match &self.action {
            Action::Intersect(join) => {
                (join.sets.iter()).any(|set| set.link == slot || set.of == Some(slot))
                    || join.tests.iter().any(|it| it.0 == slot || it.2 == slot)
            }
            Action::Triple(lookup) => lookup.places.contains(&slot),
            _ => true,
        }
    }
}

impl<S: Store> Search<'_, S> {
    /// Has the last steps counted from now on, if any can be, and returns the new last slot, which gets their count.
    /// Steps that are under way are first run to their end; it also returns how many rows that gave.
    pub(super) fn count_last_steps(&mut self) -> Result<(usize, Option<Slot>)> {
        let is_independent = |at: usize| {
            let (step, later) = (&self.steps[at], &self.steps[at + 1..]);
            step.is_countable() && !later.iter().any(|it| it.may_read(step.binds[0]))
        };
        let first = (0..self.steps.len())
            .rev()
            .take_while(|&at| is_independent(at));
        let Some(first) = first
            .last()
            .filter(|_| self.ground.store.as_memory().is_some())
        else {
            return Ok((0, None));
        };
        let mut passed = 0;
        while self.cursor.depth() > first {
            let turn = (self.cursor).turn(&self.steps, &self.ground, &mut self.values)?;
            passed += usize::from(turn == Some(true));
        }
        let slot = self.ground.pattern.new_slot(None);
        self.values.push(0.into());
        let counted = self.steps.split_off(first);
        self.steps.push(Step {
            action: Action::Count(counted),
            binds: vec![slot],
            rows: None,
        });
        self.cursor.reset_levels(first, self.steps.len());
        Ok((passed, Some(slot)))
    }
}

impl Level {
    /// Runs an [`Action::Count`], and says whether `steps` have any rows.
    #[inline(never)]
    pub fn count_into<S: Store>(
        &mut self,
        steps: &[Step],
        slot: Slot,
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        let mut product = Some(1_usize);
        for (step, level) in steps.iter().zip(self.inner.levels(steps.len())) {
            match level.count(step, ground, values)? {
                0 => return Ok(false),
                count => product = product.and_then(|it| it.checked_mul(count)),
            }
        }
        // The reader casts the bits back.
        values[slot] = (product.expect(TOO_MANY) as i64).into();
        Ok(true)
    }

    /// How many bindings a countable step has for the row so far.
    #[inline(always)]
    fn count<S: Store>(
        &mut self,
        step: &Step,
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<usize> {
        let (memory, mut count) = (ground.memory(), 0);
        match &step.action {
            Action::Intersect(join) => {
                self.candidates.open(join, ground, values);
                self.candidates.expect_all();
                count = self.candidates.count_nodes(join, memory, values);
                while self.candidates.next_literal(join, ground, values)? {
                    count += 1;
                }
            }
            Action::Distinct(steps, join) => {
                self.open_distinct();
                while self.inner.advance(steps, ground, values)? {
                    self.candidates.open(join, ground, values);
                    self.candidates.expect_all();
                    while let Some(nodes) = self.candidates.next_nodes(join, ground, values) {
                        count += self.given.count_new(nodes, ground.node_count());
                    }
                    while self.candidates.next_literal(join, ground, values)? {
                        count += usize::from(self.given.insert_literal(values[join.slot]));
                    }
                }
            }
            Action::Triple(lookup) => {
                let [source, link, _] = lookup.places.map(|slot| Some(values[slot]));
                if let Some(
                    form @ Form {
                        source: Some(source),
                        link: Some(link),
                        ..
                    },
                ) = plan::form([source, link, None])
                {
                    count = match memory.items(Key::new(source, link)).len() {
                        length @ ..=1 => length,
                        ..=Memory::SHORT_LIST => self.count_page(form, memory)?,
                        _ => {
                            let (nodes, literals) = memory.sinks_of(source, link);
                            nodes.len() + literals.len()
                        }
                    };
                }
            }
            _ => unreachable!("only countable steps are counted"),
        }
        Ok(count)
    }
}
