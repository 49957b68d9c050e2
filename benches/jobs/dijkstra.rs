//! petgraph's Dijkstra on a built view, beside the same call on petgraph's own `Graph`.

use fastrand::Rng;
use girl::Graph;
use girl_benches::timed;
use petgraph::algo::dijkstra;
use petgraph::graph::NodeIndex;

use crate::graphs::{self, EdgeList};
use crate::table::{best_of, head, row};
use crate::{beside, checked, figure};

/// Roads between neighbours on a square, both ways.
fn grid(side: usize) -> EdgeList {
    let roads = (0..side * side).flat_map(|here| {
        let east = Some(here + 1).filter(|next| next % side != 0);
        let south = Some(here + side).filter(|&next| next < side * side);
        (east.into_iter().chain(south)).map(move |next| format!("{here},{next}\n{next},{here}\n"))
    });
    let (title, text) = ("grid".to_owned(), roads.collect());
    EdgeList { title, text }
}

/// How many nodes were reached, and the sum of their distances, which is exact because the weights are whole.
fn summary<'a>(distances: impl ExactSizeIterator<Item = &'a f64>) -> (usize, f64) {
    (distances.len(), distances.sum())
}

fn compare(edges: &EdgeList, rounds: usize) -> girl::Result<()> {
    let (mut g, mut random) = (Graph::new(), Rng::with_seed(1959));
    let (road, km) = (g.define("road")?, g.define("km")?);
    for (from, to) in edges.pairs() {
        let (from, to) = (g.define(from)?, g.define(to)?);
        g.append_with(from, road, to, [(km, random.u32(1..1000))])?;
    }
    let (view, building) = timed(|| g.view(road).weighted(km));
    let view = view?;
    // The copy has each node's edges side by side, which is the best case for a `Graph`.
    let graph = view.to_petgraph();
    macro_rules! both {
        ($name:literal, $view:expr, $graph:expr) => {
            let (view, graph) = (&$view, &$graph);
            let ours = || summary(dijkstra(view, 0, None, |it| *it.weight()).values());
            let peers =
                || summary(dijkstra(graph, NodeIndex::new(0), None, |it| *it.weight()).values());
            let expected = peers();
            let [peer, time] = best_of(
                rounds,
                [&mut || checked(expected, peers), &mut || {
                    checked(expected, ours)
                }],
            );
            let name = format!("{}, {} edges, {}", edges.title, view.edge_count(), $name);
            row(
                &name,
                [figure(peer), beside(time, peer), figure(building / 1e6)],
            );
        };
    }
    both!("directed", view, graph);
    let view = view.undirected();
    both!("undirected", view, view.to_petgraph());
    Ok(())
}

pub fn run() {
    head(
        "Dijkstra from one node, ms",
        &[
            "petgraph's `Graph`",
            "view",
            "first build of the directed view",
        ],
    );
    let made = [(graphs::rmat(17, 1_000_000), 11), (grid(500), 11)];
    let read = graphs::air_routes().map(|routes| (routes, 101));
    for (edges, rounds) in made.into_iter().chain(read) {
        compare(&edges, rounds).expect("it fits, and every edge has a weight");
    }
}
