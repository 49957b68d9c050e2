//! The edges of some links as a plain graph, for algorithms that number their nodes.

use std::fmt;
use std::marker::PhantomData;
use std::sync::OnceLock;

use super::Memory;
use super::csr::Csr;
use crate::{Key, Node, Value};

/// The nodes that some links join, numbered from 0 in the order they were made, with their edges in flat arrays.
///
/// Each item of those links' lists that is a node is an edge, so a list that repeats a node has parallel edges.
/// Numbers and texts are left out. A view borrows its graph, so it is never out of date. It takes 4 bytes an edge
/// and 8 a node, and nearly as much again once it is read backwards.
#[derive(Clone)]
pub struct View<'g> {
    /// In ascending order.
    nodes: Vec<Node>,
    forward: Csr<u32>,
    backward: OnceLock<Csr<u32>>,
    is_undirected: bool,
    graph: PhantomData<&'g Memory>,
}

impl Memory {
    /// The [`View`] of `links`. A link that is given twice counts once.
    #[doc(hidden)]
    pub fn view_of(&self, links: impl IntoIterator<Item = Node>) -> View<'_> {
        let mut seen = ahash::AHashSet::new();
        let mut keys = Vec::new();
        for link in links.into_iter().filter(|&link| seen.insert(link)) {
            keys.extend(self.all_sources(link).iter().map(|it| Key::new(it, link)));
        }
        // The sort is stable, so a node's edges come link by link in the order that the links were given.
        keys.sort_by_key(|key| key.source);

        let (mut sources, mut edges) = (Vec::new(), Csr::with_capacity(0, 0));
        for of_source in keys.chunk_by(|a, b| a.source == b.source) {
            let sinks = of_source.iter().flat_map(|&key| self.items(key));
            (sinks.filter_map(Value::as_node)).for_each(|sink| edges.items.push(sink.number()));
            if edges.items.len() > edges.starts[sources.len()] as usize {
                sources.push(of_source[0].source.number());
                edges.end_row();
            }
        }
        let nodes = renumber(&mut sources, &mut edges.items, self.symbols.nodes.count());

        // Nodes that are only sinks get empty rows.
        let mut starts = Vec::with_capacity(nodes.len() + 1);
        for (&source, &start) in sources.iter().zip(&edges.starts) {
            starts.resize(source as usize + 1, start);
        }
        starts.resize(nodes.len() + 1, edges.items.len() as u32);
        edges.items.shrink_to_fit();
        View {
            nodes,
            forward: Csr { starts, ..edges },
            backward: OnceLock::new(),
            is_undirected: false,
            graph: PhantomData,
        }
    }
}

/// Replaces each node's number, which is at most `highest`, by its rank among them all, and returns the nodes.
fn renumber(sources: &mut [u32], sinks: &mut [u32], highest: usize) -> Vec<Node> {
    let mut numbers = Vec::new();
    // An array for every node of the graph is the faster way, but a small view cannot afford it.
    if highest / 32 <= sinks.len() {
        let mut ranks = vec![0; highest + 1];
        (sources.iter().chain(&*sinks)).for_each(|&number| ranks[number as usize] = 1);
        for (rank, number) in ranks.iter_mut().zip(0..).filter(|it| *it.0 == 1) {
            *rank = numbers.len() as u32;
            numbers.push(number);
        }
        (sources.iter_mut().chain(sinks)).for_each(|number| *number = ranks[*number as usize]);
    } else {
        numbers.extend(sources.iter().chain(&*sinks));
        numbers.sort_unstable();
        numbers.dedup();
        for number in sources.iter_mut().chain(sinks) {
            *number = numbers.partition_point(|other| other < number) as u32;
        }
    }
    numbers.into_iter().map(Node::numbered).collect()
}

/// Every edge of `rows`, as its source and its sink.
fn edges(rows: &Csr<u32>) -> impl Iterator<Item = (usize, usize)> {
    (0..rows.rows()).flat_map(|from| rows.row(from).iter().map(move |&to| (from, to as usize)))
}

fn transposed(rows: &Csr<u32>) -> Csr<u32> {
    let turned = || edges(rows).map(|(from, to)| (to, from as u32));
    Csr::grouped(rows.rows(), 0, turned)
}

impl View<'_> {
    /// How many nodes it has. Their indexes are below this.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The node at `index`.
    ///
    /// # Panics
    /// If there is no such index.
    #[inline]
    pub fn value(&self, index: usize) -> Value {
        self.nodes[index].into()
    }

    /// The index of `node`, if an edge of the view has it. This is a binary search.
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
        let rows = if self.is_undirected {
            &self.forward
        } else {
            self.backward.get_or_init(|| transposed(&self.forward))
        };
        rows.row(index).iter().map(|&it| it as usize)
    }

    /// The same nodes, with every edge turned round.
    #[must_use]
    pub fn reversed(mut self) -> Self {
        if !self.is_undirected {
            let backward = (self.backward.take()).unwrap_or_else(|| transposed(&self.forward));
            self.backward = std::mem::replace(&mut self.forward, backward).into();
        }
        self
    }

    /// The same nodes, with every edge leading both ways. An edge from a node to itself is still listed once.
    #[must_use]
    pub fn undirected(mut self) -> Self {
        if !std::mem::replace(&mut self.is_undirected, true) {
            let turned = || edges(&self.forward).filter(|(from, to)| from != to);
            let both = || edges(&self.forward).chain(turned().map(|(from, to)| (to, from)));
            let pairs = || both().map(|(from, to)| (from, to as u32));
            self.forward = Csr::grouped(self.nodes.len(), 0, pairs);
            self.backward = OnceLock::new();
        }
        self
    }
}

impl fmt::Debug for View<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("View")
            .field("nodes", &self.nodes.len())
            .field("is_undirected", &self.is_undirected)
            .finish_non_exhaustive()
    }
}
