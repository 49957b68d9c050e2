//! A list with a row for each item.
//!
//! The rows lie in two runs of numbered slots, like the two sides of a gap buffer. An edit at either end of the list
//! moves no row, and one inside moves those between it and the last such edit.

use std::collections::VecDeque;
use std::ops::{Bound, Range};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::item;
use super::tables::{Tables, decode};
use super::trouble::{Attempt, Trouble};
use crate::outside::encoding::{self, Bytes, Decoder};
use crate::rules::SavedItem;
use crate::{Attribute, Key, Kind, Value};

#[derive(Clone, Copy)]
struct Run {
    first: u64,
    len: u64,
}

impl Run {
    /// Takes the slot before the first, or after the last.
    fn grow(&mut self, at_start: bool) -> u64 {
        self.first -= u64::from(at_start);
        self.len += 1;
        if at_start {
            self.first
        } else {
            self.first + self.len - 1
        }
    }

    /// Gives up the first slot, or the last.
    fn shrink(&mut self, at_start: bool) -> u64 {
        self.first += u64::from(at_start);
        self.len -= 1;
        if at_start {
            self.first - 1
        } else {
            self.first + self.len
        }
    }
}

pub(super) struct Long {
    front: Run,
    back: Run,
    /// How many nodes, numbers and texts.
    kinds: [u64; 3],
}

impl Default for Long {
    /// The runs start so far from each other, and from the ends of `u64`, that no list lives to close the distance.
    fn default() -> Self {
        Self {
            front: Run {
                first: 1 << 62,
                len: 0,
            },
            back: Run {
                first: 3 << 62,
                len: 0,
            },
            kinds: [0; 3],
        }
    }
}

fn row(key: Key, slot: u64) -> Bytes {
    encoding::key(key).then(&slot.to_be_bytes())
}

fn take(tables: &mut Tables<'_>, key: Key, slot: u64) -> Attempt<SavedItem> {
    let taken = tables.long_items.remove(&row(key, slot))?;
    decode(taken.ok_or(Trouble::Damaged)?.value(), |it| {
        item::decode(it, &tables.stamps)
    })
}

fn put(
    tables: &mut Tables<'_>,
    key: Key,
    slot: u64,
    sink: Value,
    attributes: &[Attribute],
) -> Attempt<()> {
    let key = row(key, slot);
    if attributes.is_empty() {
        return (tables.long_items.put(&key, &encoding::value(sink))).map(drop);
    }
    let mut bytes = Vec::new();
    item::encode(sink, attributes, &mut bytes);
    tables.long_items.put(&key, &bytes).map(drop)
}

impl Long {
    pub fn decode(head: &mut Decoder<'_>) -> Option<Self> {
        let mut run = || {
            let (first, len) = (head.u64()?, head.u64()?);
            ((1 << 60..15 << 60).contains(&first) && len < 1 << 48).then_some(Run { first, len })
        };
        let (front, back) = (run()?, run()?);
        let kinds = [head.u64()?, head.u64()?, head.u64()?];
        let total = kinds.into_iter().try_fold(0, u64::checked_add)?;
        (total == front.len + back.len).then_some(Self { front, back, kinds })
    }

    pub fn encode(&self, head: &mut Vec<u8>) {
        let runs = [
            self.front.first,
            self.front.len,
            self.back.first,
            self.back.len,
        ];
        head.extend(
            runs.into_iter()
                .chain(self.kinds)
                .flat_map(u64::to_be_bytes),
        );
    }

    pub fn len(&self) -> usize {
        (self.front.len + self.back.len) as usize
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.kinds[kind as usize] as usize
    }

    fn slot(&self, position: usize) -> u64 {
        match (position as u64).checked_sub(self.front.len) {
            None => self.front.first + position as u64,
            Some(in_back) => self.back.first + in_back,
        }
    }

    /// For an item that exists.
    pub fn get(&self, tables: &Tables<'_>, key: Key, position: usize) -> Attempt<SavedItem> {
        let row = row(key, self.slot(position));
        let item = (tables.long_items).decoded(&row, |it| item::decode(it, &tables.stamps))?;
        item.ok_or(Trouble::Damaged)
    }

    pub fn holds(tables: &Tables<'_>, key: Key, sink: Value) -> Attempt<bool> {
        Ok(tables.long_sinks.count(&encoding::key(key).value(sink))? > 0)
    }

