//! Records: what they store, what they refuse, and which nodes they free.

use std::collections::BTreeMap;

use girl::{Graph, girl, query};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct One<T> {
    it: T,
}

#[test]
fn statements_and_records_see_the_same_lists() -> girl::Result<()> {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Package {
        yanked: bool,
        authors: Vec<String>,
        size: Option<f64>,
        home: One<u8>,
    }
    let mut g = Graph::new();
    girl! { g; DEFINE log, shared, yanked, authors, size, home, it, other; log other 1; }
    let authors_given = vec!["ann".to_owned(), "bo".to_owned()];
    let mut package = Package {
        yanked: true,
        authors: authors_given,
        size: None,
        home: One { it: 7 },
    };
    g.set_record(log, &package)?;
    assert!(girl!(g; log(+yanked? = 1?, +authors.2? = "bo"?, +other?, +home?+it? = 7)).is_some());
    assert_eq!(g.first(log, size), None);
    assert_eq!(
        query!(g; ?_node ?link log).count(),
        0,
        "the owner's link is reserved"
    );

    girl! { g; log (yanked -{false}, size 3, home -shared it 9); }
    (package.yanked, package.size, package.home.it) = (false, Some(3.0), 9);
    assert_eq!(g.record::<Package>(log)?, package);
    Ok(())
}

