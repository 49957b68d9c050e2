//! A closure and two three-way joins on WordNet's nouns, beside ascent.
//!
//! Each side starts with its facts loaded and no index, and ends with every row in a `Vec` of numbers.

#[path = "../../examples/wordnet/data.rs"]
mod data;

use std::path::Path;

use ascent::ascent;
use girl::{Graph, Layout, Rows, Value, query};
use girl_benches::timed;

use crate::table::{best_of, head, row};
use crate::{THREADS, on_two_threads};
use data::Synset;

const ANCESTOR_PAIRS: usize = 743_241;
/// From a member to its group.
const MEMBER_OF: &str = "#m";

type Pairs = Vec<(u32, u32)>;

ascent! {
    struct AncestorsFromBelow;
    relation is_a(u32, u32);
    relation rows(u32, u32);
    rows(x, y) <-- is_a(x, y);
    rows(x, z) <-- rows(x, y), is_a(y, z);
}

ascent! {
    struct AncestorsFromAbove;
    relation is_a(u32, u32);
    relation rows(u32, u32);
    rows(x, y) <-- is_a(x, y);
    rows(x, z) <-- is_a(x, y), rows(y, z);
}

ascent! {
    struct Siblings;
    relation is_a(u32, u32);
    relation member_of(u32, u32);
    relation rows(u32, u32, u32, u32);
    rows(a, group, kind, b) <-- member_of(a, group), is_a(a, kind), is_a(b, kind);
}

ascent! {
    struct ThreeUp;
    relation is_a(u32, u32);
    relation rows(u32, u32, u32, u32);
    rows(a, b, c, d) <-- is_a(a, b), is_a(b, c), is_a(c, d);
}

/// Every pointer of every noun, with both kinds of hypernym as `is_a`. Nodes are numbered as `synsets`, from 1.
fn load(synsets: &[Synset], layout: Layout) -> girl::Result<Graph> {
    let mut g = Graph::with_layout(layout);
    let nodes = synsets
        .iter()
        .map(|it| g.define(&it.name))
        .collect::<girl::Result<Vec<_>>>()?;
    for (synset, &source) in synsets.iter().zip(&nodes).filter(|it| it.0.is_noun) {
        for (symbol, target) in &synset.pointers {
            let is_hypernym = data::HYPERNYMS.contains(&symbol.as_str());
            let link = g.define(if is_hypernym { "is_a" } else { symbol })?;
            g.append(source, link, nodes[*target])?;
        }
    }
    Ok(g)
}

fn number(value: Value) -> u32 {
    value.as_node().map_or(0, |node| node.number())
}

fn ancestors(g: &Graph) -> Rows<'_, (Value, Value)> {
    query!(g; ?x {g.node("is_a").unwrap()}+ ?y)
}

fn siblings(g: &Graph) -> Rows<'_, (Value, Value, Value, Value)> {
    let [is_a, member_of] = ["is_a", MEMBER_OF].map(|name| g.node(name).unwrap());
    query!(g; ?a member_of ?group, ?a is_a ?kind, ?b is_a ?kind)
}

fn three_up(g: &Graph) -> Rows<'_, (Value, Value, Value, Value)> {
    let is_a = g.node("is_a").unwrap();
    query!(g; ?a is_a ?b, ?b is_a ?c, ?c is_a ?d)
}

/// Times one ascent program, and gives its rows.
macro_rules! peer {
    ($program:ident { $($relation:ident),* }) => {
        &|| {
            let mut program = $program { $($relation: $relation.clone(),)* ..Default::default() };
            let time = timed(|| program.run()).1;
            (program.rows, time)
        }
    };
}

/// Prints a row, with the faster of `peers`. Every run must give the same set of rows.
fn compare<T: Ord>(
    name: &str,
    graphs: &[Graph; 2],
    ours: impl Fn(&Graph) -> Vec<T>,
    peers: &[&dyn Fn() -> (Vec<T>, f64)],
) -> usize {
    let mut expected = peers[0]().0;
    expected.sort_unstable();
    let checked = |(mut rows, time): (Vec<T>, f64)| {
        rows.sort_unstable();
        assert!(rows == expected, "{name}: the rows differ");
        time / 1e6
    };
    let cold = |graph: &Graph| {
        let graph = graph.clone();
        checked(timed(|| ours(&graph)))
    };
    let [theirs, unpacked, packed] = best_of(
        7,
        [
            &mut || {
                peers
                    .iter()
                    .map(|peer| checked(peer()))
                    .fold(f64::INFINITY, f64::min)
            },
            &mut || cold(&graphs[0]),
            &mut || cold(&graphs[1]),
        ],
    );
    let beside = |time: f64| format!("{time:.1} ({:.1}×)", theirs / time);
    row(
        name,
        [
            expected.len().to_string(),
            format!("{theirs:.1}"),
            beside(unpacked),
            beside(packed),
        ],
    );
    expected.len()
}

pub fn run() {
    let synsets = data::read(Path::new(data::DEBIAN_FOLDER)).expect("wordnet-base is installed");
    let graphs =
        [Layout::Unpacked, Layout::Packed].map(|it| load(&synsets, it).expect("WordNet fits"));
    let pairs = |name| -> Pairs {
        let link = graphs[0].node(name);
        let triples = graphs[0].triples().filter(|it| Some(it.1) == link);
        triples
            .map(|(source, _, sink)| (number(source), number(sink)))
            .collect()
    };
    let (is_a, member_of) = (pairs("is_a"), pairs(MEMBER_OF));
    let numbers = |(a, b, c, d)| (number(a), number(b), number(c), number(d));

    head(
        "WordNet, indexes included, ms",
        &["rows", "ascent", "unpacked", "packed"],
    );
    let found = compare(
        "ancestors",
        &graphs,
        |g| ancestors(g).map(|(x, y)| (number(x), number(y))).collect(),
        &[
            peer!(AncestorsFromBelow { is_a }),
            peer!(AncestorsFromAbove { is_a }),
        ],
    );
    assert_eq!(found, ANCESTOR_PAIRS);
    compare(
        "siblings of members",
        &graphs,
        |g| siblings(g).map(numbers).collect(),
        &[peer!(Siblings { is_a, member_of })],
    );
    compare(
        "three steps up",
        &graphs,
        |g| three_up(g).map(numbers).collect(),
        &[peer!(ThreeUp { is_a })],
    );

    head("WordNet, indexes built, ms", &THREADS);
    on_two_threads("ancestors", || ancestors(&graphs[0]));
    on_two_threads("siblings of members", || siblings(&graphs[0]));
    on_two_threads("three steps up", || three_up(&graphs[0]));
}
