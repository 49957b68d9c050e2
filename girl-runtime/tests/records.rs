//! Random records of every shape that serde has, written and read back on each store.

use std::collections::BTreeMap;

use fastrand::Rng;
use girl_runtime::{Graph, Result, Store};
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
fn assert_round_trips(mut g: Graph<impl Store>, rounds: usize) -> Result<()> {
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
fn records_round_trip_in_memory() -> Result<()> {
    assert_round_trips(Graph::new(), 50)?;
    assert_round_trips(Graph::packed(), 50)
}

#[cfg(feature = "disk")]
#[test]
fn records_round_trip_on_disk() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    assert_round_trips(Graph::open(folder.path().join("g.redb"))?, 20)
}

#[cfg(feature = "redis")]
#[test]
#[ignore = "needs redis-server"]
fn records_round_trip_on_redis() -> Result<()> {
    let server = girs_test_servers::Server::start("");
    assert_round_trips(Graph::connect(server.url("g&shards=3"))?, 20)
}
