//! A map from keys to sorted sets, in compressed sparse rows with an overlay for the rows that have changed.
//!
//! The first change to a row copies it into the overlay and marks its start in the arrays. Say node 2 gains 9:
//!
//! ```text
//! key     1     2        3
//! starts  0     2*       3      4        overlay: 2 -> {7, 9}
//! items   5 6   7        5
//! ```
//!
//! Rows 1 and 3 are read as fast as before. After changes to an eighth of the items, the arrays are made anew and
//! the overlay is emptied, so the cost of a change stays constant on average.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::directory::{Directory, RowKey};
use super::row::{Row, SortedSet};
use crate::memory::csr::Csr;

/// Set in the start of a row that is now in the overlay. A memory holds too few triples to need this bit.
const CHANGED: u32 = 1 << 31;

#[derive(Clone)]
pub(super) struct Adjacency<K, T> {
    directory: Directory<K>,
    base: Csr<T>,
    overlay: BTreeMap<K, SortedSet<T>>,
    /// The keys whose rows are not empty. It is made when they are first asked for.
    keys: OnceLock<SortedSet<K>>,
    key_count: usize,
    /// Insertions and deletions since `base` was made.
    changes: usize,
}

/// Gathers the rows of an [`Adjacency`], in the order of their keys.
pub(super) struct Builder<K, T> {
    keys: Vec<K>,
    base: Csr<T>,
}

impl<K: RowKey, T: Copy + Ord> Builder<K, T> {
    pub fn with_capacity(keys: usize, items: usize) -> Self {
        Self {
            keys: Vec::with_capacity(keys),
            base: Csr::with_capacity(keys, items),
        }
    }

    #[inline]
    pub fn push(&mut self, item: T) {
        self.base.items.push(item);
    }

    /// Gives `key` the items pushed since the last row, if there are any. They may be in any order, and repeat.
    #[inline]
    pub fn end_row(&mut self, key: K) {
        let (start, items) = (self.base.starts[self.keys.len()], &mut self.base.items);
        let (start, end) = (start as usize, items.len());
        if start == end {
            return;
        }
        if !items[start..].is_sorted_by(|a, b| a < b) {
            items[start..].sort_unstable();
            let distinct_end = move_distinct(items, start..end, start);
            items.truncate(distinct_end);
        }
        self.keys.push(key);
        self.base.end_row();
    }

    pub fn finish(mut self) -> Adjacency<K, T> {
        self.base.items.shrink_to_fit();
        Adjacency {
            key_count: self.keys.len(),
            directory: Directory::new(self.keys, &mut self.base.starts),
            base: self.base,
            overlay: BTreeMap::new(),
            keys: OnceLock::new(),
            changes: 0,
        }
    }
}

/// Moves the sorted items at `from` down to `to`, less their repeats, and returns where they then end.
#[inline]
fn move_distinct<T: Copy + Eq>(items: &mut [T], from: std::ops::Range<usize>, to: usize) -> usize {
    let (mut end, mut last) = (to, None);
    for position in from {
        let item = items[position];
        items[end] = item;
        end += usize::from(last.replace(item) != Some(item));
    }
    end
}

impl<K: RowKey, T: Copy + Ord> Adjacency<K, T> {
    /// From pairs in any order, which may repeat.
    pub fn from_pairs(mut pairs: Vec<(K, T)>) -> Self {
        pairs.sort_unstable();
        let mut builder = Builder::with_capacity(0, pairs.len());
        for row in pairs.chunk_by(|a, b| a.0 == b.0) {
            row.iter().for_each(|&(_, item)| builder.push(item));
            builder.end_row(row[0].0);
        }
        builder.finish()
    }

    /// From a row for each key's number. The rows must be sorted, and may have repeats.
    pub fn from_numbered(Csr { starts, items }: Csr<T>) -> Self {
        let mut builder = Builder::with_capacity(0, 0);
        let (base, mut end) = (&mut builder.base, 0);
        base.items = items;
        for (ends, number) in starts.windows(2).zip(0..) {
            if ends[0] < ends[1] {
                end = move_distinct(&mut base.items, ends[0] as usize..ends[1] as usize, end);
                base.starts.push(end as u32);
                builder.keys.extend(K::with_number(number));
            }
        }
        base.items.truncate(end);
        builder.finish()
    }

