//! A memory to bytes. They depend on what it holds, never on hashes or on how it came to hold it.

use ahash::AHashMap;

use super::bytes::Writer;
use super::frame;
use crate::{Layout, Memory, Value};

pub(super) fn encode(memory: &Memory, layout: Layout) -> Vec<u8> {
    let (lists, texts) = lists(memory);
    frame::join([
        options(memory, layout),
        nodes(memory),
        strings(memory, &texts),
        lists,
        blocks(memory),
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
    out.count(memory.nodes().len());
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

/// Also gives the texts that the lists use, in the order they are first met.
fn lists(memory: &Memory) -> (Writer, Vec<Value>) {
    let (mut out, mut texts, mut numbers) = (Writer::default(), Vec::new(), AHashMap::new());
    let lists = memory.lists();
    out.count(lists.len());
    let mut previous = 0;
    for (key, items) in lists {
        out.number((key.source.number() - previous).into());
        out.number(key.link.number().into());
        out.count(items.len());
        for item in items {
            out.item(item, || {
                *numbers.entry(item.bits).or_insert_with(|| {
                    texts.push(item);
                    texts.len() - 1
                })
            });
        }
        previous = key.source.number();
    }
    (out, texts)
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
