//! One list. A short one is one row, so that a retrieval is one look-up; a [long](super::long) one has a row an item.

use std::ops::Range;

use super::long::{Long, SavedIndex};
use super::tables::Tables;
use super::trouble::{Attempt, Trouble};
use crate::outside::encoding::{self, Decoder};
use crate::rules::Positions;
use crate::{Key, Kind, Triple, Value};

/// The most items in one row.
const SHORT: usize = 32;
/// No value starts with this byte.
const LONG_MARK: u8 = 0;

pub(crate) struct List {
    pub(super) key: Key,
    pub(super) items: Items,
}

pub(super) enum Items {
    Short(Vec<Value>),
    Long(Long),
}

impl List {
    pub(super) fn read(tables: &Tables<'_>, key: Key) -> Attempt<Self> {
        match tables.lists.get(&encoding::key(key))? {
            Some(row) => Self::decode(key, row.value()),
            None => Ok(Self {
                key,
                items: Items::Short(Vec::new()),
            }),
        }
    }

    pub(super) fn decode(key: Key, row: &[u8]) -> Attempt<Self> {
        let items = match row {
            [] => None,
            [LONG_MARK, head @ ..] => Decoder::whole(head, Long::decode).map(Items::Long),
            _ => {
                let mut row = Decoder(row);
                let values = std::iter::from_fn(|| (!row.0.is_empty()).then(|| row.value()));
                values.collect::<Option<_>>().map(Items::Short)
            }
        };
        Ok(Self {
            key,
            items: items.ok_or(Trouble::Damaged)?,
        })
    }

    /// Stores the list's own row, after any number of edits.
    pub(super) fn write(&self, tables: &mut Tables<'_>) -> Attempt<()> {
        let (key, mut row) = (encoding::key(self.key), Vec::with_capacity(64));
        match &self.items {
            _ if self.len() == 0 => return tables.lists.remove(&key).map(drop),
            Items::Short(items) => items
                .iter()
                .for_each(|&item| row.extend(&*encoding::value(item))),
            Items::Long(long) => {
                row.push(LONG_MARK);
                long.encode(&mut row);
            }
        }
        tables.lists.put(&key, &row).map(drop)
    }

    pub(super) fn len(&self) -> usize {
        match &self.items {
            Items::Short(items) => items.len(),
            Items::Long(long) => long.len(),
        }
    }

    pub(super) fn get(&self, tables: &Tables<'_>, position: usize) -> Attempt<Option<Value>> {
        match &self.items {
            Items::Short(items) => Ok(items.get(position).copied()),
            Items::Long(long) => long.get(tables, self.key, position),
        }
    }

    /// The position of the first of `positions`, from the top or the bottom, whose item `is_wanted`.
    pub(super) fn scan(
        &self,
        tables: &Tables<'_>,
        positions: Range<usize>,
        from_bottom: bool,
        is_wanted: &mut dyn FnMut(Value) -> bool,
    ) -> Attempt<Option<usize>> {
        match (&self.items, from_bottom) {
            (Items::Short(items), false) => Ok({ positions }.find(|&at| is_wanted(items[at]))),
            (Items::Short(items), true) => Ok({ positions }.rfind(|&at| is_wanted(items[at]))),
            (Items::Long(long), _) => {
                long.scan(tables, self.key, positions, from_bottom, is_wanted)
            }
        }
    }

    pub(super) fn holds(&self, tables: &Tables<'_>, sink: Value) -> Attempt<bool> {
        match &self.items {
            Items::Short(items) => Ok(items.contains(&sink)),
            Items::Long(_) => Long::holds(tables, self.key, sink),
        }
    }

    pub(super) fn insert(
        &mut self,
        tables: &mut Tables<'_>,
        position: usize,
        value: Value,
    ) -> Attempt<()> {
        if let Items::Short(items) = &self.items
            && items.len() >= SHORT
        {
            let mut long = Long::default();
            for &item in items {
                long.insert(tables, self.key, long.len(), item)?;
            }
            self.items = Items::Long(long);
        }
        match &mut self.items {
            Items::Short(items) => items.insert(position, value),
            Items::Long(long) => long.insert(tables, self.key, position, value)?,
        }
        tables.reverse_mut().set(Triple::new(self.key, value), true)
    }

    pub(super) fn remove(&mut self, tables: &mut Tables<'_>, position: usize) -> Attempt<Value> {
        let value = match &mut self.items {
            Items::Short(items) => items.remove(position),
            Items::Long(long) => long.remove(tables, self.key, position)?,
        };
        self.lost(tables, value)?;
        Ok(value)
    }

    pub(super) fn set(
        &mut self,
        tables: &mut Tables<'_>,
        position: usize,
        value: Value,
    ) -> Attempt<()> {
        let old = match &mut self.items {
            Items::Short(items) => std::mem::replace(&mut items[position], value),
            Items::Long(long) => long.set(tables, self.key, position, value)?,
        };
        self.lost(tables, old)?;
        tables.reverse_mut().set(Triple::new(self.key, value), true)
    }

    pub(super) fn clear(&mut self, tables: &mut Tables<'_>) -> Attempt<()> {
        for position in (0..self.len()).rev() {
            self.remove(tables, position)?;
        }
        self.items = Items::Short(Vec::new());
        Ok(())
    }

    fn lost(&self, tables: &mut Tables<'_>, value: Value) -> Attempt<()> {
        match self.holds(tables, value)? {
            true => Ok(()),
            false => tables
                .reverse_mut()
                .set(Triple::new(self.key, value), false),
        }
    }
}

/// A list, with what an index needs to search it.
pub(super) struct Searched<'a, 't> {
    pub list: &'a List,
    pub tables: &'a Tables<'t>,
    pub saved: &'a SavedIndex,
}

impl Positions for Searched<'_, '_> {
    type Error = Trouble;

    fn count(&self, kind: Option<Kind>) -> usize {
        match (&self.list.items, kind) {
            (_, None) => self.list.len(),
            (Items::Short(items), Some(kind)) => {
                items.iter().filter(|it| it.kind() == kind).count()
            }
            (Items::Long(long), Some(kind)) => long.count(kind),
        }
    }

    fn select(
        &self,
        kind: Kind,
        rank: usize,
        from_bottom: bool,
        skipped: usize,
    ) -> Attempt<Option<usize>> {
        let Self {
            list,
            tables,
            saved,
        } = *self;
        if self.count(Some(kind)) == list.len() {
            return Ok(Some(rank));
        }
        let nearer = saved
            .nearest(list.key, kind, rank)
            .filter(|it| it.0.abs_diff(rank) < skipped);
        let (positions, from_bottom, mut left) = match nearer {
            Some((known, at)) if known <= rank => (at..list.len(), false, rank - known + 1),
            Some((known, at)) => (0..at, true, known - rank),
            None => (0..list.len(), from_bottom, skipped + 1),
        };
        let position = list.scan(tables, positions, from_bottom, &mut |item| {
            left -= usize::from(item.kind() == kind);
            left == 0
        })?;
        if let (Items::Long(_), Some(position)) = (&list.items, position) {
            saved.save(list.key, kind, rank, position);
        }
        Ok(position)
    }

    fn find(&self, value: Value, from_bottom: bool) -> Attempt<Option<usize>> {
        let Self { list, tables, .. } = *self;
        match list.holds(tables, value)? {
            true => list.scan(tables, 0..list.len(), from_bottom, &mut |item| {
                item == value
            }),
            false => Ok(None),
        }
    }
}
