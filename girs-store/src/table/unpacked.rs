//! The unpacked layout: each home is one 16-byte cell, with a whole key, its word and its chain.
//!
//! A key's home is its source plus an offset hashed from its link, as in the 1973 GIRS. So one link's cells lie in
//! the order of their sources, and a walk over nodes that were made together reads memory in order.

use std::num::NonZeroU64;

use super::cells::Cells;
use super::guard::Guard;
use super::overflow::{Cell, Overflow};
use crate::Key;
use crate::hints;
use crate::word::Word;

/// The table doubles when it has this many keys for every 16 homes.
const MAX_LOAD_SIXTEENTHS: usize = 13;

#[derive(Clone)]
pub(super) struct Unpacked {
    /// A power of two of them.
    homes: Vec<Cell>,
    overflow: Overflow,
    keys: usize,
    /// Once the guard has objected, whole keys are hashed with this, and lie in no order.
    secret: Option<NonZeroU64>,
    guard: Guard,
}

fn homes_for(keys: usize) -> usize {
    (keys * 16)
        .div_ceil(MAX_LOAD_SIXTEENTHS)
        .next_power_of_two()
}

#[inline(always)]
fn mix(bits: u64) -> u64 {
    let product = u128::from(bits) * 0x9E37_79B9_7F4A_7C15;
    (product >> 64) as u64 ^ product as u64
}

#[inline(always)]
fn in_order(key: Key) -> u64 {
    let offset = mix(u64::from(key.link.number()) ^ 0x2D35_8DCC_AA6C_78A5);
    offset.wrapping_add(key.source.number().into())
}

impl Unpacked {
    #[inline(always)]
    fn home(&self, key: Key) -> usize {
        self.home_of(match self.secret {
            None => in_order(key),
            Some(secret) => mix(mix(key.to_bits() ^ secret.get()) ^ secret.get()),
        })
    }

    #[inline(always)]
    fn home_of(&self, hash: u64) -> usize {
        hash as usize & self.homes.len().wrapping_sub(1)
    }

    /// The shortest find: `None` if the table has been scattered.
    #[inline(always)]
    pub fn get_in_order(&self, key: Key) -> Option<Word> {
        match self.secret {
            None => Some(self.get_at(self.home_of(in_order(key)), key)),
            Some(_) => None,
        }
    }

    #[inline(always)]
    fn get_at(&self, home: usize, key: Key) -> Word {
        let Some(head) = self.homes.get(home) else {
            return Word::NONE;
        };
        if head.key == key.to_bits() {
            head.word
        } else {
            self.overflow.find(head.next, key.to_bits()).0
        }
    }

    /// Stores a key that is not in the table.
    #[inline(always)]
    fn place(&mut self, home: usize, key: u64, word: Word) {
        let head = &mut self.homes[home];
        if head.key == 0 {
            *head = Cell { key, word, next: 0 };
        } else {
            head.next = self.overflow.add(Cell {
                key,
                word,
                next: head.next,
            });
        }
    }

    /// Grows in place to `homes`. A key stays at its home or moves to a new one, which no other head can have.
    #[cold]
    fn grow_to(&mut self, homes: usize) {
        let old_homes = self.homes.len();
        hints::reserve(&mut self.homes, homes);
        self.homes.resize(homes, Cell::default());
        for at in 0..old_homes {
            let head = std::mem::take(&mut self.homes[at]);
            let home = if head.key == 0 {
                at
            } else {
                self.home(Key::from_bits(head.key))
            };
            self.homes[home] = Cell { next: 0, ..head };
        }
        let old_overflow = std::mem::take(&mut self.overflow);
        self.place_all(old_overflow.cells());
    }

    fn place_all<'a>(&mut self, cells: impl Iterator<Item = &'a Cell> + Clone) {
        let mut later = cells.clone().skip(16);
        for cell in cells {
            if let Some(later) = later.next() {
                self.prefetch(Key::from_bits(later.key));
            }
            self.place(self.home(Key::from_bits(cell.key)), cell.key, cell.word);
        }
    }

    #[cold]
    fn scatter(&mut self) {
        self.secret = NonZeroU64::new(self.guard.new_secret(self.keys));
        let (homes, overflow) = (
            std::mem::take(&mut self.homes),
            std::mem::take(&mut self.overflow),
        );
        self.grow_to(homes.len());
        self.place_all(
            homes
                .iter()
                .filter(|head| head.key != 0)
                .chain(overflow.cells()),
        );
    }
}

