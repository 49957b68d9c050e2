//! The attributes of edges.
//!
//! An item that has attributes is a word that points at a chain of records, one record for each attribute. The first
//! record also holds the word that the item would otherwise be. So attributes move with their item through every edit
//! of its list, and a graph with none has no records and no such words.
//!
//! Removing a node does not look for the attributes that name it. A reader passes over them, and they are freed when
//! their edge next changes or the memory is compressed.

use super::Nodes;
use crate::lists::reserve_gently;
use crate::value::Tag;
use crate::word::{MAX_ATTRIBUTES, Word};
use crate::{Attribute, Error, Node, Result, Value};

/// One attribute, in 20 bytes.
#[derive(Clone, Copy)]
struct Record {
    sink: Word,
    /// The name's number, above two bits for the value's tag.
    name_and_tag: u32,
    /// One more than the slot of the next record of this edge, or of the next free one; 0 for none.
    next: u32,
    /// The value's bits. As bytes they need no padding.
    bits: [u8; 8],
}

impl Record {
    #[inline]
    fn attribute(&self) -> Attribute {
        let tag = [Tag::Node, Tag::Int, Tag::Float, Tag::Text][self.name_and_tag as usize % 4];
        let bits = u64::from_ne_bytes(self.bits);
        (Node::numbered(self.name_and_tag >> 2), Value { tag, bits })
    }
}

#[derive(Clone, Default)]
pub(crate) struct Attributes {
    records: Vec<Record>,
    /// One more than the first free slot; 0 for none.
    free: u32,
    live: usize,
}

/// The attributes of one edge, in the order of their names.
#[derive(Clone)]
pub(crate) struct Chain<'a> {
    records: &'a [Record],
    next: u32,
    /// If this is given, an attribute that names one of its removed nodes is passed over.
    nodes: Option<&'a Nodes>,
}

impl Iterator for Chain<'_> {
    type Item = Attribute;

    #[inline]
    fn next(&mut self) -> Option<Attribute> {
        loop {
            let record = &self.records[self.next.checked_sub(1)? as usize];
            self.next = record.next;
            let (name, value) = record.attribute();
            let names_removed = |nodes: &Nodes| {
                nodes.is_removed(name) || value.as_node().is_some_and(|it| nodes.is_removed(it))
            };
            if !self.nodes.is_some_and(names_removed) {
                return Some((name, value));
            }
        }
    }
}

impl Attributes {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.live == 0
    }

    pub fn check_room(&self, more: usize) -> Result<()> {
        if self.live + more > MAX_ATTRIBUTES {
            return Err(Error::MemoryFull {
                size: MAX_ATTRIBUTES,
                of: "attributes",
            });
        }
        Ok(())
    }

    /// The word that an item would be if it had no attributes.
    #[inline]
    pub fn sink(&self, item: Word) -> Word {
        (item.edge_slot()).map_or(item, |slot| self.records[slot].sink)
    }

    /// The attributes of `item`, less those that name a node which `nodes` has removed.
    #[inline]
    pub fn chain<'a>(&'a self, item: Word, nodes: Option<&'a Nodes>) -> Chain<'a> {
        Chain {
            records: &self.records,
            next: item.edge_slot().map_or(0, |slot| slot as u32 + 1),
            nodes: nodes.filter(|it| it.has_removed()),
        }
    }

    /// The word for `sink`, which has no attributes yet, with these. There must be room for them.
    pub fn attach(&mut self, sink: Word, attributes: &[Attribute]) -> Word {
        let mut next = 0;
        for &(name, value) in attributes.iter().rev() {
            next = 1 + self.add(Record {
                sink,
                name_and_tag: name.number() << 2 | value.tag as u32,
                next,
                bits: value.bits.to_ne_bytes(),
            });
        }
        (next.checked_sub(1)).map_or(sink, |slot| Word::edge(slot as usize, sink.kind()))
    }

    fn add(&mut self, record: Record) -> u32 {
        self.live += 1;
        let Some(slot) = self.free.checked_sub(1) else {
            reserve_gently(&mut self.records, 1);
            self.records.push(record);
            return self.records.len() as u32 - 1;
        };
        self.free = std::mem::replace(&mut self.records[slot as usize], record).next;
        slot
    }

    /// Frees the attributes of `item`, and returns its word without them.
    pub fn detach(&mut self, item: Word) -> Word {
        let (sink, mut next) = (self.sink(item), self.chain(item, None).next);
        while let Some(slot) = next.checked_sub(1) {
            next = std::mem::replace(&mut self.records[slot as usize].next, self.free);
            (self.free, self.live) = (slot + 1, self.live - 1);
        }
        sink
    }

    pub fn shrink(&mut self) {
        self.records.shrink_to_fit();
    }

    pub fn bytes(&self) -> usize {
        self.records.capacity() * size_of::<Record>()
    }
}
