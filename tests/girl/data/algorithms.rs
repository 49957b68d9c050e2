//! petgraph's algorithms on a view, against the same calls on petgraph's own `Graph`.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use girl::{Graph, Layout, View, girl};
use petgraph::Direction::{Incoming, Outgoing};
use petgraph::algo::{self, dominators};
use petgraph::data::Element;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{EdgeRef, GraphProp, IntoEdgeReferences, IntoEdgesDirected};

type Twin<Ty> = petgraph::Graph<(), f64, Ty>;

/// A multigraph with loops and lone nodes, or for an odd seed one with no cycle. Sums of its weights are exact.
fn random_graph(seed: u64) -> DiGraph<(), f64> {
    let (mut random, mut graph) = (Rng::with_seed(seed), DiGraph::new());
    let mut nodes = Vec::from_iter((0..random.usize(2..25)).map(|_| graph.add_node(())));
    random.shuffle(&mut nodes);
    for _ in 0..random.usize(..4 * nodes.len()) {
        let [from, to] = [(); 2].map(|()| random.usize(..nodes.len()));
        if seed.is_multiple_of(2) || from < to {
            for _ in 0..random.usize(1..3) {
                graph.add_edge(nodes[from], nodes[to], f64::from(random.u8(..40)) / 4.0);
            }
        }
    }
    graph
}

fn triples<E: EdgeRef<Weight = f64>>(
    edges: impl Iterator<Item = E>,
    index: impl Fn(E::NodeId) -> usize,
) -> Vec<(usize, usize, u64)> {
    let triple = |it: E| {
        (
            index(it.source()),
            index(it.target()),
            it.weight().to_bits(),
        )
    };
    let mut triples = Vec::from_iter(edges.map(triple));
    triples.sort_unstable();
    triples
}

fn sets<N>(groups: Vec<Vec<N>>, index: impl Fn(N) -> usize) -> BTreeSet<BTreeSet<usize>> {
    (groups
        .into_iter()
        .map(|group| group.into_iter().map(&index).collect()))
    .collect()
}

fn forest<N>(elements: impl Iterator<Item = Element<N, f64>>) -> (usize, f64) {
    elements.fold((0, 0.0), |(edges, total), element| match element {
        Element::Edge { weight, .. } => (edges + 1, total + weight),
        Element::Node { .. } => (edges, total),
    })
}

/// What holds for every kind of view. Node `n` of the view is node `n` of the twin.
fn assert_agree<'g, const DIRECTED: bool, Ty: petgraph::EdgeType>(
    view: &View<'g, f64, DIRECTED>,
    twin: &Twin<Ty>,
) where
    View<'g, f64, DIRECTED>: GraphProp<EdgeType = Ty, NodeId = usize, EdgeId = usize>,
{
    assert_eq!(
        (view.node_count(), view.edge_count()),
        (twin.node_count(), twin.edge_count())
    );
    let mut ids = Vec::from_iter(view.edge_references().map(|edge| edge.id()));
    ids.sort_unstable();
    assert!(ids.into_iter().eq(0..twin.edge_count()));
    let copy = view.to_petgraph();
    assert!(algo::is_isomorphic(view, &copy));

    for (node, in_twin) in twin.node_indices().enumerate() {
        assert_eq!(copy[in_twin], view.value(node));
        for direction in [Outgoing, Incoming] {
            let expected = triples(twin.edges_directed(in_twin, direction), NodeIndex::index);
            assert_eq!(
                triples(view.edges_directed(node, direction), |it| it),
                expected
            );
            assert_eq!(
                triples(copy.edges_directed(in_twin, direction), NodeIndex::index),
                expected
            );
        }
        let edges = view
            .edges_directed(node, Outgoing)
            .map(|it| (it.target(), *it.weight()));
        assert!(view.sinks(node).zip(view.weights(node)).eq(edges));

        let expected = algo::dijkstra(twin, in_twin, None, |it| *it.weight());
        let expected = BTreeMap::from_iter(expected.iter().map(|(to, &far)| (to.index(), far)));
        let found = algo::dijkstra(view, node, None, |it| *it.weight());
        assert_eq!(BTreeMap::from_iter(found), expected);

        let found = algo::astar(view, node, |it| it == 0, |it| *it.weight(), |_| 0.0);
        let expected = algo::astar(
            twin,
            in_twin,
            |it| it.index() == 0,
            |it| *it.weight(),
            |_| 0.0,
        );
        assert_eq!(found.as_ref().map(|it| it.0), expected.map(|it| it.0));
        if let Some((length, path)) = found {
            let step = |pair: &[usize]| {
                let parallel =
                    twin.edges_connecting(NodeIndex::new(pair[0]), NodeIndex::new(pair[1]));
                parallel
                    .map(|it| *it.weight())
                    .fold(f64::INFINITY, f64::min)
            };
            assert_eq!(path.windows(2).map(step).sum::<f64>(), length);
        }

        let found = dominators::simple_fast(view, 0).immediate_dominator(node);
        let expected =
            dominators::simple_fast(twin, NodeIndex::new(0)).immediate_dominator(in_twin);
        assert_eq!(found, expected.map(NodeIndex::index));
    }

    let components = sets(algo::tarjan_scc(twin), NodeIndex::index);
    assert_eq!(sets(algo::tarjan_scc(view), |it| it), components);
    assert_eq!(sets(algo::kosaraju_scc(view), |it| it), components);
    assert_eq!(
        forest(algo::min_spanning_tree(view)),
        forest(algo::min_spanning_tree(twin))
    );
}

