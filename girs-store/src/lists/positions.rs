//! A hash table from each value of a long list to its first position, so that a search need not read the list.
//!
//! The table is built only once searches have read the list many times over, which pays for building it. Edits at
//! either end keep it right. Any other edit would renumber its entries, and drops it instead; the searches that
//! follow must then pay for it again. So a search costs O(1) on a list that grows or shrinks at its ends, and never
//! much more than a scan on any other.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use ahash::RandomState;
use hashbrown::HashTable;

use crate::Value;

/// Scanning a list of up to this many items is about as fast as hashing.
const SCANNED_ITEMS: usize = 128;
/// Building the table costs about as much as this many scans of the whole list.
const SCANS_A_BUILD: usize = 48;

#[derive(Default)]
pub(super) struct LazyPositions {
    table: OnceLock<Box<Positions>>,
    /// The items that searches have read since the table was last dropped.
    scanned: AtomicUsize,
}

impl Clone for LazyPositions {
    fn clone(&self) -> Self {
        Self {
            table: self.table.clone(),
            scanned: self.scanned.load(Relaxed).into(),
        }
    }
}

impl LazyPositions {
    /// The table for a list of `length` items, if it is built or has now been paid for.
    #[inline]
    pub fn get(&self, length: usize, item: impl Fn(usize) -> Value) -> Option<&Positions> {
        if let Some(table) = self.table.get() {
            return Some(table);
        }
        let is_due = length > SCANNED_ITEMS && self.scanned.load(Relaxed) / SCANS_A_BUILD > length;
        is_due.then(|| &**self.table.get_or_init(|| Positions::of(length, item)))
    }

    /// Counts a scan towards the table. Two threads may lose a count, which only delays the build.
    pub fn charge(&self, items: usize) {
        let scanned = self.scanned.load(Relaxed).saturating_add(items);
        self.scanned.store(scanned, Relaxed);
    }

    /// Lets `edit` bring the table up to date, if there is one. It is dropped if `edit` returns `false`.
    #[inline]
    pub fn follow(&mut self, edit: impl FnOnce(&mut Positions) -> bool) {
        if self.table.get_mut().is_some_and(|table| !edit(table)) {
            *self = Self::default();
        }
    }

    pub fn bytes(&self) -> usize {
        (self.table.get()).map_or(0, |it| size_of::<Positions>() + it.first.allocation_size())
    }
}

#[derive(Clone, Default)]
pub(super) struct Positions {
    /// It is never iterated, so its random seed shows nowhere.
    first: HashTable<Entry>,
    /// An entry holds its position plus this, so that an edit at the top renumbers no entry.
    base: u32,
    /// Whether any value has been on the list twice since the table was built.
    pub has_repeats: bool,
    hasher: RandomState,
}

/// The value itself stays on the list. Its hash is kept here, so that the table grows without reading the list.
#[derive(Clone, Copy)]
struct Entry {
    hash: u32,
    ticket: u32,
}

/// hashbrown reads both ends of a 64-bit hash.
#[inline]
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

// In each method, `item` reads the list as it is before the edit.
impl Positions {
    #[cold]
    fn of(length: usize, item: impl Fn(usize) -> Value) -> Box<Self> {
        let mut table = Box::<Self>::default();
        (0..length).for_each(|position| table.push_back(item(position), position, &item));
        table
    }

    /// The hash of `value`, and the test that tells its entry.
    #[inline]
    fn probe<F: Fn(usize) -> Value>(
        &self,
        value: Value,
        item: F,
    ) -> (u32, impl Fn(&Entry) -> bool + use<F>) {
        let (hash, base) = (self.hasher.hash_one(value.bits) as u32, self.base);
        let is_its = move |entry: &Entry| {
            entry.hash == hash && item(entry.ticket.wrapping_sub(base) as usize) == value
        };
        (hash, is_its)
    }

    #[inline]
    pub fn first(&self, value: Value, item: impl Fn(usize) -> Value) -> Option<usize> {
        let (hash, is_its) = self.probe(value, item);
        let entry = self.first.find(widened(hash), is_its)?;
        Some(entry.ticket.wrapping_sub(self.base) as usize)
    }

    /// The entry of `value`, which is made with `ticket` if there is none.
    #[inline]
    fn entry(&mut self, value: Value, ticket: u32, item: impl Fn(usize) -> Value) -> &mut Entry {
        let (hash, is_its) = self.probe(value, item);
        let entry = (self.first).entry(widened(hash), is_its, |entry| widened(entry.hash));
        self.has_repeats |= matches!(entry, hashbrown::hash_table::Entry::Occupied(_));
        entry.or_insert(Entry { hash, ticket }).into_mut()
    }

    #[inline]
    pub fn push_back(&mut self, value: Value, position: usize, item: impl Fn(usize) -> Value) {
        self.entry(value, self.base.wrapping_add(position as u32), item);
    }

    pub fn push_front(&mut self, value: Value, item: impl Fn(usize) -> Value) {
        let ticket = self.base.wrapping_sub(1);
        self.entry(value, ticket, item).ticket = ticket;
        self.base = ticket;
    }

    /// Forgets the last item, which is at `position`. An earlier copy of it keeps its entry.
    pub fn pop_back(&mut self, value: Value, position: usize) {
        let hash = self.hasher.hash_one(value.bits) as u32;
        let ticket = self.base.wrapping_add(position as u32);
        if let Ok(entry) = (self.first).find_entry(widened(hash), |entry| entry.ticket == ticket) {
            entry.remove();
        }
    }

    /// Forgets the first item, and says whether the table is still right. It cannot know where a later copy is.
    pub fn pop_front(&mut self, value: Value) -> bool {
        self.pop_back(value, 0);
        self.base = self.base.wrapping_add(1);
        !self.has_repeats
    }
}
