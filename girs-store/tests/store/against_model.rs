//! Random runs of every operation, on both layouts and on the model.

use girs_store::{Block, Index, Kind, Layout, Memory, Place, Store, Value};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use proptest::{collection, option, sample};

use crate::model::{Datum, Fault, ListKey, Model, Pick, Spot};
use crate::{LAYOUTS, key, node, with_nodes};

const NODES: u32 = 6;
const ADDRESSES: i64 = 40;

#[derive(Clone, Debug)]
enum Operation {
    Write(Spot, Option<Block>, Datum),
    /// Appends these, over and over, to make a long list.
    Flood(Vec<Datum>, usize),
    /// Edits at neighbouring positions, as a walk does.
    Sweep(u32, Vec<Option<Datum>>),
    Remove(Pick),
    Clear,
    Read(Pick),
    SetSeq(i64, Datum),
    Convert(Layout),
    Expand(usize),
    SavedIndex(bool),
    Reclaim,
}

fn datum() -> impl Strategy<Value = Datum> {
    let texts = ["", "a", "é∂", "ten chars.", "more than ten characters"].map(str::to_owned);
    let edges = vec![
        i64::MIN,
        i64::MAX,
        1 << 29,
        (1 << 29) - 1,
        -(1 << 29),
        -(1 << 29) - 1,
    ];
    prop_oneof![
        4 => (1..=NODES).prop_map(Datum::Node),
        3 => (-2..3_i64).prop_map(Datum::Int),
        1 => sample::select(edges).prop_map(Datum::Int),
        1 => sample::select(vec![0.0, 2.0, -2.5, f64::INFINITY, f64::MIN_POSITIVE]).prop_map(Datum::Float),
        2 => sample::select(texts.to_vec()).prop_map(Datum::Text),
    ]
}

fn pick() -> impl Strategy<Value = Pick> {
    let target = prop_oneof![6 => (0..5_u32).prop_map(Ok), 2 => (0..200_u32).prop_map(Ok), 2 => datum().prop_map(Err)];
    let kind = option::weighted(
        0.4,
        sample::select(vec![Kind::Node, Kind::Number, Kind::Text]),
    );
    (target, any::<bool>(), kind).prop_map(|(target, from_bottom, kind)| Pick {
        target,
        from_bottom,
        kind,
    })
}

fn operation() -> impl Strategy<Value = Operation> {
    let spot = prop_oneof![4 => Just(Spot::Append), 1 => Just(Spot::Replace), 8 => pick().prop_map(Spot::Insert), 5 => pick().prop_map(Spot::Overwrite)];
    let block = option::weighted(
        0.3,
        (0..ADDRESSES, 0..5_i64).prop_map(|(head, cells)| Block { head, cells }),
    );
    prop_oneof![
        40 => (spot, block, datum()).prop_map(|(spot, block, datum)| Operation::Write(spot, block, datum)),
        1 => (collection::vec(datum(), 1..4), 1..250_usize).prop_map(|(data, count)| Operation::Flood(data, count)),
        2 => (60..120_u32, collection::vec(option::of(datum()), 0..12)).prop_map(|(at, edits)| Operation::Sweep(at, edits)),
        14 => pick().prop_map(Operation::Remove),
        1 => Just(Operation::Clear),
        12 => pick().prop_map(Operation::Read),
        12 => (0..ADDRESSES, datum()).prop_map(|(address, datum)| Operation::SetSeq(address, datum)),
        1 => sample::select(LAYOUTS.to_vec()).prop_map(Operation::Convert),
        1 => (0..200_usize).prop_map(Operation::Expand),
        1 => any::<bool>().prop_map(Operation::SavedIndex),
        1 => Just(Operation::Reclaim),
    ]
}

struct Pair {
    memory: Memory,
    model: Model,
}

impl Pair {
    fn value(&mut self, datum: &Datum) -> Value {
        match *datum {
            Datum::Node(number) => node(number).into(),
            Datum::Int(int) => int.into(),
            Datum::Float(float) => float.try_into().unwrap(),
            Datum::Text(ref text) => self.memory.intern(text).unwrap(),
        }
    }

    fn datum(&self, value: Value) -> Datum {
        let number = || {
            value
                .as_int()
                .map(Datum::Int)
                .or(value.as_float().map(Datum::Float))
        };
        let text = || Datum::Text(self.memory.text_of(value).unwrap().to_owned());
        value
            .as_node()
            .map(|node| Datum::Node(node.number()))
            .or_else(number)
            .unwrap_or_else(text)
    }

    fn index(&mut self, pick: &Pick) -> Index {
        let index = pick.target.as_ref().map_or_else(
            |item| Index::of(self.value(item)),
            |&n| Index::nth(n.into()),
        );
        let index = if pick.from_bottom {
            index.reversed()
        } else {
            index
        };
        pick.kind.map_or(index, |kind| index.among(kind))
    }

    fn write(&mut self, list: ListKey, spot: &Spot, block: Option<Block>, datum: &Datum) {
        let (key, value) = (key(list.0, list.1), self.value(datum));
        let place = match spot {
            Spot::Append => Place::Append,
            Spot::Replace => Place::Replace,
            Spot::Insert(pick) => Place::Insert(self.index(pick)),
            Spot::Overwrite(pick) => Place::Overwrite(self.index(pick)),
        };
        let outcome = match block {
            Some(block) => self.memory.write_block(key, place, block, value),
            None => self.memory.write(key, place, value),
        };
        assert_eq!(
            outcome.map_err(|_| Fault),
            self.model.write(list, spot, block, datum.clone())
        );
    }

