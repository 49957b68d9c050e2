//! Attributes, removal, transactions and the order of values, through the plain API.

use std::panic::{AssertUnwindSafe, catch_unwind};

use girl::{Block, Error, ErrorKind, Graph, Index, Layout, Place, StoreError, Value, girl};

use super::list;

fn nodes<const N: usize>(g: &mut Graph, names: [&str; N]) -> [Value; N] {
    names.map(|name| g.define(name).unwrap())
}

fn float(number: f64) -> Value {
    number.try_into().unwrap()
}

fn saved_and_loaded(g: &Graph, name: &str) -> Graph {
    let path = format!("{}/{name}.girs", env!("CARGO_TARGET_TMPDIR"));
    g.save(&path).unwrap();
    Graph::load(&path).unwrap()
}

#[test]
fn parallel_edges_keep_their_own_attributes_through_statements() -> girl::Result<()> {
    let mut g = Graph::new();
    let [a, route, b, km, line] = nodes(&mut g, ["a", "route", "b", "km", "line"]);
    g.append_with(a, route, b, [(km, 1)])?;
    g.append_with(a, route, b, [(line, 7), (km, 5), (km, 2)])?;
    girl! { g; a route .1 a; }
    let distances = |g: &Graph| Vec::from_iter(g.edges(a, route).map(|it| it.get(km)?.as_int()));
    assert_eq!(distances(&g), [None, Some(1), Some(2)]);
    assert_eq!((g.len(), g.position(a, route, b)), (3, Some(2)));

    girl! { g; a+route-.2; }
    assert!(g.set_attribute(a, route, Index::of(b), line, "red")?);
    assert!(!g.set_attribute(a, route, 3, line, "red")?);
    let red = g.value("red")?;
    let last = g.edges(a, route).next_back().unwrap();
    assert!(last.attributes().eq([(km, 2.into()), (line, red)]));
    assert!(g.remove_attribute(a, route, -1, line)?);
    assert_eq!(g.try_edges(a, route)?[1].attributes().count(), 1);

    girl! { g; a route -.2 b; }
    assert_eq!(distances(&g), [None, None]);
    Ok(())
}

#[test]
fn an_attribute_needs_a_node_for_its_name_and_an_edge_outside_seq() -> girl::Result<()> {
    let mut g = Graph::new();
    let [a] = nodes(&mut g, ["a"]);
    let error = g.append_with(a, a, a, [(1.into(), 2)]).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::AttributeNameNotANode));
    g.write_block(a, a, Place::Append, Block { head: 1, cells: 2 }, 7)?;
    let error = g.set_attribute(a, a, 1, a, 1).unwrap_err();
    assert!(matches!(
        error.kind(),
        ErrorKind::Store(StoreError::AttributeInBlock)
    ));
    assert_eq!(g.len(), 1);
    Ok(())
}

#[test]
fn an_edge_with_one_number_takes_at_most_24_bytes_more() -> girl::Result<()> {
    const EDGES: usize = 20_000;
    for layout in [Layout::Unpacked, Layout::Packed] {
        let (mut plain, mut weighted) = (Graph::with_layout(layout), Graph::with_layout(layout));
        for (g, attributes) in [(&mut plain, 0), (&mut weighted, 1)] {
            let all = Vec::from_iter((0..EDGES / 4).map(|_| g.new_node().unwrap()));
            for n in 0..EDGES {
                let weight = std::iter::repeat_n((all[1], n as f64 + 0.5), attributes);
                g.append_with(all[n / 4], all[0], all[n % 1000], weight)?;
            }
        }
        let more = weighted.stats().bytes - plain.stats().bytes;
        assert!((16 * EDGES..=24 * EDGES).contains(&more), "{more}");
    }
    Ok(())
}

#[test]
fn a_removed_node_takes_its_terms_and_leaves_its_name_free() -> girl::Result<()> {
    let mut g = Graph::new();
    let [ann, says, bo, likes, cy] = nodes(&mut g, ["ann", "says", "bo", "likes", "cy"]);
    let (inner, other) = (g.term(bo, likes, cy)?, g.term(ann, likes, cy)?);
    let outer = g.term(cy, says, inner)?;
    girl! { g; ann says (outer, other, bo, 7, bo); }
    g.append_with(ann, likes, cy, [(says, bo), (bo, cy), (likes, ann)])?;

    assert!(g.remove_node(bo)? && !g.remove_node(bo)? && !g.remove_node(7.into())?);
    assert_eq!(list(&g, ann, says), "[ann likes cy] 7");
    assert!(
        g.edges(ann, likes)
            .flat_map(|it| it.attributes())
            .eq([(likes, ann)])
    );
    assert!(g.nodes().all(|it| ![bo, inner, outer].contains(&it)));
    assert_eq!((g.nodes().len(), g.name(bo)), (g.nodes().count(), None));

    let mut loaded = saved_and_loaded(&g, "removed");
    let mut copy = Graph::packed();
    g.copy_into(&mut copy)?;
    for other in [&mut loaded, &mut copy] {
        assert!(other.nodes().eq(g.nodes()) && other.triples().eq(g.triples()));
        assert_eq!(
            other.edges(ann, likes).next().unwrap().get(likes),
            Some(ann)
        );
        assert!(other.append(ann, says, bo).is_err() && other.append(bo, says, 1).is_err());
        assert_ne!(other.define("bo")?, bo);
    }
    Ok(())
}

