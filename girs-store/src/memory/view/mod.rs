//! The edges of some links as a plain graph, for algorithms that number their nodes.

mod build;
#[cfg(feature = "petgraph")]
mod visit;

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use super::Memory;
use super::csr::Csr;
use crate::{Node, Value};

/// The nodes that some links join, numbered from 0 in the order they were made, with their edges in flat arrays.
///
/// Each item of those links' lists that is a node is an edge, so a list that repeats a node has parallel edges.
/// Numbers and texts are left out. A view borrows its graph, so it is never out of date.
///
/// `W` is the type of an edge's weight: `()`, or `f64` once it is [weighted](Self::weighted). With the feature
/// `petgraph`, `&View` has petgraph's visitor traits. A node's id is then its index, and its weight is its [`Node`].
///
/// It takes 4 bytes an edge and 8 a node, and nearly as much again once it is read backwards. A weight takes 8 bytes.
#[derive(Clone)]
pub struct View<'g, W = (), const DIRECTED: bool = true> {
    graph: &'g Memory,
    links: Vec<Node>,
    /// In ascending order.
    nodes: Vec<Node>,
    /// The sinks of each node. An undirected edge is in the rows of both its ends.
    forward: Csr<u32>,
    /// The id of the edge at each position of `forward`. Ids count the edges in the order that they are read from the
    /// graph. This is empty while `forward` is still in that order, since each id is then the position itself.
    ids: Vec<u32>,
    /// The weight of each edge, by id.
    weights: Vec<W>,
    /// The sources of each node.
    backward: OnceLock<Csr<u32>>,
    /// The source and id of each edge that reaches a node. It is apart from `backward`, which is read faster without ids.
    #[cfg(feature = "petgraph")]
    incoming: OnceLock<Csr<(u32, u32)>>,
}

/// Every edge of `rows`, as its source and its sink.
fn edges(rows: &Csr<u32>) -> impl Iterator<Item = (usize, usize)> {
    (0..rows.rows()).flat_map(|from| rows.row(from).iter().map(move |&to| (from, to as usize)))
}

fn transposed(rows: &Csr<u32>) -> Csr<u32> {
    let turned = || edges(rows).map(|(from, to)| (to, from as u32));
    Csr::grouped(rows.rows(), 0, turned)
}

impl<'g, W, const DIRECTED: bool> View<'g, W, DIRECTED> {
    /// How many nodes it has. Their indexes are below this.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// How many edges it has. An undirected edge counts once.
    #[inline]
    pub fn edge_count(&self) -> usize {
        self.weights.len()
    }

    /// The node at `index`.
    ///
    /// # Panics
    /// If there is no such index.
    #[inline]
    pub fn value(&self, index: usize) -> Value {
        self.nodes[index].into()
    }

    /// The index of `node`, if the view has it. This is a binary search.
    pub fn index(&self, node: Value) -> Option<usize> {
        self.nodes.binary_search(&node.as_node()?).ok()
    }

    /// The far end of each edge that leaves the node at `index`. Unless the view was reversed or made undirected,
    /// they are in the order of its list.
    ///
    /// # Panics
    /// If there is no such index.
    #[inline]
    pub fn sinks(
        &self,
        index: usize,
    ) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        self.forward.row(index).iter().map(|&it| it as usize)
    }

    /// The near end of each edge that reaches the node at `index`. The first call reads the whole view.
    ///
    /// # Panics
    /// If there is no such index.
    #[inline]
    pub fn sources(
        &self,
        index: usize,
    ) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        self.backward().row(index).iter().map(|&it| it as usize)
    }

    /// The same nodes, with every edge turned round. Edges keep their weights.
    #[must_use]
    pub fn reversed(self) -> Self {
        if !DIRECTED {
            return self;
        }
        let rows = self.incoming_rows();
        self.with_rows(rows)
    }

    /// The same nodes, with every edge leading both ways. Edges keep their weights, and an edge from a node to itself
    /// is still listed once.
    #[must_use]
    pub fn undirected(self) -> View<'g, W, false> {
        if !DIRECTED {
            return self.rearranged();
        }
        let turned = || (self.entries().filter(|it| it.0 != it.1)).map(|(a, b, id)| (b, a, id));
        let both = || (self.entries().chain(turned())).map(|(a, b, id)| (a, (b as u32, id)));
        let rows = Csr::grouped(self.nodes.len(), (0, 0), both);
        self.with_rows(rows)
    }

    #[inline]
    fn backward(&self) -> &Csr<u32> {
        if DIRECTED {
            self.backward.get_or_init(|| transposed(&self.forward))
        } else {
            &self.forward
        }
    }

    /// Where the edges that leave the node at `index` are in `forward`.
    #[inline]
    fn positions(&self, index: usize) -> Range<usize> {
        self.forward.starts[index] as usize..self.forward.starts[index + 1] as usize
    }

    #[inline]
    fn id_at(&self, position: usize) -> usize {
        self.ids.get(position).map_or(position, |&id| id as usize)
    }

    /// The source, sink and id at each position of `forward`.
    fn entries(&self) -> impl Iterator<Item = (usize, usize, u32)> {
        (edges(&self.forward).enumerate()).map(|(at, (from, to))| (from, to, self.id_at(at) as u32))
    }

    /// For each node, the source and id of every edge that reaches it.
    fn incoming_rows(&self) -> Csr<(u32, u32)> {
        let turned = || self.entries().map(|(from, to, id)| (to, (from as u32, id)));
        Csr::grouped(self.nodes.len(), (0, 0), turned)
    }

    /// The same nodes and weights, with these rows of sinks and ids.
    fn with_rows<const D: bool>(mut self, rows: Csr<(u32, u32)>) -> View<'g, W, D> {
        self.forward.starts = rows.starts;
        (self.forward.items, self.ids) = rows.items.into_iter().unzip();
        self.rearranged()
    }

    /// Drops what was derived from `forward`, after a change to it.
    fn rearranged<const D: bool>(self) -> View<'g, W, D> {
        View {
            graph: self.graph,
            links: self.links,
            nodes: self.nodes,
            forward: self.forward,
            ids: self.ids,
            weights: self.weights,
            backward: OnceLock::new(),
            #[cfg(feature = "petgraph")]
            incoming: OnceLock::new(),
        }
    }
}

impl<const DIRECTED: bool> View<'_, f64, DIRECTED> {
    /// The weight of each edge that leaves the node at `index`, in the order of [`sinks`](Self::sinks).
    ///
    /// # Panics
    /// If there is no such index.
    #[inline]
    pub fn weights(
        &self,
        index: usize,
    ) -> impl DoubleEndedIterator<Item = f64> + ExactSizeIterator + Clone {
        self.positions(index).map(|at| self.weights[self.id_at(at)])
    }
}

impl<W, const DIRECTED: bool> fmt::Debug for View<'_, W, DIRECTED> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View")
            .field("nodes", &self.node_count())
            .field("edges", &self.edge_count())
            .field("is_directed", &DIRECTED)
            .finish_non_exhaustive()
    }
}
