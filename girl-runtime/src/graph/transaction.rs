//! Making all of a change or none, by the store's savepoints.

use crate::statement::Savepoint;
use crate::{Graph, Result, Store};

impl<S: Store> Graph<S> {
    /// Does `work`, and takes its changes back if it fails or panics. On a store with no savepoints they stay.
    pub(crate) fn atomically<T, E: From<crate::StoreError>>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        let mut savepoint = Savepoint::open(self)?;
        let result = work(savepoint.graph())?;
        savepoint.release()?;
        Ok(result)
    }
}

impl Graph {
    /// Does `work`. If that gives an error or panics, the graph is as it was before: its lists, attributes, SEQ blocks,
    /// nodes and names. The time and memory that this takes follow the change, and not the graph.
    ///
    /// Transactions nest, and one that fails takes back only its own changes. After a failure, the [`Value`](crate::Value)s
    /// of the nodes that it made must not be used, since later nodes get their numbers. Its layout and size stay as
    /// `work` left them. [`Error::other`](crate::Error::other) makes an error of your own.
    ///
    /// ```
    /// # use girl_runtime::{Error, Graph};
    /// let mut g = Graph::new();
    /// let [ann, owes] = ["ann", "owes"].map(|name| g.define(name).unwrap());
    /// let outcome = g.transaction(|g| {
    ///     g.append(ann, owes, 500)?;
    ///     Err::<(), _>(Error::other("over the limit"))
    /// });
    /// assert!(outcome.is_err() && g.is_empty());
    /// ```
    pub fn transaction<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.atomically(work)
    }
}
