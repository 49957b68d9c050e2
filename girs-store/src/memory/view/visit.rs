//! petgraph's visitor traits for a view. The types here are public only because the traits name them.

use std::ops::Range;
use std::slice;

use fixedbitset::FixedBitSet;
use petgraph::data::DataMap;
use petgraph::graph::NodeIndex;
use petgraph::visit::{
    Data, EdgeCount, EdgeIndexable, EdgeRef, GetAdjacencyMatrix, GraphBase, GraphProp,
    IntoEdgeReferences, IntoEdges, IntoEdgesDirected, IntoNeighbors, IntoNeighborsDirected,
    IntoNodeIdentifiers, IntoNodeReferences, NodeCompactIndexable, NodeCount, NodeIndexable,
    Visitable,
};
use petgraph::{Directed, Direction, Graph, Undirected};

use super::{View, edges};
use crate::{Node, Value};

impl<W: Copy, const DIRECTED: bool> View<'_, W, DIRECTED> {
    /// A copy as petgraph's own `Graph`, directed or not as the view is. Its nodes hold their [`Value`]s and keep
    /// their indexes.
    pub fn to_petgraph(&self) -> Graph<Value, W, <Self as GraphProp>::EdgeType>
    where
        Self: GraphProp,
    {
        let mut graph = Graph::with_capacity(self.node_count(), self.edge_count());
        for &node in &self.nodes {
            graph.add_node(node.into());
        }
        for edge in self.edge_references() {
            let [source, target] = [edge.source, edge.target].map(NodeIndex::new);
            graph.add_edge(source, target, *edge.weight);
        }
        graph
    }
}

impl<W, const DIRECTED: bool> GraphBase for View<'_, W, DIRECTED> {
    type NodeId = usize;
    type EdgeId = usize;
}

impl<W> GraphProp for View<'_, W, true> {
    type EdgeType = Directed;
}

impl<W> GraphProp for View<'_, W, false> {
    type EdgeType = Undirected;
}

impl<W, const DIRECTED: bool> Data for View<'_, W, DIRECTED> {
    type NodeWeight = Node;
    type EdgeWeight = W;
}

impl<W, const DIRECTED: bool> DataMap for View<'_, W, DIRECTED> {
    fn node_weight(&self, index: usize) -> Option<&Node> {
        self.nodes.get(index)
    }

    fn edge_weight(&self, id: usize) -> Option<&W> {
        self.weights.get(id)
    }
}

impl<W, const DIRECTED: bool> NodeCount for View<'_, W, DIRECTED> {
    fn node_count(&self) -> usize {
        self.nodes.len()
    }
}

impl<W, const DIRECTED: bool> EdgeCount for View<'_, W, DIRECTED> {
    fn edge_count(&self) -> usize {
        self.weights.len()
    }
}

impl<W, const DIRECTED: bool> NodeIndexable for View<'_, W, DIRECTED> {
    fn node_bound(&self) -> usize {
        self.nodes.len()
    }

    fn to_index(&self, index: usize) -> usize {
        index
    }

    fn from_index(&self, index: usize) -> usize {
        index
    }
}

impl<W, const DIRECTED: bool> NodeCompactIndexable for View<'_, W, DIRECTED> {}

impl<W, const DIRECTED: bool> EdgeIndexable for View<'_, W, DIRECTED> {
    fn edge_bound(&self) -> usize {
        self.weights.len()
    }

    fn to_index(&self, id: usize) -> usize {
        id
    }

    fn from_index(&self, id: usize) -> usize {
        id
    }
}

impl<W, const DIRECTED: bool> Visitable for View<'_, W, DIRECTED> {
    type Map = FixedBitSet;

    fn visit_map(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.nodes.len())
    }

    fn reset_map(&self, map: &mut FixedBitSet) {
        map.clear();
        map.grow(self.nodes.len());
    }
}

impl<W, const DIRECTED: bool> GetAdjacencyMatrix for View<'_, W, DIRECTED> {
    type AdjMatrix = FixedBitSet;

    fn adjacency_matrix(&self) -> FixedBitSet {
        let side = self.nodes.len();
        let mut matrix = FixedBitSet::with_capacity(side * side);
        edges(&self.forward).for_each(|(from, to)| matrix.insert(from * side + to));
        matrix
    }

    fn is_adjacent(&self, matrix: &FixedBitSet, from: usize, to: usize) -> bool {
        matrix.contains(from * self.nodes.len() + to)
    }
}

impl<W, const DIRECTED: bool> IntoNodeIdentifiers for &View<'_, W, DIRECTED> {
    type NodeIdentifiers = Range<usize>;

    fn node_identifiers(self) -> Range<usize> {
        0..self.nodes.len()
    }
}

impl<'v, W, const DIRECTED: bool> IntoNodeReferences for &'v View<'_, W, DIRECTED> {
    type NodeRef = (usize, &'v Node);
    type NodeReferences = std::iter::Enumerate<slice::Iter<'v, Node>>;

    fn node_references(self) -> Self::NodeReferences {
        self.nodes.iter().enumerate()
    }
}

impl<'v, W, const DIRECTED: bool> IntoNeighbors for &'v View<'_, W, DIRECTED> {
    type Neighbors = Neighbors<'v>;

    #[inline]
    fn neighbors(self, index: usize) -> Neighbors<'v> {
        Neighbors(self.forward.row(index).iter())
    }
}