    /// How many keys have items.
    #[inline]
    pub fn key_count(&self) -> usize {
        self.key_count
    }

    #[inline]
    fn base_row(&self, row: usize) -> Option<&[T]> {
        let (start, end) = (self.base.starts[row], self.base.starts[row + 1] & !CHANGED);
        (start & CHANGED == 0).then(|| &self.base.items[start as usize..end as usize])
    }

    #[inline(always)]
    pub fn row(&self, key: K) -> Row<'_, T> {
        match self.directory.row_of(key).and_then(|it| self.base_row(it)) {
            Some(items) => items.into(),
            None if self.changes == 0 => Row::default(),
            None => self.changed_row(key),
        }
    }

    #[inline(never)]
    fn changed_row(&self, key: K) -> Row<'_, T> {
        (self.overlay.get(&key)).map_or_else(Row::default, SortedSet::row)
    }

    /// Visits every row that has items, in the order of their keys.
    fn for_each(&self, mut visit: impl FnMut(K, Row<'_, T>)) {
        let mut changed = (self.overlay.iter().filter(|it| !it.1.row().is_empty())).peekable();
        for (row, key) in self.directory.keys().enumerate() {
            if let Some(items @ [_, ..]) = self.base_row(row) {
                while let Some((&earlier, set)) = changed.next_if(|it| *it.0 < key) {
                    visit(earlier, set.row());
                }
                visit(key, items.into());
            }
        }
        changed.for_each(|(&key, set)| visit(key, set.row()));
    }

    /// The keys that have items.
    pub fn keys(&self) -> Row<'_, K> {
        let listed = || {
            let mut keys = Vec::with_capacity(self.key_count);
            self.for_each(|key, _| keys.push(key));
            SortedSet::new(&keys)
        };
        self.keys.get_or_init(listed).row()
    }

    /// Says whether `item` is new to the row.
    pub fn insert(&mut self, key: K, item: T) -> bool {
        let is_new = !self.row(key).contains(item);
        if is_new {
            self.edit(key, |row| row.insert(item));
        }
        is_new
    }

    pub fn remove(&mut self, key: K, item: T) {
        self.edit(key, |row| row.remove(item));
    }

    fn edit(&mut self, key: K, edit: impl FnOnce(&mut SortedSet<T>) -> bool) {
        if let Some(row) = self.directory.row_of(key)
            && let Some(copy) = self.base_row(row).map(SortedSet::new)
        {
            self.overlay.insert(key, copy);
            self.base.starts[row] |= CHANGED;
        }
        let row = self.overlay.entry(key).or_default();
        let was_empty = row.row().is_empty();
        edit(row);
        if was_empty != row.row().is_empty() {
            self.key_count = self.key_count + usize::from(was_empty) - usize::from(!was_empty);
            match self.keys.get_mut() {
                Some(keys) if was_empty => drop(keys.insert(key)),
                Some(keys) => drop(keys.remove(key)),
                None => {}
            }
        }
        self.changes += 1;
        if self.changes > 16 + self.base.items.len() / 8 {
            self.merge_overlay();
        }
    }

    #[cold]
    fn merge_overlay(&mut self) {
        let items = self.base.items.len() + self.changes;
        let mut builder = Builder::with_capacity(self.key_count, items);
        self.for_each(|key, row| {
            row.iter().for_each(|item| builder.push(item));
            builder.end_row(key);
        });
        *self = Self {
            keys: std::mem::take(&mut self.keys),
            ..builder.finish()
        };
    }

    pub fn bytes(&self) -> usize {
        // A B-tree's nodes are about two thirds full.
        let overlay_entry = size_of::<(K, SortedSet<T>)>() * 3 / 2;
        self.directory.bytes()
            + self.base.starts.capacity() * size_of::<u32>()
            + self.base.items.capacity() * size_of::<T>()
            + self.keys.get().map_or(0, SortedSet::bytes)
            + (self.overlay.values().map(|it| overlay_entry + it.bytes())).sum::<usize>()
    }
}
