//! A graph on disk, and its transactions.

use std::panic::{self, AssertUnwindSafe};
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

    /// Does `work`, and then commits if it succeeded, and rolls back if it gave an error or panicked. Changes that were
    /// not committed before it share that fate, so transactions do not nest.
    pub fn transaction<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        // The panic is caught because redb does not abort a transaction that is dropped while its thread unwinds.
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| work(self)));
        match outcome {
            Ok(Ok(_)) => self.commit()?,
            // If this fails, so does every later call, and the work's own error says more.
            _ => drop(self.rollback()),
        }
        outcome.unwrap_or_else(|payload| panic::resume_unwind(payload))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_takes_back_a_transaction_or_a_savepoint() -> Result<()> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("g.redb");
        let mut graph = Graph::open(&path)?;
        let a = graph.transaction(|graph| graph.define("a"))?;
        let work = |graph: &mut Graph<Disk>| -> Result<()> {
            graph.append(a, a, "lost")?;
            graph.remove_node(a)?;
            panic!("part-way");
        };
        for run in [Graph::<Disk>::transaction, Graph::atomically] {
            assert!(panic::catch_unwind(AssertUnwindSafe(|| run(&mut graph, work))).is_err());
            graph.transaction(|graph| graph.append(a, a, 1))?;
        }
        drop(graph);
        assert_eq!(Graph::open(&path)?.try_list(a, a)?, [1.into(); 2]);
        Ok(())
    }
}
