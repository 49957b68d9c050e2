//! `WITH` in patterns.

use girl::{Graph, Value, girl, query, try_query};
use girl_compiler::diagnostic::Span;
use girl_compiler::pattern::Query;

#[test]
fn each_parallel_edge_counts_for_its_own_attributes() {
    let mut g = Graph::new();
    girl! { g;
        DEFINE a, b, c, route, km, line, red, blue, WITH;
        a route (b WITH (km 1, line red), b WITH (km 2, line blue), b WITH (km 1, line red), c);
        WITH WITH WITH WITH WITH WITH;
    }
    let [one, two] = [1, 2].map(Value::from);
    let rows = Vec::from_iter(query!(g; ?a route ?b WITH (km ?d, line red)));
    assert_eq!(rows, [(a, b, one)]);
    assert_eq!(
        Vec::from_iter(query!(g; a route ? WITH km ?d)),
        [(one,), (two,)]
    );
    assert_eq!(query!(g; a route b WITH (km 2, line red)).count(), 0);
    assert_eq!(
        query!(g; a route b WITH km 2, a route b WITH line red).count(),
        1
    );
    assert_eq!(query!(g; a route b WITH ?name ?value).count(), 4);
    let bare = try_query!(g; a route ?b, NOT (a route ?b WITH km ?));
    assert_eq!(Vec::from_iter(bare.map(Result::unwrap)), [(c,)]);
    assert_eq!(query!(g; WITH WITH WITH WITH WITH WITH).count(), 1);
    let plan = query!(g; ?a route ?b WITH (km ?d, line (red | blue))).plan();
    assert!(
        plan.contains("read the edges ?a route ?b WITH (km ?d, line "),
        "{plan}"
    );
}

/// Reading the hub's list for each of its edges would be some 10^10 steps.
#[test]
fn the_edges_of_a_hub_are_read_once() {
    const SPOKES: usize = 100_000;
    let mut g = Graph::new();
    girl! { g; DEFINE hub, route, km; }
    for length in 0..SPOKES {
        let spoke;
        girl! { g; hub route $ WITH km length 'spoke; spoke route hub WITH km {length / 2 * 2}; }
    }
    assert_eq!(query!(g; hub route ?b WITH km ?d).count(), SPOKES);
    assert_eq!(
        query!(g; ?a route ?b WITH km ?d, ?b route ?a WITH km ?d).count(),
        SPOKES
    );
}

#[test]
fn attributes_follow_a_single_triple() {
    for (pattern, words) in [
        ("?a r+ ?b WITH km ?d", "belong to one edge"),
        ("?a r ?b WITH km", "expected a"),
        ("?a r ?b WITH (km ?d, )", "expected a"),
        ("?a r ?b with km ?d", "in capitals"),
        ("DENIED ?a r ?b WITH km ?d", "a triple's attributes"),
        ("?a r ?b, NOT (?a r ?b WITH km ?d)", "nothing binds `?d`"),
    ] {
        let error = Query::manual(pattern, Span::new(0, pattern.len())).unwrap_err();
        assert!(error.to_string().contains(words), "{pattern}: {error}");
    }
}