    fn remove(&mut self, list: ListKey, pick: &Pick) {
        let index = self.index(pick);
        let removed = self.memory.remove(key(list.0, list.1), index).unwrap();
        assert_eq!(
            removed.map(|value| self.datum(value)),
            self.model.remove(list, pick)
        );
    }

    fn read(&mut self, list: ListKey, pick: &Pick) {
        let (key, index, entries) = (key(list.0, list.1), self.index(pick), self.model.list(list));
        let item = self.memory.item(key, index).unwrap();
        assert_eq!(
            item.map(|it| self.datum(it)),
            self.model
                .locate(list, pick)
                .map(|at| entries[at].0.clone())
        );
        assert_eq!(
            self.memory.reaches(key, index).unwrap(),
            self.model.gap(list, pick).is_some()
        );
        assert_eq!(
            self.memory.first(key).unwrap().map(|it| self.datum(it)),
            entries.first().map(|it| it.0.clone())
        );
        if let Err(wanted) = &pick.target {
            let (value, at) = (
                self.value(wanted),
                entries.iter().position(|entry| entry.0 == *wanted),
            );
            assert_eq!(
                self.memory.position(key, value).unwrap(),
                at.map(|at| at + 1)
            );
        }
    }

    fn apply(&mut self, list: ListKey, operation: &Operation) {
        let key = key(list.0, list.1);
        match operation {
            Operation::Write(spot, block, datum) => self.write(list, spot, *block, datum),
            Operation::Flood(data, count) => {
                for datum in data.iter().cycle().take(*count) {
                    let value = self.value(datum);
                    assert_eq!(
                        self.memory.append(key, value).unwrap(),
                        self.model.lists.contains_key(&list)
                    );
                    self.model
                        .lists
                        .entry(list)
                        .or_default()
                        .push((datum.clone(), None));
                }
            }
            Operation::Sweep(start, edits) => {
                for (at, edit) in (*start..).zip(edits) {
                    let pick = Pick {
                        target: Ok(at),
                        from_bottom: start % 2 == 0,
                        kind: None,
                    };
                    match edit {
                        Some(datum) => self.write(list, &Spot::Insert(pick), None, datum),
                        None => self.remove(list, &pick),
                    }
                }
            }
            Operation::Remove(pick) => self.remove(list, pick),
            Operation::Clear => {
                let first = self
                    .memory
                    .clear(key)
                    .unwrap()
                    .map(|value| self.datum(value));
                assert_eq!(
                    first,
                    self.model
                        .lists
                        .remove(&list)
                        .map(|entries| entries[0].0.clone())
                );
            }
            Operation::Read(pick) => self.read(list, pick),
            Operation::SetSeq(address, datum) => {
                let value = self.value(datum);
                assert_eq!(
                    self.memory.set_seq(*address, value).map_err(|_| Fault),
                    self.model.set_seq(*address, datum.clone())
                );
            }
            Operation::Convert(layout) => self.memory.convert(*layout),
            Operation::Expand(lists) => self.memory.expand(*lists),
            Operation::SavedIndex(on) => self.memory.set_saved_index(*on),
            Operation::Reclaim => {
                self.memory.reclaim_texts(&[]);
            }
        }
    }

    fn compare_whole(&self) {
        let data = |items: &mut dyn Iterator<Item = Value>| {
            items.map(|item| self.datum(item)).collect::<Vec<_>>()
        };
        assert_eq!(self.memory.lists().len(), self.model.lists.len());
        assert_eq!(
            self.memory.len(),
            self.model.lists.values().map(Vec::len).sum::<usize>()
        );
        for ((held, items), (&(source, link), entries)) in
            self.memory.lists().zip(&self.model.lists)
        {
            let expected = entries.iter().map(|entry| entry.0.clone());
            assert_eq!(
                (held, data(&mut items.clone())),
                (key(source, link), expected.clone().collect())
            );
            for kind in [Kind::Node, Kind::Number, Kind::Text] {
                let upwards: Vec<Datum> = expected
                    .clone()
                    .rev()
                    .filter(|datum| datum.kind() == kind)
                    .collect();
                assert_eq!(data(&mut items.clone().of_kind(kind).rev()), upwards);
                let by_index = |n: i64| self.memory.item(held, Index::nth(-n).among(kind)).unwrap();
                assert_eq!(data(&mut (1..).map_while(by_index)), upwards);
            }
        }
        for address in 1..ADDRESSES + 5 {
            assert_eq!(
                self.datum(self.memory.seq(address).unwrap()),
                self.model.seq(address),
                "SEQ({address})"
            );
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(1973), failure_persistence: None, ..Config::default() })]

    #[test]
    fn both_layouts_follow_the_model(run in collection::vec(((1..=2_u32, 1..=2_u32), operation()), 0..200)) {
        for layout in LAYOUTS {
            let mut pair = Pair { memory: with_nodes(layout, NODES), model: Model::default() };
            for stretch in run.chunks(25) {
                stretch.iter().for_each(|(list, operation)| pair.apply(*list, operation));
                pair.compare_whole();
            }
        }
    }
}