fn assert_directed_agree(view: &View<'_, f64>, twin: &DiGraph<(), f64>) {
    assert_agree(view, twin);
    let order = algo::toposort(view, None);
    assert_eq!(order.is_ok(), algo::toposort(twin, None).is_ok());
    if let Ok(order) = order {
        let rank = |node: NodeIndex| order.iter().position(|&it| it == node.index()).unwrap();
        assert_eq!(order.len(), twin.node_count());
        assert!(
            twin.edge_references()
                .all(|it| rank(it.source()) < rank(it.target()))
        );
    }
    // A flow meets an edge from both its ends, and must know it by one id.
    let flow = algo::ford_fulkerson(twin, NodeIndex::new(0), NodeIndex::new(1)).0;
    assert_eq!(algo::ford_fulkerson(view, 0, 1).0, flow);
}

#[test]
fn algorithms_agree_on_every_kind_of_view() -> girl::Result<()> {
    for seed in 0..24 {
        let (mut twin, mut random) = (random_graph(seed), Rng::with_seed(seed));
        let mut g = Graph::with_layout([Layout::Unpacked, Layout::Packed][random.usize(..2)]);
        girl! { g; DEFINE road, rail, toll, km; }
        let nodes = g.add_petgraph(
            &twin,
            |g, ()| g.new_node(),
            |g, from, to, length| {
                let link = [road, rail][random.usize(..2)];
                g.append(from, link, "no edge, and so in need of no weight")?;
                g.append_with(from, link, to, [(toll, &1.0), (km, length)])
            },
        )?;
        let (joined, all) = (g.view([rail, road]), || nodes.iter().copied());
        let view = joined.clone().including(all());
        assert_directed_agree(&view.clone().weighted(km)?, &twin);

        // Weights may come before or after any other step.
        let both_ways = twin.clone().into_edge_type::<petgraph::Undirected>();
        assert_agree(&view.clone().weighted(km)?.undirected(), &both_ways);
        let late = joined.clone().reversed().undirected().including(all());
        assert_agree(&late.weighted(toll)?.weighted(km)?, &both_ways);
        twin.reverse();
        assert_directed_agree(&view.reversed().weighted(km)?, &twin);
        assert_directed_agree(&joined.weighted(km)?.reversed().including(all()), &twin);
    }
    Ok(())
}

#[test]
fn a_bad_weight_names_its_edge() -> girl::Result<()> {
    let mut g = Graph::new();
    girl! { g; DEFINE oslo, voss, rail, km; oslo rail voss; }
    let problem = |g: &Graph| g.view(rail).weighted(km).unwrap_err().to_string();
    assert_eq!(
        problem(&g),
        "the weight `km` of the edge `oslo rail voss` is missing"
    );
    for (weight, ending) in [
        (g.value("far")?, "is a text, not a number"),
        (oslo, "is a node, not a number"),
        (i64::MAX.into(), "is an integer that no f64 equals"),
    ] {
        g.set_attribute(oslo, rail, 1, km, weight)?;
        assert!(problem(&g).ends_with(ending), "{}", problem(&g));
    }
    g.set_attribute(oslo, rail, 1, km, 385)?;
    assert!(g.view(rail).weighted(km)?.weights(0).eq([385.0]));
    Ok(())
}

#[test]
fn a_failed_conversion_adds_nothing() {
    let mut twin = DiGraph::new();
    let node = twin.add_node("oslo");
    twin.extend_with_edges([(node, node, 1.0), (node, node, f64::NAN)]);
    let mut g = Graph::new();
    girl! { g; DEFINE rail, km; }
    let added = g.add_petgraph(
        &twin,
        |g, name| g.define(name),
        |g, from, to, length| g.append_with(from, rail, to, [(km, length)]),
    );
    assert!(added.is_err() && g.is_empty() && g.node("oslo").is_none());
}
