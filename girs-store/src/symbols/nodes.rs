//! The node counter and the dictionary of names. A nameless node costs no memory.

use super::name_table::{NameTable, Probe};
use crate::{Error, Node, Result};

#[derive(Clone, Default)]
pub(crate) struct Nodes {
    count: u32,
    names: Names,
    by_name: NameTable,
}

/// The names end to end, in the order of their nodes.
#[derive(Clone, Default)]
struct Names {
    characters: String,
    ends: Vec<usize>,
    nodes: Vec<Node>,
}

impl Names {
    fn at(&self, place: usize) -> &str {
        let start = place.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.characters[start..self.ends[place]]
    }
}

impl Nodes {
    #[inline]
    pub fn count(&self) -> usize {
        self.count as usize
    }

    #[inline]
    pub fn check(&self, number: u32) -> Result<()> {
        if number <= self.count {
            Ok(())
        } else {
            Err(Error::UnknownNode(number))
        }
    }

    #[inline]
    pub fn add(&mut self) -> Node {
        self.count += 1;
        Node::numbered(self.count)
    }

    /// Makes nameless nodes until there are `count`.
    pub fn add_up_to(&mut self, count: u32) {
        self.count = self.count.max(count);
    }

    /// Makes room for `more` names.
    pub fn reserve(&mut self, more: usize) {
        self.names.ends.reserve_exact(more);
        self.names.nodes.reserve_exact(more);
        (self.by_name).reserve(
            more,
            &self.names.characters,
            &self.names.ends,
            &self.names.nodes,
        );
    }

    /// Names the newest node, with a name not yet in use.
    pub fn name_newest(&mut self, name: &str, probe: Probe) {
        let (names, node) = (&mut self.names, Node::numbered(self.count));
        (self.by_name).reserve(1, &names.characters, &names.ends, &names.nodes);
        let start = names.characters.len();
        names.characters.push_str(name);
        names.ends.push(names.characters.len());
        names.nodes.push(node);
        (self.by_name).insert(probe, start..names.characters.len(), node);
    }

    /// Hashes a name, once for all that is then done with it.
    #[inline(always)]
    pub fn probe(&self, name: &str) -> Probe {
        self.by_name.probe(name)
    }

    /// Starts loading the entry of a name.
    #[inline(always)]
    pub fn prefetch(&self, probe: Probe) {
        self.by_name.prefetch(probe);
    }

    /// Starts loading the characters that a long name will be compared with, once its entry has arrived.
    #[inline(always)]
    pub fn prefetch_characters(&self, probe: Probe) {
        (self.by_name).prefetch_characters(probe, &self.names.characters);
    }

    #[inline]
    pub fn find(&self, name: &str) -> Option<Node> {
        self.find_probed(name, self.probe(name))
    }

    #[inline(always)]
    pub fn find_probed(&self, name: &str, probe: Probe) -> Option<Node> {
        (self.by_name).find(name, probe, &self.names.characters, |node| self.name(node))
    }

    pub fn name(&self, node: Node) -> Option<&str> {
        // Where every earlier node has a name, the number is the place.
        let guess = node.number() as usize - 1;
        let place = match self.names.nodes.get(guess) {
            Some(&there) if there == node => guess,
            _ => self.names.nodes.binary_search(&node).ok()?,
        };
        Some(self.names.at(place))
    }

    pub fn named(&self) -> impl ExactSizeIterator<Item = (Node, &str)> {
        self.names
            .nodes
            .iter()
            .enumerate()
            .map(|(place, &node)| (node, self.names.at(place)))
    }

    pub fn shrink(&mut self) {
        self.names.characters.shrink_to_fit();
        self.names.ends.shrink_to_fit();
        self.names.nodes.shrink_to_fit();
    }

    pub fn bytes(&self) -> usize {
        self.names.characters.capacity()
            + self.names.ends.capacity() * size_of::<usize>()
            + self.names.nodes.capacity() * size_of::<Node>()
            + self.by_name.bytes()
    }
}
