//! The part of the plain API that only a graph in memory has: reads that cannot fail, iterators, and resizing.

use crate::operand::key;
use crate::{Graph, Index, Items, Layout, Memory, Operand, Result, Stats, Store, Value, View};

impl Default for Graph {
    fn default() -> Self {
        Self::new()
    }
}

impl Graph {
    /// An empty graph in the unpacked layout: the fastest.
    pub fn new() -> Self {
        Self::with_layout(Layout::Unpacked)
    }

    /// An empty graph in the packed layout: the smallest.
    pub fn packed() -> Self {
        Self::with_layout(Layout::Packed)
    }

    /// An empty graph in `layout`.
    pub fn with_layout(layout: Layout) -> Self {
        Memory::new(layout).into()
    }

    /// The layout that it has now.
    pub fn layout(&self) -> Layout {
        self.store.layout()
    }

    /// How many triples it holds.
    pub fn len(&self) -> usize {
        self.store.len()
    }

    /// Whether it holds no triples.
    pub fn is_empty(&self) -> bool {
        self.store.is_empty()
    }

    /// The node called `name`, if there is one.
    #[doc(alias = "lookup", alias = "find", alias = "find_node")]
    pub fn node(&self, name: impl AsRef<str>) -> Option<Value> {
        self.store.node(name.as_ref()).ok()?.map(Value::from)
    }

    /// The name of `node`, if it is a node that has one.
    pub fn name(&self, node: Value) -> Option<&str> {
        self.store.name_of(node.as_node()?)
    }

    /// The characters of `text`, if it is a text.
    pub fn text(&self, text: Value) -> Option<&str> {
        self.store.text_of(text)
    }

    /// A list's first item: `source+link`.
    #[inline]
    pub fn first(&self, source: Value, link: Value) -> Option<Value> {
        self.store.first(key(source, link)?).ok()?
    }

    /// One item of a list: `source+link.index`. An `i64` counts from 1, or from -1 at the bottom.
    #[inline]
    pub fn get(&self, source: Value, link: Value, index: impl Into<Index>) -> Option<Value> {
        self.store.item(key(source, link)?, index.into()).ok()?
    }

    /// The first position of `item` on a list, from 1: `source+link:item`.
    #[inline]
    pub fn position<'a>(
        &self,
        source: Value,
        link: Value,
        item: impl Operand<'a>,
    ) -> Option<usize> {
        let item = item.term().ok()?.looked_up(&self.store).ok()?;
        self.store.position(key(source, link)?, item).ok()?
    }

    /// Whether `item` is on a list. A long list that is searched often gets a hash table, so this takes O(1) while
    /// the list changes only at its ends.
    #[inline]
    pub fn contains<'a>(&self, source: Value, link: Value, item: impl Operand<'a>) -> bool {
        self.position(source, link, item).is_some()
    }

    /// The nodes whose list of `link` holds `sink`: each once, in the order they were made.
    /// The first call for a link indexes it, and every later write keeps that index right.
    ///
    /// ```
    /// # let mut g = girl_runtime::Graph::new();
    /// let [app, log, needs] = ["app", "log", "needs"].map(|name| g.define(name).unwrap());
    /// g.append(app, needs, log)?;
    /// assert!(g.sources(needs, log).eq([app]));
    /// # Ok::<(), girl_runtime::Error>(())
    /// ```
    #[inline]
    pub fn sources<'a>(
        &self,
        link: Value,
        sink: impl Operand<'a>,
    ) -> impl DoubleEndedIterator<Item = Value> + Clone {
        let sink = sink.term().and_then(|term| term.looked_up(&self.store));
        let sources = match (link.as_node(), sink) {
            (Some(link), Ok(sink)) => self.store.sources_of(link, sink),
            _ => Default::default(),
        };
        sources.iter().map(Value::from)
    }

    /// The nodes that one link or several join, numbered from 0, for an algorithm that keeps its state in arrays.
    ///
    /// ```
    /// # let mut g = girl_runtime::Graph::new();
    /// let [needs, app, log] = ["needs", "app", "log"].map(|name| g.define(name).unwrap());
    /// g.append(app, needs, log)?;
    /// let view = g.view(needs);
    /// assert_eq!((view.node_count(), view.index(app), view.index(needs)), (2, Some(0), None));
    /// assert!(view.sinks(0).map(|index| view.value(index)).eq([log]));
    /// # Ok::<(), girl_runtime::Error>(())
    /// ```
    pub fn view(&self, links: impl AsRef<[Value]>) -> View<'_> {
        (self.store).view_of(links.as_ref().iter().filter_map(|link| link.as_node()))
    }

    /// The items of a list, from either end; none if it does not exist.
    #[inline]
    pub fn list(&self, source: Value, link: Value) -> Items<'_> {
        self.store.items(key(source, link))
    }

    /// Calls `found` with `source+link` for each pair, in order. On a graph larger than the processor's caches
    /// this is faster than one retrieval after another, because the memory reads overlap.
    #[inline]
    pub fn first_of_each(
        &self,
        pairs: impl IntoIterator<Item = (Value, Value)>,
        found: impl FnMut(Option<Value>),
    ) {
        self.store.first_of_each(
            pairs.into_iter().map(|(source, link)| key(source, link)),
            found,
        );
    }

    /// Every node, in the order they were made.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Value> + ExactSizeIterator + use<> {
        self.store.nodes().map(Value::from)
    }

    /// Every list as (source, link, items): by source and then link, in the order those nodes were made.
    /// It sorts the keys first, which takes 12 bytes a list.
    pub fn lists(&self) -> impl ExactSizeIterator<Item = (Value, Value, Items<'_>)> {
        self.store
            .lists()
            .map(|(key, items)| (key.source.into(), key.link.into(), items))
    }

    /// Every (source, link, sink), in the order of [`lists`](Self::lists).
    pub fn triples(&self) -> impl Iterator<Item = (Value, Value, Value)> {
        self.lists()
            .flat_map(|(source, link, items)| items.map(move |sink| (source, link, sink)))
    }

    /// Triples, load, chain lengths and bytes. This reads the whole table.
    pub fn stats(&self) -> Stats {
        self.store.stats()
    }

    /// Fixes the most triples, and the most nodes, that it may hold; see [`Memory::set_size`].
    pub fn set_size(&mut self, size: Option<usize>) -> Result<()> {
        Ok(self.store.set_size(size)?)
    }

    /// Makes room for `lists` lists in all, so that the table need not grow on the way there.
    pub fn expand(&mut self, lists: usize) {
        self.store.expand(lists);
    }

    /// Rebuilds the graph in the least space. Every [`Value`] stays valid.
    pub fn compress(&mut self) {
        self.store.compress();
    }

    /// Rebuilds the graph in `layout`, in the least space. Every [`Value`] stays valid.
    pub fn convert(&mut self, layout: Layout) {
        self.store.convert(layout);
    }

    /// Frees every text that is on no list and not in `keep`; see [`Memory::reclaim_texts`].
    pub fn reclaim_texts(&mut self, keep: &[Value]) -> usize {
        self.store.reclaim_texts(keep)
    }

    /// Turns the saved index on, or off as the manual's NOSAVE does; see [`Memory::set_saved_index`].
    pub fn set_saved_index(&mut self, on: bool) {
        self.store.set_saved_index(on);
    }
}
