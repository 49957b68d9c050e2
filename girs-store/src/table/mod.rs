//! The table from keys to words, in the layout chosen at run time.

mod cells;
mod guard;
mod overflow;
mod packed;
mod unpacked;

use std::fmt;

use crate::Key;
use crate::word::Word;
use cells::Cells;
use packed::Packed;
use unpacked::Unpacked;

/// How a memory lays out its cells. Both layouts give the same answers in the same order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layout {
    /// Whole keys in wide cells: the fastest.
    #[default]
    Unpacked,
    /// Bit fields only as wide as the graph needs: the smallest.
    Packed,
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Unpacked => "unpacked",
            Self::Packed => "packed",
        })
    }
}

#[derive(Clone)]
pub(crate) struct Table(InLayout);

#[derive(Clone)]
enum InLayout {
    Unpacked(Unpacked),
    Packed(Box<Packed>),
}

macro_rules! in_either_layout {
    ($layout:expr, $table:ident => $body:expr) => {
        match $layout {
            InLayout::Unpacked($table) => $body,
            InLayout::Packed($table) => $body,
        }
    };
}

impl Table {
    /// The smallest table for these entries, whose keys all differ.
    pub fn holding(layout: Layout, entries: &[(Key, Word)]) -> Self {
        Self(match layout {
            Layout::Unpacked => InLayout::Unpacked(Unpacked::holding(entries)),
            Layout::Packed => InLayout::Packed(Box::new(Packed::holding(entries))),
        })
    }

    pub fn layout(&self) -> Layout {
        match self.0 {
            InLayout::Unpacked(_) => Layout::Unpacked,
            InLayout::Packed(_) => Layout::Packed,
        }
    }

    /// The key's word, or [`Word::NONE`].
    #[inline(always)]
    pub fn get(&self, key: Key) -> Word {
        // Inlining every case would leave the caller's loop no registers, so only the shortest is.
        #[inline(never)]
        fn out_of_line(table: &impl Cells, key: Key) -> Word {
            table.get(key)
        }
        match &self.0 {
            InLayout::Unpacked(table) => table
                .get_in_order(key)
                .unwrap_or_else(|| out_of_line(table, key)),
            InLayout::Packed(table) => out_of_line(&**table, key),
        }
    }

    /// Calls `found` with the word of each key, in order, overlapping the reads.
    #[inline]
    pub fn get_each(&self, keys: impl Iterator<Item = Key>, found: impl FnMut(Word)) {
        in_either_layout!(&self.0, table => table.get_each(keys, found));
    }

    /// Stores `word` if the key is new and returns [`Word::NONE`]; otherwise returns the word that it has.
    #[inline(always)]
    pub fn insert_new(&mut self, key: Key, word: Word) -> Word {
        in_either_layout!(&mut self.0, table => table.insert_new(key, word))
    }

    /// Takes a key out, and returns its word or [`Word::NONE`].
    #[inline(always)]
    pub fn remove(&mut self, key: Key) -> Word {
        in_either_layout!(&mut self.0, table => table.remove(key))
    }

    /// Changes the key's word from `old` to `new`, either of which may be [`Word::NONE`].
    #[inline]
    pub fn update(&mut self, key: Key, old: Word, new: Word) {
        if old != new {
            self.change(key, old, new);
        }
    }

    fn change(&mut self, key: Key, old: Word, new: Word) {
        if old.is_none() {
            self.insert_new(key, new);
        } else if new.is_none() {
            self.remove(key);
        } else {
            in_either_layout!(&mut self.0, table => table.set(key, new));
        }
    }

    /// Stores entries whose keys all differ and are new, growing at most once.
    pub fn insert_all(&mut self, entries: &[(Key, Word)]) {
        in_either_layout!(&mut self.0, table => table.insert_all(entries));
    }

    pub fn reserve(&mut self, keys: usize) {
        in_either_layout!(&mut self.0, table => table.reserve(keys));
    }

    /// Every entry, in an order that depends on the hash and so must not reach a result.
    pub fn entries(&self) -> Vec<(Key, Word)> {
        let mut entries = Vec::with_capacity(self.keys());
        self.for_each(|key, word| entries.push((key, word)));
        entries
    }

    /// Visits every entry, in the order of [`entries`](Self::entries).
    pub fn for_each(&self, visit: impl FnMut(Key, Word)) {
        in_either_layout!(&self.0, table => table.for_each(visit));
    }

    pub fn keys(&self) -> usize {
        in_either_layout!(&self.0, table => table.keys())
    }

    pub fn cells(&self) -> usize {
        in_either_layout!(&self.0, table => table.cells())
    }

    /// At index `n`, how many homes have `n` cells on their overflow chain.
    pub fn chain_histogram(&self) -> Vec<usize> {
        let mut histogram = Vec::new();
        let mut count = |length: usize| {
            histogram.resize(histogram.len().max(length + 1), 0);
            histogram[length] += 1;
        };
        in_either_layout!(&self.0, table => table.chain_lengths().for_each(&mut count));
        histogram
    }

    pub fn bytes(&self) -> usize {
        in_either_layout!(&self.0, table => table.bytes())
    }
}
