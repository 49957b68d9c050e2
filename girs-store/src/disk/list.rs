//! One list. A short one is one row, so that a retrieval is one look-up; a [long](super::long) one has a row an item.

use std::ops::Range;

use super::item;
use super::long::{Long, SavedIndex};
use super::tables::{Tables, decode};
use super::trouble::{Attempt, Trouble};
use crate::outside::encoding::{self, Decoder};
use crate::rules::{Positions, SavedItem};
use crate::{Attribute, Key, Kind, Triple, Value};

/// The most items in one row.
const SHORT: usize = 32;
/// No value starts with this byte.
const LONG_MARK: u8 = 0;

pub(crate) struct List {
    pub(super) key: Key,
    pub(super) items: Items,
    /// The attributes of a short list's items, by position. It ends early where the rest have none.
    attributes: Vec<Vec<Attribute>>,
    /// How many more of its items have attributes than when it was read.
    pub(super) attributes_gained: i64,
}

pub(super) enum Items {
    Short(Vec<Value>),
    Long(Long),
}

impl List {
    fn empty(key: Key) -> Self {
        Self {
            key,
            items: Items::Short(Vec::new()),
            attributes: Vec::new(),
            attributes_gained: 0,
        }
    }

    pub(super) fn read(tables: &Tables<'_>, key: Key) -> Attempt<Self> {
        match tables.lists.get(&encoding::key(key))? {
            Some(row) => Self::decode(tables, key, row.value()),
            None => Ok(Self::empty(key)),
        }
    }

    pub(super) fn decode(tables: &Tables<'_>, key: Key, row: &[u8]) -> Attempt<Self> {
        let mut list = Self::empty(key);
        list.items = match row {
            [] => return Err(Trouble::Damaged),
            [LONG_MARK, head @ ..] => Items::Long(decode(head, Long::decode)?),
            _ => {
                let (mut row, mut sinks) = (Decoder(row), Vec::new());
                while !row.0.is_empty() {
                    let (sink, attributes) =
                        item::decode(&mut row, &tables.stamps).ok_or(Trouble::Damaged)?;
                    if !attributes.is_empty() {
                        list.replace_short_attributes(sinks.len(), attributes);
                    }
                    sinks.push(sink);
                }
                Items::Short(sinks)
            }
        };
        Ok(list)
    }

    fn short_attributes(&self, position: usize) -> &[Attribute] {
        self.attributes.get(position).map_or(&[], Vec::as_slice)
    }

    /// Returns those that the item had.
    fn replace_short_attributes(&mut self, position: usize, new: Vec<Attribute>) -> Vec<Attribute> {
        if !new.is_empty() && self.attributes.len() <= position {
            self.attributes.resize(position + 1, Vec::new());
        }
        (self.attributes.get_mut(position)).map_or(Vec::new(), |old| std::mem::replace(old, new))
    }

    /// Stores the list's own row, after any number of edits.
    pub(super) fn write(&self, tables: &mut Tables<'_>) -> Attempt<()> {
        let (key, mut row) = (encoding::key(self.key), Vec::with_capacity(64));
        match &self.items {
            _ if self.len() == 0 => return tables.lists.remove(&key).map(drop),
            Items::Short(items) => {
                for (position, &sink) in items.iter().enumerate() {
                    item::encode(sink, self.short_attributes(position), &mut row);
                }
            }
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
            Items::Long(long) if position >= long.len() => Ok(None),
            Items::Long(long) => Ok(Some(long.get(tables, self.key, position)?.0)),
        }
    }

    /// The items at `positions`, with all the attributes that are stored for them.
    pub(super) fn items_at(
        &self,
        tables: &Tables<'_>,
        positions: Range<usize>,
    ) -> Attempt<Vec<SavedItem>> {
        let mut found = Vec::with_capacity(positions.len());
        match &self.items {
            Items::Short(items) => {
                found.extend(positions.map(|at| (items[at], self.short_attributes(at).to_vec())));
            }
            Items::Long(long) => {
                long.scan(tables, self.key, positions, false, |item| {
                    found.push(item);
                    false
                })?;
            }
        }
        Ok(found)
    }

    pub(super) fn count_with_attributes(&self, tables: &Tables<'_>) -> Attempt<usize> {
        let mut count = self.attributes.iter().filter(|it| !it.is_empty()).count();
        if let Items::Long(long) = &self.items {
            long.scan(tables, self.key, 0..long.len(), false, |(_, attributes)| {
                count += usize::from(!attributes.is_empty());
                false
            })?;
        }
        Ok(count)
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
                long.scan(tables, self.key, positions, from_bottom, |(sink, _)| {
                    is_wanted(sink)
                })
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
            for (at, &item) in items.iter().enumerate() {
                long.insert(tables, self.key, at, item, self.short_attributes(at))?;
            }
            (self.items, self.attributes) = (Items::Long(long), Vec::new());
        }
        match &mut self.items {
            Items::Short(items) => items.insert(position, value),
            Items::Long(long) => long.insert(tables, self.key, position, value, &[])?,
        }
        if position < self.attributes.len() {
            self.attributes.insert(position, Vec::new());
        }
        tables.reverse_mut().set(Triple::new(self.key, value), true)
    }

    pub(super) fn remove(&mut self, tables: &mut Tables<'_>, position: usize) -> Attempt<Value> {
        let (value, attributes) = match &mut self.items {
            Items::Short(items) if position < self.attributes.len() => {
                (items.remove(position), self.attributes.remove(position))
            }
            Items::Short(items) => (items.remove(position), Vec::new()),
            Items::Long(long) => long.remove(tables, self.key, position)?,
        };
        self.attributes_gained -= i64::from(!attributes.is_empty());
        self.lost(tables, value)?;
        Ok(value)
    }

    /// Puts an item in the place of another, whose value it returns. It leaves the indexes to the caller.
    fn replace(
        &mut self,
        tables: &mut Tables<'_>,
        position: usize,
        value: Value,
        attributes: &[Attribute],
    ) -> Attempt<Value> {
        let (old, old_attributes) = match &mut self.items {
            Items::Short(items) => (
                std::mem::replace(&mut items[position], value),
                self.replace_short_attributes(position, attributes.to_vec()),
            ),
            Items::Long(long) => long.set(tables, self.key, position, value, attributes)?,
        };
        self.attributes_gained +=
            i64::from(!attributes.is_empty()) - i64::from(!old_attributes.is_empty());
        Ok(old)
    }

    pub(super) fn set_attributes(
        &mut self,
        tables: &mut Tables<'_>,
        position: usize,
        attributes: &[Attribute],
    ) -> Attempt<()> {
        let sink = self.get(tables, position)?.ok_or(Trouble::Damaged)?;
        self.replace(tables, position, sink, attributes).map(drop)
    }

    pub(super) fn set(
        &mut self,
        tables: &mut Tables<'_>,
        position: usize,
        value: Value,
    ) -> Attempt<()> {
        let old = self.replace(tables, position, value, &[])?;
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
