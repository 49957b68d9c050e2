//! Random runs of every operation, on a store and on the model.

use girs_store::{Block, Index, Key, Kind, Node, Place, Triple, Value};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use proptest::{collection, option, sample};

use crate::model::{Attributes, Datum, Fault, ListKey, Model, Pick, Spot};
use crate::subjects::{Subject, Upkeep};
use crate::{LAYOUTS, forms, triples_of};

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
    WriteEdge(Spot, Datum, Vec<(u32, Datum)>),
    SetAttribute(Pick, u32, Option<Datum>),
    /// Removes these nodes, and makes new ones to play their parts.
    RemoveNodes(Vec<u32>),
    BeginSavepoint,
    /// Keeps its changes, or takes them back.
    EndSavepoint(bool),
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
    let attributes = collection::vec((1..=NODES, datum()), 0..4);
    prop_oneof![
        14 => (spot.clone(), datum(), attributes).prop_map(|(spot, datum, attributes)| Operation::WriteEdge(spot, datum, attributes)),
        8 => (pick(), 1..=NODES, option::of(datum())).prop_map(|(pick, name, datum)| Operation::SetAttribute(pick, name, datum)),
        1 => collection::btree_set(1..=NODES, 1..3).prop_map(|nodes| Operation::RemoveNodes(Vec::from_iter(nodes))),
        5 => Just(Operation::BeginSavepoint),
        4 => any::<bool>().prop_map(Operation::EndSavepoint),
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
    /// The store's node for each of the model's numbers, from 1.
    nodes: Vec<Node>,
    /// The model and the nodes at each open savepoint.
    savepoints: Vec<(Model, Vec<Node>)>,
}

impl<S: Subject> Pair<S> {
    fn new(home: &S::Home) -> Self {
        let mut store = S::empty(home);
        Self {
            nodes: Vec::from_iter((0..NODES).map(|_| store.new_node().unwrap())),
            store,
            model: Model::default(),
            savepoints: Vec::new(),
        }
    }

    fn node(&self, number: u32) -> Node {
        self.nodes[number as usize - 1]
    }

    fn number(&self, node: Node) -> u32 {
        let place = self.nodes.iter().position(|&it| it == node);
        place.expect("the node has not been removed") as u32 + 1
    }

    fn key(&self, (source, link): ListKey) -> Key {
        Key::new(self.node(source), self.node(link))
    }

    fn end_savepoint(&mut self, keep: bool) {
        self.store.end_savepoint(keep).unwrap();
        if let Some(before) = self.savepoints.pop().filter(|_| !keep) {
            (self.model, self.nodes) = before;
        }
    }

    fn reopened(mut self, home: &S::Home) -> Self {
        while !self.savepoints.is_empty() {
            self.end_savepoint(self.savepoints.len() % 2 == 1);
        }
        self.store = self.store.reopened(home);
        self
    }

    fn remove_nodes(&mut self, numbers: &[u32]) {
        let mut going = Vec::from_iter(numbers.iter().map(|&it| self.node(it)));
        going.sort_unstable();
        self.store.remove_nodes(&going).unwrap();
        for &number in numbers {
            self.model.remove_node(number);
            let (gone, new) = (self.node(number), self.store.new_node().unwrap());
            self.nodes[number as usize - 1] = new;
            assert!(self.store.append(Key::new(new, new), gone.into()).is_err());
            assert!(self.store.append(Key::new(gone, new), new.into()).is_err());
            assert!(self.store.append(Key::new(new, gone), new.into()).is_err());
        }
    }

