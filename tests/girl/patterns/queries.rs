//! `query!` in Rust.

use std::collections::BTreeSet;

use girl::{Graph, Value, girl, query, try_query};
use rayon::prelude::*;

fn shown(graph: &Graph, rows: impl IntoIterator<Item = (Value,)>) -> String {
    Vec::from_iter(rows.into_iter().map(|(it,)| graph.show(it).to_string())).join(" ")
}

#[test]
fn terms_are_variables_literals_expressions_and_sets() {
    let mut g = Graph::new();
    girl! { g;
        DEFINE tea, rum, milk, price, label;
        tea (price 3, label "leaf"); rum (price 7.5, label "cane"); milk price {-1};
    }
    let (name, drinks) = (String::from("cane"), vec![tea, milk]);
    assert_eq!(shown(&g, query!(g; ?x price 3)), "tea");
    assert_eq!(shown(&g, query!(g; ?x price -1)), "milk");
    assert_eq!(shown(&g, query!(g; ?x label name)), "rum");
    assert_eq!(shown(&g, query!(g; ?x price {g.len() - 2})), "tea");
    assert_eq!(shown(&g, query!(g; ? price ?p, ?p >= 3)), "3 7.5");
    assert_eq!(
        shown(&g, query!(g; _ label ?l, ?l < "dew", ?l != "dew")),
        "cane"
    );
    assert_eq!(shown(&g, query!(g; (..drinks) price ?p)), "3 -1");
    assert_eq!(
        shown(&g, query!(g; ?x ? (7.5 | "leaf" | "absent"))),
        "rum tea"
    );
    assert_eq!(
        shown(
            &g,
            query!(g; ?x IN (..{query!(g; ?y label ?)}), NOT (?x price 3))
        ),
        "rum"
    );
    assert_eq!(query!(g; tea price 3).count(), 1);
    assert_eq!(query!(g; tea price 3.0).count(), 0);
    assert_eq!(query!(g; "absent" = "other").count(), 0);
    assert_eq!(query!(g; ?x ?l ?).values(|(_, l)| l), [price, label]);
    assert_eq!((g.stats().texts, drinks.len()), (2, 2));
}

#[test]
fn numbers_compare_exactly() {
    let (g, odd, even) = (Graph::new(), (1_i64 << 53) + 1, (1_i64 << 53) as f64);
    assert_eq!(
        query!(g; odd > even, even < odd, -1 > -1.5, 2 <= 2.0, 2 != 2.0).count(),
        1
    );
    assert_eq!(
        query!(g; {i64::MAX} < {f64::INFINITY}, {i64::MAX} < 9223372036854775808.0).count(),
        1
    );
    assert_eq!(query!(g; (1 < "a" OR 1 >= "a")).count(), 0);
}

#[test]
fn the_empty_case_has_an_else() {
    let mut g = Graph::new();
    girl! { g; DEFINE a, b, to; a to (a, b); }
    assert!(query!(g; b to ?x).non_empty().is_none());
    assert_eq!(shown(&g, query!(g; a to ?x).non_empty().unwrap()), "a b");
    let rest: Vec<_> = query!(g; a to ?x)
        .non_empty()
        .unwrap()
        .into_par_iter()
        .collect();
    assert_eq!(rest, [(a,), (b,)]);
    let mut rows = query!(g; a to ?x);
    rows.next();
    assert_eq!(rows.into_par_iter().collect::<Vec<_>>(), [(b,)]);
}

#[test]
fn a_chain_ends_on_a_long_cycle_with_a_small_stack() {
    let walk = || {
        let mut g = Graph::packed();
        let next = g.define("next").unwrap();
        let ring = Vec::from_iter((0..50_000).map(|_| g.new_node().unwrap()));
        for (at, &node) in ring.iter().enumerate() {
            g.append(node, next, ring[(at + 1) % ring.len()]).unwrap();
        }
        // Two and a half billion rows, of which only the first are looked for.
        assert_eq!(query!(g; ?x next+ ?y).nth(1), Some((ring[0], ring[2])));
        (
            query!(g; {ring[7]} next+ ?y).count(),
            query!(g; ?x next+ {ring[7]}).count(),
        )
    };
    let thread = std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(walk);
    assert_eq!(thread.unwrap().join().unwrap(), (50_000, 50_000));
}

