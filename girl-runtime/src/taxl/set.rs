//! A set of nodes that costs only what it holds, and a bit a node where their numbers are close.

use ahash::AHashMap;

use crate::Node;

#[derive(Default)]
pub struct NodeSet(AHashMap<u32, u64>);

#[inline]
fn place(node: Node) -> (u32, u64) {
    (node.number() / 64, 1 << (node.number() % 64))
}

impl NodeSet {
    pub fn of(nodes: &[Node]) -> Self {
        let mut set = Self::default();
        for run in nodes.chunk_by(|&a, &b| place(a).0 == place(b).0) {
            let bits = run.iter().fold(0, |bits, &node| bits | place(node).1);
            *set.0.entry(place(run[0]).0).or_default() |= bits;
        }
        set
    }

    /// Says whether it was new.
    #[inline]
    pub fn insert(&mut self, node: Node) -> bool {
        let (word, bit) = place(node);
        let word = self.0.entry(word).or_default();
        let is_new = *word & bit == 0;
        *word |= bit;
        is_new
    }

    #[inline]
    pub fn contains(&self, node: Node) -> bool {
        let (word, bit) = place(node);
        self.0.get(&word).is_some_and(|word| word & bit != 0)
    }
}
