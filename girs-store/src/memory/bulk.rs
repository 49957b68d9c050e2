//! Building a memory from whole lists: each is stored once, and the table is made at its final size.

use std::ops::Range;

use super::Memory;
use crate::rules::{self, Editor};
use crate::table::Table;
use crate::word::Word;
use crate::{Attribute, Block, Key, Kind, Layout, Node, Value};

/// Each step gives `None` if what it is handed could not have come from a memory.
pub(crate) struct Bulk {
    memory: Memory,
    entries: Vec<(Key, Word)>,
    items: Vec<Word>,
}

impl Bulk {
    pub fn new(layout: Layout) -> Self {
        Self {
            memory: Memory::new(layout),
            entries: Vec::new(),
            items: Vec::new(),
        }
    }

    pub fn expect_names(&mut self, count: usize) {
        self.memory.symbols.nodes.reserve(count);
    }

    pub fn expect_lists(&mut self, count: usize) {
        self.entries.reserve_exact(count);
    }

    /// Makes nameless nodes until there are `count`.
    pub fn nodes(&mut self, count: u32) -> Option<()> {
        let nodes = &mut self.memory.symbols.nodes;
        (nodes.count()..=Memory::MAX_NODES)
            .contains(&(count as usize))
            .then(|| nodes.add_up_to(count))
    }

    /// Names a node that comes after all made so far.
    pub fn name(&mut self, node: Node, name: &str) -> Option<()> {
        self.nodes(node.number() - 1)?;
        self.nodes(node.number())?;
        let nodes = &mut self.memory.symbols.nodes;
        let probe = nodes.probe(name);
        (nodes.find_probed(name, probe).is_none()).then(|| nodes.name_newest(name, probe))
    }

    /// Removes a nameless node, before any list is stored.
    pub fn remove(&mut self, node: Node) -> Option<()> {
        let nodes = &mut self.memory.symbols.nodes;
        (nodes.check(node.number()).is_ok() && nodes.name(node).is_none())
            .then(|| nodes.remove(node))
    }

    pub fn text(&mut self, text: &str) -> Option<Value> {
        self.memory.symbols.texts.intern(text).ok()
    }

    /// Adds an item to the list that [`Self::end_list`] will store.
    #[inline]
    pub fn item(&mut self, value: Value) -> Option<()> {
        self.memory.symbols.check(value).ok()?;
        self.memory.check_triple_room().ok()?;
        self.memory.triples += 1;
        self.items.push(self.memory.symbols.encode(value));
        Some(())
    }

    /// Gives the newest item some attributes, whose names must rise.
    pub fn attributes(&mut self, attributes: &[Attribute]) -> Option<()> {
        let symbols = &mut self.memory.symbols;
        let is_known = |&(name, value): &Attribute| {
            symbols.check(name.into()).and(symbols.check(value)).is_ok()
        };
        let is_sound = attributes.iter().all(is_known) && attributes.is_sorted_by(|a, b| a.0 < b.0);
        symbols.attributes.check_room(attributes.len()).ok()?;
        let item = self.items.last_mut().filter(|_| is_sound)?;
        *item = symbols.attributes.attach(*item, attributes);
        Some(())
    }

    /// Keys must rise, which also makes them all differ.
    #[inline]
    pub fn end_list(&mut self, key: Key) -> Option<()> {
        self.memory.check_triple(key, key.link.into()).ok()?;
        if self.items.is_empty() || self.entries.last().is_some_and(|&(last, _)| last >= key) {
            return None;
        }
        self.entries.push((key, self.memory.lists.add(&self.items)));
        self.items.clear();
        Some(())
    }

    /// Gives addresses to items already stored.
    pub fn block(&mut self, block: Block, key: Key, positions: Range<usize>) -> Option<()> {
        let memory = &mut self.memory;
        let entry = self.entries.binary_search_by_key(&key, |&(key, _)| key);
        let list = memory.lists.view(self.entries[entry.ok()?].1);
        let first = memory.symbols.decode(list.get(positions.start)?);
        let room = if first.kind() == Kind::Text {
            1
        } else {
            block.cells
        };
        memory.blocks.check(block, |_| false).ok()?;
        rules::check_text_fits(memory, first, block.cells).ok()?;
        let is_free = |position| {
            (list.get(position))
                .is_some_and(|it| it.kind() == first.kind() && it.edge_slot().is_none())
                && memory.blocks.at_position(key, position).is_none()
        };
        if !(1..=room as u64).contains(&(positions.len() as u64)) || !positions.clone().all(is_free)
        {
            return None;
        }
        let pieces = rules::pieces(memory, first).ok()?;
        memory
            .blocks
            .declare(key, positions.start, block, first.kind(), pieces);
        memory.blocks.held_mut(block.head).items = positions.len();
        Some(())
    }

    pub fn finish(self) -> Memory {
        let mut memory = self.memory;
        memory.lists.shrink();
        memory.symbols.nodes.shrink();
        memory.table = Table::holding(memory.layout(), &self.entries);
        memory
    }
}
