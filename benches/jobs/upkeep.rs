//! What membership and the indexes cost: adding only what is absent, bytes, and a query after every write.

use std::collections::HashSet;

use fastrand::Rng;
use girl::{Graph, Layout, Value, girl, query};

use crate::table::{best_of, head, row};
use crate::{LAYOUTS, beside, checked, figure};

fn with_nodes(layout: Layout, count: usize) -> (Graph, Vec<Value>) {
    let mut g = Graph::with_layout(layout);
    let nodes = Vec::from_iter((0..count).map(|_| g.new_node().expect("it fits")));
    (g, nodes)
}

pub fn add_if_absent() {
    head(
        "add if absent, ns each",
        &["hashbrown", "unpacked", "packed", "std's `HashSet`"],
    );
    for (count, rounds) in [(40_000, 31), (1_000_000, 7)] {
        // Drawn at random from as many nodes as there are draws, so over a third are there already.
        let (mut random, nodes) = (Rng::with_seed(1973), with_nodes(LAYOUTS[0], count).1);
        let drawn = Vec::from_iter((0..count).map(|_| nodes[random.usize(..count)]));
        let numbers = Vec::from_iter(drawn.iter().filter_map(|it| Some(it.as_node()?.number())));
        let distinct = HashSet::<&u32>::from_iter(&numbers).len();
        let ours = |layout| {
            let mut g = with_nodes(layout, count).0;
            girl! { g; DEFINE group, member; }
            checked(distinct, || {
                for &n in &drawn {
                    girl! { g; group member :n / /continue n; }
                }
                g.len()
            })
        };
        macro_rules! in_a {
            ($set:ty) => {
                &mut || {
                    let mut set = <$set>::default();
                    checked(distinct, || {
                        numbers.iter().filter(|&&n| set.insert(n)).count()
                    })
                }
            };
        }
        let [fastest, others @ ..] = best_of(
            rounds,
            [
                in_a!(hashbrown::HashSet<u32, foldhash::fast::RandomState>),
                &mut || ours(LAYOUTS[0]),
                &mut || ours(LAYOUTS[1]),
                in_a!(HashSet<u32>),
            ],
        )
        .map(|time| time * 1e6 / count as f64);
        let cells = [figure(fastest)]
            .into_iter()
            .chain(others.map(|it| beside(it, fastest)));
        row(&format!("{count} times"), cells);
    }
}

/// A graph in which every node has `length` sinks and as many sources, or else `length` of as many numbers.
fn regular(
    layout: Layout,
    triples: usize,
    length: usize,
    of_numbers: bool,
) -> (Graph, Vec<Value>, Value) {
    let (mut g, mut nodes) = with_nodes(layout, triples / length);
    let to = g.new_node().expect("it fits");
    Rng::with_seed(1973).shuffle(&mut nodes);
    let triple = |at: usize| {
        let sink = (at / length + 1 + at % length) % nodes.len();
        (
            nodes[at / length],
            to,
            if of_numbers {
                (sink as i64).into()
            } else {
                nodes[sink]
            },
        )
    };
    g.append_all((0..triples).map(triple)).expect("it fits");
    (g, nodes, to)
}

pub fn index_bytes() {
    const TRIPLES: usize = 4_000_000;
    head(
        "bytes a triple",
        &["the link's sources", "by source", "by sink"],
    );
    for (name, length, of_numbers) in [
        ("lists of 16 nodes", 16, false),
        ("lists of one node", 1, false),
        ("lists of 16 numbers", 16, true),
        ("lists of one number", 1, true),
    ] {
        let (g, nodes, to) = regular(Layout::Packed, TRIPLES, length, of_numbers);
        let mut before = g.stats().bytes;
        let mut growth = |is_right: bool| {
            assert!(is_right, "a wrong answer");
            let now = g.stats().bytes;
            format!(
                "{:.1}",
                (now - std::mem::replace(&mut before, now)) as f64 / TRIPLES as f64
            )
        };
        let (a, b) = (nodes[0], nodes[nodes.len() / 2]);
        let sink = g.first(a, to).expect("every node has a list");
        let cells = [
            growth(query!(g; ?a to ?).count() == nodes.len()),
            growth(query!(g; a to ?x, NOT (b to ?x)).count() == length),
            growth(g.sources(to, sink).count() == length),
        ];
        row(name, cells);
    }
}

pub fn query_after_each_write() {
    const WRITES: usize = 300_000;
    const SIZES: [usize; 3] = [160_000, 1_600_000, 16_000_000];
    head("a write and a query, µs", &["160k triples", "1.6M", "16M"]);
    for (layout, is_hub) in LAYOUTS.into_iter().flat_map(|it| [(it, false), (it, true)]) {
        let time = |triples: usize| {
            let (mut g, nodes, to) = regular(layout, triples, 16, false);
            let hub = g.new_node().expect("it fits");
            if is_hub {
                let edges = nodes.iter().flat_map(|&it| [(hub, to, it), (it, to, hub)]);
                g.append_all(edges).expect("it fits");
            }
            // Each turn moves the oldest edge of a list, and then asks through the indexes of both directions.
            let mut random = Rng::with_seed(1973);
            let mut turn = |_: &usize| {
                let [a, b] = [(); 2].map(|()| nodes[random.usize(..nodes.len())]);
                let a = if is_hub { hub } else { a };
                girl! { g; a+to-.1; a to b; }
                query!(g; ?x to b, a to ?y, ?y = b, ?x = a).count() == 1
            };
            assert!(turn(&0), "a wrong answer");
            figure(checked(WRITES, || (0..WRITES).filter(turn).count()) * 1e3 / WRITES as f64)
        };
        let place = if is_hub { "at a hub" } else { "anywhere" };
        row(&format!("{layout}, {place}"), SIZES.map(time));
    }
}
