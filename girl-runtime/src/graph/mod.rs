//! [`Graph`], and the part of its plain API that every store has.

mod any_store;
pub(crate) mod batch;
mod compound;
pub(crate) mod copy;
pub(crate) mod edges;
mod equality;
#[cfg(feature = "petgraph")]
mod from_petgraph;
mod in_memory;
#[cfg(feature = "disk")]
mod on_disk;
#[cfg(feature = "redis")]
mod on_redis;
pub(crate) mod removal;
mod saved;
mod show;
mod transaction;
pub(crate) mod typed;

use crate::operand::{insertion_key, key};
use crate::statement::{Reader, Writer};
use crate::{Block, Index, Memory, Operand, Place, Result, Store, Triple, Value};
#[cfg(feature = "taxl")]
pub(crate) use any_store::items;
pub(crate) use {compound::show_content, show::show, show::try_show};

/// A graph: it maps a source node and a link node to an ordered list of values.
///
/// Statements in `girl!` work on it, and so do the methods here, which follow the same rules: where a source or
/// link is not a node, reading and deleting find nothing, and writing is a fault.
#[derive(Clone, Debug)]
pub struct Graph<S: Store = Memory> {
    pub(crate) store: S,
}

impl<S: Store> From<S> for Graph<S> {
    fn from(store: S) -> Self {
        Self { store }
    }
}

impl<S: Store> Graph<S> {
    /// The store beneath the graph.
    #[inline]
    pub fn store(&self) -> &S {
        &self.store
    }

    /// The store beneath the graph, to change.
    #[inline]
    pub fn store_mut(&mut self) -> &mut S {
        &mut self.store
    }

    /// The store beneath the graph, to keep.
    pub fn into_store(self) -> S {
        self.store
    }

    /// The node called `name`, made if there is none: `DEFINE`.
    pub fn define(&mut self, name: impl AsRef<str>) -> Result<Value> {
        Ok(self.store.define(name.as_ref())?.into())
    }

    /// Makes a nameless node: `$`.
    #[inline]
    pub fn new_node(&mut self) -> Result<Value> {
        Ok(self.store.new_node()?.into())
    }

    /// The [`Value`] of a number or a string. A new string is added to the graph's texts.
    #[inline]
    pub fn value<'a>(&mut self, operand: impl Operand<'a>) -> Result<Value> {
        operand.term()?.interned(&mut self.store)
    }

    /// Appends `sink`, and says whether the list existed before: `source link sink`.
    #[inline]
    pub fn append<'a>(
        &mut self,
        source: Value,
        link: Value,
        sink: impl Operand<'a>,
    ) -> Result<bool> {
        let (key, sink) = (insertion_key(source, link)?, self.value(sink)?);
        Ok(self.store.append(key, sink)?)
    }

    /// Appends `sink` unless the list has it, and says whether it did. On Redis this is one atomic step.
    #[inline]
    pub fn insert<'a>(
        &mut self,
        source: Value,
        link: Value,
        sink: impl Operand<'a>,
    ) -> Result<bool> {
        let triple = Triple::new(insertion_key(source, link)?, self.value(sink)?);
        Ok(self.store.append_all(&[triple], true)? == 1)
    }

    /// Stores `sink` at `place`, and says whether that succeeded as [`Place`] defines it.
    #[inline]
    pub fn write<'a>(
        &mut self,
        source: Value,
        link: Value,
        place: Place,
        sink: impl Operand<'a>,
    ) -> Result<bool> {
        let (key, sink) = (insertion_key(source, link)?, self.value(sink)?);
        Ok(self.store.write(key, place, sink)?)
    }

    /// As [`write`](Self::write), with `sink` as the first item of a new SEQ block: `source link ;head;cells sink`.
    pub fn write_block<'a>(
        &mut self,
        source: Value,
        link: Value,
        place: Place,
        block: Block,
        sink: impl Operand<'a>,
    ) -> Result<bool> {
        let (key, sink) = (insertion_key(source, link)?, self.value(sink)?);
        Ok(self.store.write_block(key, place, block, sink)?)
    }

    /// Deletes one item and returns it: `source+link-.index`.
    #[inline]
    pub fn remove(
        &mut self,
        source: Value,
        link: Value,
        index: impl Into<Index>,
    ) -> Result<Option<Value>> {
        Ok(key(source, link).map_or(Ok(None), |key| self.store.remove(key, index.into()))?)
    }

    /// Deletes a list and returns what was its first item: `source-link`.
    #[inline]
    pub fn clear(&mut self, source: Value, link: Value) -> Result<Option<Value>> {
        Ok(key(source, link).map_or(Ok(None), |key| self.store.clear(key))?)
    }

    /// Reads a SEQ cell: a block's length at its head, an item, ten characters of a text, or 0 if it is unused.
    pub fn seq(&self, address: i64) -> Result<Value> {
        Ok(self.store.seq(address)?)
    }

    /// Writes a used SEQ cell, or a block's next free one. The block's list shows the write.
    pub fn set_seq<'a>(&mut self, address: i64, value: impl Operand<'a>) -> Result<()> {
        let value = self.value(value)?;
        Ok(self.store.set_seq(address, value)?)
    }

    // Generated code reaches the runtime through these two methods and names no crate,
    // so it works however the dependency is renamed or re-exported.
    #[doc(hidden)]
    #[inline]
    pub fn girl_reader(&self) -> Reader<'_, S> {
        Reader(&self.store)
    }

    #[doc(hidden)]
    #[inline]
    pub fn girl_writer(&mut self) -> Writer<'_, S> {
        Writer(&mut self.store)
    }
}
