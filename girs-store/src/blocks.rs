//! SEQ: which stretches of which lists have addresses.
//!
//! A block's items are stored on its list like any others, so retrieval never looks here.
//! This only maps addresses to positions, and follows the positions as the list changes.

use std::collections::{BTreeMap, VecDeque};
use std::fmt;
use std::ops::Range;

use ahash::AHashMap;

use crate::{Error, Key, Kind, Result, Value};

/// A SEQ block, `;head;cells`: the cell at `head` holds `cells`, and that many cells follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    /// The address of the head cell, from 1.
    pub head: i64,
    /// How many cells follow the head, at least 1.
    pub cells: i64,
}

impl Block {
    fn last(self) -> i64 {
        self.head + self.cells
    }
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, ";{};{}", self.head, self.cells)
    }
}

/// A block in use.
#[derive(Clone)]
pub(crate) struct Held {
    pub block: Block,
    pub key: Key,
    pub kind: Kind,
    /// How many items of the list it has: always 1 for a text.
    pub items: usize,
    /// A text block's used cells, each a text of its own.
    pub pieces: Vec<Value>,
    /// The position of its first item, less its row's bias.
    start: isize,
}

impl Held {
    pub fn has_room(&self) -> bool {
        (self.items as i64) < self.block.cells
    }
}

/// The blocks of one list, in order. The bias lets an edit renumber only the blocks on its shorter side.
#[derive(Clone, Default)]
struct Row {
    bias: isize,
    heads: VecDeque<i64>,
}

#[derive(Clone, Default)]
pub(crate) struct Blocks {
    by_head: BTreeMap<i64, Held>,
    rows: AHashMap<Key, Row>,
}

/// The blocks that one list had, each with the position of its first item.
#[derive(Default)]
pub(crate) struct SavedBlocks(Vec<(usize, Held)>);

impl SavedBlocks {
    pub fn pieces(&self) -> impl Iterator<Item = Value> {
        self.0
            .iter()
            .flat_map(|(_, held)| held.pieces.iter().copied())
    }
}

impl Blocks {
    pub fn saved(&self, key: Key) -> SavedBlocks {
        SavedBlocks(Vec::from_iter(
            self.on(key).map(|held| (self.start(held), held.clone())),
        ))
    }

    /// Gives a list that has no blocks those that it had.
    pub fn restore(&mut self, key: Key, saved: SavedBlocks) {
        for (start, held) in saved.0 {
            self.declare(key, start, held.block, held.kind, held.pieces);
            self.held_mut(held.block.head).items = held.items;
        }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.by_head.is_empty()
    }

