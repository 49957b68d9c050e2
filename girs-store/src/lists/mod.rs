//! Where lists live. One item stays in its cell; up to 64 sit in a slab; more get a [`LongList`].
//!
//! A list is known by its [`Word`], and an edit returns the word that it has afterwards.

mod half;
mod list;
mod long;
mod positions;
mod slab;

use crate::hints;
use crate::symbols::Symbols;
use crate::word::Word;
pub(crate) use list::List;
pub(crate) use long::LongList;
use slab::Slab;

/// Classes 1 to 6 have room for 2 to 64 items. Class 0 is [`Word::NONE`].
const LONG_CLASS: usize = 7;
const MAX_SHORT: usize = room(LONG_CLASS - 1);
/// How many words a cache line holds.
const WORDS_IN_LINE: usize = 16;

const fn room(class: usize) -> usize {
    1 << class
}

/// Grows by an eighth, not double: these vectors are a large share of a graph's bytes.
pub(crate) fn reserve_gently<T>(vector: &mut Vec<T>, more: usize) {
    if vector.capacity() - vector.len() < more {
        vector.reserve_exact(vector.len() / 8 + more * 4);
    }
}

#[derive(Clone)]
pub(crate) struct Lists {
    slabs: [Slab; LONG_CLASS],
    long: Vec<LongList>,
    free_long: Vec<usize>,
    saved_index: bool,
}

impl Lists {
    pub fn new(saved_index: bool) -> Self {
        Self {
            slabs: Default::default(),
            long: Vec::new(),
            free_long: Vec::new(),
            saved_index,
        }
    }

