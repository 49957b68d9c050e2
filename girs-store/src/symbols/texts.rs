//! The dictionary of texts.
//!
//! A handle is a slot and that slot's generation, so one kept past a sweep cannot read the slot's next text.

use ahash::RandomState;
use hashbrown::HashTable;

use crate::value::Tag;
use crate::word::MAX_SLOTS;
use crate::{Error, Result, Value};

#[derive(Clone, Default)]
pub(crate) struct Texts {
    slots: Vec<Option<Box<str>>>,
    generations: Vec<u32>,
    free: Vec<u32>,
    /// Slots by the hash of their text. Its order never decides a result.
    by_text: HashTable<u32>,
    hasher: RandomState,
}

pub(super) fn slot(text: Value) -> usize {
    text.bits as u32 as usize
}

impl Texts {
    pub fn count(&self) -> usize {
        self.by_text.len()
    }

    #[inline]
    pub fn value(&self, slot: usize) -> Value {
        Value {
            tag: Tag::Text,
            bits: u64::from(self.generations[slot]) << 32 | slot as u64,
        }
    }

    pub fn get(&self, value: Value) -> Option<&str> {
        let text = self.slots.get(slot(value))?.as_deref()?;
        (self.value(slot(value)) == value).then_some(text)
    }

    pub fn find(&self, text: &str) -> Option<Value> {
        let hash = self.hasher.hash_one(Some(text));
        let slot = self
            .by_text
            .find(hash, |&at| self.slots[at as usize].as_deref() == Some(text))?;
        Some(self.value(*slot as usize))
    }

    pub fn intern(&mut self, text: &str) -> Result<Value> {
        if let Some(known) = self.find(text) {
            return Ok(known);
        }
        let Self {
            slots,
            generations,
            free,
            by_text,
            hasher,
        } = self;
        let slot = match free.pop() {
            Some(slot) => slot,
            None if slots.len() == MAX_SLOTS => {
                return Err(Error::MemoryFull {
                    size: MAX_SLOTS,
                    of: "texts",
                });
            }
            None => {
                slots.push(None);
                generations.push(0);
                slots.len() as u32 - 1
            }
        };
        slots[slot as usize] = Some(text.into());
        let hash = |&at: &u32| hasher.hash_one(slots[at as usize].as_deref());
        by_text.insert_unique(hash(&slot), slot, hash);
        Ok(self.value(slot as usize))
    }

    /// Frees every text that is not among `used`, and says how many that was.
    pub fn sweep(&mut self, used: impl Iterator<Item = Value>) -> usize {
        let mut marked = vec![false; self.slots.len()];
        for text in used.filter(|&value| self.get(value).is_some()) {
            marked[slot(text)] = true;
        }
        let before = self.count();
        self.by_text.retain(|&mut slot| marked[slot as usize]);
        for slot in (0..marked.len()).filter(|&slot| !marked[slot]) {
            if self.slots[slot].take().is_some() {
                self.generations[slot] += 1;
                // A slot that has run out of generations is retired.
                if self.generations[slot] < u32::MAX {
                    self.free.push(slot as u32);
                }
            }
        }
        before - self.count()
    }

    pub fn bytes(&self) -> usize {
        self.slots
            .iter()
            .flatten()
            .map(|text| text.len())
            .sum::<usize>()
            + self.slots.capacity() * size_of::<Option<Box<str>>>()
            + (self.generations.capacity() + self.free.capacity()) * size_of::<u32>()
            + self.by_text.allocation_size()
    }
}
