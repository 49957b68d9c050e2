//! Copying one of petgraph's graphs in.

use petgraph::EdgeType;
use petgraph::graph::IndexType;

use crate::{Graph, Result, Store, Value};

impl<S: Store> Graph<S> {
    /// Adds the nodes and edges of petgraph's `Graph`, and returns the [`Value`] of each node, by its index there.
    ///
    /// `node` makes or finds the node for a weight. `edge` stores an edge, given its source, target and weight; an
    /// undirected edge comes once. After an error the graph is as it was, except on Redis.
    ///
    /// ```
    /// let mut map = petgraph::Graph::new();
    /// let (oslo, voss) = (map.add_node("oslo"), map.add_node("voss"));
    /// map.add_edge(oslo, voss, 385);
    ///
    /// let mut g = girl_runtime::Graph::new();
    /// let (rail, km) = (g.define("rail")?, g.define("km")?);
    /// g.add_petgraph(
    ///     &map,
    ///     |g, name| g.define(name),
    ///     |g, from, to, length| g.append_with(from, rail, to, [(km, length)]),
    /// )?;
    /// let back = g.view(rail).weighted(km)?.to_petgraph();
    /// assert_eq!((g.name(back[voss]), back.raw_edges()[0].weight), (Some("voss"), 385.0));
    /// # Ok::<(), girl_runtime::Error>(())
    /// ```
    pub fn add_petgraph<N, E, T>(
        &mut self,
        graph: &petgraph::Graph<N, E, impl EdgeType, impl IndexType>,
        mut node: impl FnMut(&mut Self, &N) -> Result<Value>,
        mut edge: impl FnMut(&mut Self, Value, Value, &E) -> Result<T>,
    ) -> Result<Vec<Value>> {
        self.atomically(|g| {
            let nodes = graph.node_weights().map(|weight| node(g, weight));
            let nodes = nodes.collect::<Result<Vec<_>>>()?;
            for it in graph.raw_edges() {
                let [source, target] = [it.source(), it.target()].map(|end| nodes[end.index()]);
                edge(g, source, target, &it.weight)?;
            }
            Ok(nodes)
        })
    }
}
