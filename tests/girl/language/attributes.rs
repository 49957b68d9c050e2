//! `WITH` and `USE`, and the programs in which those words are variables.

use std::convert::identity;

use girl::{ErrorKind, Graph, Value, girl, try_girl};

use super::list;

/// A list with each edge's attributes, as in `b[km=3] c`.
fn edges(g: &Graph, source: Value, link: Value) -> String {
    let shown = g.edges(source, link).map(|edge| {
        let pair = |(name, value)| format!("[{}={}]", g.show(name), g.show(value));
        let pairs: String = edge.attributes().map(pair).collect();
        format!("{}{pairs}", g.show(edge.sink()))
    });
    Vec::from_iter(shown).join(" ")
}

#[test]
fn each_sink_has_its_own_attributes() {
    let (mut g, far) = (Graph::new(), 9);
    girl! { g;
        DEFINE a, r, b, c, km, line;
        a r b WITH km far;
        a r (b WITH (line "red", km {far + 1}), c, 7 WITH (km 1, km 2.5));
        r#"a r c WITH (km "-3", line '//blue')"#;
    }
    assert_eq!(
        edges(&g, a, r),
        "b[km=9] b[km=10][line=red] c 7[km=2.5] c[km=-3][line=blue]"
    );
}

#[test]
fn every_way_of_inserting_takes_attributes() {
    let mut g = Graph::new();
    girl! { g;
        DEFINE a, r, b, c, km;
        a r (a WITH km 0, a);
        a r -(b WITH km 1, c WITH km 2);
        a r .2 a WITH km 3;
        a r -.1 c WITH km 4;
        a r :b b WITH km 5;
        a r :c b WITH km 6;
        b r c r a WITH km 7;
    }
    assert_eq!(edges(&g, a, r), "c[km=4] a[km=3] c[km=2] b[km=6]");
    assert_eq!(
        (edges(&g, b, r), edges(&g, c, r)),
        ("c".into(), "a[km=7]".into())
    );
}

#[test]
fn the_value_and_flag_are_those_of_the_insertion() {
    let (mut g, made) = (Graph::new(), std::cell::Cell::new(0));
    let next = || made.replace(made.get() + 1);
    let sink;
    girl! { g;
        DEFINE a, r, km;
        a r $ WITH (km *next()) 'sink /first;
        a r a;
        first:
    }
    assert_eq!(Vec::from_iter(g.list(a, r)), [sink]);
    assert_eq!(girl!(g; a r *next() WITH km *next()), Some(1.into()));
    assert_eq!(edges(&g, a, r), "$4[km=0] 1[km=2]");
}

#[test]
fn a_bad_attribute_is_a_fault_and_adds_no_edge() {
    let mut g = Graph::new();
    girl! { g; DEFINE a, r, km; }
    let mut insert = |name: Value, value: f64| -> girl::Result<()> {
        try_girl! { g; a r a WITH (km 1, name value); }
        Ok(())
    };
    let error = insert(3.into(), 1.0).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::AttributeNameNotANode));
    assert!(insert(km, f64::NAN).is_err());
    assert!(g.is_empty());
}

#[test]
fn use_binds_nodes_that_exist_and_only_reads() {
    fn pay_of_ann(g: &Graph) -> girl::Result<Option<Value>> {
        try_girl! { g; USE ann; r"USE pay, type,"; }
        assert_eq!(g.node("type"), Some(r#type));
        Ok(try_girl!(strict g; USE ann; ann+pay))
    }
    let mut g = Graph::new();
    girl! { g; DEFINE ann, pay; ann pay 5; }
    let error = pay_of_ann(&g).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::NoSuchNode(name) if name == "type"));
    assert_eq!(g.node("type"), None);
    g.define("type").unwrap();
    assert_eq!(pay_of_ann(&g).unwrap(), Some(5.into()));
}

#[test]
fn the_words_stay_variables_wherever_that_makes_a_statement() {
    let mut strict = Graph::new();
    girl! { strict;
        DEFINE a, b, WITH, USE;
        a b a WITH b;
        b b b WITH a b USE;
        USE a b;
        USE WITH (a, b);
        {identity(b)} USE a;
        {identity(USE)} b b b WITH USE a;
        WITH: USE: a a WITH;
    }
    let g = &strict;
    assert_eq!([list(g, a, WITH), list(g, b, WITH)], ["b", "a"]);
    assert_eq!([list(g, a, b), list(g, USE, a)], ["a USE", "b"]);
    assert_eq!([list(g, USE, WITH), list(g, b, USE)], ["a b", "a"]);
    assert_eq!([list(g, WITH, USE), list(g, a, a)], ["a", "WITH"]);
    girl! { strict strict; a a -WITH WITH WITH WITH; }
    assert_eq!(edges(&strict, a, a), "WITH[WITH=WITH]");
}
