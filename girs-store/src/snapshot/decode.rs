//! Bytes to a memory. A right checksum proves little, so every count and reference is checked too.

use super::FileErrorKind::{self, Damaged, Newer};
use super::bytes::Reader;
use super::frame;
use crate::memory::Bulk;
use crate::{Block, Key, Layout, Memory, Value};

/// The memory, in `layout` if one is given, and the layout that the file names.
pub(super) fn decode(
    content: Vec<u8>,
    layout: Option<Layout>,
) -> Result<(Memory, Layout), FileErrorKind> {
    let [
        mut options,
        node_bytes,
        text_bytes,
        list_bytes,
        block_bytes,
        removed_bytes,
        attribute_bytes,
    ] = frame::split(&content)?;
    let saved_layout = match options.number().ok_or(Damaged)? {
        0 => Layout::Unpacked,
        1 => Layout::Packed,
        _ => return Err(Newer),
    };
    let size = size(options).ok_or(Damaged)?;
    let mut bulk = Bulk::new(layout.unwrap_or(saved_layout));
    nodes(node_bytes, &mut bulk).ok_or(Damaged)?;
    removed(removed_bytes, &mut bulk).ok_or(Damaged)?;
    let texts = texts(text_bytes, &mut bulk).ok_or(Damaged)?;
    lists(list_bytes, attribute_bytes, &texts, &mut bulk).ok_or(Damaged)?;
    blocks(block_bytes, &mut bulk).ok_or(Damaged)?;
    // The table is the largest part, so these go before it is made.
    drop((content, texts));
    let mut memory = bulk.finish();
    memory.set_size(size).map_err(|_| Damaged)?;
    Ok((memory, saved_layout))
}

fn size(mut input: Reader<'_>) -> Option<Option<usize>> {
    let size = match input.number()? {
        0 => None,
        1 => Some(input.number()?.try_into().unwrap_or(usize::MAX)),
        _ => return None,
    };
    input.end().map(|()| size)
}

fn nodes(mut input: Reader<'_>, bulk: &mut Bulk) -> Option<()> {
    let (nodes, names) = (input.narrow()?, input.count(2)?);
    bulk.expect_names(names);
    let mut previous = 0;
    for _ in 0..names {
        let node = input.node(previous)?;
        bulk.name(node, input.string()?)?;
        previous = node.number();
    }
    bulk.nodes(nodes)?;
    input.end()
}

fn texts(mut input: Reader<'_>, bulk: &mut Bulk) -> Option<Vec<Value>> {
    let texts = (0..input.count(1)?).map(|_| bulk.text(input.string()?));
    texts
        .collect::<Option<_>>()
        .filter(|_| input.end().is_some())
}

fn removed(mut input: Reader<'_>, bulk: &mut Bulk) -> Option<()> {
    let mut previous = 0;
    while input.end().is_none() {
        let node = input.node(previous)?;
        bulk.remove(node)?;
        previous = node.number();
    }
    Some(())
}

fn lists(
    mut input: Reader<'_>,
    mut attributes: Reader<'_>,
    texts: &[Value],
    bulk: &mut Bulk,
) -> Option<()> {
    let lists = input.count(4)?;
    bulk.expect_lists(lists);
    // This is how many items come before the next that has attributes, if any does.
    let next_gap = |attributes: &mut Reader<'_>| match attributes.end() {
        Some(()) => Some(None),
        None => attributes.number().map(Some),
    };
    let (mut previous, mut gap) = (0, next_gap(&mut attributes)?);
    for _ in 0..lists {
        let key = Key::new(input.node(previous)?, input.node(0)?);
        for _ in 0..input.number()? {
            bulk.item(input.item(texts)?)?;
            if gap == Some(0) {
                let count = attributes.count(2).filter(|&count| count > 0)?;
                let own = (0..count).map(|_| attributes.node(0).zip(attributes.item(texts)));
                bulk.attributes(&own.collect::<Option<Vec<_>>>()?)?;
                gap = next_gap(&mut attributes)?;
            } else {
                gap = gap.map(|items| items - 1);
            }
        }
        bulk.end_list(key)?;
        previous = key.source.number();
    }
    input.end().filter(|()| gap.is_none())
}

fn blocks(mut input: Reader<'_>, bulk: &mut Bulk) -> Option<()> {
    for _ in 0..input.count(6)? {
        let key = Key::new(input.node(0)?, input.node(0)?);
        let start: usize = input.narrow()?;
        let positions = start..start.checked_add(input.narrow()?)?;
        let (head, cells) = (input.narrow()?, input.narrow()?);
        bulk.block(Block { head, cells }, key, positions)?;
    }
    input.end()
}
