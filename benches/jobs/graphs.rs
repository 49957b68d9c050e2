//! The graphs, as pairs of names. None has an edge twice, so that every contender holds the same edges.

#[path = "../../examples/wordnet/data.rs"]
#[allow(dead_code, reason = "shared with an example")]
mod wordnet;

use std::collections::HashSet;
use std::fmt::Write;
use std::{env, fs};

use fastrand::Rng;
use girl::{Graph, Layout, Value};

pub struct EdgeList {
    pub title: String,
    /// A line of `source,sink` for each edge. The names are read from here in order, as they would be from a file.
    pub text: String,
}

impl EdgeList {
    fn new(title: &str, edges: impl Iterator<Item = (String, String)>, most: usize) -> Self {
        let (mut seen, mut text) = (HashSet::new(), String::new());
        for (source, sink) in edges.filter(|edge| seen.insert(edge.clone())).take(most) {
            writeln!(text, "{source},{sink}").expect("a string takes any write");
        }
        let title = title.to_owned();
        Self { title, text }
    }

    pub fn pairs(&self) -> Vec<(&str, &str)> {
        self.text
            .lines()
            .filter_map(|it| it.split_once(','))
            .collect()
    }
}

/// The graph of `pairs` and its link, loaded in bulk. The link is node 1, and the others follow as they first appear.
pub fn load_in_bulk(pairs: &[(&str, &str)], layout: Layout) -> girl::Result<(Graph, Value)> {
    let mut g = Graph::with_layout(layout);
    let to = g.define("to")?;
    let nodes = g.define_all(pairs.iter().flat_map(|&(source, sink)| [source, sink]))?;
    g.append_all(nodes.chunks(2).map(|ends| (ends[0], to, ends[1])))?;
    Ok((g, to))
}

/// An R-MAT graph on up to 2^`scale` nodes, with the probabilities of the Graph 500 and no loops.
pub fn rmat(scale: u32, edges: usize) -> EdgeList {
    let mut random = Rng::with_seed(1973);
    let mut labels = Vec::from_iter(0..1_u32 << scale);
    random.shuffle(&mut labels);
    let edge = || {
        (0..scale).fold((0, 0), |(source, sink), _| match random.u8(..100) {
            0..57 => (2 * source, 2 * sink),
            57..76 => (2 * source, 2 * sink + 1),
            76..95 => (2 * source + 1, 2 * sink),
            _ => (2 * source + 1, 2 * sink + 1),
        })
    };
    let name = |node: usize| format!("user{}", labels[node]);
    let pairs = std::iter::repeat_with(edge).filter(|(source, sink)| source != sink);
    EdgeList::new(
        "skewed",
        pairs.map(|(source, sink)| (name(source), name(sink))),
        edges,
    )
}

/// A hub with an edge to and from each of `leaves`, which form a chain.
pub fn hub(leaves: usize) -> EdgeList {
    let of_leaf = |leaf: usize| {
        let [hub, this, next] = [0, leaf, leaf % leaves + 1].map(|node| format!("n{node}"));
        [
            (hub.clone(), this.clone()),
            (this.clone(), hub),
            (this, next),
        ]
    };
    EdgeList::new("hub", (1..=leaves).flat_map(of_leaf), usize::MAX)
}

/// The routes of Kelvin Lawrence's `air-routes-latest-edges.csv`, if `AIR_ROUTES` names that file.
pub fn air_routes() -> Option<EdgeList> {
    let Ok(path) = env::var("AIR_ROUTES") else {
        println!("\nThe air routes are left out; set AIR_ROUTES to air-routes-latest-edges.csv");
        return None;
    };
    let text = fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let routes = text
        .lines()
        .filter_map(|line| match Vec::from_iter(line.split(','))[..] {
            [_, from, to, "route", ..] => Some((from.to_owned(), to.to_owned())),
            _ => None,
        });
    Some(EdgeList::new("air routes", routes, usize::MAX))
}

/// Every pointer of WordNet, as one link.
pub fn wordnet() -> Option<EdgeList> {
    let synsets = wordnet::read(wordnet::DEBIAN_FOLDER.as_ref())
        .inspect_err(|error| println!("\nWordNet is left out; install wordnet-base ({error})"))
        .ok()?;
    let edges = synsets.iter().flat_map(|synset| {
        (synset.pointers.iter()).map(|it| (synset.name.clone(), synsets[it.1].name.clone()))
    });
    Some(EdgeList::new("WordNet", edges, usize::MAX))
}
