//! Removing nodes.

use ahash::AHashSet;

use super::copy::each_node;
use crate::net::reserved;
use crate::{Form, Graph, Node, Result, Store, StoreError, Value};

/// `nodes`, and what cannot outlive one of them or another such node: a term that names it, and a record nested in it.
fn with_dependents(store: &impl Store, mut nodes: Vec<Node>) -> Result<Vec<Node>> {
    let names = reserved::PARTS.into_iter().chain([reserved::OWNER]);
    let links = names.filter_map(|name| store.node(name).transpose());
    let links = links.collect::<Result<Vec<_>, _>>()?;
    if links.is_empty() {
        return Ok(nodes);
    }
    let (mut seen, mut found) = (AHashSet::from_iter(nodes.iter().copied()), Vec::new());
    let mut next = 0;
    while let Some(&node) = nodes.get(next) {
        for &link in &links {
            let form = Form {
                source: None,
                link: Some(link),
                sink: Some(node.into()),
            };
            store.matching(form, None, usize::MAX, &mut found)?;
            nodes.extend((found.iter().map(|it| it.source)).filter(|&it| seen.insert(it)));
        }
        next += 1;
    }
    Ok(nodes)
}

/// Removes `nodes`, with the terms and nested records that depend on them.
pub(crate) fn remove_nodes(store: &mut impl Store, nodes: Vec<Node>) -> Result<()> {
    let mut nodes = with_dependents(store, nodes)?;
    nodes.sort_unstable();
    Ok(store.remove_nodes(&nodes)?)
}

impl<S: Store> Graph<S> {
    /// Removes a node, and says whether it was one of this graph.
    ///
    /// With it go its name, every list that it is the source or link of, every item that is the node, the
    /// attributes and terms that name it, and the nameless nodes of its records. Its number is never used again: a
    /// [`Value`] that is still held finds nothing, and storing it is a fault.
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
