//! The cells that did not fit at their home, chained from it. Chains never merge, so a deletion leaves no tombstone.

use crate::hints;
use crate::word::Word;

/// A whole key with its word. All zeros is a cell in no use, because no node is numbered 0.
#[derive(Clone, Copy, Default)]
#[repr(align(16))]
pub(super) struct Cell {
    pub key: u64,
    pub word: Word,
    /// The next overflow cell of the chain, from 1; 0 ends it.
    pub next: u32,
}

#[derive(Clone, Default)]
pub(super) struct Overflow {
    cells: Vec<Cell>,
    /// The chain of free cells.
    free: u32,
}

impl Overflow {
    #[inline(always)]
    fn cell(&self, number: u32) -> Option<&Cell> {
        self.cells.get((number as usize).wrapping_sub(1))
    }

    #[inline]
    fn cell_mut(&mut self, number: u32) -> &mut Cell {
        &mut self.cells[number as usize - 1]
    }

    /// The chain that starts at `first`, with each cell's number.
    #[inline(always)]
    pub fn chain(&self, first: u32) -> impl Iterator<Item = (u32, Cell)> {
        let mut number = first;
        std::iter::from_fn(move || {
            let cell = *self.cell(number)?;
            Some((std::mem::replace(&mut number, cell.next), cell))
        })
    }

    /// The key's word on the chain at `first`, or [`Word::NONE`]; and how many cells stood before it.
    #[inline(always)]
    pub fn find(&self, first: u32, key: u64) -> (Word, usize) {
        let mut walked = 0;
        for (_, cell) in self.chain(first) {
            if cell.key == key {
                return (cell.word, walked);
            }
            walked += 1;
        }
        (Word::NONE, walked)
    }

    /// Starts loading a chain's first cell, without a branch on whether there is one.
    #[inline(always)]
    pub fn prefetch(&self, first: u32) {
        if let Some(cell) = self.cells.get(first.saturating_sub(1) as usize) {
            hints::prefetch(cell);
        }
    }

    /// Stores a cell and returns its number.
    #[inline]
    pub fn add(&mut self, cell: Cell) -> u32 {
        if self.free == 0 {
            if self.cells.len() == self.cells.capacity() {
                self.grow();
            }
            self.cells.push(cell);
            return self.cells.len() as u32;
        }
        let number = self.free;
        self.free = std::mem::replace(self.cell_mut(number), cell).next;
        number
    }

    #[cold]
    fn grow(&mut self) {
        let length = self.cells.len();
        hints::reserve(&mut self.cells, length + length / 4 + 4);
    }

    /// Frees a cell and returns what it held.
    #[inline]
    pub fn take(&mut self, number: u32) -> Cell {
        let next = std::mem::replace(&mut self.free, number);
        std::mem::replace(
            self.cell_mut(number),
            Cell {
                next,
                ..Cell::default()
            },
        )
    }

    /// Changes the word of a key on the chain at `first`.
    pub fn set(&mut self, first: u32, key: u64, word: Word) {
        let found = self.chain(first).find(|(_, cell)| cell.key == key);
        if let Some((number, _)) = found {
            self.cell_mut(number).word = word;
        }
    }

    /// Takes a key off the chain at `first`, and returns its word and the chain's new first cell.
    #[inline]
    pub fn remove(&mut self, first: u32, key: u64) -> Option<(Word, u32)> {
        let mut previous = None;
        let (number, _) = self.chain(first).find(|&(number, cell)| {
            let found = cell.key == key;
            previous = if found { previous } else { Some(number) };
            found
        })?;
        let cell = self.take(number);
        let Some(previous) = previous else {
            return Some((cell.word, cell.next));
        };
        self.cell_mut(previous).next = cell.next;
        Some((cell.word, first))
    }

    /// Every cell in use, in the order they lie in, which is much faster than chain by chain.
    pub fn cells(&self) -> impl Iterator<Item = &Cell> + Clone {
        self.cells.iter().filter(|cell| !cell.word.is_none())
    }

    pub fn bytes(&self) -> usize {
        self.cells.capacity() * size_of::<Cell>()
    }
}
