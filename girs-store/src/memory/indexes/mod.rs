//! The indexes behind patterns and reverse look-ups. Each is built at first need, and then follows every write.
//!
//! The first question that the table cannot answer builds the [`Catalog`], which knows each link's sources. Each
//! link may then get an index by source and one by sink, and the whole graph one of each for forms with an unknown
//! link. An index is a set: it has a triple once, however often its list repeats it. Its rows are sorted, so a join
//! can intersect them.

mod adjacency;
mod directions;
mod directory;
mod follow;
mod forms;
mod joins;
mod row;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use ahash::RandomState;
use hashbrown::HashMap;

use super::Memory;
use crate::word::Word;
use crate::{Key, Node, Value};
use adjacency::Adjacency;
use directions::{BySink, BySource};
pub(super) use follow::Change;
pub use row::Row;
use row::SortedSet;

/// A list up to this long is read from the table, which needs no index.
const SHORT: usize = 32;

/// Nothing, until the first question that the table cannot answer.
/// Boxed, because a cell in `Memory` itself would stop the compiler from keeping a `&Graph`'s fields in registers.
#[derive(Clone, Default)]
pub(super) struct Indexes(Box<OnceLock<Box<Catalog>>>);

#[derive(Clone, Default)]
struct Catalog {
    /// Its order never decides a result.
    links: HashMap<Node, Link, RandomState>,
    /// The links of each source.
    by_source: OnceLock<Box<Adjacency<Node, Node>>>,
    by_sink: OnceLock<Box<BySink<Key>>>,
    /// For each long list that has lost an item, the values that it holds more than once, with their extra copies.
    /// A triple leaves the indexes only with its last copy, and this tells so without reading the list.
    repeats: HashMap<Key, HashMap<Value, u32, RandomState>, RandomState>,
}

/// What is known of the triples that have one link.
#[derive(Clone, Default)]
struct Link {
    triples: usize,
    sources: SortedSet<Node>,
    by_source: OnceLock<Box<BySource>>,
    by_sink: OnceLock<Box<BySink<Node>>>,
}

impl Indexes {
    pub fn exist(&self) -> bool {
        self.0.get().is_some()
    }

    pub fn bytes(&self) -> usize {
        let of_link = |link: &Link| {
            link.sources.bytes()
                + link.by_source.get().map_or(0, |it| it.bytes())
                + link.by_sink.get().map_or(0, |it| it.bytes())
        };
        self.0.get().map_or(0, |catalog| {
            catalog.by_source.get().map_or(0, |it| it.bytes())
                + catalog.by_sink.get().map_or(0, |it| it.bytes())
                + catalog.links.allocation_size()
                + catalog.links.values().map(of_link).sum::<usize>()
                + catalog.repeats.allocation_size()
                + (catalog.repeats.values().map(HashMap::allocation_size)).sum::<usize>()
        })
    }
}

impl Memory {
    #[inline]
    fn catalog(&self) -> &Catalog {
        self.indexes.0.get_or_init(|| self.new_catalog())
    }

    #[cold]
    fn new_catalog(&self) -> Box<Catalog> {
        let mut found = HashMap::<Node, (usize, Vec<Node>), RandomState>::default();
        self.table.for_each(|key, list| {
            let (triples, sources) = found.entry(key.link).or_default();
            *triples += self.lists.view(list).len();
            sources.push(key.source);
        });
        let links = found.into_iter().map(|(link, (triples, mut sources))| {
            // The table gives a link's sources in long rising runs, which the stable sort merges.
            sources.sort();
            let known = Link {
                triples,
                sources: SortedSet::new(&sources),
                ..Link::default()
            };
            (link, known)
        });
        Box::new(Catalog {
            links: links.collect(),
            ..Catalog::default()
        })
    }

    /// The lists of one link, in the order of their sources.
    #[cold]
    fn lists_of(&self, link: Node, known: &Link) -> Vec<(Node, Word)> {
        let list = |source| (source, self.table.get(Key::new(source, link)));
        known.sources.row().iter().map(list).collect()
    }

    /// `None` for a link that no triple has.
    #[inline]
    fn by_source(&self, link: Node) -> Option<&BySource> {
        let known = self.catalog().links.get(&link)?;
        let build = || BySource::new(self, &self.lists_of(link, known), known.triples).into();
        Some(known.by_source.get_or_init(build))
    }

    /// `None` for a link that no triple has.
    #[inline]
    fn by_sink(&self, link: Node) -> Option<&BySink<Node>> {
        let known = self.catalog().links.get(&link)?;
        let build = || BySink::new(self, &self.lists_of(link, known), known.triples).into();
        Some(known.by_sink.get_or_init(build))
    }

    fn links_by_source(&self) -> &Adjacency<Node, Node> {
        self.catalog().by_source.get_or_init(|| {
            let mut pairs = Vec::with_capacity(self.table.keys());
            (self.table).for_each(|key, _| pairs.push((key.source, key.link)));
            Adjacency::from_pairs(pairs).into()
        })
    }

    fn keys_by_sink(&self) -> &BySink<Key> {
        self.catalog().by_sink.get_or_init(|| {
            let mut lists = self.table.entries();
            lists.sort_unstable_by_key(|(key, _)| key.to_bits());
            BySink::new(self, &lists, self.triples).into()
        })
    }
}
