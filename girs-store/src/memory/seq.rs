//! The host's view of SEQ: cells by address.

use super::Memory;
use crate::blocks::CELL_CHARACTERS;
use crate::{Block, Error, Key, Kind, Result, Value};

impl Memory {
    /// Every SEQ block by address, with its list and the positions that its items have there, counted from 0.
    pub fn blocks(&self) -> impl ExactSizeIterator<Item = (Block, Key, std::ops::Range<usize>)> {
        self.blocks.iter().map(|held| {
            let start = self.blocks.start(held);
            (held.block, held.key, start..start + held.items)
        })
    }

    pub(super) fn check_text_fits(&self, value: Value, cells: i64) -> Result<()> {
        let length = self.text_of(value).map_or(0, |text| text.chars().count());
        let room = cells.unsigned_abs().saturating_mul(CELL_CHARACTERS as u64);
        if length as u64 <= room {
            Ok(())
        } else {
            Err(Error::TextTooLong { length, room })
        }
    }

    /// A text cut into cells; nothing for another kind. The empty text takes one cell.
    pub(super) fn pieces(&mut self, value: Value) -> Result<Vec<Value>> {
        let Some(text) = self.text_of(value) else {
            return Ok(Vec::new());
        };
        let characters: Vec<char> = text.chars().collect();
        if characters.is_empty() {
            return Ok(vec![value]);
        }
        let pieces = characters.chunks(CELL_CHARACTERS).map(String::from_iter);
        pieces
            .map(|piece| self.symbols.texts.intern(&piece))
            .collect()
    }

    pub(super) fn read_cell(&self, address: i64) -> Result<Value> {
        if address < 1 {
            return Err(Error::BadAddress(address));
        }
        let used = self.blocks.at_address(address).and_then(|held| {
            let Ok(cell) = usize::try_from(address - held.block.head - 1) else {
                return (address == held.block.head).then_some(held.block.cells.into());
            };
            match held.kind {
                Kind::Text => held.pieces.get(cell).copied(),
                _ if cell < held.items => self.items(held.key).nth(self.blocks.start(held) + cell),
                _ => None,
            }
        });
        Ok(used.unwrap_or(0.into()))
    }

    pub(super) fn write_cell(&mut self, address: i64, value: Value) -> Result<()> {
        self.symbols.check(value)?;
        let refusal = if address < 1 {
            Error::BadAddress(address)
        } else {
            Error::CellNotWritable(address)
        };
        let Some(held) = self.blocks.at_address(address) else {
            return Err(refusal);
        };
        let used = if held.kind == Kind::Text {
            held.pieces.len()
        } else {
            held.items
        };
        let cell = usize::try_from(address - held.block.head - 1)
            .ok()
            .filter(|&cell| cell <= used)
            .ok_or(refusal)?;
        if held.kind != value.kind() {
            return Err(Error::CellOfOtherKind(address));
        }
        let (key, head, start) = (held.key, held.block.head, self.blocks.start(held));
        let list = self.table.get(key);
        if held.kind == Kind::Text {
            self.check_text_fits(value, 1)?;
            let text = self.text_with_piece(&held.pieces, cell, value);
            let text = self.symbols.texts.intern(&text)?;
            self.blocks.held_mut(head).pieces = self.pieces(text)?;
            self.set_item(key, list, start, text);
        } else if cell < used {
            self.set_item(key, list, start + cell, value);
        } else {
            self.check_triple_room()?;
            self.insert_item(key, list, start + cell, value, Some(head));
        }
        Ok(())
    }

    /// The block's text with one cell changed or added. Blanks fill a short cell that is not the last.
    fn text_with_piece(&self, pieces: &[Value], cell: usize, piece: Value) -> String {
        let after = pieces.get(cell + 1..).unwrap_or_default();
        let mut cells = pieces[..cell]
            .iter()
            .chain([&piece])
            .chain(after)
            .filter_map(|&it| self.text_of(it));
        let last = cells.next_back().unwrap_or_default();
        cells
            .map(|cell| format!("{cell:CELL_CHARACTERS$}"))
            .collect::<String>()
            + last
    }
}
