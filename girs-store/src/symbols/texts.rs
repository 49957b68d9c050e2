//! The dictionary of texts.
//!
//! A handle is a slot, and a hash of the text in it. So a handle from another memory, or one kept past a sweep, does not
//! read a different text that has the slot now, but for a chance of one in 2^35. The hash is keyed afresh for each
//! process, so nobody can choose texts that collide.

use std::sync::LazyLock;

use ahash::RandomState;
use hashbrown::HashTable;

use crate::value::{TEXT_CHECK_BITS, Tag};
use crate::word::MAX_SLOTS;
use crate::{Error, Result, Value};

/// All memories share it, so that two which were built alike have equal values.
static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::new);

#[derive(Clone, Default)]
pub(crate) struct Texts {
    slots: Vec<Option<Box<str>>>,
    /// The hash of each slot's text.
    hashes: Vec<u64>,
    free: Vec<u32>,
    /// Slots by the hash of their text. Its order never decides a result.
    by_text: HashTable<u32>,
}

pub(super) fn slot(text: Value) -> usize {
    (text.bits >> TEXT_CHECK_BITS) as usize
}

impl Texts {
    pub fn count(&self) -> usize {
        self.by_text.len()
    }

    #[inline]
    pub fn value(&self, slot: usize) -> Value {
        // The check's top bit is always set, which keeps it apart from the plain numbers that other stores give texts.
        let check = self.hashes[slot] >> (64 - TEXT_CHECK_BITS) | 1 << (TEXT_CHECK_BITS - 1);
        Value {
            tag: Tag::Text,
            bits: (slot as u64) << TEXT_CHECK_BITS | check,
        }
    }

    pub fn get(&self, value: Value) -> Option<&str> {
        let text = self.slots.get(slot(value))?.as_deref()?;
        (self.value(slot(value)) == value).then_some(text)
    }

    pub fn find(&self, text: &str) -> Option<Value> {
        self.find_hashed(text, HASHER.hash_one(text))
    }

    fn find_hashed(&self, text: &str, hash: u64) -> Option<Value> {
        let is_it = |&at: &u32| self.slots[at as usize].as_deref() == Some(text);
        Some(self.value(*self.by_text.find(hash, is_it)? as usize))
    }

    pub fn intern(&mut self, text: &str) -> Result<Value> {
        let hash = HASHER.hash_one(text);
        if let Some(known) = self.find_hashed(text, hash) {
            return Ok(known);
        }
        let slot = match self.free.pop() {
            Some(slot) => slot as usize,
            None if self.slots.len() == MAX_SLOTS => {
                return Err(Error::MemoryFull {
                    size: MAX_SLOTS,
                    of: "texts",
                });
            }
            None => {
                self.slots.push(None);
                self.hashes.push(0);
                self.slots.len() - 1
            }
        };
        (self.slots[slot], self.hashes[slot]) = (Some(text.into()), hash);
        (self.by_text).insert_unique(hash, slot as u32, |&at| self.hashes[at as usize]);
        Ok(self.value(slot))
    }

    /// Frees a text that the dictionary has.
    pub fn forget(&mut self, text: Value) {
        let slot = slot(text);
        if let Ok(entry) = (self.by_text).find_entry(self.hashes[slot], |&at| at as usize == slot) {
            entry.remove();
            self.slots[slot] = None;
            self.free.push(slot as u32);
        }
    }

    /// Frees every text that is not among `used`, and says how many that was.
    pub fn sweep(&mut self, used: impl Iterator<Item = Value>) -> usize {
        let mut marked = vec![false; self.slots.len()];
        for text in used.filter(|&value| self.get(value).is_some()) {
            marked[slot(text)] = true;
        }
        let before = self.count();
        for slot in (0..marked.len()).filter(|&slot| !marked[slot]) {
            self.forget(self.value(slot));
        }
        before - self.count()
    }

    pub fn bytes(&self) -> usize {
        let characters: usize = self.slots.iter().flatten().map(|text| text.len()).sum();
        characters
            + self.slots.capacity() * size_of::<Option<Box<str>>>()
            + self.hashes.capacity() * size_of::<u64>()
            + self.free.capacity() * size_of::<u32>()
            + self.by_text.allocation_size()
    }
}
