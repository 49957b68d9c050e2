//! Where a write lands. Every check comes before the first change, so a refused write leaves all as it was.

use super::{Editor, check_text_fits, check_triple, pieces};
use crate::blocks::{Blocks, Held};
use crate::{Block, Error, Key, Kind, Place, Result, Value};

/// A [`Place`], found on the list as it is now.
#[derive(Clone, Copy)]
enum Spot {
    WholeList,
    End(usize),
    Gap(usize),
    Item(usize),
    Nowhere,
}

fn spot<E: Editor>(store: &E, list: &E::List, place: Place) -> Result<Spot> {
    let gap = |index| Ok(store.gap(list, index)?.map_or(Spot::Nowhere, Spot::Gap));
    match place {
        Place::Replace if store.length(list) > 0 => Ok(Spot::WholeList),
        Place::Append | Place::Replace => Ok(Spot::End(store.length(list))),
        Place::Insert(index) => gap(index),
        Place::Overwrite(index) => match store.locate(list, index)? {
            Some(position) => Ok(Spot::Item(position)),
            None => gap(index),
        },
    }
}

/// The node or number block that has the item at `position`. A text block is one item, and takes no other.
fn open_block_at(blocks: &Blocks, key: Key, position: usize) -> Option<&Held> {
    blocks
        .at_position(key, position)
        .filter(|held| held.kind != Kind::Text)
}

/// The block that an indexed insertion at `position` goes into.
fn block_entered(blocks: &Blocks, key: Key, position: usize) -> Option<&Held> {
    open_block_at(blocks, key, position).or_else(|| {
        open_block_at(blocks, key, position.checked_sub(1)?).filter(|held| held.has_room())
    })
}

/// Whether SEQ allows `value` at `spot`, as a plain item or as the start of a new block.
fn seq_allows(blocks: &Blocks, key: Key, spot: Spot, new_block: bool, value: Value) -> bool {
    match spot {
        Spot::Gap(position) if new_block => {
            open_block_at(blocks, key, position).is_none_or(|held| blocks.start(held) == position)
        }
        Spot::Gap(position) => block_entered(blocks, key, position)
            .is_none_or(|held| held.has_room() && held.kind == value.kind()),
        Spot::Item(position) => open_block_at(blocks, key, position)
            .is_none_or(|held| !new_block && held.kind == value.kind()),
        Spot::WholeList | Spot::End(_) | Spot::Nowhere => true,
    }
}

/// [`Store::write`](crate::Store::write), or with a block [`Store::write_block`](crate::Store::write_block).
pub(crate) fn write(
    store: &mut impl Editor,
    key: Key,
    place: Place,
    block: Option<Block>,
    value: Value,
) -> Result<bool> {
    Ok(write_at(store, key, place, block, value, false)?.0)
}

/// As [`write`], and also gives the item's position if it was stored. An item that `has_attributes` is refused where
/// it would join a block.
pub(super) fn write_at(
    store: &mut impl Editor,
    key: Key,
    place: Place,
    block: Option<Block>,
    value: Value,
    has_attributes: bool,
) -> Result<(bool, Option<usize>)> {
    check_triple(key, value, |it| store.check_value(it))?;
    let list = store.list(key)?;
    let (spot, blocks) = (spot(store, &list, place)?, store.block_map());
    let overwritten_text = match spot {
        Spot::Item(position) => (blocks.at_position(key, position))
            .filter(|held| held.kind == Kind::Text)
            .map(|held| held.block.head),
        _ => None,
    };
    if let Some(block) = block {
        let replaced = matches!(spot, Spot::WholeList);
        blocks.check(block, |held| {
            (replaced && held.key == key) || Some(held.block.head) == overwritten_text
        })?;
        check_text_fits(store, value, block.cells)?;
    }
    if matches!(spot, Spot::Nowhere) || !seq_allows(blocks, key, spot, block.is_some(), value) {
        return Ok((false, None));
    }
    let joins_a_block = || match spot {
        Spot::Gap(position) => block_entered(blocks, key, position).is_some(),
        Spot::Item(position) => open_block_at(blocks, key, position).is_some(),
        Spot::WholeList | Spot::End(_) | Spot::Nowhere => false,
    };
    if has_attributes && joins_a_block() {
        return Err(Error::AttributeInBlock);
    }
    if matches!(spot, Spot::End(_) | Spot::Gap(_)) {
        store.check_triple_room()?;
    }
    let pieces = match block {
        Some(_) => pieces(store, value)?,
        None => Vec::new(),
    };

    let position = match spot {
        Spot::End(position) | Spot::Gap(position) => {
            store.insert_item(key, list, position, value)?;
            // No block starts after the end, so an append moves none.
            if matches!(spot, Spot::Gap(_)) && store.block_map().has_any_on(key) {
                let blocks = store.block_map_mut(key);
                let into = block_entered(blocks, key, position).filter(|_| block.is_none());
                blocks.inserted(key, position, into.map(|held| held.block.head));
            }
            position
        }
        Spot::Item(position) => {
            store.set_item(key, list, position, value)?;
            if let Some(head) = overwritten_text {
                store.block_map_mut(key).free(head);
            }
            position
        }
        Spot::WholeList | Spot::Nowhere => {
            store.replace_list(key, list, value)?;
            0
        }
    };
    if let Some(block) = block {
        (store.block_map_mut(key)).declare(key, position, block, value.kind(), pieces);
    }
    Ok((!matches!(spot, Spot::End(0)), Some(position)))
}