fn tree(size: usize) -> (Graph, Vec<Value>, Value) {
    let mut g = Graph::new();
    let nodes = Vec::from_iter((0..size).map(|at| g.define(format!("n{at}")).unwrap()));
    let up = g.define("up").unwrap();
    for at in 1..size {
        g.append(nodes[at], up, nodes[(at - 1) / 3]).unwrap();
    }
    (g, nodes, up)
}

#[test]
fn the_plan_starts_from_the_fewest_rows() {
    let (g, nodes, up) = tree(121);
    let root = nodes[0];
    assert_eq!(
        query!(g; ?c up ?b, ?b up ?a, ?a up root, ?b != ?a).plan(),
        "find ?a up n0 by link and sink: gives ?a, about 3.0 rows\n\
         intersect ?b up ?a, ?b # ?a: gives ?b, about 3.0 rows\n\
         find ?c up ?b by link and sink: gives ?c, about 3.0 rows"
    );
}

#[test]
fn large_queries_give_the_same_rows_on_many_threads() {
    let (g, nodes, up) = tree(4000);
    let threads = rayon::ThreadPoolBuilder::new()
        .num_threads(4)
        .build()
        .unwrap();
    macro_rules! same {
        ($rows:expr, $count:expr) => {
            let serial = Vec::from_iter($rows);
            assert_eq!(
                (serial.len(), BTreeSet::from_iter(&serial).len()),
                ($count, $count)
            );
            assert_eq!(
                threads.install(|| $rows.into_par_iter().collect::<Vec<_>>()),
                serial
            );
        };
    }
    same!(query!(g; ?x up ?y), 3999);
    same!(query!(g; ?x up+ ?y), 27_084);
    same!(query!(g; ?x up ?_p, ?y up ?_p), 11_997);
    same!(query!(g; (?x up ?y OR ?y up ?x), ?y up ?), 7995);
    same!(query!(g; ?x up+ {nodes[1]}, ?y up ?x), 1809);
    assert!(
        query!(g; ?x up+ ?y)
            .into_par_iter()
            .any(|(x, _)| x == nodes[3000])
    );
}

#[test]
fn rows_keep_their_order_through_many_waves() {
    let mut g = Graph::new();
    let [all, has] = ["all", "has"].map(|name| g.define(name).unwrap());
    for number in 0..140_000 {
        g.append(all, has, number).unwrap();
    }
    let numbers = || (query!(g; all has ?n).into_par_iter()).map(|(n,)| n.as_int().unwrap());
    assert!(numbers().collect::<Vec<_>>().into_iter().eq(0..140_000));
    assert_eq!(numbers().find_first(|&n| n > 20_000), Some(20_001));
}

#[test]
fn a_fault_names_the_query() {
    let mut g = Graph::new();
    let size = g.define("size").unwrap();
    let mut rows = try_query!(g; ?x size {f64::NAN});
    let fault = rows.next().unwrap().unwrap_err();
    assert_eq!(fault.statement(), Some("?x size { f64::NAN }"));
    assert_eq!(fault.location().unwrap().file(), file!());
    assert!(rows.next().is_none());
    assert!(std::panic::catch_unwind(|| query!(g; ?x size {u64::MAX}).count()).is_err());
}

#[test]
fn the_graph_is_any_expression_and_no_name_is_taken() {
    #[expect(dead_code)]
    struct Some;
    macro_rules! sources {
        ($graph:expr, $link:expr) => {
            query!($graph; ?x $link ?).count()
        };
    }
    let (g, _, __girl_query) = tree(5);
    let shared = std::sync::RwLock::new(g);
    assert_eq!(query!(shared.read().unwrap(); ?x __girl_query ?).count(), 4);
    let g = &mut *shared.write().unwrap();
    assert_eq!(sources!(g, g.node("up").unwrap()), 4);
}
