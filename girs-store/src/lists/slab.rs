//! Short lists of one size class, end to end.

use super::reserve_gently;
use crate::word::Word;

/// An empty slab larger than this many words gives its memory back.
const KEPT_WORDS: usize = 1024;

/// Each run is a length and then room for the items. A free run holds the next free one in place of its length.
#[derive(Clone, Default)]
pub(super) struct Slab {
    words: Vec<Word>,
    /// One more than the first free run; 0 for none.
    free: usize,
    live: usize,
}

impl Slab {
    #[inline]
    pub fn items(&self, room: usize, slot: usize) -> &[Word] {
        let at = slot * (room + 1);
        &self.words[at + 1..][..self.words[at].0 as usize]
    }

    /// The whole run, its length and its unused room included. Finding it reads none of it.
    #[inline]
    pub fn run(&self, room: usize, slot: usize) -> &[Word] {
        &self.words[slot * (room + 1)..][..room + 1]
    }

    /// Sets the run's length, and returns that many items.
    #[inline]
    pub fn resize(&mut self, room: usize, slot: usize, length: usize) -> &mut [Word] {
        let at = slot * (room + 1);
        self.words[at] = Word(length as u32);
        &mut self.words[at + 1..][..length]
    }

    /// Appends `word` if the run has room for it, and says whether it had.
    #[inline]
    pub fn push(&mut self, room: usize, slot: usize, word: Word) -> bool {
        let at = slot * (room + 1);
        let length = self.words[at].0 as usize;
        if length < room {
            self.words[at].0 += 1;
            self.words[at + 1 + length] = word;
        }
        length < room
    }

    pub fn add(&mut self, room: usize, items: &[Word]) -> usize {
        self.live += 1;
        let slot = if let Some(slot) = self.free.checked_sub(1) {
            self.free = self.words[slot * (room + 1)].0 as usize;
            slot
        } else {
            reserve_gently(&mut self.words, room + 1);
            self.words.resize(self.words.len() + room + 1, Word::NONE);
            self.live - 1
        };
        self.resize(room, slot, items.len()).copy_from_slice(items);
        slot
    }

    pub fn free(&mut self, room: usize, slot: usize) {
        self.live -= 1;
        self.words[slot * (room + 1)] = Word(self.free as u32);
        self.free = slot + 1;
        if self.live == 0 && self.words.capacity() > KEPT_WORDS {
            *self = Self::default();
        }
    }

    pub fn shrink(&mut self) {
        self.words.shrink_to_fit();
    }

    pub fn bytes(&self) -> usize {
        self.words.capacity() * size_of::<Word>()
    }
}
