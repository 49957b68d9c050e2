//! The SEQ blocks' addresses. They are held in memory, and a commit writes those of the lists that changed.

use std::collections::BTreeSet;

use super::tables::{Tables, decode};
use super::trouble::{Attempt, Trouble};
use crate::blocks::Blocks;
use crate::outside::Stamps;
use crate::outside::encoding::{self, Decoder};
use crate::{Block, Key, Kind};

#[derive(Default)]
pub(super) struct Directory {
    blocks: Blocks,
    changed: BTreeSet<Key>,
}

impl Directory {
    pub fn blocks(&self) -> &Blocks {
        &self.blocks
    }

    pub fn blocks_mut(&mut self, key: Key) -> &mut Blocks {
        self.changed.insert(key);
        &mut self.blocks
    }

    pub fn read(tables: &Tables<'_>) -> Attempt<Self> {
        let mut directory = Self::default();
        for row in tables.blocks.all()? {
            let (key, row) = row?;
            let key = decode(key.value(), |it| it.key())?;
            let length = super::list::List::read(tables, key)?.len() as u64;
            let (mut row, mut free_from) = (Decoder(row.value()), 0);
            while !row.0.is_empty() {
                free_from = (directory.read_one(&mut row, &tables.stamps, key, free_from, length))
                    .ok_or(Trouble::Damaged)?;
            }
        }
        Ok(directory)
    }

    /// Returns the position after the block's last item.
    fn read_one(
        &mut self,
        row: &mut Decoder<'_>,
        stamps: &Stamps,
        key: Key,
        free_from: u64,
        length: u64,
    ) -> Option<u64> {
        let block = Block {
            head: row.u64()? as i64,
            cells: row.u64()? as i64,
        };
        let kind =
            *[Kind::Node, Kind::Number, Kind::Text].get(usize::try_from(row.u64()?).ok()?)?;
        let (start, items, pieces) = (row.u64()?, row.u64()?, row.u64()?);
        let pieces = (0..pieces)
            .map(|_| Some(stamps.stamped(row.value()?)))
            .collect::<Option<_>>()?;
        let end = start
            .checked_add(items)
            .filter(|&end| free_from <= start && start < end && end <= length)?;
        self.blocks.check(block, |_| false).ok()?;
        self.blocks
            .declare(key, start as usize, block, kind, pieces);
        self.blocks.held_mut(block.head).items = items as usize;
        Some(end)
    }

    pub fn write_changed(&mut self, tables: &mut Tables<'_>) -> Attempt<()> {
        for key in std::mem::take(&mut self.changed) {
            let mut row = Vec::new();
            for held in self.blocks.on(key) {
                let sizes = [
                    held.kind as usize,
                    self.blocks.start(held),
                    held.items,
                    held.pieces.len(),
                ];
                let numbers = [held.block.head, held.block.cells]
                    .into_iter()
                    .chain(sizes.map(|it| it as i64));
                row.extend(numbers.flat_map(i64::to_be_bytes));
                held.pieces
                    .iter()
                    .for_each(|&piece| row.extend(&*encoding::value(piece)));
            }
            if row.is_empty() {
                tables.blocks.remove(&encoding::key(key))?;
            } else {
                tables.blocks.put(&encoding::key(key), &row)?;
            }
        }
        Ok(())
    }
}