impl<'v, W, const DIRECTED: bool> IntoNeighborsDirected for &'v View<'_, W, DIRECTED> {
    type NeighborsDirected = Neighbors<'v>;

    #[inline]
    fn neighbors_directed(self, index: usize, direction: Direction) -> Neighbors<'v> {
        match direction {
            Direction::Outgoing => self.neighbors(index),
            Direction::Incoming => Neighbors(self.backward().row(index).iter()),
        }
    }
}

impl<'v, W: Copy, const DIRECTED: bool> IntoEdgeReferences for &'v View<'_, W, DIRECTED> {
    type EdgeRef = EdgeReference<'v, W>;
    type EdgeReferences = AllEdges<'v, W, DIRECTED>;

    fn edge_references(self) -> Self::EdgeReferences {
        AllEdges {
            view: self,
            source: 0,
            positions: 0..self.forward.items.len(),
        }
    }
}

impl<'v, W: Copy, const DIRECTED: bool> IntoEdges for &'v View<'_, W, DIRECTED> {
    type Edges = Outgoing<'v, W, DIRECTED>;

    #[inline]
    fn edges(self, index: usize) -> Self::Edges {
        let positions = self.positions(index);
        Outgoing {
            view: self,
            source: index,
            position: positions.start,
            sinks: self.forward.items[positions].iter(),
        }
    }
}

impl<'v, W: Copy, const DIRECTED: bool> IntoEdgesDirected for &'v View<'_, W, DIRECTED> {
    type EdgesDirected = Incident<'v, W, DIRECTED>;

    #[inline]
    fn edges_directed(self, index: usize, direction: Direction) -> Self::EdgesDirected {
        match direction {
            Direction::Outgoing => Incident::Outgoing(self.edges(index)),
            Direction::Incoming => Incident::Incoming {
                weights: &self.weights,
                target: index,
                sources: (self.incoming.get_or_init(|| self.incoming_rows()))
                    .row(index)
                    .iter(),
            },
        }
    }
}

/// An edge, as petgraph's algorithms see it.
#[derive(Clone, Copy, Debug)]
pub struct EdgeReference<'v, W> {
    source: usize,
    target: usize,
    id: usize,
    weight: &'v W,
}

impl<W: Copy> EdgeRef for EdgeReference<'_, W> {
    type NodeId = usize;
    type EdgeId = usize;
    type Weight = W;

    fn source(&self) -> usize {
        self.source
    }

    fn target(&self) -> usize {
        self.target
    }

    fn weight(&self) -> &W {
        self.weight
    }

    fn id(&self) -> usize {
        self.id
    }
}

impl<'v, W> EdgeReference<'v, W> {
    /// The edge's weight. This spares a cost function the import of `EdgeRef`, as on petgraph's own `Graph`.
    #[inline]
    pub fn weight(&self) -> &'v W {
        self.weight
    }

    #[inline]
    fn new(source: usize, target: usize, id: usize, weights: &'v [W]) -> Self {
        let weight = &weights[id];
        Self {
            source,
            target,
            id,
            weight,
        }
    }
}

/// The indexes in one row.
#[derive(Clone)]
pub struct Neighbors<'v>(slice::Iter<'v, u32>);

impl Iterator for Neighbors<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        self.0.next().map(|&index| index as usize)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

/// The edges that leave one node.
#[derive(Clone)]
pub struct Outgoing<'v, W, const DIRECTED: bool> {
    view: &'v View<'v, W, DIRECTED>,
    source: usize,
    /// Where the next of `sinks` is in the view's `forward`.
    position: usize,
    sinks: slice::Iter<'v, u32>,
}

impl<'v, W, const DIRECTED: bool> Iterator for Outgoing<'v, W, DIRECTED> {
    type Item = EdgeReference<'v, W>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        let (target, id) = (*self.sinks.next()? as usize, self.view.id_at(self.position));
        self.position += 1;
        Some(EdgeReference::new(
            self.source,
            target,
            id,
            &self.view.weights,
        ))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.sinks.size_hint()
    }
}

/// The edges that leave one node, or those that reach it.
#[derive(Clone)]
pub enum Incident<'v, W, const DIRECTED: bool> {
    Outgoing(Outgoing<'v, W, DIRECTED>),
    Incoming {
        weights: &'v [W],
        target: usize,
        sources: slice::Iter<'v, (u32, u32)>,
    },
}

impl<'v, W, const DIRECTED: bool> Iterator for Incident<'v, W, DIRECTED> {
    type Item = EdgeReference<'v, W>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Outgoing(edges) => edges.next(),
            Self::Incoming {
                weights,
                target,
                sources,
            } => {
                let &(source, id) = sources.next()?;
                Some(EdgeReference::new(
                    source as usize,
                    *target,
                    id as usize,
                    weights,
                ))
            }
        }
    }
}

/// Every edge once. An undirected edge comes from the end that has the lower index.
#[derive(Clone)]
pub struct AllEdges<'v, W, const DIRECTED: bool> {
    view: &'v View<'v, W, DIRECTED>,
    /// The source of the last edge, from which the next one's is sought.
    source: usize,
    positions: Range<usize>,
}

impl<'v, W, const DIRECTED: bool> Iterator for AllEdges<'v, W, DIRECTED> {
    type Item = EdgeReference<'v, W>;

    fn next(&mut self) -> Option<Self::Item> {
        let view = self.view;
        self.positions.find_map(|position| {
            while view.positions(self.source).end <= position {
                self.source += 1;
            }
            let (target, id) = (view.forward.items[position] as usize, view.id_at(position));
            (DIRECTED || self.source <= target)
                .then(|| EdgeReference::new(self.source, target, id, &view.weights))
        })
    }
}
