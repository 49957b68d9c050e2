//! The node counter and the dictionary of names. A nameless node costs no memory.
//!
//! A removed node's name leaves the hash table at once. Its characters stay until they are half of all, and while a
//! rollback may need them.

use std::ops::Range;

use super::name_table::{NameTable, Probe};
use super::removed::{Counted, Removed};
use crate::{Error, Node, Result};

#[derive(Clone, Default)]
pub(crate) struct Nodes {
    count: u32,
    names: Names,
    by_name: NameTable,
    removed: Removed,
    /// How many of `names` belong to removed nodes.
    removed_names: usize,
}

/// The names end to end, in the order of their nodes.
#[derive(Clone, Default)]
struct Names {
    characters: String,
    ends: Vec<usize>,
    nodes: Vec<Node>,
}

impl Names {
    fn range(&self, place: usize) -> Range<usize> {
        place.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[place]
    }

    fn at(&self, place: usize) -> &str {
        &self.characters[self.range(place)]
    }

    fn place(&self, node: Node) -> Option<usize> {
        // Where every earlier node has a name, the number is the place.
        let guess = node.number() as usize - 1;
        match self.nodes.get(guess) {
            Some(&there) if there == node => Some(guess),
            _ => self.nodes.binary_search(&node).ok(),
        }
    }

    #[inline]
    fn push(&mut self, node: Node, name: &str) {
        self.characters.push_str(name);
        self.ends.push(self.characters.len());
        self.nodes.push(node);
    }
}

impl Nodes {
    #[inline]
    pub fn count(&self) -> usize {
        self.count as usize
    }

    #[inline]
    pub fn check(&self, number: u32) -> Result<()> {
        if number <= self.count && !self.is_removed(Node::numbered(number)) {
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
        self.make_room(more);
    }

    /// Makes the hash table large enough for `more` names.
    #[inline]
    fn make_room(&mut self, more: usize) {
        if !self.by_name.has_room_for(self.names.nodes.len() + more) {
            self.rehash(more);
        }
    }

    fn rehash(&mut self, more: usize) {
        let Self { names, removed, .. } = self;
        let all = (names.nodes.iter().enumerate()).map(|(place, &node)| (node, names.range(place)));
        let living = all.filter(|&(node, _)| !removed.contains(node));
        (self.by_name).rebuild(names.nodes.len() + more, &names.characters, living);
    }

    /// Names the newest node, with a name not yet in use.
    pub fn name_newest(&mut self, name: &str, probe: Probe) {
        let (node, start) = (Node::numbered(self.count), self.names.characters.len());
        self.make_room(1);
        self.names.push(node, name);
        self.by_name.insert(probe, start..start + name.len(), node);
    }

    #[inline]
    pub fn has_removed(&self) -> bool {
        self.removed.count() > 0
    }

    #[inline]
    pub fn is_removed(&self, node: Node) -> bool {
        self.removed.contains(node)
    }

    /// In ascending order.
    pub fn removed(&self) -> impl Iterator<Item = Node> {
        self.removed.iter()
    }

    /// The nodes that have not been removed, as they are now.
    #[inline]
    pub fn living(&self) -> impl DoubleEndedIterator<Item = Node> + ExactSizeIterator + use<> {
        let (all, removed) = (
            (1..self.count + 1).map(Node::numbered),
            self.removed.clone(),
        );
        Counted {
            left: self.count() - removed.count(),
            items: all.filter(move |&node| !removed.contains(node)),
        }
    }

    /// Removes a node that exists.
    pub fn remove(&mut self, node: Node) {
        if self.names.place(node).is_some() {
            self.unfile(node);
            self.removed_names += 1;
        }
        self.removed.toggle(node);
    }

    fn unfile(&mut self, node: Node) {
        let names = &self.names;
        let name_of = |node| names.at(names.place(node).expect("it is filed under its name"));
        self.by_name.remove(node, name_of);
    }

    /// Brings back a node that was removed since the last [`tidy`](Self::tidy).
    pub fn restore(&mut self, node: Node) {
        self.removed.toggle(node);
        if let Some(place) = self.names.place(node) {
            let probe = self.probe(self.names.at(place));
            self.by_name.insert(probe, self.names.range(place), node);
            self.removed_names -= 1;
        }
    }

    /// Takes back the nodes after the first `count`, none of which is removed.
    pub fn truncate(&mut self, count: usize) {
        while let Some(&node) = (self.names.nodes.last()).filter(|it| it.number() as usize > count)
        {
            self.unfile(node);
            let start = self.names.range(self.names.nodes.len() - 1).start;
            self.names.characters.truncate(start);
            self.names.ends.pop();
            self.names.nodes.pop();
        }
        self.count = count as u32;
    }

    /// Frees the names of removed nodes if they are most of all names, or with `always` if there are any.
    pub fn tidy(&mut self, always: bool) {
        let allowed = if always {
            0
        } else {
            self.names.nodes.len() / 2
        };
        if self.removed_names > allowed {
            let mut names = Names::default();
            self.named().for_each(|(node, name)| names.push(node, name));
            (self.names, self.removed_names) = (names, 0);
            self.rehash(0);
        }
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
        let place = self.names.place(node).filter(|_| !self.is_removed(node))?;
        Some(self.names.at(place))
    }

    pub fn named(&self) -> impl ExactSizeIterator<Item = (Node, &str)> {
        let places = self.names.nodes.iter().enumerate();
        let living = places.filter(|&(_, &node)| !self.is_removed(node));
        Counted {
            items: living.map(|(place, &node)| (node, self.names.at(place))),
            left: self.names.nodes.len() - self.removed_names,
        }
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
            + self.removed.bytes()
    }
}
