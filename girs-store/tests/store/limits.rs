//! Fixed sizes, handles that are not the store's, and the reuse of space.

use girs_store::{Block, Error, Index, Memory, Place, Store, Value};

use crate::{LAYOUTS, key, node, with_nodes};

fn contents(memory: &Memory) -> Vec<Vec<Value>> {
    memory.lists().map(|(_, items)| items.collect()).collect()
}

#[test]
fn a_full_memory_refuses_every_way_to_grow_and_loses_nothing() {
    for layout in LAYOUTS {
        let mut memory = with_nodes(layout, 3);
        memory.set_size(Some(3)).unwrap();
        memory
            .write_block(
                key(1, 1),
                Place::Append,
                Block { head: 1, cells: 5 },
                1.into(),
            )
            .unwrap();
        memory.append(key(1, 2), 2.into()).unwrap();
        memory.append(key(1, 2), 3.into()).unwrap();
        let before = contents(&memory);
        let refusals = [
            memory.append(key(1, 2), 4.into()).unwrap_err(),
            memory
                .write(key(2, 2), Place::Replace, 4.into())
                .unwrap_err(),
            memory
                .write(key(1, 2), Place::Insert(Index::nth(1)), 4.into())
                .unwrap_err(),
            memory
                .write_block(
                    key(2, 2),
                    Place::Append,
                    Block { head: 9, cells: 1 },
                    4.into(),
                )
                .unwrap_err(),
            memory.set_seq(3, 4.into()).unwrap_err(),
            memory.new_node().unwrap_err(),
            memory.define("fourth").unwrap_err(),
            memory.set_size(Some(2)).unwrap_err(),
        ];
        assert!(
            refusals
                .iter()
                .all(|error| error.to_string().starts_with("memory full")),
            "{refusals:?}"
        );
        assert_eq!(
            (contents(&memory), memory.seq(9), memory.node("fourth")),
            (before, Ok(0.into()), Ok(None))
        );

        assert_eq!(memory.write(key(1, 2), Place::Replace, 5.into()), Ok(true));
        assert_eq!(memory.append(key(3, 3), 6.into()), Ok(false));
        memory.set_size(None).unwrap();
        assert_eq!(memory.append(key(3, 3), 7.into()), Ok(true));
    }
}

#[test]
fn a_node_of_a_larger_store_finds_nothing_and_cannot_be_stored() {
    for layout in LAYOUTS {
        let mut memory = with_nodes(layout, 2);
        memory.append(key(1, 1), 1.into()).unwrap();
        for stranger in [3, (1 << 30) + 1, u32::MAX] {
            assert_eq!(
                (
                    memory.first(key(stranger, 1)),
                    memory.clear(key(1, stranger))
                ),
                (Ok(None), Ok(None))
            );
            assert_eq!(
                memory.append(key(1, stranger), 1.into()),
                Err(Error::UnknownNode(stranger))
            );
            assert_eq!(
                memory.append(key(1, 1), node(stranger).into()),
                Err(Error::UnknownNode(stranger))
            );
        }
    }
}

#[test]
fn a_reclaimed_text_never_reads_as_its_successor() {
    let mut memory = with_nodes(LAYOUTS[0], 1);
    let [listed, kept, dropped] =
        ["listed", "kept", "dropped"].map(|text| memory.intern(text).unwrap());
    memory.append(key(1, 1), listed).unwrap();
    memory.compress();
    assert_eq!(memory.text_of(dropped), Some("dropped"));

    assert_eq!(memory.reclaim_texts(&[kept]), 1);
    let successor = memory.intern("successor").unwrap();
    assert_ne!(successor, dropped);
    assert_eq!(
        [listed, kept, dropped].map(|text| memory.text_of(text)),
        [Some("listed"), Some("kept"), None]
    );
    assert_eq!(memory.append(key(1, 1), dropped), Err(Error::UnknownText));
}

#[test]
fn zeros_are_one_value_and_nan_is_none() {
    assert_eq!(Value::try_from(-0.0), Value::try_from(0.0));
    assert_ne!(Value::try_from(2.0), Ok(Value::from(2)));
    assert_ne!(Value::from(node(2)), Value::from(2));
    assert_eq!(Value::try_from(f64::NAN), Err(Error::NotANumber));
}

#[test]
fn churn_reuses_space() {
    for layout in LAYOUTS {
        let mut memory = with_nodes(layout, 4000);
        let mut bytes = Vec::new();
        for round in 0..30 {
            let keys = (1..=100).map(|n| (key(round * 100 + n, n % 5 + 1), n));
            for (key, length) in keys.clone() {
                let text = memory.intern(&format!("{round} {length}")).unwrap();
                let items = [text, i64::MAX.into(), 0.5.try_into().unwrap()]
                    .into_iter()
                    .cycle();
                for item in items.take(length as usize) {
                    memory.append(key, item).unwrap();
                }
            }
            bytes.push(memory.stats().bytes);
            for (key, length) in keys {
                while length % 2 == 0 && memory.remove(key, Index::nth(1)).unwrap().is_some() {}
                memory.clear(key).unwrap();
            }
            memory.reclaim_texts(&[]);
        }
        assert!(bytes[29] < bytes[1] * 11 / 10, "{bytes:?}");
        memory.compress();
        assert!(memory.stats().bytes < bytes[29] / 10);
    }
}

#[test]
fn a_block_may_end_at_the_last_address_and_costs_only_what_it_holds() {
    let mut memory = with_nodes(LAYOUTS[0], 1);
    let huge = Block {
        head: 1,
        cells: i64::MAX - 1,
    };
    let too_long = Block { head: 2, ..huge };
    assert_eq!(
        memory.write_block(key(1, 1), Place::Append, too_long, 7.into()),
        Err(Error::BadBlock(too_long))
    );
    memory
        .write_block(key(1, 1), Place::Append, huge, 7.into())
        .unwrap();
    assert_eq!(
        [2, i64::MAX].map(|address| memory.seq(address)),
        [Ok(7.into()), Ok(0.into())]
    );
    assert_eq!(memory.seq(0), Err(Error::BadAddress(0)));
    assert!(memory.stats().bytes < 1000);
}
