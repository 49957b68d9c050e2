//! Removing nodes.

use super::copy::each_node;
use crate::net::Terms;
use crate::{Graph, Node, Result, Store, StoreError, Value};

/// Removes `nodes`, and every term that names one of them or another such term.
pub(crate) fn remove_nodes(store: &mut impl Store, nodes: Vec<Node>) -> Result<()> {
    let mut nodes = match Terms::of(store)? {
        Some(terms) => terms.with_dependents(store, nodes)?,
        None => nodes,
    };
    nodes.sort_unstable();
    Ok(store.remove_nodes(&nodes)?)
}

impl<S: Store> Graph<S> {
    /// Removes a node, and says whether it was one of this graph.
    ///
    /// With it go its name, every list that it is the source or link of, every item that is the node, and the
    /// attributes and terms that name it. Its number is never used again: a [`Value`] that is still held finds
    /// nothing, and storing it is a fault.
    ///
    /// The first call indexes the graph. After that, the time follows the node's own edges and the lists they are on.
    ///
    /// ```
    /// # let mut g = girl_runtime::Graph::new();
    /// let [app, needs, log] = ["app", "needs", "log"].map(|name| g.define(name).unwrap());
    /// g.append(app, needs, log)?;
    /// assert!(g.remove_node(log)?);
    /// assert_eq!((g.len(), g.node("log")), (0, None));
    /// assert!(g.append(app, needs, log).is_err());
    /// # Ok::<(), girl_runtime::Error>(())
    /// ```
    pub fn remove_node(&mut self, node: Value) -> Result<bool> {
        match node.as_node() {
            Some(node) if self.store.has_node(node)? => {
                remove_nodes(&mut self.store, vec![node]).map(|()| true)
            }
            _ => Ok(false),
        }
    }

    /// [Removes](Self::remove_node) every node for which `keep` says `false`, and says how many that was. Many nodes
    /// take one pass over the graph, and no index.
    ///
    /// `keep` sees the graph as it was before the call. It is asked about links and the names of attributes too.
    pub fn retain_nodes(&mut self, mut keep: impl FnMut(&Self, Value) -> bool) -> Result<usize> {
        let mut going = Vec::new();
        each_node(&self.store, |node, _| {
            going.extend((!keep(self, node.into())).then_some(node));
            Ok::<_, StoreError>(())
        })?;
        let count = going.len();
        remove_nodes(&mut self.store, going).map(|()| count)
    }
}
