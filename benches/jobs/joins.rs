//! Joins on skewed graphs, counted, beside hand-written loops and ascent. Ours start with no index.

use ascent::ascent;
use girl::{Graph, Rows, Value, query};
use rayon::prelude::*;

use crate::by_hand::{self, Lists};
use crate::graphs::{self, EdgeList, load_in_bulk};
use crate::table::{best_of, head, row};
use crate::{LAYOUTS, beside, checked, figure};

const ROUNDS: usize = 5;

ascent! {
    struct Triangles;
    relation to(u32, u32);
    relation rows(u32, u32, u32);
    rows(a, b, c) <-- to(a, b), to(b, c), to(a, c);
}

ascent! {
    struct TwoStepPairs;
    relation to(u32, u32);
    relation rows(u32, u32);
    rows(a, c) <-- to(a, b), to(b, c);
}

/// Counts the rows of one of those programs.
macro_rules! by_ascent {
    ($program:ident) => {
        Some(|lists: &Lists| {
            let edges = (0..)
                .zip(lists)
                .flat_map(|(a, list)| list.iter().map(move |&b| (a, b)));
            let mut program = $program {
                to: edges.collect(),
                ..Default::default()
            };
            program.run();
            program.rows.len()
        })
    };
}

type Peer = fn(&Lists) -> usize;

fn compare<T: Send>(
    (name, edges): (&str, &EdgeList),
    by_hand: Peer,
    by_ascent: Option<Peer>,
    rows: impl Fn(&Graph, Value) -> Rows<'_, T>,
) {
    let pairs = edges.pairs();
    let lists = by_hand::load(&pairs).1;
    let graphs = LAYOUTS.map(|layout| load_in_bulk(&pairs, layout).expect("it fits"));
    let expected = by_hand(&lists);
    let serial = |(g, to): (Graph, Value)| checked(expected, || rows(&g, to).count());
    let parallel =
        |(g, to): (Graph, Value)| checked(expected, || rows(&g, to).into_par_iter().count());
    let [hand, ours @ ..] = best_of(
        ROUNDS,
        [
            &mut || checked(expected, || by_hand(&lists)),
            &mut || serial(graphs[0].clone()),
            &mut || serial(graphs[1].clone()),
            &mut || parallel(graphs[0].clone()),
        ],
    );
    // It is so far behind that one round tells.
    let ascent = by_ascent.map(|count| beside(checked(expected, || count(&lists)), hand));
    let cells = [pairs.len().to_string(), expected.to_string(), figure(hand)].into_iter();
    row(
        name,
        cells
            .chain(ours.map(|time| beside(time, hand)))
            .chain([ascent.unwrap_or_default()]),
    );
}

fn triangles(g: &Graph, to: Value) -> Rows<'_, (Value, Value, Value)> {
    query!(g; ?a to ?b, ?b to ?c, ?a to ?c)
}

pub fn run() {
    let columns = [
        "edges",
        "rows",
        "by hand",
        "unpacked",
        "packed",
        "two threads",
        "ascent",
    ];
    head("joins, ms", &columns);
    let (skewed, smaller) = (graphs::rmat(14, 200_000), graphs::rmat(12, 40_000));
    compare(
        ("triangles", &skewed),
        by_hand::triangles,
        by_ascent!(Triangles),
        triangles,
    );
    compare(
        ("distinct two-step pairs", &skewed),
        by_hand::two_step_pairs,
        by_ascent!(TwoStepPairs),
        |g, to| query!(g; ?a to ?_b, ?_b to ?c),
    );
    compare(
        ("four-cliques", &skewed),
        by_hand::four_cliques,
        None,
        |g, to| query!(g; ?a to ?b, ?a to ?c, ?a to ?d, ?b to ?c, ?b to ?d, ?c to ?d),
    );
    compare(
        ("four-cycles", &smaller),
        by_hand::four_cycles,
        None,
        |g, to| query!(g; ?a to ?b, ?b to ?c, ?c to ?d, ?d to ?a),
    );
    let hub = graphs::hub(1_000_000);
    compare(
        ("triangles around a hub", &hub),
        by_hand::triangles_by_search,
        None,
        triangles,
    );
}
