//! The hashed-address, direct-chained table, in either format.
//!
//! A key hashes to a home line. Its cell is in that line or, only when the line is full, on the line's own chain
//! of overflow cells. Chains never merge, so a deletion leaves no tombstone.

use super::format::Format;
use super::lines::{self, LINE_BYTES, Lines};
use super::overflow::{Cell, Overflow};
use super::unpacked::Unpacked;
use crate::Key;
use crate::word::Word;

/// Every table starts with this seed, so that sizes and timings repeat from run to run.
pub(super) const PUBLIC_SEED: u64 = 0x2D35_8DCC_AA6C_78A5;
/// Random keys reach an overflow chain this long in fewer than one line in 10^11.
const MAX_CHAIN: usize = 32;
/// Random keys overflow one time in ten at most; one in this many means that the keys were chosen.
const MAX_OVERFLOW_SHARE: usize = 4;
const OVERFLOW_ALLOWANCE: usize = 256;

#[derive(Clone)]
pub(super) struct Chained<F> {
    format: F,
    lines: Lines,
    overflow: Overflow,
    keys: usize,
    seed: u64,
}

/// How a format makes room for more keys.
pub(super) trait Grow {
    fn grow(&mut self);
}

impl<F: Format> Chained<F> {
    pub fn new(format: F, seed: u64) -> Self {
        Self {
            lines: Lines::new(format.lines()),
            format,
            overflow: Overflow::default(),
            keys: 0,
            seed,
        }
    }

    pub fn keys(&self) -> usize {
        self.keys
    }

    pub fn cells(&self) -> usize {
        self.format.lines() * self.format.cells()
    }

    pub fn bytes(&self) -> usize {
        self.lines.bytes() + self.overflow.bytes()
    }

    #[inline]
    pub fn get(&self, key: Key) -> Word {
        let Some((home, residue)) = self.format.address(key) else {
            return Word::NONE;
        };
        self.get_at(key, home, residue)
    }

    #[inline]
    fn get_at(&self, key: Key, home: usize, residue: F::Residue) -> Word {
        let line = self.lines.get(home);
        let word = self.format.look_up(line, residue);
        if word.is_none() && lines::chain(line) != 0 {
            self.get_chained(lines::chain(line), key)
        } else {
            word
        }
    }

    #[inline(never)]
    fn get_chained(&self, chain: u32, key: Key) -> Word {
        self.overflow
            .find(chain, key)
            .map_or(Word::NONE, |(_, cell)| cell.word)
    }

    /// Starts bringing the key's home line into the cache.
    #[inline]
    pub fn prefetch(&self, key: Key) {
        if let Some((home, _)) = self.format.address(key) {
            std::hint::black_box(self.lines.get(home)[0]);
        }
    }

    /// Changes the word of a key that is in the table.
    pub fn set(&mut self, key: Key, word: Word) {
        let (home, residue) = self.admit(key, word);
        let line = self.lines.get_mut(home);
        if let Some(cell) = self.format.find(line, residue) {
            self.format.put(line, cell, residue, word);
        } else if let Some((number, _)) = self.overflow.find(lines::chain(line), key) {
            self.overflow.cell_mut(number).word = word;
        }
    }

    /// Takes a key out, and returns its word or [`Word::NONE`].
    #[inline]
    pub fn remove(&mut self, key: Key) -> Word {
        let Some((home, residue)) = self.format.address(key) else {
            return Word::NONE;
        };
        let line = self.lines.get_mut(home);
        let found = self.format.find(line, residue);
        if lines::chain(line) != 0 {
            return self.remove_chained(key, home, found);
        }
        let Some(cell) = found else { return Word::NONE };
        let (word, last) = (self.format.word(line, cell), lines::used(line) - 1);
        self.format.close(line, cell, last);
        lines::set_header(line, last, 0);
        self.keys -= 1;
        word
    }

    /// Removes from a line that has a chain: the chain's first cell moves into the hole.
    fn remove_chained(&mut self, key: Key, home: usize, found: Option<usize>) -> Word {
        let line = self.lines.get_mut(home);
        let first = lines::chain(line);
        let (word, filler) = if let Some(cell) = found {
            let (word, filler) = (self.format.word(line, cell), self.overflow.take(first));
            let (_, residue) = self
                .format
                .address(filler.key)
                .expect("a stored key has an address");
            self.format.put(line, cell, residue, filler.word);
            (word, filler)
        } else {
            let Some((number, hole)) = self.overflow.find(first, key) else {
                return Word::NONE;
            };
            let filler = self.overflow.take(first);
            if number != first {
                *self.overflow.cell_mut(number) = Cell {
                    next: hole.next,
                    ..filler
                };
            }
            (hole.word, filler)
        };
        lines::set_header(line, self.format.cells(), filler.next);
        self.keys -= 1;
        word
    }

