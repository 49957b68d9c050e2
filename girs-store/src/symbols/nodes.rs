//! The node counter and the dictionary of names. A nameless node costs no memory.

use ahash::RandomState;
use hashbrown::HashTable;

use crate::{Error, Node, Result};

#[derive(Clone, Default)]
pub(crate) struct Nodes {
    count: u32,
    names: Names,
    /// Places in `names`, by the hash of the name. Never iterated, so its random seed shows nowhere.
    by_name: HashTable<u32>,
    hasher: RandomState,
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
        self.by_name
            .reserve(more, |&at| self.hasher.hash_one(self.names.at(at as usize)));
    }

    /// Names the newest node, with a name not yet in use.
    pub fn name_newest(&mut self, name: &str) {
        let Self {
            names,
            by_name,
            hasher,
            count,
        } = self;
        let place = names.nodes.len() as u32;
        names.characters.push_str(name);
        names.ends.push(names.characters.len());
        names.nodes.push(Node::numbered(*count));
        by_name.insert_unique(hasher.hash_one(name), place, |&at| {
            hasher.hash_one(names.at(at as usize))
        });
    }

    pub fn find(&self, name: &str) -> Option<Node> {
        let place = self.by_name.find(self.hasher.hash_one(name), |&at| {
            self.names.at(at as usize) == name
        })?;
        Some(self.names.nodes[*place as usize])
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
            + self.by_name.allocation_size()
    }
}
