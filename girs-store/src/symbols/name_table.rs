//! The hash table from names to nodes, with linear probing.
//!
//! A name of up to 11 bytes lies in its entry, so finding it reads one cache line. A longer name's entry has some
//! bits of its hash and the place of its characters, so finding it reads two. The table is our own, and not
//! hashbrown's, because a batch must be able to start loading an entry well before it reads it.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use ahash::RandomState;

use crate::{Node, hints};

const INLINE_BYTES: usize = 11;
/// The top bit of a long name's `tail`. A short name has its length there, which is less.
const LONG: u32 = 1 << 31;
/// A long name's `head` has its length in this many bits, and above them where its characters start.
const LENGTH_BITS: u32 = 20;
/// The length of any name that is too long for those bits.
const VERY_LONG: usize = (1 << LENGTH_BITS) - 1;

#[derive(Clone, Copy, Default)]
#[repr(align(16))]
struct Entry {
    head: u64,
    tail: u32,
    /// 0 in an entry that is not in use.
    node: u32,
}

/// A name's hash, and what its entry will be compared with.
#[derive(Clone, Copy, Default)]
pub(crate) struct Probe {
    hash: u64,
    head: u64,
    tail: u32,
}

#[derive(Clone, Default)]
pub(super) struct NameTable {
    /// A power of two of them, or none. They are never iterated, so the random seed shows nowhere.
    entries: Vec<Entry>,
    hasher: RandomState,
}

/// Packs a short name into 88 bits. The loads may overlap, but together with the length they determine every byte.
#[inline(always)]
fn inlined(name: &[u8]) -> (u64, u32) {
    let length = (name.len() as u32) << 24;
    match (name.first_chunk(), name.last_chunk::<4>()) {
        (Some(&head), Some(&last)) => (
            u64::from_le_bytes(head),
            length | u32::from_le_bytes(last) >> 8,
        ),
        (None, Some(&last)) => {
            let first = u32::from_le_bytes([name[0], name[1], name[2], name[3]]);
            let last = u32::from_le_bytes(last);
            (u64::from(first) << 32 | u64::from(last), length)
        }
        _ => (
            (name.iter()).fold(0, |bits, &byte| bits << 8 | u64::from(byte)),
            length,
        ),
    }
}

impl NameTable {
    #[inline(always)]
    pub fn probe(&self, name: &str) -> Probe {
        let mut hasher = self.hasher.build_hasher();
        if name.len() <= INLINE_BYTES {
            let (head, tail) = inlined(name.as_bytes());
            hasher.write_u128(u128::from(head) << 64 | u128::from(tail));
            let hash = hasher.finish();
            return Probe { hash, head, tail };
        }
        hasher.write(name.as_bytes());
        let hash = hasher.finish();
        Probe {
            hash,
            head: name.len().min(VERY_LONG) as u64,
            tail: (hash >> 32) as u32 | LONG,
        }
    }

    #[inline(always)]
    fn slot(&self, hash: usize) -> usize {
        hash & self.entries.len().wrapping_sub(1)
    }

    /// The entries in use from the name's own slot on. The table is never full, so they end.
    #[inline(always)]
    fn cluster(&self, probe: Probe) -> impl Iterator<Item = &Entry> {
        let mut next = probe.hash as usize;
        std::iter::from_fn(move || {
            let entry = self.entries.get(self.slot(next))?;
            next = next.wrapping_add(1);
            (entry.node != 0).then_some(entry)
        })
    }

    #[inline(always)]
    pub fn prefetch(&self, probe: Probe) {
        if let Some(entry) = self.entries.get(self.slot(probe.hash as usize)) {
            hints::prefetch(entry);
        }
    }

    #[inline(always)]
    pub fn prefetch_characters(&self, probe: Probe, characters: &str) {
        if probe.tail & LONG != 0
            && let Some(entry) = self.cluster(probe).find(|it| it.tail == probe.tail)
            && let Some(first) = (characters.as_bytes()).get((entry.head >> LENGTH_BITS) as usize)
        {
            hints::prefetch(first);
        }
    }

    /// `characters` has all names end to end. `name_of` is asked only about a very long name.
    #[inline(always)]
    pub fn find<'a>(
        &self,
        name: &str,
        probe: Probe,
        characters: &str,
        name_of: impl Fn(Node) -> Option<&'a str>,
    ) -> Option<Node> {
        for entry in self.cluster(probe) {
            let node = Node::numbered(entry.node);
            let is_its = if probe.tail & LONG == 0 {
                (entry.head ^ probe.head) | u64::from(entry.tail ^ probe.tail) == 0
            } else if entry.tail != probe.tail || entry.head & VERY_LONG as u64 != probe.head {
                false
            } else if name.len() < VERY_LONG {
                let start = (entry.head >> LENGTH_BITS) as usize;
                &characters.as_bytes()[start..start + name.len()] == name.as_bytes()
            } else {
                name_of(node) == Some(name)
            };
            if is_its {
                return Some(node);
            }
        }
        None
    }

    /// Files a new name, for which there must be room. `place` is where its characters are among all names'.
    #[inline]
    pub fn insert(&mut self, probe: Probe, place: Range<usize>, node: Node) {
        let slot = self.slot((probe.hash as usize).wrapping_add(self.cluster(probe).count()));
        let is_long = place.len() > INLINE_BYTES;
        let start = if is_long { place.start as u64 } else { 0 };
        self.entries[slot] = Entry {
            head: start << LENGTH_BITS | probe.head,
            tail: probe.tail,
            node: node.number(),
        };
    }

    /// Takes out the entry of `node`. `name_of` gives the name of each node that has an entry.
    pub fn remove<'a>(&mut self, node: Node, name_of: impl Fn(Node) -> &'a str) {
        let home =
            |table: &Self, number| table.probe(name_of(Node::numbered(number))).hash as usize;
        let mut gap = self.slot(home(self, node.number()));
        while self.entries[gap].node != node.number() {
            gap = self.slot(gap + 1);
        }
        // A search stops at the first unused entry, so each later one that the gap would hide moves back into it.
        let mut at = self.slot(gap + 1);
        while self.entries[at].node != 0 {
            let from_home = self.slot(at.wrapping_sub(home(self, self.entries[at].node)));
            if from_home >= self.slot(at.wrapping_sub(gap)) {
                (self.entries[gap], gap) = (self.entries[at], at);
            }
            at = self.slot(at + 1);
        }
        self.entries[gap] = Entry::default();
    }

    #[inline]
    pub fn has_room_for(&self, names: usize) -> bool {
        names * 4 <= self.entries.len() * 3
    }

    /// Starts again with room for `count` names. `names` gives each node, and the place of its name in `characters`.
    #[cold]
    pub fn rebuild(
        &mut self,
        count: usize,
        characters: &str,
        mut names: impl Iterator<Item = (Node, Range<usize>)>,
    ) {
        const OVERLAPPED: usize = 32;
        let slots = (count * 4).div_ceil(3).next_power_of_two();
        self.entries = Vec::new();
        hints::reserve(&mut self.entries, slots);
        self.entries.resize(slots, Entry::default());
        let mut waiting = Vec::with_capacity(OVERLAPPED);
        loop {
            for (node, place) in names.by_ref().take(OVERLAPPED) {
                let probe = self.probe(&characters[place.clone()]);
                self.prefetch(probe);
                waiting.push((probe, place, node));
            }
            if waiting.is_empty() {
                return;
            }
            (waiting.drain(..)).for_each(|(probe, place, node)| self.insert(probe, place, node));
        }
    }

    pub fn bytes(&self) -> usize {
        self.entries.capacity() * size_of::<Entry>()
    }
}
