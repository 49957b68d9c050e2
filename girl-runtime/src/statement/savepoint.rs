//! The guard that makes all of a change or none.

use super::{Outcome, Reader, Writer};
use crate::{Graph, Store, StoreError};

/// Takes back the changes made through it when it is dropped, as it is by a fault or a panic, unless it is kept.
/// On a store with no savepoints they stay.
pub struct Savepoint<'g, S: Store> {
    graph: &'g mut Graph<S>,
    is_open: bool,
}

impl<S: Store> Graph<S> {
    #[doc(hidden)]
    #[inline]
    pub fn girl_savepoint(&mut self) -> Outcome<Savepoint<'_, S>> {
        Outcome::of(|| Ok(Savepoint::open(self)?))
    }
}

impl<'g, S: Store> Savepoint<'g, S> {
    #[inline]
    pub(crate) fn open(graph: &'g mut Graph<S>) -> Result<Self, StoreError> {
        let is_open = graph.store.begin_savepoint()?;
        Ok(Self { graph, is_open })
    }

    #[inline]
    pub(crate) fn release(mut self) -> Result<(), StoreError> {
        match std::mem::take(&mut self.is_open) {
            true => self.graph.store.end_savepoint(true),
            false => Ok(()),
        }
    }

    #[inline]
    pub fn keep(self) -> Outcome<()> {
        Outcome::of(|| Ok(self.release()?))
    }

    #[inline]
    pub fn graph(&mut self) -> &mut Graph<S> {
        self.graph
    }

    #[inline]
    pub fn girl_reader(&self) -> Reader<'_, S> {
        self.graph.girl_reader()
    }

    #[inline]
    pub fn girl_writer(&mut self) -> Writer<'_, S> {
        self.graph.girl_writer()
    }
}

impl<S: Store> Drop for Savepoint<'_, S> {
    #[inline]
    fn drop(&mut self) {
        if self.is_open {
            // A store that fails here fails every later call too, so the error is not lost.
            _ = self.graph.store.end_savepoint(false);
        }
    }
}
