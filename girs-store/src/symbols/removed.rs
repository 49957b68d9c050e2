//! Which nodes have been removed. A number is never used again, so each costs one bit for good.

use std::sync::Arc;

use crate::Node;

#[derive(Clone, Default)]
pub(crate) struct Removed {
    /// It is shared, so that an iterator over the nodes need not borrow the memory.
    bits: Arc<Vec<u64>>,
    count: usize,
}

impl Removed {
    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn contains(&self, node: Node) -> bool {
        let number = node.number() as usize;
        self.count > 0
            && (self.bits.get(number / 64)).is_some_and(|it| it >> (number % 64) & 1 == 1)
    }

    /// Adds a node that is not in the set, or takes out one that is.
    pub fn toggle(&mut self, node: Node) {
        let number = node.number() as usize;
        self.count = if self.contains(node) {
            self.count - 1
        } else {
            self.count + 1
        };
        let bits = Arc::make_mut(&mut self.bits);
        bits.resize(bits.len().max(number / 64 + 1), 0);
        bits[number / 64] ^= 1 << (number % 64);
    }

    /// In ascending order.
    pub fn iter(&self) -> impl Iterator<Item = Node> {
        let words = (0..).zip(self.bits.iter()).filter(|it| *it.1 != 0);
        let numbers = words.flat_map(|(at, _)| (0..64).map(move |bit| at * 64 + bit));
        (numbers.map(Node::numbered)).filter(|&node| self.contains(node))
    }

    pub fn bytes(&self) -> usize {
        self.bits.capacity() * size_of::<u64>()
    }
}

/// An iterator whose length is known from elsewhere, as a filter's is when its rejects have been counted.
pub(crate) struct Counted<I> {
    pub items: I,
    pub left: usize,
}

impl<I: Iterator> Iterator for Counted<I> {
    type Item = I::Item;

    #[inline]
    fn next(&mut self) -> Option<I::Item> {
        self.items.next().inspect(|_| self.left -= 1)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.left, Some(self.left))
    }
}

impl<I: DoubleEndedIterator> DoubleEndedIterator for Counted<I> {
    #[inline]
    fn next_back(&mut self) -> Option<I::Item> {
        self.items.next_back().inspect(|_| self.left -= 1)
    }
}

impl<I: Iterator> ExactSizeIterator for Counted<I> {}