    #[inline(always)]
    pub fn view(&self, list: Word) -> List<'_> {
        if list.is_item() {
            return List::Single(list);
        }
        match list.class_and_slot() {
            (0, _) => List::Short(&[]),
            (LONG_CLASS, slot) => List::Long(&self.long[slot]),
            (class, slot) => List::Short(self.slabs[class].items(room(class), slot)),
        }
    }

    /// Starts loading the first items of a list that [has several](Word::is_list).
    #[inline(always)]
    pub fn prefetch(&self, list: Word) {
        // Always asking for the same number of lines costs less than a loop whose end the processor cannot guess.
        fn prefetch_lines<const LINES: usize>(words: &[Word]) {
            let Some(last) = words.len().checked_sub(1) else {
                return;
            };
            (0..LINES).for_each(|line| hints::prefetch(&words[last.min(line * WORDS_IN_LINE)]));
        }
        match list.class_and_slot() {
            (LONG_CLASS, slot) => prefetch_lines::<12>(self.long[slot].run(0..12 * WORDS_IN_LINE)),
            (class, slot) => prefetch_lines::<4>(self.slabs[class].run(room(class), slot)),
        }
    }

    /// Stores a new list.
    pub fn add(&mut self, items: &[Word]) -> Word {
        match *items {
            [] => Word::NONE,
            [single] => single,
            _ if items.len() <= MAX_SHORT => {
                let class = items.len().next_power_of_two().ilog2() as usize;
                Word::list(class, self.slabs[class].add(room(class), items))
            }
            _ => {
                let slot = self.free_long.pop().unwrap_or_else(|| {
                    self.long.push(LongList::default());
                    self.long.len() - 1
                });
                self.long[slot] = LongList::new(items, self.saved_index);
                Word::list(LONG_CLASS, slot)
            }
        }
    }

    pub fn free(&mut self, list: Word) {
        match list.class_and_slot() {
            _ if list.is_item() || list.is_none() => {}
            (LONG_CLASS, slot) => {
                self.long[slot] = LongList::default();
                self.free_long.push(slot);
            }
            (class, slot) => self.slabs[class].free(room(class), slot),
        }
    }

    /// Appends to a list that exists.
    #[inline]
    pub fn push(&mut self, list: Word, word: Word, symbols: &Symbols) -> Word {
        match list.class_and_slot() {
            _ if list.is_item() => return self.add(&[list, word]),
            (LONG_CLASS, slot) => {
                self.long[slot].push(word, symbols);
                self.long[slot].keep_index(self.saved_index);
            }
            (class, slot) if self.slabs[class].push(room(class), slot, word) => {}
            _ => return self.extend(list, &[word], symbols),
        }
        list
    }

    /// Appends several items, and moves the list at most once.
    pub fn extend(&mut self, list: Word, words: &[Word], symbols: &Symbols) -> Word {
        let ((class, slot), view) = (list.class_and_slot(), self.view(list));
        let (before, after) = (view.len(), view.len() + words.len());
        match view {
            _ if list.is_none() => self.add(words),
            List::Long(_) => {
                let long = &mut self.long[slot];
                words.iter().for_each(|&word| long.push(word, symbols));
                long.keep_index(self.saved_index);
                list
            }
            List::Short(_) if after <= room(class) => {
                self.slabs[class].resize(room(class), slot, after)[before..].copy_from_slice(words);
                list
            }
            _ => {
                let (now, later) = words.split_at(words.len().min(MAX_SHORT + 1 - before));
                let moved = self.moved(list, |items, length| {
                    items[length..][..now.len()].copy_from_slice(now);
                    length + now.len()
                });
                match later {
                    [] => moved,
                    _ => self.extend(moved, later, symbols),
                }
            }
        }
    }

    pub fn insert(&mut self, list: Word, position: usize, word: Word, symbols: &Symbols) -> Word {
        let (class, slot) = list.class_and_slot();
        match self.view(list) {
            List::Long(_) => {
                self.long[slot].insert(position, word, symbols);
                self.long[slot].keep_index(self.saved_index);
                list
            }
            List::Short(items) if class > 0 && items.len() < room(class) => {
                let length = items.len() + 1;
                open_gap(
                    self.slabs[class].resize(room(class), slot, length),
                    position,
                    word,
                );
                list
            }
            _ => self.moved(list, |items, length| {
                open_gap(&mut items[..=length], position, word);
                length + 1
            }),
        }
    }

    /// Returns the list's new word, and the item.
    pub fn remove(&mut self, list: Word, position: usize, symbols: &Symbols) -> (Word, Word) {
        let (class, slot) = list.class_and_slot();
        let (length, removed) = match self.view(list) {
            List::Single(word) => return (Word::NONE, word),
            List::Long(long) => (long.len() - 1, self.long[slot].remove(position, symbols)),
            List::Short(items) => {
                let (length, removed) = (items.len() - 1, items[position]);
                self.slabs[class]
                    .resize(room(class), slot, length + 1)
                    .copy_within(position + 1.., position);
                self.slabs[class].resize(room(class), slot, length);
                (length, removed)
            }
        };
        // Moving down only at a quarter keeps a list that hovers at a class boundary from moving each step.
        let sparse = length == 1 || length <= room(class) / 4;
        (
            if sparse {
                self.moved(list, |_, length| length)
            } else {
                list
            },
            removed,
        )
    }

    /// Returns the list's new word, and the item that was overwritten.
    pub fn set(
        &mut self,
        list: Word,
        position: usize,
        word: Word,
        symbols: &Symbols,
    ) -> (Word, Word) {
        let (class, slot) = list.class_and_slot();
        match self.view(list) {
            List::Single(old) => (word, old),
            List::Short(items) => {
                let length = items.len();
                (
                    list,
                    std::mem::replace(
                        &mut self.slabs[class].resize(room(class), slot, length)[position],
                        word,
                    ),
                )
            }
            List::Long(_) => {
                let old = self.long[slot].set(position, word, symbols);
                self.long[slot].keep_index(self.saved_index);
                (list, old)
            }
        }
    }

    /// Changes an item's word for another of the same value, and returns the list's new word.
    pub fn respell(&mut self, list: Word, position: usize, word: Word) -> Word {
        let (class, slot) = list.class_and_slot();
        match self.view(list) {
            List::Single(_) => return word,
            List::Short(items) => {
                let length = items.len();
                self.slabs[class].resize(room(class), slot, length)[position] = word;
            }
            List::Long(_) => *self.long[slot].word_mut(position) = word,
        }
        list
    }

    /// Moves a list of at most `MAX_SHORT` items to the class that fits it after `edit`, which returns its length.
    fn moved(&mut self, list: Word, edit: impl FnOnce(&mut [Word], usize) -> usize) -> Word {
        let mut items = [Word::NONE; MAX_SHORT + 1];
        let view = self.view(list);
        match view {
            List::Short(words) => items[..words.len()].copy_from_slice(words),
            _ => (items.iter_mut().zip(view.words())).for_each(|(copy, word)| *copy = word),
        }
        let length = edit(&mut items, view.len());
        self.free(list);
        self.add(&items[..length])
    }

    pub fn saved_index(&self) -> bool {
        self.saved_index
    }

    pub fn set_saved_index(&mut self, on: bool) {
        self.saved_index = on;
        self.long.iter_mut().for_each(|list| list.keep_index(on));
    }

    pub fn shrink(&mut self) {
        self.slabs.iter_mut().for_each(Slab::shrink);
        self.long.shrink_to_fit();
    }

    pub fn bytes(&self) -> usize {
        self.slabs.iter().map(Slab::bytes).sum::<usize>()
            + self.long.iter().map(LongList::bytes).sum::<usize>()
            + self.long.capacity() * size_of::<LongList>()
            + self.free_long.capacity() * size_of::<usize>()
    }
}

/// Puts `word` at `position` of `items`, whose last slot is spare.
#[inline]
fn open_gap(items: &mut [Word], position: usize, word: Word) {
    let last = items.len() - 1;
    if position < last {
        items.copy_within(position..last, position + 1);
    }
    items[position] = word;
}
