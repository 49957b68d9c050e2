//! `Graph`'s methods, beside the statements that they mirror.

use girl::{Block, Graph, Index, Kind, Layout, Place, Value, girl};

use super::list;

#[test]
fn a_graph_is_send_sync_clone_and_debug() {
    fn shown<T: Send + Sync + Clone + std::fmt::Debug + Default>(value: &T) -> String {
        format!("{:?}", value.clone())
    }
    assert!(shown(&Graph::packed()).contains("Packed"));
}

#[test]
fn methods_do_what_statements_do() -> girl::Result<()> {
    let mut g = Graph::new();
    let (x, y, number) = (g.define("x")?, g.new_node()?, Value::from(1));
    assert_eq!([g.append(x, y, 1)?, g.append(x, y, "two")?], [false, true]);
    assert!(g.write(x, y, Place::Insert(Index::nth(1)), x)?);
    assert!(g.write_block(x, y, Place::Append, Block { head: 1, cells: 2 }, 3.5)?);
    g.set_seq(3, 4)?;
    assert_eq!(
        (list(&g, x, y).as_str(), g.seq(2)?.as_float()),
        ("x 1 two 3.5 4", Some(3.5))
    );

    assert_eq!(
        (g.first(x, y), g.get(x, y, -2)),
        (girl!(g; x+y), girl!(g; x+y.-2))
    );
    assert_eq!(
        (g.position(x, y, "two"), g.position(x, y, f64::NAN)),
        (Some(3), None)
    );
    assert_eq!(
        g.list(x, y).of_kind(Kind::Number).next_back(),
        Some(4.into())
    );
    assert_eq!(
        g.remove(x, y, Index::nth(1).among(Kind::Text))?
            .and_then(|it| g.text(it)),
        Some("two")
    );

    assert_eq!(
        (
            g.first(number, y),
            g.list(x, number).len(),
            g.clear(number, y)?
        ),
        (None, 0, None)
    );
    assert!(g.append(number, y, 1).is_err());
    assert_eq!((g.clear(x, y)?, g.is_empty()), (Some(x), true));
    Ok(())
}

#[test]
fn order_and_values_survive_a_change_of_layout() {
    let mut g = Graph::new();
    let text;
    girl! { g; DEFINE a, b; b(b 1, a ("t" 'text, 2)); a b a; }
    let triples = [(a, b, a), (b, a, text), (b, a, 2.into()), (b, b, 1.into())];
    for layout in [Layout::Packed, Layout::Unpacked] {
        g.convert(layout);
        g.expand(1000);
        assert!(g.triples().eq(triples) && g.nodes().eq([a, b]));
        assert_eq!(
            (g.layout(), g.text(text), g.stats().lists),
            (layout, Some("t"), 3)
        );
    }
    let mut found = Vec::new();
    g.first_of_each([(b, a), (text, a), (a, a), (a, b)], |first| {
        found.push(first)
    });
    assert_eq!(found, [Some(text), None, None, Some(a)]);
}

#[test]
fn show_takes_width_and_precision() -> girl::Result<()> {
    let mut g = Graph::new();
    let [name, nameless, float] = [g.define("ab")?, g.new_node()?, g.value(2.0)?];
    assert_eq!(
        format!(
            "{:>3}|{:<3}|{}|{:.2}",
            g.show(name),
            g.show(nameless),
            g.show(float),
            g.show(float)
        ),
        " ab|$2 |2.0|2.00"
    );
    Ok(())
}

#[test]
fn insert_adds_only_what_is_absent_and_sources_finds_it() -> girl::Result<()> {
    let mut g = Graph::packed();
    girl! { g; DEFINE a, b, c, r; c r (b, b, 2.5); }
    assert!(g.sources(r, b).eq([c]));
    for sink in [b, g.value(2.5)?, g.value("text")?] {
        assert!(!g.contains(a, r, sink));
        assert_eq!(
            [g.insert(a, r, sink)?, g.insert(a, r, sink)?],
            [true, false]
        );
        assert!(g.contains(a, r, sink) && g.try_contains(a, r, sink)?);
    }
    assert_eq!(list(&g, a, r), "b 2.5 text");
    assert!(g.sources(r, b).eq([a, c]) && g.sources(r, 2.5).rev().eq([c, a]));
    assert_eq!(g.try_sources(r, "text")?, [a]);

    girl! { g; c+r-.1; a-r; }
    assert!(g.sources(r, b).eq([c]));
    assert_eq!(g.sources(r, "absent").chain(g.sources(a, b)).count(), 0);
    assert_eq!(
        g.sources(r, f64::NAN).chain(g.sources(1.into(), b)).count(),
        0
    );
    assert!(g.insert(1.into(), r, b).is_err());

    let many = g.define_all((0..9000).map(|n| n.to_string()))?;
    g.append_all(many.iter().map(|&source| (source, r, a)))?;
    assert_eq!(g.try_sources(r, a)?, many);
    Ok(())
}
