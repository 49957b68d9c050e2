//! Sets of nodes as stamped arrays, which test a node with one read and are emptied by changing the stamp.
//!
//! Such an array has an entry for every node of the graph, which a small query on a large graph cannot afford.
//! So a set starts without one, and gets it once the slower work that it would have saved has paid for it.

use super::RowSet;
use crate::{Node, Value};

/// Making the entries of this many nodes costs about as much as one search or one hash.
const ENTRIES_A_SEARCH: usize = 8;

#[derive(Default)]
pub(super) struct Stamps {
    /// By node number. The members are the nodes whose entry equals `stamp`.
    entries: Vec<u32>,
    stamp: u32,
    /// The searches that were made for want of the array.
    searches: usize,
}

impl Stamps {
    /// Counts `searches` that the array would have saved.
    #[inline]
    pub fn charge(&mut self, searches: usize) {
        self.searches = self.searches.saturating_add(searches);
    }

    /// Whether the array for a graph of `nodes` is paid for.
    #[inline]
    pub fn is_affordable(&self, nodes: usize) -> bool {
        self.searches > nodes / ENTRIES_A_SEARCH
    }

    /// Empties the set, and makes its array if there is none.
    #[inline]
    pub fn reset(&mut self, nodes: usize) {
        if self.entries.is_empty() || self.stamp == u32::MAX {
            (self.entries, self.stamp) = (vec![0; nodes + 1], 0);
        }
        self.stamp += 1;
    }

    /// A function that tells whether a node is a member.
    #[inline(always)]
    pub fn tester(&self) -> impl Fn(Node) -> bool {
        let (entries, stamp) = (&self.entries[..], self.stamp);
        move |node| entries[node.number() as usize] == stamp
    }

    /// A function that adds a node, and tells whether it is new.
    #[inline(always)]
    pub fn inserter(&mut self) -> impl FnMut(Node) -> bool {
        let (entries, stamp) = (&mut self.entries[..], self.stamp);
        move |node| std::mem::replace(&mut entries[node.number() as usize], stamp) != stamp
    }
}

/// [`Vec::retain`] with no branch on the test, whose outcome the processor could not predict.
#[inline(always)]
pub(super) fn retain(nodes: &mut Vec<Node>, mut is_kept: impl FnMut(Node) -> bool) {
    let (slice, mut kept) = (&mut nodes[..], 0);
    for position in 0..slice.len() {
        let node = slice[position];
        slice[kept] = node;
        kept += usize::from(is_kept(node));
    }
    nodes.truncate(kept);
}

/// The values that a step has given, so that it gives none twice.
#[derive(Default)]
pub(super) struct SeenValues {
    /// The literals, and the nodes too until `stamps` is in use.
    hashed: RowSet,
    stamps: Stamps,
}

impl SeenValues {
    pub fn clear(&mut self) {
        self.hashed.clear();
        if let Some(nodes) = self.stamps.entries.len().checked_sub(1) {
            self.stamps.reset(nodes);
        }
    }

    /// Whether to add the next `count` nodes to `stamps`, in a graph of `nodes`.
    #[inline]
    fn uses_stamps(&mut self, count: usize, nodes: usize) -> bool {
        if self.stamps.entries.is_empty() {
            self.stamps.charge(count);
            if self.stamps.is_affordable(nodes) {
                self.stamps.reset(nodes);
                let (seen, mut insert) = (self.hashed.values().iter(), self.stamps.inserter());
                (seen.filter_map(|value| value.as_node())).for_each(|node| _ = insert(node));
            }
        }
        !self.stamps.entries.is_empty()
    }

    /// Adds `found`, and leaves in it those that are new.
    pub fn keep_new(&mut self, found: &mut Vec<Node>, nodes: usize) {
        if self.uses_stamps(found.len(), nodes) {
            retain(found, self.stamps.inserter());
        } else {
            retain(found, |node| self.hashed.insert_value(node.into()));
        }
    }

    /// Adds `found`, and says how many are new.
    #[inline]
    pub fn count_new(&mut self, found: &[Node], nodes: usize) -> usize {
        if self.uses_stamps(found.len(), nodes) {
            let mut insert = self.stamps.inserter();
            found.iter().filter(|&&node| insert(node)).count()
        } else {
            let is_new = |&&node: &&Node| self.hashed.insert_value(node.into());
            found.iter().filter(is_new).count()
        }
    }

    /// Says whether it is new.
    pub fn insert_literal(&mut self, literal: Value) -> bool {
        self.hashed.insert_value(literal)
    }
}
