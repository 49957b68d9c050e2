//! The packed layout: each home is a cache line of as many cells as the graph's own widths allow.
//! A find compares all their tags at once. Only a full line has an overflow chain.

mod line;
mod link_codes;
mod shape;

use std::collections::VecDeque;

use super::cells::{Cells, LEAD};
use super::guard::Guard;
use super::overflow::{Cell, Overflow};
use crate::hints;
use crate::word::Word;
use crate::{Key, Node};
use line::{Line, Residue};
use link_codes::LinkCodes;
use shape::{Seen, Shape};

/// The fractions of the golden ratio and of the root of two, whose multiples spread evenly.
const FIRST_MULTIPLIER: u64 = 0x9E37_79B9_6A09_E667;

#[derive(Clone)]
pub(super) struct Packed {
    lines: Vec<Line>,
    overflow: Overflow,
    shape: Shape,
    keys: usize,
    seen: Seen,
    guard: Guard,
    codes: LinkCodes,
}

impl Packed {
    #[inline(always)]
    fn address(&self, key: Key) -> Option<(usize, Residue)> {
        self.shape
            .address(key.source.number(), self.codes.code(key.link))
    }

    /// The usual find: a short link code, narrow fields, and the first matching tag or none.
    #[inline(always)]
    fn get_at_once(&self, key: Key) -> Option<Word> {
        let fields = Some(&self.shape.fields).filter(|fields| fields.are_narrow())?;
        let (home, residue) = self.shape.address(
            key.source.number(),
            self.codes.at_first_slot(key.link)?.into(),
        )?;
        let line = self.lines.get(home)?;
        let candidates = line.tagged(fields, residue.tag);
        if candidates == 0 {
            return Some(self.overflow.find(line.chain(), key.to_bits()).0);
        }
        let (held, word) = line.get(fields, candidates.trailing_zeros() as usize);
        // A match in an unused cell is right too: the line is not full, so it has no chain.
        (held.rest == residue.rest).then_some(word)
    }

    #[inline(never)]
    fn get_by_search(&self, key: Key) -> Word {
        let Some((home, residue)) = self.address(key) else {
            return Word::NONE;
        };
        self.find(home, residue, key).0
    }

    /// The key's word, and how many overflow cells stood before it.
    #[inline(always)]
    fn find(&self, home: usize, residue: Residue, key: Key) -> (Word, usize) {
        let line = &self.lines[home];
        match line.find(&self.shape.fields, residue) {
            (_, Word::NONE) => self.overflow.find(line.chain(), key.to_bits()),
            (_, word) => (word, 0),
        }
    }

    /// Notes what is about to be stored, and returns its link's code.
    #[inline(always)]
    fn note(&mut self, key: Key, word: Word) -> u64 {
        let code = self.codes.assign(key.link);
        self.seen.sources |= key.source.number();
        self.seen.codes |= code;
        self.seen.words |= word.0;
        code
    }

    /// The key's address, after widening the cells if it or `word` needs that.
    #[inline(always)]
    fn admit(&mut self, key: Key, word: Word) -> (usize, Residue) {
        let code = self.note(key, word);
        loop {
            match self.shape.address(key.source.number(), code) {
                Some((home, residue)) if self.shape.fits(residue, word) => return (home, residue),
                _ => self.rebuild(self.shape.capacity, self.shape.multiplier),
            }
        }
    }

    /// Stores a key that is not in the table. Only an overflow cell needs the whole of it.
    #[inline(always)]
    fn place(
        &mut self,
        (home, residue): (usize, Residue),
        key: impl FnOnce(&LinkCodes) -> Key,
        word: Word,
    ) {
        let line = &mut self.lines[home];
        let used = line.used();
        if used < self.shape.fields.cells {
            line.put(&self.shape.fields, used, residue, word);
            line.set_header(used + 1, 0);
        } else {
            line.set_header(
                used,
                self.overflow.add(Cell {
                    key: key(&self.codes).to_bits(),
                    word,
                    next: line.chain(),
                }),
            );
        }
    }