    /// Every block, by address.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &Held> {
        self.by_head.values()
    }

    /// Every block by address, with its list and the positions of its items.
    pub fn spans(&self) -> impl ExactSizeIterator<Item = (Block, Key, Range<usize>)> {
        self.iter().map(|held| {
            let start = self.start(held);
            (held.block, held.key, start..start + held.items)
        })
    }

    /// The blocks of one list, in its order.
    pub fn on(&self, key: Key) -> impl Iterator<Item = &Held> {
        let heads = self.rows.get(&key).into_iter().flat_map(|row| &row.heads);
        heads.map(|head| &self.by_head[head])
    }

    #[inline]
    pub fn has_any_on(&self, key: Key) -> bool {
        !self.is_empty() && self.rows.contains_key(&key)
    }

    /// The position on its list of the block's first item.
    pub fn start(&self, held: &Held) -> usize {
        (held.start + self.rows[&held.key].bias) as usize
    }

    /// The block whose head or cells include `address`.
    pub fn at_address(&self, address: i64) -> Option<&Held> {
        let (_, held) = self.by_head.range(..=address).next_back()?;
        (address <= held.block.last()).then_some(held)
    }

    /// The block that has the item at `position`.
    pub fn at_position(&self, key: Key, position: usize) -> Option<&Held> {
        let row = self.rows.get(&key)?;
        let held =
            &self.by_head[&row.heads[self.starting_before(row, position + 1).checked_sub(1)?]];
        (position < self.start(held) + held.items).then_some(held)
    }

    fn starting_before(&self, row: &Row, position: usize) -> usize {
        row.heads
            .partition_point(|head| self.by_head[head].start + row.bias < position as isize)
    }

    /// Refuses a block that is malformed, or overlaps one that is not `leaving`.
    pub fn check(&self, block: Block, leaving: impl Fn(&Held) -> bool) -> Result<()> {
        if block.head < 1 || block.cells < 1 || block.head.checked_add(block.cells).is_none() {
            return Err(Error::BadBlock(block));
        }
        let earlier = self
            .by_head
            .range(..=block.last())
            .rev()
            .map(|(_, held)| held);
        match earlier
            .take_while(|held| held.block.last() >= block.head)
            .find(|held| !leaving(held))
        {
            Some(held) => Err(Error::BlocksOverlap(block, held.block)),
            None => Ok(()),
        }
    }

    /// Makes the item at `position`, which is in no block, the first of a new one.
    pub fn declare(
        &mut self,
        key: Key,
        position: usize,
        block: Block,
        kind: Kind,
        pieces: Vec<Value>,
    ) {
        let order = self
            .rows
            .get(&key)
            .map_or(0, |row| self.starting_before(row, position));
        let row = self.rows.entry(key).or_default();
        row.heads.insert(order, block.head);
        let start = position as isize - row.bias;
        self.by_head.insert(
            block.head,
            Held {
                block,
                key,
                kind,
                items: 1,
                pieces,
                start,
            },
        );
    }

    pub fn held_mut(&mut self, head: i64) -> &mut Held {
        self.by_head
            .get_mut(&head)
            .expect("the head is that of a block in use")
    }

    /// Follows an insertion at `position`, into the block with head `into` or into none.
    pub fn inserted(&mut self, key: Key, position: usize, into: Option<i64>) {
        if let Some(head) = into {
            self.held_mut(head).items += 1;
        }
        let first_moved = into.map_or(position, |head| self.start(&self.by_head[&head]) + 1);
        self.shift(key, first_moved, 1);
    }

    /// Follows a deletion at `position`.
    pub fn removed(&mut self, key: Key, position: usize) {
        match self
            .at_position(key, position)
            .map(|held| (held.block.head, held.items))
        {
            Some((head, 1)) => self.free(head),
            Some((head, _)) => self.held_mut(head).items -= 1,
            None => {}
        }
        self.shift(key, position + 1, -1);
    }

    /// Moves the blocks that start at or after `position` by `step`.
    fn shift(&mut self, key: Key, position: usize, step: isize) {
        let Some(staying) = self
            .rows
            .get(&key)
            .map(|row| self.starting_before(row, position))
        else {
            return;
        };
        let Some(row) = self.rows.get_mut(&key) else {
            return;
        };
        let (renumbered, by) = if staying * 2 < row.heads.len() {
            row.bias += step;
            (0..staying, -step)
        } else {
            (staying..row.heads.len(), step)
        };
        for &head in row.heads.range(renumbered) {
            self.by_head.entry(head).and_modify(|held| held.start += by);
        }
    }

    /// Frees one block's cells; its items stay on the list.
    pub fn free(&mut self, head: i64) {
        let held = &self.by_head[&head];
        let (key, order) = (
            held.key,
            self.starting_before(&self.rows[&held.key], self.start(held)),
        );
        self.by_head.remove(&head);
        let row = self.rows.entry(key).or_default();
        row.heads.remove(order);
        if row.heads.is_empty() {
            self.rows.remove(&key);
        }
    }

    /// Frees all the blocks of one list.
    pub fn free_list(&mut self, key: Key) {
        for head in self.rows.remove(&key).into_iter().flat_map(|row| row.heads) {
            self.by_head.remove(&head);
        }
    }

    /// An estimate: the maps do not tell their own overhead.
    pub fn bytes(&self) -> usize {
        let each = size_of::<Held>() + 2 * size_of::<i64>();
        self.iter()
            .map(|held| each + held.pieces.capacity() * size_of::<Value>())
            .sum::<usize>()
            + self.rows.capacity() * size_of::<(Key, Row)>()
    }
}
