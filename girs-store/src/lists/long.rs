//! A long list: two deques that meet where edits cluster.
//!
//! Either end, and the meeting point, take an edit in O(1). So a queue, a stack, and a walk that deletes or
//! inserts as it goes are all linear.

use super::half::Half;
use crate::Kind;
use crate::word::Word;

/// Edits this close to each other are a walk; one this close to an end is cheap as it is.
const NEAR: usize = 64;

#[derive(Clone, Default)]
pub(crate) struct LongList {
    top: Half,
    bottom: Half,
    counts: [u32; 3],
    last_inner_edit: u32,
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
        match position.checked_sub(self.top.items.len()) {
            None => self.top.items.get(position).copied(),
            Some(below) => self.bottom.items.get(below).copied(),
        }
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
    pub fn keep_index(&mut self, wanted: bool) {
        let indexed =
            wanted && (self.top.is_indexed() || !self.counts.contains(&(self.len() as u32)));
        if indexed != self.top.is_indexed() {
            self.top.set_indexed(indexed);
            self.bottom.set_indexed(indexed);
        }
    }

    pub fn insert(&mut self, position: usize, word: Word) {
        self.counts[word.kind() as usize] += 1;
        let (half, position) = self.edit_at(position);
        half.insert(position, word);
    }

    pub fn remove(&mut self, position: usize) -> Word {
        let (half, position) = self.edit_at(position);
        let word = half.remove(position);
        self.counts[word.kind() as usize] -= 1;
        word
    }

    pub fn set(&mut self, position: usize, word: Word) -> Word {
        let slot = match position.checked_sub(self.top.items.len()) {
            None => &mut self.top.items[position],
            Some(below) => &mut self.bottom.items[below],
        };
        if slot.kind() == word.kind() {
            return std::mem::replace(slot, word);
        }
        let old = self.remove(position);
        self.insert(position, word);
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
        self.top.bytes() + self.bottom.bytes()
    }
}
