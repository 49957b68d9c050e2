//! The host's view of SEQ: cells by address.

use super::Editor;
use crate::{Error, Index, Kind, Result, Store, Value};

/// How many characters of a text one cell holds.
const CELL_CHARACTERS: usize = 10;

pub(crate) fn check_text_fits(store: &impl Store, value: Value, cells: i64) -> Result<()> {
    let length = store.text(value)?.map_or(0, |text| text.chars().count());
    let room = cells.unsigned_abs().saturating_mul(CELL_CHARACTERS as u64);
    if length as u64 <= room {
        Ok(())
    } else {
        Err(Error::TextTooLong { length, room })
    }
}

/// A text cut into cells; nothing for another kind. The empty text takes one cell.
pub(crate) fn pieces(store: &mut impl Store, value: Value) -> Result<Vec<Value>> {
    let Some(text) = store.text(value)? else {
        return Ok(Vec::new());
    };
    let characters: Vec<char> = text.chars().collect();
    if characters.is_empty() {
        return Ok(vec![value]);
    }
    let pieces = characters.chunks(CELL_CHARACTERS).map(String::from_iter);
    pieces.map(|piece| store.intern(&piece)).collect()
}

pub(crate) fn read_cell(store: &impl Editor, address: i64) -> Result<Value> {
    if address < 1 {
        return Err(Error::BadAddress(address));
    }
    let (blocks, unused) = (store.block_map(), Value::from(0));
    let Some(held) = blocks.at_address(address) else {
        return Ok(unused);
    };
    let used = match usize::try_from(address - held.block.head - 1) {
        Err(_) => (address == held.block.head).then_some(held.block.cells.into()),
        Ok(cell) if held.kind == Kind::Text => held.pieces.get(cell).copied(),
        Ok(cell) if cell < held.items => {
            store.item(held.key, Index::nth((blocks.start(held) + cell + 1) as i64))?
        }
        Ok(_) => None,
    };
    Ok(used.unwrap_or(unused))
}

pub(crate) fn write_cell(store: &mut impl Editor, address: i64, value: Value) -> Result<()> {
    store.check_value(value)?;
    if address < 1 {
        return Err(Error::BadAddress(address));
    }
    let blocks = store.block_map();
    let held = (blocks.at_address(address)).ok_or(Error::CellNotWritable(address))?;
    let used = match held.kind {
        Kind::Text => held.pieces.len(),
        _ => held.items,
    };
    let cell = usize::try_from(address - held.block.head - 1)
        .ok()
        .filter(|&cell| cell <= used)
        .ok_or(Error::CellNotWritable(address))?;
    if held.kind != value.kind() {
        return Err(Error::CellOfOtherKind(address));
    }
    let (key, head, start) = (held.key, held.block.head, blocks.start(held));
    let list = store.list(key)?;
    if held.kind == Kind::Text {
        check_text_fits(store, value, 1)?;
        let text = text_with_piece(store, &held.pieces, cell, value)?;
        let text = store.intern(&text)?;
        let pieces = pieces(store, text)?;
        store.set_item(key, list, start, text)?;
        store.block_map_mut(key).held_mut(head).pieces = pieces;
    } else if cell < used {
        store.set_item(key, list, start + cell, value)?;
    } else {
        store.check_triple_room()?;
        store.insert_item(key, list, start + cell, value)?;
        (store.block_map_mut(key)).inserted(key, start + cell, Some(head));
    }
    Ok(())
}

/// The block's text with one cell changed or added. Blanks fill a short cell that is not the last.
fn text_with_piece(
    store: &impl Store,
    pieces: &[Value],
    cell: usize,
    piece: Value,
) -> Result<String> {
    let after = pieces.get(cell + 1..).unwrap_or_default();
    let mut cells = Vec::new();
    for &piece in pieces[..cell].iter().chain([&piece]).chain(after) {
        cells.extend(store.text(piece)?);
    }
    let last = cells.pop().unwrap_or_default();
    let filled = cells.iter().map(|cell| format!("{cell:CELL_CHARACTERS$}"));
    Ok(filled.collect::<String>() + &last)
}