    /// As [`List::scan`](super::list::List::scan), with the attributes of each item.
    pub fn scan(
        &self,
        tables: &Tables<'_>,
        key: Key,
        Range { start, end }: Range<usize>,
        from_bottom: bool,
        mut is_wanted: impl FnMut(SavedItem) -> bool,
    ) -> Attempt<Option<usize>> {
        let split = (self.front.len as usize).clamp(start, end);
        let mut parts = [start..split, split..end];
        if from_bottom {
            parts.reverse();
        }
        for mut part in parts.into_iter().filter(|part| !part.is_empty()) {
            let [first, last] = [part.start, part.end - 1].map(|at| row(key, self.slot(at)));
            let mut rows =
                (tables.long_items).range(Bound::Included(&first), Bound::Included(&last))?;
            while let Some(position) = if from_bottom {
                part.next_back()
            } else {
                part.next()
            } {
                let next = if from_bottom {
                    rows.next_back()
                } else {
                    rows.next()
                };
                let (_, bytes) = next.ok_or(Trouble::Damaged)??;
                if is_wanted(decode(bytes.value(), |it| {
                    item::decode(it, &tables.stamps)
                })?) {
                    return Ok(Some(position));
                }
            }
        }
        Ok(None)
    }

    /// Moves rows from one run to the other until the first has `position` items.
    fn split_at(&mut self, tables: &mut Tables<'_>, key: Key, position: usize) -> Attempt<()> {
        let has_empty_run = self.front.len == 0 || self.back.len == 0;
        if has_empty_run && (self.front.len as usize).abs_diff(position) > self.len() / 2 {
            std::mem::swap(&mut self.front, &mut self.back);
        }
        while self.front.len != position as u64 {
            let (from, to) = match self.front.len < position as u64 {
                true => (self.back.shrink(true), self.front.grow(false)),
                false => (self.front.shrink(false), self.back.grow(true)),
            };
            let (sink, attributes) = take(tables, key, from)?;
            put(tables, key, to, sink, &attributes)?;
        }
        Ok(())
    }

    fn tally(&mut self, tables: &mut Tables<'_>, key: Key, value: Value, step: i64) -> Attempt<()> {
        let of_kind = &mut self.kinds[value.kind() as usize];
        *of_kind = of_kind.checked_add_signed(step).ok_or(Trouble::Damaged)?;
        (tables
            .long_sinks
            .add_to_count(&encoding::key(key).value(value), step))
        .map(drop)
    }

    pub fn insert(
        &mut self,
        tables: &mut Tables<'_>,
        key: Key,
        position: usize,
        value: Value,
        attributes: &[Attribute],
    ) -> Attempt<()> {
        let slot = if position == self.len() {
            self.back.grow(false)
        } else if position == 0 {
            self.front.grow(true)
        } else {
            self.split_at(tables, key, position)?;
            self.front.grow(false)
        };
        put(tables, key, slot, value, attributes)?;
        self.tally(tables, key, value, 1)
    }

    pub fn remove(
        &mut self,
        tables: &mut Tables<'_>,
        key: Key,
        position: usize,
    ) -> Attempt<SavedItem> {
        let slot = if position == 0 && self.front.len > 0 {
            self.front.shrink(true)
        } else if position + 1 == self.len() {
            let last = if self.back.len > 0 {
                &mut self.back
            } else {
                &mut self.front
            };
            last.shrink(false)
        } else {
            self.split_at(tables, key, position)?;
            self.back.shrink(true)
        };
        let item = take(tables, key, slot)?;
        self.tally(tables, key, item.0, -1)?;
        Ok(item)
    }

    /// Returns the item that was there.
    pub fn set(
        &mut self,
        tables: &mut Tables<'_>,
        key: Key,
        position: usize,
        value: Value,
        attributes: &[Attribute],
    ) -> Attempt<SavedItem> {
        let old = self.get(tables, key, position)?;
        put(tables, key, self.slot(position), value, attributes)?;
        if old.0 != value {
            self.tally(tables, key, old.0, -1)?;
            self.tally(tables, key, value, 1)?;
        }
        Ok(old)
    }
}

/// Where the latest indexes by kind ended, so that a walk goes on from there.
#[derive(Default)]
pub(super) struct SavedIndex(Mutex<VecDeque<Saved>>);

struct Saved {
    key: Key,
    kind: Kind,
    rank: usize,
    position: usize,
}

impl SavedIndex {
    /// Enough for walks inside walks.
    const PLACES: usize = 8;

    fn places(&self) -> MutexGuard<'_, VecDeque<Saved>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The rank and position of the saved item that is nearest to `rank`.
    pub fn nearest(&self, key: Key, kind: Kind, rank: usize) -> Option<(usize, usize)> {
        (self.places().iter())
            .filter(|it| (it.key, it.kind) == (key, kind))
            .map(|it| (it.rank, it.position))
            .min_by_key(|(known, _)| known.abs_diff(rank))
    }

    /// A walk's step takes the place of its last one.
    pub fn save(&self, key: Key, kind: Kind, rank: usize, position: usize) {
        let mut places = self.places();
        places.retain(|it| (it.key, it.kind) != (key, kind) || it.rank.abs_diff(rank) > 1);
        places.truncate(Self::PLACES - 1);
        places.push_front(Saved {
            key,
            kind,
            rank,
            position,
        });
    }

    /// For an edit of the list at `position`, which leaves what is before it in place.
    pub fn forget_from(&self, key: Key, position: usize) {
        self.places()
            .retain(|it| it.key != key || it.position < position);
    }
}
