//! Records: what they store, what they refuse, and which nodes they free.

use std::collections::BTreeMap;

use fastrand::Rng;
use girl::{Graph, Store, girl, query};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct One<T> {
    it: T,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Metres(f32);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Point,
    Circle(Metres),
    Line(i8, char),
    Path(Vec<u64>),
    Group {
        first: Option<Box<Shape>>,
        rest: Vec<Shape>,
    },
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Drawing {
    title: String,
    is_done: bool,
    scale: Option<f64>,
    shape: Shape,
    grid: Vec<Vec<Option<i128>>>,
    corner: (u8, (), One<Vec<String>>),
    layers: BTreeMap<(bool, u8), Vec<Shape>>,
    bytes: std::ffi::CString,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

fn some<T>(random: &mut Rng, mut make: impl FnMut(&mut Rng) -> T) -> Vec<T> {
    (0..random.usize(..3)).map(|_| make(random)).collect()
}

fn word(random: &mut Rng) -> String {
    some(random, |random| random.char('a'..))
        .into_iter()
        .collect()
}

fn shape(random: &mut Rng) -> Shape {
    match random.u8(..5) {
        0 => Shape::Point,
        1 => Shape::Circle(Metres(random.f32())),
        2 => Shape::Line(random.i8(..), random.char(..)),
        3 => Shape::Path(some(random, |random| random.u64(..1 << 63))),
        _ => Shape::Group {
            first: random.bool().then(|| Box::new(shape(random))),
            rest: some(random, shape),
        },
    }
}

fn drawing(random: &mut Rng) -> Drawing {
    let cell = |random: &mut Rng| random.bool().then(|| random.i64(..).into());
    let layer = |random: &mut Rng| ((random.bool(), random.u8(..)), some(random, shape));
    Drawing {
        title: word(random),
        is_done: random.bool(),
        scale: random.bool().then(|| random.f64()),
        shape: shape(random),
        grid: some(random, |random| some(random, cell)),
        corner: (
            random.u8(..),
            (),
            One {
                it: some(random, word),
            },
        ),
        layers: some(random, layer).into_iter().collect(),
        bytes: std::ffi::CString::new(word(random)).unwrap(),
        note: random.bool().then(|| word(random)),
    }
}

/// Each record is read back whole, and leaves nothing of the one that it replaced.
fn assert_round_trips(mut g: Graph<impl Store>, rounds: usize) -> girl::Result<()> {
    let (node, mut random) = (g.define("drawing")?, Rng::with_seed(1973));
    let mut names_only = Graph::new();
    for _ in 0..rounds {
        let drawing = drawing(&mut random);
        g.set_record(node, &drawing)?;
        assert_eq!(g.record::<Drawing>(node)?, drawing);

        let twin = names_only.define("drawing")?;
        names_only.set_record(twin, &drawing)?;
        names_only.retain_nodes(|g, node| g.name(node).is_some_and(|name| name != "drawing"))?;
        let mut fresh = names_only.clone();
        let twin = fresh.define("drawing")?;
        fresh.set_record(twin, &drawing)?;
        assert!(g.same_content(&fresh)?, "{drawing:?}");
    }
    g.remove_node(node)?;
    assert!(g.same_content(&names_only)? && names_only.is_empty());
    Ok(())
}

#[test]
fn records_round_trip_in_memory() -> girl::Result<()> {
    assert_round_trips(Graph::new(), 50)?;
    assert_round_trips(Graph::packed(), 50)
}

#[cfg(feature = "disk")]
#[test]
fn records_round_trip_on_disk() -> girl::Result<()> {
    let folder = tempfile::tempdir().unwrap();
    assert_round_trips(Graph::open(folder.path().join("g.redb"))?, 20)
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
    assert!(problem::<Shape>("Blob").starts_with("`x.it`: unknown variant `Blob`"));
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
