//! A graph on disk, and its transactions.

use std::path::Path;

use crate::{Disk, Graph, Result};

impl Graph<Disk> {
    /// Opens the graph at `path`, by custom `NAME.redb`, or makes it. Other writers are kept out until it is dropped.
    ///
    /// A change lasts only if it is [committed](Self::commit).
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Disk::open(path)?.into())
    }

    /// Opens a graph to read it as it was last committed. Any number of readers can work beside one writer.
    pub fn open_read_only(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Disk::open_read_only(path)?.into())
    }

    /// Keeps every change since the last commit, all or none, and syncs the file; see [`Disk::commit`].
    pub fn commit(&mut self) -> Result<()> {
        Ok(self.store.commit()?)
    }

    /// Discards every change since the last commit; see [`Disk::rollback`].
    pub fn rollback(&mut self) -> Result<()> {
        Ok(self.store.rollback()?)
    }

    /// Does `work`, and then commits if it succeeded and rolls back if not. Changes that were not committed before
    /// it share that fate, so transactions do not nest.
    pub fn transaction<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outcome = work(self);
        match outcome {
            Ok(_) => self.commit()?,
            // If this fails, so does every later call, and the work's own error says more.
            Err(_) => drop(self.rollback()),
        }
        outcome
    }
}
