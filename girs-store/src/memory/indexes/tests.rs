//! Every form against a filter over all triples, with every kind of write in between.

use std::collections::BTreeSet;

use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::triple;
use crate::{Block, Form, Index, Key, Layout, Memory, Node, Part, Place, Store, Triple, Value};

struct World {
    memory: Memory,
    nodes: Vec<Node>,
    values: Vec<Value>,
    random: TestRng,
}

impl World {
    fn new(layout: Layout, seed: u8) -> Self {
        let mut memory = Memory::new(layout);
        let nodes: Vec<Node> = (0..12).map(|_| memory.new_node().unwrap()).collect();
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

    /// Mostly the first list, so that it outgrows what is read from the table.
    fn triple(&mut self) -> Triple {
        let spread = usize::from(self.random.random_bool(0.6));
        Triple {
            source: self.nodes[self.random.random_range(0..self.nodes.len()) * spread],
            link: self.nodes[self.random.random_range(0..3_usize) * spread],
            sink: self.values[self.random.random_range(0..self.values.len())],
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
            .flat_map(|(key, items)| items.map(move |sink| triple(key, sink)))
            .collect();
        let expected: Vec<Triple> = (of_link.iter().copied())
            .filter(|it| form.source.is_none_or(|source| source == it.source))
            .filter(|it| form.sink.is_none_or(|sink| sink == it.sink))
            .collect();

        let limit = self.random.random_range(1..9);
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
        let mut world = World::new(layout, seed);
        for _ in 0..500 {
            (0..3).for_each(|_| world.change());
            world.check();
        }
    }
}

#[test]
fn a_memory_that_is_never_asked_has_no_index() {
    let mut world = World::new(Layout::Unpacked, 0);
    (0..200).for_each(|_| world.change());
    assert_eq!(world.memory.indexes.bytes(), 0);
    world.memory.variety(None, Part::Sink).unwrap();
    assert!(world.memory.indexes.bytes() > 0);
}
