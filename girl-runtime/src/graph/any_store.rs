//! Reads that report a store's failure, and calls that take many things at once.

use std::borrow::Cow;

use girs_store::Symbol;

use super::batch::{Batch, Promised};
use crate::operand::{Term, insertion_key, key};
use crate::{Form, Graph, Index, Key, Operand, Result, Store, StoreError, Value};

/// The items of a list, as it was at one moment.
pub(crate) fn items(store: &impl Store, key: Key) -> Result<Vec<Value>, StoreError> {
    let mut items = Vec::new();
    store.all_items(key, |item| {
        items.push(item);
        true
    })?;
    Ok(items)
}

/// A memory makes names as they come, repeats and all, so they need not be copied into a [`Batch`].
fn define_in_memory(
    memory: &mut impl Store,
    mut names: impl Iterator<Item = impl AsRef<str>>,
) -> Result<Vec<Value>> {
    let (mut nodes, mut group) = (Vec::with_capacity(names.size_hint().0), Vec::new());
    loop {
        group.clear();
        group.extend(names.by_ref().take(memory.batch_size()));
        let symbols = Vec::from_iter(group.iter().map(|name| Symbol::Name(name.as_ref())));
        nodes.extend(memory.make_all(&symbols)?);
        if group.len() < memory.batch_size() {
            return Ok(nodes);
        }
    }
}

/// Each `try_` method is the one of that name that a graph in memory has, for a store that can fail.
impl<S: Store> Graph<S> {
    /// How many triples it holds.
    pub fn try_len(&self) -> Result<usize> {
        Ok(self.store.triple_count()?)
    }

    /// The node called `name`, if there is one.
    pub fn try_node(&self, name: impl AsRef<str>) -> Result<Option<Value>> {
        Ok(self.store.node(name.as_ref())?.map(Value::from))
    }

    /// The name of `node`, if it is a node that has one.
    pub fn try_name(&self, node: Value) -> Result<Option<Cow<'_, str>>> {
        Ok(node
            .as_node()
            .map_or(Ok(None), |node| self.store.name(node))?)
    }

    /// The characters of `text`, if it is a text.
    pub fn try_text(&self, text: Value) -> Result<Option<Cow<'_, str>>> {
        Ok(self.store.text(text)?)
    }

    /// A list's first item: `source+link`.
    pub fn try_first(&self, source: Value, link: Value) -> Result<Option<Value>> {
        Ok(key(source, link).map_or(Ok(None), |key| self.store.first(key))?)
    }

    /// One item of a list: `source+link.index`.
    pub fn try_get(
        &self,
        source: Value,
        link: Value,
        index: impl Into<Index>,
    ) -> Result<Option<Value>> {
        Ok(key(source, link).map_or(Ok(None), |key| self.store.item(key, index.into()))?)
    }

    /// The first position of `item` on a list, from 1: `source+link:item`.
    pub fn try_position<'a>(
        &self,
        source: Value,
        link: Value,
        item: impl Operand<'a>,
    ) -> Result<Option<usize>> {
        let item = item.term()?.looked_up(&self.store)?;
        Ok(key(source, link).map_or(Ok(None), |key| self.store.position(key, item))?)
    }

    /// Whether `item` is on a list.
    pub fn try_contains<'a>(
        &self,
        source: Value,
        link: Value,
        item: impl Operand<'a>,
    ) -> Result<bool> {
        Ok(self.try_position(source, link, item)?.is_some())
    }

    /// The nodes whose list of `link` holds `sink`: each once, in the order they were made.
    pub fn try_sources<'a>(&self, link: Value, sink: impl Operand<'a>) -> Result<Vec<Value>> {
        const PAGE: usize = 4096;
        let (source, sink) = (None, Some(sink.term()?.looked_up(&self.store)?));
        let (mut sources, mut page, link) = (Vec::new(), Vec::new(), link.as_node());
        while link.is_some() && (sources.is_empty() || page.len() == PAGE) {
            let after = page.last().copied();
            (self.store).matching(Form { source, link, sink }, after, PAGE, &mut page)?;
            if page.is_empty() {
                break;
            }
            sources.extend(page.iter().map(|triple| Value::from(triple.source)));
        }
        sources.sort_unstable();
        Ok(sources)
    }

    /// The items of a list, as it was at one moment; none if it does not exist.
    pub fn try_list(&self, source: Value, link: Value) -> Result<Vec<Value>> {
        Ok(key(source, link).map_or(Ok(Vec::new()), |key| items(&self.store, key))?)
    }

    /// Calls `found` with `source+link` for each pair, in order. On Redis the finds are pipelined.
    pub fn try_first_of_each(
        &self,
        pairs: impl IntoIterator<Item = (Value, Value)>,
        mut found: impl FnMut(Option<Value>),
    ) -> Result<()> {
        const AT_ONCE: usize = 4096;
        let mut keys = pairs
            .into_iter()
            .map(|(source, link)| key(source, link))
            .peekable();
        while keys.peek().is_some() {
            let asked = Vec::from_iter(keys.by_ref().take(AT_ONCE));
            let firsts = self
                .store
                .first_of_all(&Vec::from_iter(asked.iter().flatten().copied()))?;
            let mut firsts = firsts.into_iter();
            asked
                .iter()
                .for_each(|key| found(key.and_then(|_| firsts.next().flatten())));
        }
        Ok(())
    }

    /// [`define`](Self::define) for each name. This is faster than one call after another, unless the graph
    /// is small enough for the processor's cache.
    pub fn define_all(
        &mut self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Vec<Value>> {
        if self.store.as_memory().is_some() {
            return define_in_memory(&mut self.store, names.into_iter());
        }
        let mut batch = Batch::new(&mut self.store, false);
        let mut nodes = Vec::new();
        for name in names {
            nodes.push(batch.keep(Some(name.as_ref()))?);
        }
        batch.flush()?;
        Ok(nodes.into_iter().map(|node| batch.value(node)).collect())
    }

    /// [`append`](Self::append) for each (source, link, sink). This is faster than one call after another, unless
    /// the graph is small enough for the processor's cache. In memory it takes up to 40 MB meanwhile, to sort the triples a million at a time.
    ///
    /// # Errors
    /// Some of the triples before the fault may have been added.
    pub fn append_all<'a>(
        &mut self,
        triples: impl IntoIterator<Item = (Value, Value, impl Operand<'a>)>,
    ) -> Result<()> {
        let mut batch = Batch::new(&mut self.store, false);
        for (source, link, sink) in triples {
            insertion_key(source, link)?;
            let sink = match sink.term()? {
                Term::Value(value) => Promised::Known(value),
                Term::Text(text) => batch.text(text)?,
            };
            batch.add([source.into(), link.into(), sink])?;
        }
        Ok(batch.flush().map(drop)?)
    }
}
