//! What a list or a pattern holds, and the set operations on that.

use ahash::AHashSet;

use crate::{Triple, Value};

/// A list, or a pattern if it has triples. A pattern's items are its sources and sinks, and any lone nodes.
#[derive(Clone, Default)]
pub(crate) struct Content {
    pub items: Vec<Value>,
    pub triples: Vec<Triple>,
}

fn ends(triple: &Triple) -> [Value; 2] {
    [triple.source.into(), triple.sink]
}

fn set<T: Copy + Eq + std::hash::Hash>(members: &[T]) -> AHashSet<T> {
    members.iter().copied().collect()
}

impl Content {
    pub fn list(items: Vec<Value>) -> Self {
        Self {
            items,
            triples: Vec::new(),
        }
    }

    pub fn is_pattern(&self) -> bool {
        !self.triples.is_empty()
    }

    pub fn add_triple(&mut self, triple: Triple) {
        self.items.extend(ends(&triple));
        self.triples.push(triple);
    }

    /// One after another. A list keeps its repeats, and a pattern has none.
    pub fn joined(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut whole = Self::default();
        for mut part in parts {
            whole.items.append(&mut part.items);
            whole.triples.append(&mut part.triples);
        }
        if whole.is_pattern() {
            whole.distinct()
        } else {
            whole
        }
    }

    pub fn distinct(mut self) -> Self {
        let (mut items, mut triples) = (AHashSet::new(), AHashSet::new());
        self.items.retain(|&item| items.insert(item));
        self.triples.retain(|&triple| triples.insert(triple));
        self
    }

    pub fn union(self, other: Self) -> Self {
        Self::joined([self, other]).distinct()
    }

    /// With a list, a pattern keeps the triples between the nodes that it keeps.
    pub fn intersection(mut self, mut other: Self) -> Self {
        let (ours, theirs) = (set(&self.items), set(&other.items));
        self.items.retain(|item| theirs.contains(item));
        if self.is_pattern() && other.is_pattern() {
            let common = set(&other.triples);
            self.triples.retain(|triple| common.contains(triple));
        } else {
            self.triples.append(&mut other.triples);
            let is_kept = |end: &Value| ours.contains(end) && theirs.contains(end);
            self.triples
                .retain(|triple| ends(triple).iter().all(is_kept));
        }
        self.distinct()
    }

    /// A pattern takes away its triples, and those of its nodes that no other triple needs.
    /// A list takes away its items, with every triple that touches one.
    pub fn complement(mut self, other: Self) -> Self {
        let (items, triples) = (set(&other.items), set(&other.triples));
        self.triples.retain(|triple| {
            if other.is_pattern() {
                !triples.contains(triple)
            } else {
                !ends(triple).iter().any(|end| items.contains(end))
            }
        });
        let needed: AHashSet<Value> = self.triples.iter().flat_map(ends).collect();
        self.items
            .retain(|item| needed.contains(item) || !items.contains(item));
        self.distinct()
    }

    /// Patterns are sets: their order does not count.
    pub fn is_same_pattern(&self, other: &Self) -> bool {
        set(&self.triples) == set(&other.triples) && set(&self.items) == set(&other.items)
    }
}
