//! The rows that a join intersects. Only the runtime calls these; they are no public API.

use super::{Row, SHORT};
use crate::memory::Memory;
use crate::{Node, Value};

impl Memory {
    /// A list up to this long is sorted on each visit faster than it is worth indexing.
    #[doc(hidden)]
    pub const SHORT_LIST: usize = SHORT;

    /// The sinks of one list that are nodes, and those that are literals.
    #[doc(hidden)]
    #[inline(always)]
    pub fn sinks_of(&self, source: Node, link: Node) -> (Row<'_, Node>, Row<'_, Value>) {
        match self.by_source(link) {
            Some(index) => (index.nodes.row(source), index.literals.row(source)),
            None => Default::default(),
        }
    }

    /// The sources whose list of `link` holds `sink`.
    #[doc(hidden)]
    #[inline(always)]
    pub fn sources_of(&self, link: Node, sink: Value) -> Row<'_, Node> {
        match self.by_sink(link) {
            Some(index) => index.row(sink),
            None => Row::default(),
        }
    }

    /// Every source of `link`.
    #[doc(hidden)]
    #[inline]
    pub fn all_sources(&self, link: Node) -> Row<'_, Node> {
        (self.catalog().links.get(&link)).map_or_else(Row::default, |it| it.sources.row())
    }

    /// Every sink of `link`, if they are all nodes.
    #[doc(hidden)]
    pub fn all_sinks(&self, link: Node) -> Option<Row<'_, Node>> {
        match self.by_sink(link) {
            Some(index) => (index.literals.key_count() == 0).then(|| index.nodes.keys()),
            None => Some(Row::default()),
        }
    }
}