    /// Moves every key into new lines with room for `keys`.
    #[cold]
    fn rebuild(&mut self, keys: usize, multiplier: u64) {
        let shape = std::mem::replace(&mut self.shape, Shape::fitted(keys, self.seen, multiplier));
        let (lines, overflow) = (
            std::mem::take(&mut self.lines),
            std::mem::take(&mut self.overflow),
        );
        hints::reserve(&mut self.lines, self.shape.lines);
        self.lines.resize(self.shape.lines, Line::EMPTY);
        let mut moving = VecDeque::with_capacity(LEAD);
        for (home, line) in lines.iter().enumerate() {
            for cell in 0..line.used() {
                let (residue, word) = line.get(&shape.fields, cell);
                let (source, code) = shape.source_and_code(home, residue);
                self.start_move(&mut moving, source, code, word);
            }
        }
        for cell in overflow.cells() {
            let key = Key::from_bits(cell.key);
            self.start_move(
                &mut moving,
                key.source.number(),
                self.codes.code(key.link),
                cell.word,
            );
        }
        moving.into_iter().for_each(|entry| self.end_move(entry));
    }

    /// Starts loading an entry's new line, and stores the entry that has waited longest for its own.
    #[inline(always)]
    fn start_move(&mut self, moving: &mut VecDeque<Moving>, source: u32, code: u64, word: Word) {
        let address =
            (self.shape.address(source, code)).expect("the new shape fits all that was noted");
        hints::prefetch(&self.lines[address.0]);
        if moving.len() == LEAD
            && let Some(oldest) = moving.pop_front()
        {
            self.end_move(oldest);
        }
        moving.push_back(Moving {
            address,
            source,
            code,
            word,
        });
    }

    #[inline(always)]
    fn end_move(&mut self, entry: Moving) {
        let key =
            |codes: &LinkCodes| Key::new(Node::numbered(entry.source), codes.link(entry.code));
        self.place(entry.address, key, entry.word);
    }
}

/// An entry on its way to a new line.
struct Moving {
    address: (usize, Residue),
    source: u32,
    code: u64,
    word: Word,
}

impl Cells for Packed {
    fn empty() -> Self {
        let mut table = Self {
            lines: Vec::new(),
            overflow: Overflow::default(),
            shape: Shape::fitted(0, Seen::default(), FIRST_MULTIPLIER),
            keys: 0,
            seen: Seen::default(),
            guard: Guard::new(40, 4),
            codes: LinkCodes::new(),
        };
        table.rebuild(0, FIRST_MULTIPLIER);
        table
    }

    fn prepare_for(&mut self, entries: &[(Key, Word)]) {
        let mut all_fit = true;
        for &(key, word) in entries {
            let code = self.note(key, word);
            let address = self.shape.address(key.source.number(), code);
            all_fit &= address.is_some_and(|(_, residue)| self.shape.fits(residue, word));
        }
        let keys = self.keys + entries.len();
        if keys > self.shape.capacity {
            // Growing by at least half keeps a long series of batches linear.
            self.rebuild(keys.max(self.keys + self.keys / 2), self.shape.multiplier);
        } else if !all_fit {
            self.rebuild(self.shape.capacity, self.shape.multiplier);
        }
    }

    #[inline(always)]
    fn get(&self, key: Key) -> Word {
        self.get_at_once(key)
            .unwrap_or_else(|| self.get_by_search(key))
    }

    #[inline(always)]
    fn prefetch(&self, key: Key) {
        if let Some((home, _)) = self.address(key) {
            hints::prefetch(&self.lines[home]);
        }
    }

    fn insert_new(&mut self, key: Key, word: Word) -> Word {
        let (home, residue) = self.admit(key, word);
        let (existing, walked) = self.find(home, residue, key);
        if existing.is_none() {
            self.place((home, residue), |_| key, word);
            self.keys += 1;
            if self.keys > self.shape.capacity {
                // By half, not double, to keep the mean load high.
                self.rebuild(self.keys + self.keys / 2, self.shape.multiplier);
            }
            if self.guard.objects(walked, self.keys) {
                let secret = self.guard.new_secret(self.keys);
                self.rebuild(self.shape.capacity, secret);
            }
        }
        existing
    }