    fn value(&mut self, datum: &Datum) -> Value {
        match *datum {
            Datum::Node(number) => self.node(number).into(),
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
            .map(|node| Datum::Node(self.number(node)))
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

    fn place(&mut self, spot: &Spot) -> Place {
        match spot {
            Spot::Append => Place::Append,
            Spot::Replace => Place::Replace,
            Spot::Insert(pick) => Place::Insert(self.index(pick)),
            Spot::Overwrite(pick) => Place::Overwrite(self.index(pick)),
        }
    }

    fn write(&mut self, list: ListKey, spot: &Spot, block: Option<Block>, datum: &Datum) {
        let (key, value, place) = (self.key(list), self.value(datum), self.place(spot));
        let outcome = match block {
            Some(block) => self.store.write_block(key, place, block, value),
            None => self.store.write(key, place, value),
        };
        assert_eq!(
            outcome.map_err(|_| Fault),
            (self.model).write(list, spot, block, datum.clone(), Attributes::new())
        );
    }

    fn remove(&mut self, list: ListKey, pick: &Pick) {
        let (key, index) = (self.key(list), self.index(pick));
        let removed = self.store.remove(key, index).unwrap();
        assert_eq!(
            removed.map(|value| self.datum(value)),
            self.model.remove(list, pick)
        );
    }

    fn read(&mut self, list: ListKey, pick: &Pick) {
        let (key, index, entries) = (self.key(list), self.index(pick), self.model.list(list));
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
        let key = self.key(list);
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
                    self.model.lists.entry(list).or_default().push((
                        datum.clone(),
                        None,
                        Attributes::new(),
                    ));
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
                        entries.push((datum.clone(), None, Attributes::new()));
                    }
                }
                assert_eq!(
                    self.store.append_all(&triples, *only_absent),
                    Ok(self.model.list(list).len() - before)
                );
            }
            Operation::Upkeep(upkeep) => self.store.upkeep(upkeep),
            Operation::WriteEdge(spot, datum, attributes) => {
                let (sink, place) = (self.value(datum), self.place(spot));
                let stored = Vec::from_iter(
                    attributes
                        .iter()
                        .map(|it| (self.node(it.0), self.value(&it.1))),
                );
                let attributes = attributes.iter().cloned().collect();
                assert_eq!(
                    self.store
                        .write_edge(key, place, sink, &stored)
                        .map_err(|_| Fault),
                    self.model
                        .write(list, spot, None, datum.clone(), attributes)
                );
            }
            Operation::SetAttribute(pick, name, datum) => {
                let (index, node) = (self.index(pick), self.node(*name));
                let value = datum.as_ref().map(|it| self.value(it));
                assert_eq!(
                    self.store
                        .set_attribute(key, index, node, value)
                        .map_err(|_| Fault),
                    self.model.set_attribute(list, pick, *name, datum.clone())
                );
            }
            Operation::RemoveNodes(numbers) => self.remove_nodes(numbers),
            Operation::BeginSavepoint => {
                if self.store.begin_savepoint().unwrap() {
                    self.savepoints
                        .push((self.model.clone(), self.nodes.clone()));
                }
            }
            Operation::EndSavepoint(keep) => self.end_savepoint(*keep),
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
                    .map(move |entry| (self.key((source, link)), entry.0.clone()))
            });
        let mut expected = Vec::from_iter(expected);
        expected.sort_by_key(|it| it.0);
        assert_eq!(
            Vec::from_iter(triples.iter().map(|it| (it.key(), self.datum(it.sink)))),
            expected
        );
        let all = (1..=self.store.node_count().unwrap() as u32).filter_map(Node::from_number);
        let removed = Vec::from_iter(all.filter(|it| !self.nodes.contains(it)));
        assert!(
            removed
                .iter()
                .all(|&it| self.store.has_node(it) == Ok(false))
        );
        assert_eq!(self.store.removed_nodes(), Ok(removed));
        assert_eq!(self.store.triple_count(), Ok(triples.len()));
        for (&(source, link), entries) in &self.model.lists {
            assert_eq!(
                self.store.count(self.key((source, link))),
                Ok(entries.len())
            );
            let edges = self.store.edges(self.key((source, link))).unwrap();
            assert_eq!(edges.len(), entries.len());
            for (edge, (datum, _, attributes)) in edges.iter().zip(entries) {
                assert!(edge.named_attributes().is_sorted_by(|a, b| a.0 < b.0));
                let own = (edge.named_attributes()).map(|it| (self.number(it.0), self.datum(it.1)));
                assert_eq!(
                    (&self.datum(edge.sink()), &own.collect()),
                    (datum, attributes)
                );
                assert!(attributes.is_empty() || self.store.has_attributes().unwrap());
            }
            for kind in [Kind::Node, Kind::Number, Kind::Text] {
                let upwards = entries
                    .iter()
                    .rev()
                    .map(|entry| entry.0.clone())
                    .filter(|datum| datum.kind() == kind);
                let by_index = |n: i64| {
                    self.store
                        .item(self.key((source, link)), Index::nth(-n).among(kind))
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
                pair = pair.reopened(home);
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
        pair = pair.reopened(home);
        pair.compare_whole(true);
    });
}