#[test]
fn names_are_found_among_the_gaps_that_removal_leaves() -> girl::Result<()> {
    let (mut g, mut random) = (Graph::new(), fastrand::Rng::with_seed(1973));
    let mut living = std::collections::BTreeMap::new();
    for _ in 0..20_000 {
        let name = format!(
            "{}{}",
            ["n", "a much longer name "][random.usize(..2)],
            random.u8(..)
        );
        assert_eq!(g.node(&name), living.get(&name).copied());
        match living.remove(&name) {
            Some(node) => assert!(g.name(node) == Some(&name) && g.remove_node(node)?),
            None => drop(living.insert(name.clone(), g.define(&name)?)),
        }
    }
    assert_eq!(g.nodes().len(), living.len());
    let going = living.keys().filter(|name| name.starts_with('n')).count();
    assert_eq!(
        g.retain_nodes(|g, it| g.name(it).unwrap().starts_with('a'))?,
        going
    );
    assert_eq!(g.nodes().len(), living.len() - going);
    Ok(())
}

#[test]
fn a_long_run_keeps_a_few_bytes_for_each_removed_node() -> girl::Result<()> {
    const ROUNDS: usize = 30_000;
    for layout in [Layout::Unpacked, Layout::Packed] {
        let mut g = Graph::with_layout(layout);
        let [next, since] = nodes(&mut g, ["next", "since"]);
        let (mut living, mut early) = (std::collections::VecDeque::from([g.new_node()?]), 0);
        for round in 0..ROUNDS {
            let node = g.define(format!("visitor number {round}"))?;
            g.append_with(living[0], next, node, [(since, round)])?;
            living.push_front(node);
            if living.len() > 100 {
                g.remove_node(living.pop_back().unwrap())?;
            }
            if round == 1000 {
                early = g.stats().bytes;
            }
        }
        let late = g.stats().bytes;
        assert!(late < early + 2 * ROUNDS, "{early} and then {late}");
    }
    Ok(())
}

#[test]
fn a_transaction_that_fails_or_panics_takes_back_its_own_changes() -> girl::Result<()> {
    let mut g = Graph::new();
    let [ann, owes, bo] = nodes(&mut g, ["ann", "owes", "bo"]);
    girl! { g; ann owes (bo, "lunch"); }
    g.transaction(|g| {
        g.append(ann, owes, 1)?;
        let inner = g.transaction(|g| {
            g.remove_node(bo)?;
            girl! { g; DEFINE bo, cy; ann owes -(bo, cy, "rent"); }
            g.reclaim_texts(&[]);
            g.compress();
            Err::<(), _>(Error::other("no"))
        });
        assert_eq!(inner.unwrap_err().to_string(), "no");
        g.append(ann, owes, 2).map(drop)
    })?;
    let panicked = catch_unwind(AssertUnwindSafe(|| {
        g.transaction(|g| {
            girl! { g; ann owes -(7, {f64::NAN}); }
            Ok(())
        })
    }));
    assert!(panicked.is_err());
    assert_eq!(list(&g, ann, owes), "bo lunch 1 2");
    assert_eq!(
        (g.node("bo"), g.node("cy"), g.nodes().len()),
        (Some(bo), None, 3)
    );
    assert!(g.sources(owes, bo).eq([ann]));
    assert_eq!(g.reclaim_texts(&[]), 0);
    Ok(())
}

#[test]
fn a_bulk_load_is_taken_back_whether_or_not_the_graph_was_empty() -> girl::Result<()> {
    let mut g = Graph::packed();
    let all = g.define_all((0..50).map(|n| format!("n{n}")))?;
    let load = |g: &mut Graph| g.append_all((0..1000).map(|n| (all[n % 50], all[n % 3], n)));
    for _ in 0..2 {
        let before = Vec::from_iter(g.triples());
        let failed = g.transaction(|g| load(g).and(Err::<(), _>(Error::other("no"))));
        assert!(failed.is_err() && g.triples().eq(before));
        g.transaction(load)?;
    }
    assert_eq!(g.len(), 2000);
    Ok(())
}

#[test]
fn numbers_are_ordered_by_value() {
    let big = 1_i64 << 53;
    let rising = [
        float(f64::NEG_INFINITY),
        i64::MIN.into(),
        float(-2.5),
        (-2).into(),
        1.into(),
        float(1.0),
        3.into(),
        float(big as f64),
        (big + 1).into(),
        i64::MAX.into(),
        float(i64::MAX as f64),
    ];
    for (i, left) in rising.iter().enumerate() {
        for (j, right) in rising.iter().enumerate() {
            assert_eq!((left.cmp(right), left == right), (i.cmp(&j), i == j));
        }
    }
}

#[test]
fn a_text_of_another_graph_never_reads_as_one_of_this() -> girl::Result<()> {
    let mut g = Graph::new();
    let [a] = nodes(&mut g, ["a"]);
    let (first, second) = (g.value("first")?, g.value("second")?);
    girl! { g; a a (second, first); }
    let mut loaded = saved_and_loaded(&g, "texts");
    assert_eq!((loaded.text(first), loaded.text(second)), (None, None));
    assert!(!loaded.contains(a, a, first) && loaded.append(a, a, first).is_err());
    assert_eq!(g.clone().text(first), Some("first"));
    Ok(())
}