    /// Widens the cells if `key` or `word` needs it, and returns the key's address.
    #[inline]
    fn admit(&mut self, key: Key, word: Word) -> (usize, F::Residue) {
        if !self.format.admit(key, word) {
            self.rebuild(self.format.capacity());
        }
        self.format
            .address(key)
            .expect("an admitted key has an address")
    }

    /// Stores a key that is not in the table, and says whether it overflowed.
    #[inline]
    fn place(&mut self, key: Key, word: Word, home: usize, residue: F::Residue) -> bool {
        let line = self.lines.get_mut(home);
        let used = lines::used(line);
        let full = used >= self.format.cells();
        if full {
            let number = self.overflow.add(Cell {
                key,
                word,
                next: lines::chain(line),
            });
            lines::set_header(line, used, number);
        } else {
            self.format.put(line, used, residue, word);
            lines::set_header(line, used + 1, 0);
        }
        full
    }

    #[inline]
    fn place_admitted(&mut self, key: Key, word: Word) {
        let (home, residue) = self
            .format
            .address(key)
            .expect("an admitted key has an address");
        self.place(key, word, home, residue);
    }

    /// Changes to a seed that no outsider knows if the chain at `home`, or all chains together, are too long for chance.
    fn guard(&mut self, home: usize) {
        let crowded = self.overflow.used() > self.keys / MAX_OVERFLOW_SHARE + OVERFLOW_ALLOWANCE;
        let long = self
            .overflow
            .chain(lines::chain(self.lines.get(home)))
            .nth(MAX_CHAIN)
            .is_some();
        if long || (crowded && self.seed == PUBLIC_SEED) {
            self.seed = ahash::RandomState::new().hash_one(self.keys);
            self.rebuild(self.format.capacity());
        }
    }

    pub fn reserve(&mut self, keys: usize) {
        if keys > self.format.capacity() {
            self.rebuild(keys);
        }
    }

    /// Moves every key into a new table with room for `keys`.
    #[cold]
    fn rebuild(&mut self, keys: usize) {
        let mut new = Self::new(self.format.resized(keys, self.seed), self.seed);
        self.for_each(|key, word| new.place_admitted(key, word));
        new.keys = self.keys;
        *self = new;
    }

    /// The smallest table of `format` for these entries, whose keys all differ.
    pub fn holding(mut format: F, entries: &[(Key, Word)]) -> Self
    where
        Self: Grow,
    {
        for &(key, word) in entries {
            format.admit(key, word);
        }
        let mut table = Self::new(format.resized(entries.len(), PUBLIC_SEED), PUBLIC_SEED);
        for &(key, word) in entries {
            table.insert_new(key, word);
        }
        table
    }

    /// Visits every entry, in an order that depends on the hash.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(Key, Word)) {
        for home in 0..self.lines.count() {
            let line = self.lines.get(home);
            for cell in 0..lines::used(line) {
                visit(
                    self.format.key(home, line, cell),
                    self.format.word(line, cell),
                );
            }
            self.overflow
                .chain(lines::chain(line))
                .for_each(|(_, cell)| visit(cell.key, cell.word));
        }
    }

    /// For each line, how many cells its overflow chain has.
    pub fn chain_lengths(&self) -> impl Iterator<Item = usize> {
        (0..self.lines.count()).map(|home| {
            self.overflow
                .chain(lines::chain(self.lines.get(home)))
                .count()
        })
    }

    /// Stores `word` if the key is new and returns [`Word::NONE`]; otherwise returns the word that it has.
    #[inline]
    pub fn insert_new(&mut self, key: Key, word: Word) -> Word
    where
        Self: Grow,
    {
        if self.keys >= self.format.capacity() && self.get(key).is_none() {
            self.grow();
        }
        let (home, residue) = self.admit(key, word);
        let existing = self.get_at(key, home, residue);
        if existing.is_none() {
            self.keys += 1;
            if self.place(key, word, home, residue) {
                self.guard(home);
            }
        }
        existing
    }
}

impl Grow for Chained<Unpacked> {
    /// Doubles in place: each line's keys stay, or move to its twin in the new half.
    #[cold]
    fn grow(&mut self) {
        let (old_lines, old_overflow) = (self.lines.count(), std::mem::take(&mut self.overflow));
        self.format = self.format.resized(self.format.capacity() * 2, self.seed);
        self.lines.double();
        for home in 0..old_lines {
            let line = std::mem::replace(self.lines.get_mut(home), [0; LINE_BYTES]);
            for cell in 0..lines::used(&line) {
                self.place_admitted(
                    self.format.key(home, &line, cell),
                    self.format.word(&line, cell),
                );
            }
            old_overflow
                .chain(lines::chain(&line))
                .for_each(|(_, cell)| self.place_admitted(cell.key, cell.word));
        }
    }
}

impl Grow for Chained<super::packed::Packed> {
    /// Grows by half, not double, to keep the mean load high.
    #[cold]
    fn grow(&mut self) {
        self.rebuild(self.keys + self.keys / 2 + 1);
    }
}