#[test]
fn only_the_nodes_made_for_this_record_are_freed() -> girl::Result<()> {
    let mut g = Graph::new();
    let (own, borrowed, by_hand);
    girl! { g; DEFINE a, b, named, it; }
    let nested = One { it: One { it: 1 } };
    g.set_record(a, &nested)?;
    g.set_record(b, &nested)?;
    girl! { g; a+it 'own; b+it 'borrowed; a it (borrowed, own, named, $ 'by_hand); }
    g.set_record(a, &One { it: 2 })?;
    let living = |node| g.nodes().any(|it| it == node);
    assert_eq!(
        [own, borrowed, named, by_hand].map(living),
        [false, true, true, true]
    );
    assert_eq!(g.record::<One<One<i32>>>(b)?, nested);
    Ok(())
}

/// The error of storing `it`, which must leave the graph as it was.
fn refusal(record: impl Serialize, size: Option<usize>) -> String {
    let mut g = Graph::new();
    let x = g.define("x").unwrap();
    g.set_record(
        x,
        &One {
            it: One { it: "old" },
        },
    )
    .unwrap();
    g.set_size(size).unwrap();
    let before = g.clone();
    let error = g.set_record(x, &record).unwrap_err();
    assert!(g.same_content(&before).unwrap());
    error.to_string()
}

#[test]
fn a_value_that_does_not_fit_is_named_and_nothing_is_written() {
    #[derive(Serialize)]
    enum Clash {
        Has { variant: u8 },
    }
    let nan = One {
        it: [One { it: 1.0 }, One { it: f64::NAN }],
    };
    assert_eq!(refusal(nan, None), "`x.it[1].it`: NaN is not a value");
    let large = One {
        it: BTreeMap::from([(1, u64::MAX)]),
    };
    assert_eq!(
        refusal(large, None),
        "`x.it[0].value`: the integer does not fit an i64"
    );
    assert!(refusal(One { it: Some([0; 0]) }, None).starts_with("`x.it`: `Some` of an empty"));
    assert!(
        refusal(
            One {
                it: Clash::Has { variant: 1 }
            },
            None
        )
        .starts_with("`x.it.variant`: ")
    );
    assert!(refusal([1, 2], None).starts_with("`x`: a record must be a struct"));
    assert!(refusal(One { it: [1; 20] }, Some(10)).starts_with("memory full"));
}

#[test]
fn a_list_that_does_not_fit_is_named() {
    fn problem<T: DeserializeOwned + std::fmt::Debug>(stored: impl Serialize) -> String {
        let mut g = Graph::new();
        let x = g.define("x").unwrap();
        g.set_record(x, &One { it: stored }).unwrap();
        g.record::<One<T>>(x).unwrap_err().to_string()
    }
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Nothing,
    }
    assert_eq!(problem::<u8>(()), "`x.it`: there is no value");
    assert_eq!(problem::<u8>([1, 2]), "`x.it`: expected one item, found 2");
    assert_eq!(
        problem::<(u8, u8)>([1, 2, 3]),
        "`x.it`: expected 2 items, found 3"
    );
    assert_eq!(
        problem::<Vec<u8>>([1, 256]),
        "`x.it[1]`: invalid value: integer `256`, expected u8"
    );
    assert_eq!(
        problem::<One<bool>>(One { it: 2 }),
        "`x.it.it`: expected 0 or 1, found 2"
    );
    assert_eq!(
        problem::<One<u8>>(3),
        "`x.it`: expected a node with a struct's fields, found 3"
    );
    assert!(problem::<Result<u8, u8>>("Blob").starts_with("`x.it`: unknown variant `Blob`"));
    assert!(problem::<Untagged>(1).contains("`untagged`"));

    let mut g = Graph::new();
    let gone = g.define("gone").unwrap();
    g.remove_node(gone).unwrap();
    for node in [gone, 5.into()] {
        assert!(g.record::<One<Option<u8>>>(node).is_err());
        assert!(g.set_record(node, &One { it: () }).is_err());
    }
}

#[test]
fn a_default_fills_only_a_field_that_cannot_be_empty() -> girl::Result<()> {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    #[serde(default, deny_unknown_fields)]
    struct Settings {
        retries: u8,
        limit: Option<u8>,
        #[serde(alias = "addresses", alias = "servers")]
        hosts: Vec<u8>,
    }
    impl Default for Settings {
        fn default() -> Self {
            Self {
                retries: 3,
                limit: Some(30),
                hosts: vec![1],
            }
        }
    }
    let mut g = Graph::new();
    girl! { g; DEFINE x, it, hosts, servers, retries; x it ($, $ hosts 5, $ servers 6, $ retries 0, $); }
    let settings = |retries, hosts: &[u8]| Settings {
        retries,
        limit: None,
        hosts: hosts.to_vec(),
    };
    let expected = [
        settings(3, &[]),
        settings(3, &[5]),
        settings(3, &[6]),
        settings(0, &[]),
        settings(3, &[]),
    ];
    assert_eq!(g.record::<One<Vec<Settings>>>(x)?.it, expected);
    girl! { g; x (hosts 1, servers 2); }
    assert_eq!(
        g.record::<Settings>(x).unwrap_err().to_string(),
        "`x`: the field `hosts` is there twice"
    );
    Ok(())
}

#[test]
fn nesting_has_one_limit_both_ways_and_a_cycle_is_refused() -> girl::Result<()> {
    #[derive(Debug, PartialEq, Serialize, Deserialize)]
    struct Chain {
        next: Option<Box<Chain>>,
    }
    // Each link of the chain is two values deep: the field, and what is inside its `Some`.
    let chain = |length| {
        (1..length).fold(Chain { next: None }, |rest, _| Chain {
            next: Some(Box::new(rest)),
        })
    };
    let mut g = Graph::new();
    girl! { g; DEFINE longest, longer, a, b, next; }
    g.set_record(longest, &chain(64))?;
    assert_eq!(g.record::<Chain>(longest)?, chain(64));
    assert!(refusal(chain(65), None).contains("only 128 deep"));
    girl! { g; longer next longest; a next b next a; }
    assert!(
        g.record::<Chain>(longer)
            .unwrap_err()
            .to_string()
            .contains("only 128 deep")
    );
    assert_eq!(
        g.record::<Chain>(a).unwrap_err().to_string(),
        "`a.next.next`: this is a cycle, back to `a`"
    );
    Ok(())
}
