//! The calls that take many names or triples, against one call after another.

use fastrand::Rng;
use girl::{ErrorKind, Graph, Layout, StoreError, Value, query};

/// Names of every length around the limits of a table entry, which differ in one byte anywhere.
fn names() -> Vec<String> {
    let mut names = vec![
        String::new(),
        "x".repeat(1 << 20),
        "x".repeat((1 << 20) + 1),
    ];
    for length in 1..40 {
        names.push("\0".repeat(length));
        for place in 0..length {
            names.push(format!(
                "{}é{}",
                "a".repeat(place),
                "a".repeat(length - place - 1)
            ));
            names.push(format!(
                "{}b{}",
                "a".repeat(place),
                "a".repeat(length - place - 1)
            ));
        }
    }
    names
}

#[test]
fn define_all_gives_each_name_its_own_node_in_order() -> girl::Result<()> {
    let (names, mut g) = (names(), Graph::new());
    let nodes = g.define_all(names.iter().chain(&names))?;
    let (first, second) = nodes.split_at(names.len());
    assert!(g.nodes().eq(first.iter().copied()) && first == second);
    for (name, &node) in names.iter().zip(first) {
        assert!(g.name(node) == Some(name) && g.node(name) == Some(node));
        assert_eq!(g.node(format!("{name}?")), None);
    }
    Ok(())
}

#[test]
fn append_all_leaves_what_single_appends_leave() -> girl::Result<()> {
    for (seed, layout) in (0..4).zip([Layout::Unpacked, Layout::Packed].into_iter().cycle()) {
        let (mut random, mut bulk) = (Rng::with_seed(seed), Graph::with_layout(layout));
        let nodes = bulk.define_all((0..[40, 5000][seed as usize / 2]).map(|n| format!("n{n}")))?;
        let mut values = nodes.clone();
        values.extend([
            bulk.value("text")?,
            bulk.value(2.5)?,
            i64::MAX.into(),
            7.into(),
        ]);
        let mut single = bulk.clone();
        for count in [3000, 10, 300, 9000, 400] {
            let mut skewed = |most: usize| (random.f64().powi(4) * most as f64) as usize;
            let triples = Vec::from_iter((0..count).map(|_| {
                let sink = values[values.len() - 1 - skewed(values.len())];
                (nodes[skewed(nodes.len())], nodes[skewed(3)], sink)
            }));
            bulk.append_all(triples.iter().copied())?;
            for &(source, link, sink) in &triples {
                single.append(source, link, sink)?;
            }
            assert!(bulk.triples().eq(single.triples()) && bulk.len() == single.len());
            // This builds an index, which the next batch must keep right or drop.
            let link = nodes[0];
            assert!(query!(bulk; ?a link ?b).eq(query!(single; ?a link ?b)));
        }
    }
    Ok(())
}

#[test]
fn append_all_keeps_the_triples_before_a_fault() -> girl::Result<()> {
    let mut g = Graph::new();
    let a = g.define("a")?;
    let numbers = (0..1000).map(f64::from).chain([f64::NAN, 1.0]);
    assert!(g.append_all(numbers.map(|number| (a, a, number))).is_err());
    assert_eq!((g.len(), g.get(a, a, -1)), (1000, Some(g.value(999.0)?)));

    g.set_size(Some(1500))?;
    let full = g
        .append_all((0..1000).map(|number| (a, a, number)))
        .unwrap_err();
    assert!(matches!(
        full.kind(),
        ErrorKind::Store(StoreError::MemoryFull { .. })
    ));
    assert_eq!((g.len(), g.get(a, a, -1)), (1500, Some(Value::from(499))));
    Ok(())
}