impl Cells for Unpacked {
    fn empty() -> Self {
        let (homes, overflow, guard) = (Vec::new(), Overflow::default(), Guard::new(16, 1));
        let mut table = Self {
            homes,
            overflow,
            keys: 0,
            secret: None,
            guard,
        };
        table.grow_to(homes_for(0));
        table
    }

    fn prepare_for(&mut self, entries: &[(Key, Word)]) {
        self.reserve(self.keys + entries.len());
    }

    #[inline(always)]
    fn get(&self, key: Key) -> Word {
        self.get_at(self.home(key), key)
    }

    #[inline(always)]
    fn prefetch(&self, key: Key) {
        hints::prefetch(&self.homes[self.home(key)]);
    }

    #[inline(always)]
    fn prefetch_chain(&self, key: Key) {
        let head = &self.homes[self.home(key)];
        self.overflow.prefetch(std::hint::select_unpredictable(
            head.key == key.to_bits(),
            0,
            head.next,
        ));
    }

    #[inline(always)]
    fn insert_new(&mut self, key: Key, word: Word) -> Word {
        let (home, bits) = (self.home(key), key.to_bits());
        let head = self.homes[home];
        let (existing, walked) = if head.key == bits {
            (head.word, 0)
        } else {
            self.overflow.find(head.next, bits)
        };
        if existing.is_none() {
            self.place(home, bits, word);
            self.keys += 1;
            if self.keys * 16 > self.homes.len() * MAX_LOAD_SIXTEENTHS {
                self.grow_to(homes_for(self.keys));
            }
            if self.guard.objects(walked, self.keys) {
                self.scatter();
            }
        }
        existing
    }

    fn set(&mut self, key: Key, word: Word) {
        let home = self.home(key);
        let head = &mut self.homes[home];
        if head.key == key.to_bits() {
            head.word = word;
        } else {
            self.overflow.set(head.next, key.to_bits(), word);
        }
    }

    #[inline(always)]
    fn remove(&mut self, key: Key) -> Word {
        let home = self.home(key);
        let head = &mut self.homes[home];
        let word = if head.key == key.to_bits() {
            let successor = if head.next == 0 {
                Cell::default()
            } else {
                self.overflow.take(head.next)
            };
            std::mem::replace(head, successor).word
        } else {
            let Some((word, first)) = self.overflow.remove(head.next, key.to_bits()) else {
                return Word::NONE;
            };
            head.next = first;
            word
        };
        self.keys -= 1;
        word
    }

    fn reserve(&mut self, keys: usize) {
        if homes_for(keys) > self.homes.len() {
            self.grow_to(homes_for(keys));
        }
    }

    fn for_each(&self, mut visit: impl FnMut(Key, Word)) {
        let cells = self
            .homes
            .iter()
            .filter(|head| head.key != 0)
            .chain(self.overflow.cells());
        cells.for_each(|cell| visit(Key::from_bits(cell.key), cell.word));
    }

    fn keys(&self) -> usize {
        self.keys
    }

    fn cells(&self) -> usize {
        self.homes.len()
    }

    fn chain_lengths(&self) -> impl Iterator<Item = usize> {
        self.homes
            .iter()
            .map(|head| self.overflow.chain(head.next).count())
    }

    fn bytes(&self) -> usize {
        self.homes.capacity() * size_of::<Cell>() + self.overflow.bytes()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Node;

    #[test]
    fn keys_chosen_to_share_a_home_end_up_spread() {
        let word = Word::node(Node::numbered(1));
        let mut table = Unpacked::holding(&[]);
        table.reserve(1000);
        let pairs = (1..1000).flat_map(|link| (1..=2048).map(move |source| (source, link)));
        let keys =
            pairs.map(|(source, link)| Key::new(Node::numbered(source), Node::numbered(link)));
        let chosen: Vec<Key> = keys.filter(|&key| table.home(key) == 0).take(900).collect();
        for &key in &chosen {
            table.insert_new(key, word);
        }
        assert_eq!(table.keys(), 900);
        assert!(table.chain_lengths().all(|length| length <= 17));
        assert!(chosen.iter().all(|&key| table.get(key) == word));
    }
}
