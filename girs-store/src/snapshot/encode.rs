//! A memory to bytes. They depend on what it holds, never on hashes or on how it came to hold it.

use ahash::AHashMap;

use super::bytes::Writer;
use super::frame;
use crate::{Layout, Memory, Store, Value};

pub(super) fn encode(memory: &Memory, layout: Layout) -> Vec<u8> {
    let mut texts = Texts::default();
    let (lists, attributes) = (lists(memory, &mut texts), attributes(memory, &mut texts));
    frame::join([
        options(memory, layout),
        nodes(memory),
        strings(memory, &texts.in_order),
        lists,
        blocks(memory),
        removed(memory),
        attributes,
    ])
}

fn options(memory: &Memory, layout: Layout) -> Writer {
    let mut out = Writer::default();
    out.number(match layout {
        Layout::Unpacked => 0,
        Layout::Packed => 1,
    });
    out.count(memory.size().iter().len());
    memory.size().into_iter().for_each(|size| out.count(size));
    out
}

fn nodes(memory: &Memory) -> Writer {
    let mut out = Writer::default();
    out.count(memory.highest_node());
    out.count(memory.names().len());
    let mut previous = 0;
    for (node, name) in memory.names() {
        out.number((node.number() - previous).into());
        out.string(name);
        previous = node.number();
    }
    out
}

fn strings(memory: &Memory, texts: &[Value]) -> Writer {
    let mut out = Writer::default();
    out.count(texts.len());
    for &text in texts {
        out.string(
            memory
                .text_of(text)
                .expect("a text on a list is never reclaimed"),
        );
    }
    out
}

/// The texts that have been written, numbered in the order they were first met.
#[derive(Default)]
struct Texts {
    in_order: Vec<Value>,
    numbers: AHashMap<u64, usize>,
}

impl Texts {
    fn number(&mut self, text: Value) -> usize {
        *self.numbers.entry(text.bits).or_insert_with(|| {
            self.in_order.push(text);
            self.in_order.len() - 1
        })
    }
}

fn lists(memory: &Memory, texts: &mut Texts) -> Writer {
    let (mut out, lists) = (Writer::default(), memory.lists());
    out.count(lists.len());
    let mut previous = 0;
    for (key, items) in lists {
        out.number((key.source.number() - previous).into());
        out.number(key.link.number().into());
        out.count(items.len());
        for item in items {
            out.item(item, || texts.number(item));
        }
        previous = key.source.number();
    }
    out
}

fn attributes(memory: &Memory, texts: &mut Texts) -> Writer {
    let (mut out, mut passed) = (Writer::default(), 0);
    if memory.has_attributes() == Ok(false) {
        return out;
    }
    for edge in memory
        .lists()
        .flat_map(|(key, _)| memory.edges_of(Some(key)))
    {
        let count = edge.named_attributes().count();
        if count == 0 {
            passed += 1;
            continue;
        }
        out.count(std::mem::take(&mut passed));
        out.count(count);
        for (name, value) in edge.named_attributes() {
            out.number(name.number().into());
            out.item(value, || texts.number(value));
        }
    }
    out
}

fn removed(memory: &Memory) -> Writer {
    let (mut out, mut previous) = (Writer::default(), 0);
    for node in memory.removed() {
        out.number((node.number() - previous).into());
        previous = node.number();
    }
    out
}

fn blocks(memory: &Memory) -> Writer {
    let mut out = Writer::default();
    let mut blocks: Vec<_> = memory.blocks().collect();
    blocks.sort_unstable_by_key(|(_, key, positions)| (*key, positions.start));
    out.count(blocks.len());
    for (block, key, positions) in blocks {
        out.number(key.source.number().into());
        out.number(key.link.number().into());
        out.count(positions.start);
        out.count(positions.len());
        out.number(block.head.unsigned_abs());
        out.number(block.cells.unsigned_abs());
    }
    out
}
