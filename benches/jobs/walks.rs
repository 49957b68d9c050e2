//! Loading a graph by name, searching it breadth first, summing its lists, and finding every node's sources.

use girl::{Graph, Layout, Value, View, girl};
use girl_benches::timed;
use petgraph::Direction::Incoming;
use petgraph::csr::Csr;
use petgraph::graph::{DiGraph, NodeIndex};

use crate::by_hand::{self, Names};
use crate::graphs::{EdgeList, load_in_bulk};
use crate::table::{best_of, head, row};
use crate::{LAYOUTS, beside, checked, figure};

/// The link is node 1, so our numbers are this far above the peers'.
const FIRST_NODE: usize = 2;

fn load_in_a_loop(pairs: &[(&str, &str)], layout: Layout) -> girl::Result<Graph> {
    let mut g = Graph::with_layout(layout);
    girl! { g; DEFINE to; }
    for &(source, sink) in pairs {
        let (a, b) = (g.define(source)?, g.define(sink)?);
        girl! { g; a to b; }
    }
    Ok(g)
}

fn load_petgraph(pairs: &[(&str, &str)]) -> (Names, DiGraph<(), ()>) {
    let (mut names, mut graph) = (Names::default(), DiGraph::new());
    for &(source, sink) in pairs {
        let source = names.number(source, || _ = graph.add_node(()));
        let sink = names.number(sink, || _ = graph.add_node(()));
        graph.add_edge(source.into(), sink.into(), ());
    }
    (names, graph)
}

fn csr_of(mut edges: Vec<(u32, u32)>) -> Csr {
    edges.sort_unstable();
    Csr::from_sorted_edges(&edges).expect("they are sorted and distinct")
}

fn load_csr(pairs: &[(&str, &str)]) -> (Names, Csr) {
    let mut names = Names::default();
    let numbered =
        |&(source, sink): &(&str, &str)| (names.number(source, || ()), names.number(sink, || ()));
    let edges = pairs.iter().map(numbered).collect();
    (names, csr_of(edges))
}

fn number(node: Value) -> usize {
    node.as_node().expect("the graph holds only nodes").number() as usize
}

/// The sum of the distances from `start` to all that it reaches. `index` must be below `size`.
#[inline(never)]
fn search<N: Copy, I: Iterator<Item = N>>(
    (start, size): (N, usize),
    index: impl Fn(N) -> usize,
    sinks: impl Fn(N) -> I,
) -> usize {
    let (mut distances, mut queue) = (
        vec![u32::MAX; size],
        std::collections::VecDeque::from([start]),
    );
    let mut total = 0;
    distances[index(start)] = 0;
    while let Some(node) = queue.pop_front() {
        let distance = distances[index(node)];
        total += distance as usize;
        for sink in sinks(node) {
            if distances[index(sink)] == u32::MAX {
                distances[index(sink)] = distance + 1;
                queue.push_back(sink);
            }
        }
    }
    total
}

/// The sum of the numbers on every node's list.
#[inline(never)]
fn sum<N, I: Iterator<Item = usize>>(
    nodes: impl Iterator<Item = N>,
    list: impl Fn(N) -> I,
) -> usize {
    nodes.map(|node| list(node).sum::<usize>()).sum()
}

/// [`sum`], with `for` loops.
#[inline(never)]
fn sum_in_loops<N, I: Iterator<Item = usize>>(
    nodes: impl Iterator<Item = N>,
    list: impl Fn(N) -> I,
) -> usize {
    let mut total = 0;
    for node in nodes {
        for number in list(node) {
            total += number;
        }
    }
    total
}

fn widened(list: &[u32]) -> impl Iterator<Item = usize> {
    list.iter().map(|&it| it as usize)
}

fn print(name: &str, [hand, others @ ..]: [f64; 6]) {
    let cell = |time: f64| {
        if time.is_finite() {
            beside(time, hand)
        } else {
            String::new()
        }
    };
    row(name, [figure(hand)].into_iter().chain(others.map(cell)));
}

fn loads(pairs: &[(&str, &str)], lists: &by_hand::Lists, rounds: usize) {
    // What was loaded is checked and dropped after the clock has stopped.
    fn time<T>(load: impl FnOnce() -> T, is_right: impl FnOnce(T) -> bool) -> f64 {
        let (loaded, time) = timed(load);
        assert!(is_right(loaded), "a wrong graph");
        time / 1e6
    }
    let has_the_lists = |g: Graph| {
        let (to, nodes) = (g.node("to").expect("it was defined"), g.nodes().skip(1));
        let list = |node| g.list(node, to).map(|sink| number(sink) - FIRST_NODE);
        g.len() == pairs.len()
            && nodes
                .zip(lists)
                .all(|(node, it)| list(node).eq(widened(it)))
    };
    let in_a_loop = |layout| {
        time(
            || load_in_a_loop(pairs, layout),
            |g| g.is_ok_and(has_the_lists),
        )
    };
    let in_bulk = |layout| {
        time(
            || load_in_bulk(pairs, layout),
            |g| g.is_ok_and(|it| has_the_lists(it.0)),
        )
    };
    let [
        hand,
        unpacked,
        packed,
        bulk_unpacked,
        bulk_packed,
        graph,
        csr,
    ] = best_of(
        rounds,
        [
            &mut || time(|| by_hand::load(pairs), |it| it.1 == *lists),
            &mut || in_a_loop(LAYOUTS[0]),
            &mut || in_a_loop(LAYOUTS[1]),
            &mut || in_bulk(LAYOUTS[0]),
            &mut || in_bulk(LAYOUTS[1]),
            &mut || {
                time(
                    || load_petgraph(pairs),
                    |it| it.1.edge_count() == pairs.len(),
                )
            },
            &mut || time(|| load_csr(pairs), |it| it.1.edge_count() == pairs.len()),
        ],
    );
    let none = f64::INFINITY;
    print(
        "load in a loop",
        [hand, unpacked, packed, none, graph, none],
    );
    print(
        "load in bulk",
        [hand, bulk_unpacked, bulk_packed, none, none, csr],
    );
}

