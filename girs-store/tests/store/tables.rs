//! The hash tables under many keys: growth, widening, regular shapes, and chosen keys.

use std::collections::BTreeMap;

use girs_store::{Key, Layout, Memory, Place, Store, Value};
use proptest::collection;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{LAYOUTS, key, with_nodes};

fn assert_holds(memory: &Memory, expected: &BTreeMap<Key, Value>) {
    assert!(
        memory
            .lists()
            .map(|(key, mut items)| (key, items.next().unwrap()))
            .eq(expected.clone())
    );
    assert!(
        expected
            .iter()
            .all(|(&key, &value)| memory.first(key).unwrap() == Some(value))
    );
}

/// Numbers of every width up to `bits`, so that packed cells widen at any moment.
fn number(bits: u32) -> impl Strategy<Value = u32> {
    (0..bits, any::<u32>()).prop_map(|(width, random)| random % (2 << width) + 1)
}

proptest! {
    #![proptest_config(Config { cases: 12, rng_seed: RngSeed::Fixed(1973), failure_persistence: None, ..Config::default() })]

    #[test]
    fn tables_follow_a_map(run in collection::vec((number(20), number(20), proptest::option::weighted(0.7, number(30))), 0..4000)) {
        for layout in LAYOUTS {
            let (mut memory, mut expected) = (with_nodes(layout, 1 << 20), BTreeMap::new());
            for (turn, &(source, link, sink)) in run.iter().enumerate() {
                if let Some(sink) = sink.map(|sink| Value::from(i64::from(sink))) {
                    let existed = memory.write(key(source, link), Place::Replace, sink).unwrap();
                    assert_eq!(existed, expected.insert(key(source, link), sink).is_some());
                } else {
                    let (source, link, _) = run[source as usize % (turn + 1)];
                    assert_eq!(memory.clear(key(source, link)).unwrap(), expected.remove(&key(source, link)));
                }
            }
            assert_holds(&memory, &expected);
            let (asked, mut answers) = (run.iter().map(|it| it.2.map(|_| key(it.0, it.1))), Vec::new());
            memory.first_of_each(asked.clone(), |answer| answers.push(answer));
            assert!(answers.into_iter().eq(asked.map(|key| expected.get(&key?).copied())));
            for other in LAYOUTS {
                memory.convert(other);
                assert_holds(&memory, &expected);
            }
        }
    }
}

fn filled(layout: Layout, keys: &[Key]) -> Memory {
    let nodes = keys
        .iter()
        .map(|key| key.source.max(key.link).number())
        .max()
        .unwrap();
    let mut memory = with_nodes(layout, nodes);
    for &key in keys {
        memory.append(key, key.source.into()).unwrap();
    }
    memory
}

fn assert_short_chains(memory: &Memory, keys: &[Key]) {
    let stats = memory.stats();
    assert!(
        stats.reads_per_find() < 3.0 && stats.longest_chain() <= 42,
        "{stats}"
    );
    assert_holds(
        memory,
        &keys.iter().map(|&key| (key, key.source.into())).collect(),
    );
}

#[test]
fn regular_shapes_keep_chains_short() {
    for (sources, links, source_stride, link_stride) in [
        (150_u32, 150_u32, 1, 1),
        (1, 20_000, 1, 1),
        (20_000, 1, 1, 1),
        (2000, 4, 1024, 1),
        (100, 100, 4096, 4096),
    ] {
        let row =
            |source| (1..=links).map(move |link| key(source * source_stride, link * link_stride));
        let keys: Vec<Key> = (1..=sources).flat_map(row).collect();
        for layout in LAYOUTS {
            assert_short_chains(&filled(layout, &keys), &keys);
        }
    }
}
