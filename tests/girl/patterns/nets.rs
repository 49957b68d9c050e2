//! Terms and truth values.

use girl::{Graph, Truth, girl, pirl, query};

#[test]
fn affirming_reaches_nested_triples_and_leaves_one_copy() -> girl::Result<()> {
    let mut g = Graph::new();
    girl! { g; DEFINE ann, bob, weds, year, says; ann weds (bob, ann, bob); }
    let wedding = g.term(ann, weds, bob)?;
    let date = g.term(wedding, year, 1948)?;
    assert_eq!(
        (g.term(ann, weds, bob)?, g.truth(wedding, year, 1948)?),
        (wedding, None)
    );
    g.question(wedding, year, 1948)?;
    assert_eq!(g.truth(wedding, year, 1948)?, Some(Truth::Questioned));

    g.affirm(bob, says, date)?;
    assert_eq!(g.truth(wedding, year, 1948)?, Some(Truth::Affirmed));
    assert_eq!(Vec::from_iter(g.list(ann, weds)), [bob, ann]);
    assert_eq!(g.show(date).to_string(), "[[ann weds bob] year 1948]");
    assert_eq!(
        Vec::from_iter(query!(g; bob says [?t year ?], ?t = [?x weds bob])),
        [(wedding, ann)]
    );

    g.deny(ann, weds, bob)?;
    assert_eq!(g.truth(ann, weds, bob)?, Some(Truth::Denied));
    assert_eq!(Vec::from_iter(query!(g; DENIED ?x weds ?y)), [(ann, bob)]);
    assert_eq!(query!(g; QUESTIONED ? ? ?).count(), 0);
    assert_eq!(query!(g; ?s ?l ?o).count(), 3);
    Ok(())
}

#[test]
fn a_full_memory_leaves_no_half_of_a_fact() -> girl::Result<()> {
    let mut g = Graph::new();
    girl! { g; DEFINE a, b; a b (1, 2, 3, 4, 5, 6, 7, 8); }
    let inner = g.term(a, a, a)?;
    g.set_size(Some(g.len() + 1))?;
    let before = Vec::from_iter(g.triples());
    assert!(g.affirm(inner, b, b).is_err());
    assert!(g.deny(a, b, 1).is_err());
    assert_eq!(Vec::from_iter(g.triples()), before);
    Ok(())
}

#[test]
fn terms_nest_to_any_depth() -> girl::Result<()> {
    let mut g = Graph::new();
    girl! { g; DEFINE a, r; }
    let deepest = (0..10_000).try_fold(a, |inner, _| g.term(inner, r, a))?;
    g.affirm(deepest, r, a)?;
    assert_eq!(query!(g; ?x r a).count(), 10_001);
    assert_eq!(
        g.show(deepest).to_string().len(),
        1 + 10_000 * "[ r a]".len()
    );

    let source = g.node("girl:source").unwrap();
    girl! { g; deepest source -deepest; }
    assert_eq!(
        g.show(deepest).to_string(),
        format!("[${} r a]", deepest.as_node().unwrap().number())
    );
    Ok(())
}

#[test]
fn everything_survives_save_and_load() -> girl::Result<()> {
    let mut g = Graph::packed();
    girl! { g; DEFINE a, b, r, keeps; a r (b, "text"); }
    let term = g.term(a, r, b)?;
    g.affirm(term, r, 2.5)?;
    g.deny(b, r, term)?;
    pirl! { g; a keeps <b, <a+r>>; }
    let answers = |g: &Graph| {
        let rows = query!(g; (?s ?l ?o OR DENIED ?s ?l ?o));
        Vec::from_iter(rows.map(|(s, l, o)| format!("{} {} {}", g.show(s), g.show(l), g.show(o))))
    };
    let expected = [
        "a r b",
        "a r text",
        "a keeps <b, <a r b, a r text>>",
        "[a r b] r 2.5",
        "b r [a r b]",
    ];
    assert_eq!(answers(&g), expected);

    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("patterns.girs");
    g.save(&path)?;
    let mut loaded = Graph::load(&path)?;
    assert_eq!(answers(&loaded), expected);
    assert_eq!(loaded.term(a, r, b)?, term);
    Ok(())
}