pub fn run(edges: &EdgeList, rounds: usize) {
    let pairs = edges.pairs();
    let (lists, graph, csr) = (
        by_hand::load(&pairs).1,
        load_petgraph(&pairs).1,
        load_csr(&pairs).1,
    );
    let graphs = LAYOUTS.map(|layout| load_in_a_loop(&pairs, layout).expect("it fits"));
    let (to, nodes) = (graphs[0].node("to").expect("it was defined"), lists.len());
    // A view leaves an index behind, which the job of finding sources must build for itself.
    let viewed = graphs[0].clone();
    let view = viewed.view(to);
    let title = format!("{}, {} edges, ms", edges.title, pairs.len());
    head(
        &title,
        &["by hand", "unpacked", "packed", "view", "petgraph", "`Csr`"],
    );
    loads(&pairs, &lists, rounds);

    // The walks are much shorter than the loads, and so need more rounds.
    let rounds = 3 * rounds;
    let in_lists = |node: usize| widened(&lists[node]);
    let in_graph = |node: usize| graph.neighbors(NodeIndex::new(node)).map(NodeIndex::index);
    let in_csr = |node: usize| widened(csr.neighbors_slice(node as u32));
    let expected = search((0, nodes), |it| it, in_lists);
    let ours = |g: &Graph| {
        let start = (
            g.node(pairs[0].0).expect("it was defined"),
            nodes + FIRST_NODE,
        );
        checked(expected, || search(start, number, |node| g.list(node, to)))
    };
    let times = best_of(
        rounds,
        [
            &mut || {
                checked(expected, || {
                    search(
                        (0, nodes),
                        |it| it as usize,
                        |it: u32| lists[it as usize].iter().copied(),
                    )
                })
            },
            &mut || ours(&graphs[0]),
            &mut || ours(&graphs[1]),
            &mut || {
                checked(expected, || {
                    search((0, nodes), |it| it, |it| view.sinks(it))
                })
            },
            &mut || checked(expected, || search((0, nodes), |it| it, in_graph)),
            &mut || checked(expected, || search((0, nodes), |it| it, in_csr)),
        ],
    );
    print("breadth-first search", times);

    let (expected, shift) = (sum(0..nodes, in_lists), FIRST_NODE * pairs.len());
    macro_rules! sums {
        ($name:literal, $sum:ident) => {
            let ours = |g: &Graph| {
                checked(expected + shift, || {
                    $sum(g.nodes(), |it| g.list(it, to).map(number))
                })
            };
            let times = best_of(
                rounds,
                [
                    &mut || checked(expected, || $sum(lists.iter(), |list| widened(list))),
                    &mut || ours(&graphs[0]),
                    &mut || ours(&graphs[1]),
                    &mut || checked(expected, || $sum(0..nodes, |it| view.sinks(it))),
                    &mut || checked(expected, || $sum(0..nodes, in_graph)),
                    &mut || checked(expected, || $sum(0..nodes, in_csr)),
                ],
            );
            print($name, times);
        };
    }
    sums!("sum every list, by `sum`", sum);
    sums!("sum every list, by `for`", sum_in_loops);

    let by_hand = || sum(by_hand::reversed(&lists).iter(), |list| widened(list));
    let expected = by_hand();
    let ours = |g: Graph| {
        checked(expected + shift, || {
            sum(g.nodes(), |it| g.sources(to, it).map(number))
        })
    };
    let in_view = |view: View<'_>| checked(expected, || sum(0..nodes, |it| view.sources(it)));
    let incoming = |node| {
        graph
            .neighbors_directed(NodeIndex::new(node), Incoming)
            .map(NodeIndex::index)
    };
    let in_reversed_csr = || {
        let turned =
            (0..nodes).flat_map(|from| in_csr(from).map(move |to| (to as u32, from as u32)));
        let csr = csr_of(turned.collect());
        sum(0..csr.node_count() as u32, |node| {
            widened(csr.neighbors_slice(node))
        })
    };
    let times = best_of(
        rounds / 3,
        [
            &mut || checked(expected, by_hand),
            &mut || ours(graphs[0].clone()),
            &mut || ours(graphs[1].clone()),
            &mut || in_view(view.clone()),
            &mut || checked(expected, || sum(0..nodes, incoming)),
            &mut || checked(expected, in_reversed_csr),
        ],
    );
    print("every node's sources", times);

    let build = |g: Graph| checked(nodes, || g.view(to).node_count());
    let times = best_of(
        rounds / 3,
        [&mut || build(graphs[0].clone()), &mut || {
            build(graphs[1].clone())
        }],
    );
    let cells = [String::new()].into_iter().chain(times.map(figure));
    row("build the view", cells.chain([const { String::new() }; 3]));
}
