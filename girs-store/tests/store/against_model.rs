//! Random runs of every operation, on a store and on the model.

use girs_store::{Block, Index, Kind, Place, Triple, Value};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use proptest::{collection, option, sample};

use crate::model::{Datum, Fault, ListKey, Model, Pick, Spot};
use crate::subjects::{Subject, Upkeep};
use crate::{LAYOUTS, forms, key, node, triples_of};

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
    /// Appends these in one call, or those that the list lacks.
    Load(Vec<Datum>, bool),
    Upkeep(Upkeep),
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
    let upkeep = prop_oneof![
        sample::select(LAYOUTS.to_vec()).prop_map(Upkeep::Convert),
        (0..200_usize).prop_map(Upkeep::Expand),
        any::<bool>().prop_map(Upkeep::SavedIndex),
        Just(Upkeep::Reclaim),
    ];
    prop_oneof![
        40 => (spot, block, datum()).prop_map(|(spot, block, datum)| Operation::Write(spot, block, datum)),
        1 => (collection::vec(datum(), 1..4), 1..250_usize).prop_map(|(data, count)| Operation::Flood(data, count)),
        2 => (60..120_u32, collection::vec(option::of(datum()), 0..12)).prop_map(|(at, edits)| Operation::Sweep(at, edits)),
        14 => pick().prop_map(Operation::Remove),
        1 => Just(Operation::Clear),
        12 => pick().prop_map(Operation::Read),
        12 => (0..ADDRESSES, datum()).prop_map(|(address, datum)| Operation::SetSeq(address, datum)),
        2 => (collection::vec(datum(), 0..40), any::<bool>()).prop_map(|(data, only_absent)| Operation::Load(data, only_absent)),
        4 => upkeep.prop_map(Operation::Upkeep),
    ]
}

struct Pair<S> {
    store: S,
    model: Model,
}

impl<S: Subject> Pair<S> {
    fn new(home: &S::Home) -> Self {
        let mut store = S::empty(home);
        (0..NODES).for_each(|_| _ = store.new_node().unwrap());
        Self {
            store,
            model: Model::default(),
        }
    }

    fn value(&mut self, datum: &Datum) -> Value {
        match *datum {
            Datum::Node(number) => node(number).into(),
            Datum::Int(int) => int.into(),
            Datum::Float(float) => float.try_into().unwrap(),
            Datum::Text(ref text) => self.store.intern(text).unwrap(),
        }
    }

