//! Triples by source and by sink.
//!
//! Each index keeps the triples whose sink is a node apart from those whose sink is a literal, which is a number or
//! a text. A node takes four bytes and is all that most joins read; a literal needs its whole [`Value`].

use super::adjacency::{Adjacency, Builder};
use super::directory::Literal;
use super::row::Row;
use crate::memory::Memory;
use crate::memory::csr::Csr;
use crate::word::Word;
use crate::{Node, Value};

/// The sinks of each source of one link.
#[derive(Clone)]
pub(super) struct BySource {
    pub nodes: Adjacency<Node, Node>,
    pub literals: Adjacency<Node, Value>,
}

impl BySource {
    /// `lists` are in the order of their sources, and hold `triples` items in all.
    pub fn new(memory: &Memory, lists: &[(Node, Word)], triples: usize) -> Self {
        let mut nodes = Builder::with_capacity(lists.len(), triples);
        let mut literals = Builder::with_capacity(0, 0);
        for &(source, list) in lists {
            memory.items_of(list).for_each(|sink| match sink.as_node() {
                Some(node) => nodes.push(node),
                None => literals.push(sink),
            });
            nodes.end_row(source);
            literals.end_row(source);
        }
        Self {
            nodes: nodes.finish(),
            literals: literals.finish(),
        }
    }

    pub fn insert(&mut self, source: Node, sink: Value) -> bool {
        match sink.as_node() {
            Some(node) => self.nodes.insert(source, node),
            None => self.literals.insert(source, sink),
        }
    }

    pub fn remove(&mut self, source: Node, sink: Value) {
        match sink.as_node() {
            Some(node) => self.nodes.remove(source, node),
            None => self.literals.remove(source, sink),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.nodes.bytes() + self.literals.bytes()
    }
}

/// The lists that hold each sink. Within one link a list is known by its source, and in the whole graph by its key.
#[derive(Clone)]
pub(super) struct BySink<T> {
    pub nodes: Adjacency<Node, T>,
    pub literals: Adjacency<Literal, T>,
}

impl<T: Copy + Ord> BySink<T> {
    /// `lists` are in ascending order, and hold `triples` items in all.
    pub fn new(memory: &Memory, lists: &[(T, Word)], triples: usize) -> Self {
        let pairs = || {
            let of_list = |&(name, list)| memory.items_of(list).map(move |sink| (sink, name));
            lists.iter().flat_map(of_list)
        };
        let node_pairs = || pairs().filter_map(|(sink, name)| Some((sink.as_node()?, name)));
        let numbers = memory.symbols.nodes.count() + 1;
        // A counting sort takes time for every node of the graph, which a small link cannot afford.
        let (node_triples, nodes) = match lists.first() {
            Some(&(filler, _)) if numbers / 16 <= triples => {
                let numbered = || node_pairs().map(|(sink, name)| (sink.number() as usize, name));
                let rows = Csr::grouped(numbers, filler, numbered);
                (rows.items.len(), Adjacency::from_numbered(rows))
            }
            _ => {
                let pairs = Vec::from_iter(node_pairs());
                (pairs.len(), Adjacency::from_pairs(pairs))
            }
        };
        let mut literals = Vec::with_capacity(triples - node_triples);
        if node_triples < triples {
            let pairs = pairs().filter(|(sink, _)| sink.as_node().is_none());
            pairs.for_each(|(sink, name)| literals.push((sink.into(), name)));
        }
        let literals = Adjacency::from_pairs(literals);
        Self { nodes, literals }
    }

    #[inline(always)]
    pub fn row(&self, sink: Value) -> Row<'_, T> {
        match sink.as_node() {
            Some(node) => self.nodes.row(node),
            None => self.literals.row(sink.into()),
        }
    }

    pub fn sink_count(&self) -> usize {
        self.nodes.key_count() + self.literals.key_count()
    }

    pub fn insert(&mut self, sink: Value, list: T) -> bool {
        match sink.as_node() {
            Some(node) => self.nodes.insert(node, list),
            None => self.literals.insert(sink.into(), list),
        }
    }

    pub fn remove(&mut self, sink: Value, list: T) {
        match sink.as_node() {
            Some(node) => self.nodes.remove(node, list),
            None => self.literals.remove(sink.into(), list),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + self.nodes.bytes() + self.literals.bytes()
    }
}