    fn set(&mut self, key: Key, word: Word) {
        let (home, residue) = self.admit(key, word);
        let line = &mut self.lines[home];
        match line.find(&self.shape.fields, residue) {
            (_, Word::NONE) => self.overflow.set(line.chain(), key.to_bits(), word),
            (cell, _) => line.put(&self.shape.fields, cell, residue, word),
        }
    }

    fn remove(&mut self, key: Key) -> Word {
        let Some((home, residue)) = self.address(key) else {
            return Word::NONE;
        };
        let (fields, chain) = (&self.shape.fields, self.lines[home].chain());
        let (cell, mut word) = self.lines[home].find(fields, residue);
        if word.is_none() {
            let Some((chained, first)) = self.overflow.remove(chain, key.to_bits()) else {
                return Word::NONE;
            };
            self.lines[home].set_header(fields.cells, first);
            word = chained;
        } else if chain == 0 {
            let line = &mut self.lines[home];
            let last = line.used() - 1;
            let (moved, moved_word) = line.get(fields, last);
            line.put(fields, cell, moved, moved_word);
            line.put(fields, last, Residue { tag: 0, rest: 0 }, Word::NONE);
            line.set_header(last, 0);
        } else {
            let filler = self.overflow.take(chain);
            let (_, moved) = self
                .address(Key::from_bits(filler.key))
                .expect("a stored key has an address");
            self.lines[home].put(fields, cell, moved, filler.word);
            self.lines[home].set_header(fields.cells, filler.next);
        }
        self.keys -= 1;
        word
    }

    fn reserve(&mut self, keys: usize) {
        if keys > self.shape.capacity {
            self.rebuild(keys, self.shape.multiplier);
        }
    }

    fn for_each(&self, mut visit: impl FnMut(Key, Word)) {
        for (home, line) in self.lines.iter().enumerate() {
            for cell in 0..line.used() {
                let (residue, word) = line.get(&self.shape.fields, cell);
                let (source, code) = self.shape.source_and_code(home, residue);
                visit(
                    Key::new(Node::numbered(source), self.codes.link(code)),
                    word,
                );
            }
        }
        self.overflow
            .cells()
            .for_each(|cell| visit(Key::from_bits(cell.key), cell.word));
    }

    fn keys(&self) -> usize {
        self.keys
    }

    fn cells(&self) -> usize {
        self.shape.lines * self.shape.fields.cells
    }

    fn chain_lengths(&self) -> impl Iterator<Item = usize> {
        self.lines
            .iter()
            .map(|line| self.overflow.chain(line.chain()).count())
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.lines.capacity() * size_of::<Line>() + self.overflow.bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::line::Fields;
    use super::*;

    #[test]
    fn keys_chosen_to_share_a_home_end_up_spread() {
        let key = |source| Key::new(Node::numbered(source), Node::numbered(1));
        let word = Word::node(Node::numbered(1));
        let mut table = Packed::holding(&[(key(1 << 20), word)]);
        table.reserve(1000);
        let same_home = |&key: &Key| table.address(key).is_some_and(|(home, _)| home == 0);
        let chosen: Vec<Key> = (1..1 << 20).map(key).filter(same_home).take(900).collect();
        for &key in &chosen {
            table.insert_new(key, word);
        }
        assert_eq!(table.keys(), 901);
        assert_ne!(table.shape.multiplier, FIRST_MULTIPLIER);
        assert!(table.chain_lengths().all(|length| length < 100));
        assert!(chosen.iter().all(|&key| table.get(key) == word));
    }

    #[test]
    fn the_widest_keys_and_words_fit() {
        let top = crate::word::MAX_NODES as u32;
        let entry = |n: u32| {
            (
                Key::new(Node::numbered(top - n % 7), Node::numbered(top - n)),
                Word(u32::MAX - n),
            )
        };
        let mut table = Packed::holding(&[]);
        for (key, word) in (0..600).map(entry) {
            table.insert_new(key, word);
        }
        assert!(
            Fields::room(table.shape.fields.cells) > 57,
            "this must reach the wide fields"
        );
        assert!(
            (0..600)
                .map(entry)
                .all(|(key, word)| table.remove(key) == word && table.get(key).is_none())
        );
    }
}
