//! Reading a view's nodes, edges and weights from the graph.

use std::sync::OnceLock;

use super::View;
use crate::memory::csr::Csr;
use crate::{Edge, Error, Key, Kind, Memory, Node, Result, Store, Value};

impl Memory {
    /// The [`View`] of `links`. A link that is given twice counts once.
    #[doc(hidden)]
    pub fn view_of(&self, links: impl IntoIterator<Item = Node>) -> View<'_> {
        let mut seen = ahash::AHashSet::new();
        let links = Vec::from_iter(links.into_iter().filter(|&link| seen.insert(link)));
        let mut keys = Vec::new();
        for &link in &links {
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

        edges.starts = spread(&edges.starts, &sources, nodes.len());
        edges.items.shrink_to_fit();
        View {
            graph: self,
            links,
            nodes,
            weights: vec![(); edges.items.len()],
            forward: edges,
            ids: Vec::new(),
            backward: OnceLock::new(),
            #[cfg(feature = "petgraph")]
            incoming: OnceLock::new(),
        }
    }
}

impl<'g, W, const DIRECTED: bool> View<'g, W, DIRECTED> {
    /// The same edges, with `nodes` among its nodes even if no edge has them. Indexes are given out anew.
    /// A value that is no node of the graph is left out.
    #[must_use]
    pub fn including(mut self, nodes: impl IntoIterator<Item = Value>) -> Self {
        let nodes = nodes.into_iter().filter_map(Value::as_node);
        let mut all = Vec::from_iter(nodes.filter(|&it| self.graph.has_node(it) == Ok(true)));
        all.extend(&self.nodes);
        all.sort();
        all.dedup();
        let new_index = |node| all.partition_point(|other| other < node) as u32;
        let moved = Vec::from_iter(self.nodes.iter().map(new_index));
        (self.forward.items.iter_mut()).for_each(|sink| *sink = moved[*sink as usize]);
        self.forward.starts = spread(&self.forward.starts, &moved, all.len());
        self.nodes = all;
        self.rearranged()
    }

    /// The same edges, each weighted by its attribute `name`. An integer counts as the float of the same value.
    ///
    /// # Errors
    /// An edge lacks the attribute, or has one that is not a number, or is an integer that no `f64` equals.
    pub fn weighted(self, name: Value) -> Result<View<'g, f64, DIRECTED>> {
        let mut weights = Vec::with_capacity(self.edge_count());
        for &source in &self.nodes {
            for key in self.links.iter().map(|&link| Key::new(source, link)) {
                let edges = self.graph.edges_of(Some(key));
                for edge in edges.filter(|edge| edge.sink().as_node().is_some()) {
                    let weight = edge.get(name).and_then(Value::to_exact_float);
                    weights.push(weight.ok_or_else(|| bad_weight(self.graph, key, &edge, name))?);
                }
            }
        }
        Ok(View {
            graph: self.graph,
            links: self.links,
            nodes: self.nodes,
            forward: self.forward,
            ids: self.ids,
            weights,
            backward: self.backward,
            #[cfg(feature = "petgraph")]
            incoming: self.incoming,
        })
    }
}

#[cold]
fn bad_weight(graph: &Memory, key: Key, edge: &Edge<'_>, name: Value) -> Error {
    let shown = |value: Value| match value.as_node() {
        Some(node) => (graph.name_of(node)).map_or(format!("${}", node.number()), str::to_owned),
        None => format!("{value:?}"),
    };
    let problem = match edge.get(name).map(Value::kind) {
        None => "is missing",
        Some(Kind::Node) => "is a node, not a number",
        Some(Kind::Text) => "is a text, not a number",
        Some(Kind::Number) => "is an integer that no f64 equals",
    };
    let [name, source, link, sink] =
        [name, key.source.into(), key.link.into(), edge.sink()].map(shown);
    Error::BadWeight(format!(
        "the weight `{name}` of the edge `{source} {link} {sink}` {problem}"
    ))
}

/// The starts of `count` rows, where the old row `n` has become row `moved[n]` and the others are empty.
/// `moved` must ascend.
fn spread(old_starts: &[u32], moved: &[u32], count: usize) -> Vec<u32> {
    let mut starts = Vec::with_capacity(count + 1);
    for (&row, &start) in moved.iter().zip(old_starts) {
        starts.resize(row as usize + 1, start);
    }
    starts.resize(count + 1, old_starts[moved.len()]);
    starts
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