    fn datum(&self, value: Value) -> Datum {
        let number = || {
            value
                .as_int()
                .map(Datum::Int)
                .or(value.as_float().map(Datum::Float))
        };
        let text = || Datum::Text(self.store.text(value).unwrap().unwrap().into());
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
            Some(block) => self.store.write_block(key, place, block, value),
            None => self.store.write(key, place, value),
        };
        assert_eq!(
            outcome.map_err(|_| Fault),
            self.model.write(list, spot, block, datum.clone())
        );
    }

    fn remove(&mut self, list: ListKey, pick: &Pick) {
        let index = self.index(pick);
        let removed = self.store.remove(key(list.0, list.1), index).unwrap();
        assert_eq!(
            removed.map(|value| self.datum(value)),
            self.model.remove(list, pick)
        );
    }

    fn read(&mut self, list: ListKey, pick: &Pick) {
        let (key, index, entries) = (key(list.0, list.1), self.index(pick), self.model.list(list));
        let item = self.store.item(key, index).unwrap();
        assert_eq!(
            item.map(|it| self.datum(it)),
            self.model
                .locate(list, pick)
                .map(|at| entries[at].0.clone())
        );
        assert_eq!(
            self.store.reaches(key, index).unwrap(),
            self.model.gap(list, pick).is_some()
        );
        assert_eq!(
            self.store.first(key).unwrap().map(|it| self.datum(it)),
            entries.first().map(|it| it.0.clone())
        );
        if let Err(wanted) = &pick.target {
            let (value, at) = (
                self.value(wanted),
                entries.iter().position(|entry| entry.0 == *wanted),
            );
            assert_eq!(
                self.store.position(key, value).unwrap(),
                at.map(|at| at + 1)
            );
        }
    }

    fn apply(&mut self, list: ListKey, operation: &Operation) {
        let key = key(list.0, list.1);
        match operation {
            Operation::Write(spot, block, datum) => {
                self.write(list, spot, block.filter(|_| S::HAS_SEQ), datum)
            }
            Operation::Flood(data, count) => {
                for datum in data.iter().cycle().take(*count) {
                    let value = self.value(datum);
                    assert_eq!(
                        self.store.append(key, value).unwrap(),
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
                    .store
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
            Operation::SetSeq(..) if !S::HAS_SEQ => {}
            Operation::SetSeq(address, datum) => {
                let value = self.value(datum);
                assert_eq!(
                    self.store.set_seq(*address, value).map_err(|_| Fault),
                    self.model.set_seq(*address, datum.clone())
                );
            }
            Operation::Load(data, only_absent) => {
                let triples =
                    Vec::from_iter(data.iter().map(|it| Triple::new(key, self.value(it))));
                let before = self.model.list(list).len();
                for datum in data {
                    let entries = self.model.lists.entry(list).or_default();
                    if !(*only_absent && entries.iter().any(|entry| entry.0 == *datum)) {
                        entries.push((datum.clone(), None));
                    }
                }
                assert_eq!(
                    self.store.append_all(&triples, *only_absent),
                    Ok(self.model.list(list).len() - before)
                );
            }
            Operation::Upkeep(upkeep) => self.store.upkeep(upkeep),
        }
    }

    /// A store builds its indexes at the first query, so a run has stretches with forms and without.
    fn compare_whole(&self, with_forms: bool) {
        let triples = triples_of(&self.store);
        let expected = self
            .model
            .lists
            .iter()
            .flat_map(|(&(source, link), entries)| {
                entries
                    .iter()
                    .map(move |entry| (key(source, link), entry.0.clone()))
            });
        assert_eq!(
            Vec::from_iter(triples.iter().map(|it| (it.key(), self.datum(it.sink)))),
            Vec::from_iter(expected)
        );
        assert_eq!(self.store.triple_count(), Ok(triples.len()));
        for (&(source, link), entries) in &self.model.lists {
            assert_eq!(self.store.count(key(source, link)), Ok(entries.len()));
            for kind in [Kind::Node, Kind::Number, Kind::Text] {
                let upwards = entries
                    .iter()
                    .rev()
                    .map(|entry| entry.0.clone())
                    .filter(|datum| datum.kind() == kind);
                let by_index = |n: i64| {
                    self.store
                        .item(key(source, link), Index::nth(-n).among(kind))
                        .unwrap()
                };
                assert!(
                    (1..)
                        .map_while(by_index)
                        .map(|it| self.datum(it))
                        .eq(upwards)
                );
            }
        }
        for address in (1..ADDRESSES + 5).filter(|_| S::HAS_SEQ) {
            assert_eq!(
                self.datum(self.store.seq(address).unwrap()),
                self.model.seq(address),
                "SEQ({address})"
            );
        }
        self.store.check_own_reads();
        if with_forms {
            forms::compare(&self.store, &triples, 7);
        }
    }
}

fn for_each_case<T: std::fmt::Debug>(
    cases: u32,
    strategy: impl Strategy<Value = T>,
    check: impl Fn(T),
) {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1973),
        failure_persistence: None,
        ..Config::default()
    };
    let checked = TestRunner::new(config).run(&strategy, |case| {
        check(case);
        Ok(())
    });
    checked.unwrap_or_else(|failure| panic!("{failure}"));
}

pub fn random_runs<S: Subject>(home: &S::Home, cases: u32) {
    let run = collection::vec(((1..=2_u32, 1..=2_u32), operation()), 0..200);
    for_each_case(cases, run, |run| {
        let mut pair = Pair::<S>::new(home);
        for (number, stretch) in run.chunks(25).enumerate() {
            stretch
                .iter()
                .for_each(|(list, operation)| pair.apply(*list, operation));
            if number % 3 == 1 {
                pair.store = pair.store.reopened(home);
            }
            pair.compare_whole(number >= 2);
        }
    });
}

/// Every store keeps a list of this length in another way than a short one.
pub fn long_list<S: Subject>(home: &S::Home) {
    for_each_case(2, collection::vec(operation(), 40), |run| {
        let mut pair = Pair::<S>::new(home);
        let numbers = |count| Vec::from_iter((0..count).map(|n| Datum::Int(n % 1100)));
        pair.apply((1, 1), &Operation::Load(numbers(900), false));
        pair.apply((1, 1), &Operation::Load(numbers(1050), true));
        pair.apply((1, 1), &Operation::Load(numbers(1200), true));
        pair.apply((1, 1), &Operation::Load(numbers(30), false));
        run.iter()
            .for_each(|operation| pair.apply((1, 1), operation));
        pair.store = pair.store.reopened(home);
        pair.compare_whole(true);
    });
}
