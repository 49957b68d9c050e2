//! The store in main memory.

mod bulk;
mod csr;
mod edges;
mod edit;
mod indexes;
mod items;
mod load;
mod read;
mod resize;
mod savepoints;
mod stats;
mod store;
mod sweep;
mod view;

use std::fmt;
use std::ops::Range;

use crate::blocks::Blocks;
use crate::lists::Lists;
use crate::rules::Journal;
use crate::symbols::Symbols;
use crate::table::Table;
use crate::word::{MAX_NODES, MAX_SLOTS};
use crate::{Block, Key, Layout, Node, Value};
pub(crate) use bulk::Bulk;
use indexes::Indexes;
pub use indexes::Row;
pub use items::Items;
pub use load::Loader;
pub use stats::Stats;
pub use view::View;

/// GIRS in main memory. It grows by itself; its operations are those of [`Store`](crate::Store).
#[derive(Clone)]
pub struct Memory {
    table: Table,
    lists: Lists,
    symbols: Symbols,
    blocks: Blocks,
    indexes: Indexes,
    journal: Journal,
    triples: usize,
    size: Option<usize>,
}

impl Memory {
    /// The most triples that a memory holds, and the most distinct texts.
    pub const MAX_TRIPLES: usize = MAX_SLOTS;
    /// The most nodes that a memory holds.
    pub const MAX_NODES: usize = MAX_NODES;

    /// An empty memory.
    pub fn new(layout: Layout) -> Self {
        Self {
            table: Table::holding(layout, &[]),
            lists: Lists::new(true),
            symbols: Symbols::default(),
            blocks: Blocks::default(),
            indexes: Indexes::default(),
            journal: Journal::default(),
            triples: 0,
            size: None,
        }
    }

    /// The layout that it has now.
    pub fn layout(&self) -> Layout {
        self.table.layout()
    }

    /// How many triples it holds: the items of all its lists.
    pub fn len(&self) -> usize {
        self.triples
    }

    /// Whether it holds no triples.
    pub fn is_empty(&self) -> bool {
        self.triples == 0
    }

    /// Every node that has not been removed, in the order they were made.
    #[inline]
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + ExactSizeIterator + use<> {
        self.symbols.nodes.living()
    }

    /// The number of the newest node, which may have been removed.
    #[doc(hidden)]
    #[inline]
    pub fn highest_node(&self) -> usize {
        self.symbols.nodes.count()
    }

    /// Every node that has been removed, in ascending order.
    pub(crate) fn removed(&self) -> impl Iterator<Item = Node> {
        self.symbols.nodes.removed()
    }

    /// Every named node with its name, in the order they were made.
    pub fn names(&self) -> impl ExactSizeIterator<Item = (Node, &str)> {
        self.symbols.nodes.named()
    }

    /// Every SEQ block by address, with its list and the positions that its items have there, counted from 0.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = (Block, Key, Range<usize>)> {
        self.blocks.spans()
    }

    /// [`Store::name`](crate::Store::name), which here needs no `Result` and no copy.
    pub fn name_of(&self, node: Node) -> Option<&str> {
        self.symbols.nodes.name(node)
    }

    /// [`Store::text`](crate::Store::text), which here needs no `Result` and no copy.
    pub fn text_of(&self, value: Value) -> Option<&str> {
        self.symbols.texts.get(value)
    }

    /// Whether long lists of mixed kinds keep a saved index. They do unless it is turned off.
    pub fn saved_index(&self) -> bool {
        self.lists.saved_index()
    }

    /// Turns the saved index on or off; off is the manual's NOSAVE. No result changes.
    ///
    /// With it, an index by kind costs O(1), and a list of over 64 items of mixed kinds takes 4 more bytes an item.
    /// Without it, such an index counts from the end of the list. A plain index costs O(1) either way.
    pub fn set_saved_index(&mut self, on: bool) {
        self.lists.set_saved_index(on);
    }
}

impl Default for Memory {
    fn default() -> Self {
        Self::new(Layout::default())
    }
}

impl fmt::Debug for Memory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Memory")
            .field("layout", &self.layout())
            .field("nodes", &self.nodes().len())
            .field("triples", &self.triples)
            .finish_non_exhaustive()
    }
}
