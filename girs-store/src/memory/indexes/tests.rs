//! Every form against a filter over all triples, with every kind of write in between.

use std::collections::BTreeSet;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::SortedSet;
use crate::{Block, Form, Index, Key, Layout, Memory, Node, Part, Place, Store, Triple, Value};

struct World {
    memory: Memory,
    nodes: Vec<Node>,
    values: Vec<Value>,
    random: TestRng,
}

impl World {
    /// Only every `stride`th node is used, so that the indexes' directories are dense or sparse.
    fn new(layout: Layout, seed: u8, count: usize, stride: usize) -> Self {
        let mut memory = Memory::new(layout);
        (0..count * stride).for_each(|_| drop(memory.new_node()));
        let nodes: Vec<Node> = memory.nodes().step_by(stride).collect();
        let mut values: Vec<Value> = nodes.iter().copied().map(Value::from).collect();
        values.extend([0, 1, -1, i64::MIN, i64::MAX].map(Value::from));
        values.extend([1.0, -2.5].map(|float| Value::try_from(float).unwrap()));
        values.extend(["", "text"].map(|text| memory.intern(text).unwrap()));
        Self {
            memory,
            nodes,
            values,
            random: TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]),
        }
    }

    /// Often the first list or the first sink, so that one row grows long in each direction.
    fn triple(&mut self) -> Triple {
        let spread = usize::from(self.random.random_bool(0.6));
        let sink_spread = usize::from(spread == 0 || self.random.random_bool(0.5));
        Triple {
            source: self.nodes[self.random.random_range(0..self.nodes.len()) * spread],
            link: self.nodes[self.random.random_range(0..3_usize) * spread],
            sink: self.values[self.random.random_range(0..self.values.len()) * sink_spread],
        }
    }

    fn change(&mut self) {
        let Triple { source, link, sink } = self.triple();
        let (key, memory) = (Key::new(source, link), &mut self.memory);
        let index = Index::nth(self.random.random_range(-3..4));
        let head = self.random.random_range(1..12);
        // Refused writes are part of the test: they must leave the indexes alone.
        match self.random.random_range(0..100) {
            0 => drop(memory.clear(key)),
            1 => drop(memory.write(key, Place::Replace, sink)),
            2..20 => drop(memory.remove(key, index)),
            20..30 => drop(memory.write(key, Place::Insert(index), sink)),
            30..40 => drop(memory.write(key, Place::Overwrite(index), sink)),
            40..45 => drop(memory.write_block(key, Place::Append, Block { head, cells: 3 }, sink)),
            45..60 => drop(memory.set_seq(head, sink)),
            _ => drop(memory.append(key, sink)),
        }
    }

    fn check(&mut self) {
        let (probe, known) = (self.triple(), self.random.random_range(0..8));
        let form = Form {
            source: (known & 1 > 0).then_some(probe.source),
            link: (known & 2 > 0).then_some(probe.link),
            sink: (known & 4 > 0).then_some(probe.sink),
        };
        let of_link: BTreeSet<Triple> = (self.memory.lists())
            .filter(|(key, _)| form.link.is_none_or(|link| link == key.link))
            .flat_map(|(key, items)| items.map(move |sink| Triple::new(key, sink)))
            .collect();
        let expected: Vec<Triple> = (of_link.iter().copied())
            .filter(|it| form.source.is_none_or(|source| source == it.source))
            .filter(|it| form.sink.is_none_or(|sink| sink == it.sink))
            .collect();

        let limit = self.random.random_range(1..9 + expected.len() / 8);
        let (mut found, mut page) = (Vec::new(), Vec::new());
        while found.is_empty() || page.len() == limit {
            (self
                .memory
                .matching(form, found.last().copied(), limit, &mut page))
            .unwrap();
            found.extend(&page);
            if page.is_empty() {
                break;
            }
        }
        assert_eq!(found, expected, "{form:?}");

        assert!(self.memory.estimate(form).unwrap() > 0 || expected.is_empty());
        let mut fresh = self.memory.clone();
        fresh.compress();
        assert_eq!(self.memory.estimate(form), fresh.estimate(form));
        let sources: BTreeSet<Node> = of_link.iter().map(|it| it.source).collect();
        let sinks: BTreeSet<Value> = of_link.iter().map(|it| it.sink).collect();
        let variety = |part| self.memory.variety(form.link, part).unwrap();
        assert_eq!(variety(Part::Source), sources.len());
        assert_eq!(variety(Part::Sink), sinks.len());
    }
}

#[test]
fn every_form_follows_every_write() {
    for (seed, layout) in (0..6).zip([Layout::Unpacked, Layout::Packed].into_iter().cycle()) {
        let mut world = World::new(layout, seed, 12, [1, 50, 5000][usize::from(seed) % 3]);
        for _ in 0..500 {
            (0..3).for_each(|_| world.change());
            world.check();
        }
    }
}

#[test]
fn so_do_rows_of_many_chunks_as_they_grow_and_drain() {
    for (seed, stride) in [(0, 1), (1, 40)] {
        let mut world = World::new(Layout::Unpacked, seed, 1500, stride);
        for _ in 0..40 {
            for _ in 0..300 {
                let triple = world.triple();
                world.memory.append(triple.key(), triple.sink).unwrap();
            }
            (0..2).for_each(|_| world.check());
        }
        let lengths = world.memory.lists().map(|(key, items)| (key, items.len()));
        let keys = Vec::from_iter(lengths.flat_map(|(key, length)| vec![key; length]));
        for (turn, &key) in keys.iter().enumerate() {
            let end = Index::nth([1, -1][turn % 2]);
            world.memory.remove(key, end).unwrap();
            if turn % 150 == 0 {
                world.check();
            }
        }
        assert_eq!(world.memory.variety(None, Part::Sink), Ok(0));
    }
}

#[test]
fn a_sorted_set_agrees_with_a_b_tree_while_its_chunks_split_and_empty() {
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[7; 32]);
    let mut model = BTreeSet::from_iter((0..1100).map(|n| 3 * n));
    let mut set = SortedSet::new(&Vec::from_iter(model.iter().copied()));
    for turn in 0..12_000 {
        let item: u32 = random.random_range(0..4000);
        if turn < 6000 {
            assert_eq!(set.insert(item), model.insert(item));
        } else {
            // This sweep empties the middle chunks first, and then the first one.
            let item = (turn - 4500) % 4000;
            assert_eq!(set.remove(item), model.remove(&item));
        }
        let row = set.row();
        assert_eq!(
            (row.len(), row.contains(item)),
            (model.len(), model.contains(&item))
        );
        assert_eq!(
            row.run_after(Some(item)).first(),
            model.range(item + 1..).next()
        );
        if turn % 200 == 0 {
            assert!(row.iter_from(Some(item)).eq(model.range(item..).copied()));
        }
    }
    assert!(set.row().is_empty());
}

#[test]
fn a_memory_that_is_never_asked_has_no_index() {
    let mut world = World::new(Layout::Unpacked, 0, 12, 1);
    (0..200).for_each(|_| world.change());
    assert_eq!(world.memory.indexes.bytes(), 0);
    world.memory.variety(None, Part::Sink).unwrap();
    assert!(world.memory.indexes.bytes() > 0);
}
