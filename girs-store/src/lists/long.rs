//! A long list: two deques that meet where edits cluster.
//!
//! Either end, and the meeting point, take an edit in O(1). So a queue, a stack, and a walk that deletes or
//! inserts as it goes are all linear.

use std::ops::Range;

use super::half::Half;
use super::positions::LazyPositions;
use crate::symbols::Symbols;
use crate::word::Word;
use crate::{Kind, Value};

/// Edits this close to each other are a walk; one this close to an end is cheap as it is.
const NEAR: usize = 64;

#[derive(Clone, Default)]
pub(crate) struct LongList {
    top: Half,
    bottom: Half,
    counts: [u32; 3],
    last_inner_edit: u32,
    positions: LazyPositions,
}

#[inline]
fn word_at(top: &Half, bottom: &Half, position: usize) -> Option<Word> {
    match position.checked_sub(top.items.len()) {
        None => top.items.get(position).copied(),
        Some(below) => bottom.items.get(below).copied(),
    }
}

/// Reads the value at a position. It borrows only the halves, so that the table of positions can change meanwhile.
#[inline]
fn values<'a>(top: &'a Half, bottom: &'a Half, symbols: &'a Symbols) -> impl Fn(usize) -> Value {
    |position| symbols.decode(word_at(top, bottom, position).expect("it is on the list"))
}

impl LongList {
    pub fn new(items: &[Word], saved_index: bool) -> Self {
        let mut list = Self::default();
        list.bottom.items.extend(items);
        for word in items {
            list.counts[word.kind() as usize] += 1;
        }
        list.keep_index(saved_index);
        list
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.top.items.len() + self.bottom.items.len()
    }

    #[inline]
    pub fn count(&self, kind: Kind) -> usize {
        self.counts[kind as usize] as usize
    }

    #[inline]
    pub fn get(&self, position: usize) -> Option<Word> {
        word_at(&self.top, &self.bottom, position)
    }

    /// All the items, in the four stretches of memory that hold them.
    #[inline]
    pub fn runs(&self) -> [&[Word]; 4] {
        let (top, bottom) = (self.top.items.as_slices(), self.bottom.items.as_slices());
        [top.0, top.1, bottom.0, bottom.1]
    }

    /// As many of the items at `positions`, from the first on, as lie together in memory.
    #[inline(never)]
    pub fn run(&self, positions: Range<usize>) -> &[Word] {
        let mut skipped = positions.start;
        for run in self.runs() {
            if skipped < run.len() {
                return &run[skipped..run.len().min(skipped + positions.len())];
            }
            skipped -= run.len();
        }
        &[]
    }

    /// The position of the `value` that is nearest to one end. `scan` finds it by reading the list.
    #[inline]
    pub fn find(
        &self,
        value: Value,
        from_bottom: bool,
        symbols: &Symbols,
        scan: impl FnOnce() -> Option<usize>,
    ) -> Option<usize> {
        let item = values(&self.top, &self.bottom, symbols);
        if let Some(table) = self.positions.get(self.len(), &item) {
            let first = table.first(value, &item)?;
            let is_nearest = !(from_bottom && table.has_repeats);
            return if is_nearest { Some(first) } else { scan() };
        }
        let found = scan();
        self.positions.charge(match found {
            Some(position) if from_bottom => self.len() - position,
            Some(position) => position,
            None => self.len(),
        });
        found
    }

    /// The position of the item of `kind` that has `rank` others before it, if that is known without a scan.
    #[inline]
    pub fn select(&self, kind: Kind, rank: usize) -> Option<usize> {
        if self.count(kind) == self.len() {
            return Some(rank);
        }
        match self.top.select(kind, rank)? {
            Ok(position) => Some(position),
            Err(left) => Some(self.top.items.len() + self.bottom.select(kind, left)?.ok()?),
        }
    }

    /// Builds the saved index when it is wanted and the kinds are mixed; drops it when it is not wanted.
    #[inline]
    pub fn keep_index(&mut self, wanted: bool) {
        let indexed =
            wanted && (self.top.is_indexed() || !self.counts.contains(&(self.len() as u32)));
        if indexed != self.top.is_indexed() {
            self.top.set_indexed(indexed);
            self.bottom.set_indexed(indexed);
        }
    }

    /// [`insert`](Self::insert) after the last item, where no other item moves.
    #[inline]
    pub fn push(&mut self, word: Word, symbols: &Symbols) {
        let (length, item) = (self.len(), values(&self.top, &self.bottom, symbols));
        self.positions.follow(|table| {
            table.push_back(symbols.decode(word), length, item);
            true
        });
        self.counts[word.kind() as usize] += 1;
        self.bottom.push(word);
    }

    pub fn insert(&mut self, position: usize, word: Word, symbols: &Symbols) {
        if position == self.len() {
            return self.push(word, symbols);
        }
        let item = values(&self.top, &self.bottom, symbols);
        self.positions.follow(|table| {
            if position == 0 {
                table.push_front(symbols.decode(word), item);
            }
            position == 0
        });
        self.counts[word.kind() as usize] += 1;
        let (half, position) = self.edit_at(position);
        half.insert(position, word);
    }

    pub fn remove(&mut self, position: usize, symbols: &Symbols) -> Word {
        let (half, within) = self.edit_at(position);
        let word = half.remove(within);
        self.counts[word.kind() as usize] -= 1;
        let was_last = position == self.len();
        self.positions.follow(|table| {
            if was_last {
                table.pop_back(symbols.decode(word), position);
            }
            was_last || (position == 0 && table.pop_front(symbols.decode(word)))
        });
        word
    }

    /// The caller must keep the item's kind, and its value unless it drops the table of positions.
    pub fn word_mut(&mut self, position: usize) -> &mut Word {
        match position.checked_sub(self.top.items.len()) {
            None => &mut self.top.items[position],
            Some(below) => &mut self.bottom.items[below],
        }
    }

    pub fn set(&mut self, position: usize, word: Word, symbols: &Symbols) -> Word {
        self.positions.follow(|_| false);
        let slot = self.word_mut(position);
        if slot.kind() == word.kind() {
            return std::mem::replace(slot, word);
        }
        let old = self.remove(position, symbols);
        self.insert(position, word, symbols);
        old
    }

    /// The half that holds `position`, and the position within it.
    fn edit_at(&mut self, position: usize) -> (&mut Half, usize) {
        if position > NEAR && position + NEAR < self.len() {
            if position.abs_diff(self.last_inner_edit as usize) <= NEAR {
                self.meet_at(position);
            }
            self.last_inner_edit = position as u32;
        }
        match position.checked_sub(self.top.items.len()) {
            None => (&mut self.top, position),
            Some(below) => (&mut self.bottom, below),
        }
    }

    fn meet_at(&mut self, position: usize) {
        while self.top.items.len() < position {
            self.top.insert(self.top.items.len(), self.bottom.remove(0));
        }
        while self.top.items.len() > position {
            self.bottom
                .insert(0, self.top.remove(self.top.items.len() - 1));
        }
    }

    pub fn bytes(&self) -> usize {
        self.top.bytes() + self.bottom.bytes() + self.positions.bytes()
    }
}
