//! The cells that did not fit their home line, chained from it.

use crate::Key;
use crate::word::Word;

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub key: Key,
    pub word: Word,
    /// The next cell of the chain, from 1; 0 ends it.
    pub next: u32,
}

#[derive(Clone, Default)]
pub(super) struct Overflow {
    cells: Vec<Cell>,
    /// The chain of free cells.
    free: u32,
    used: usize,
}

impl Overflow {
    #[inline]
    pub fn used(&self) -> usize {
        self.used
    }

    #[inline]
    pub fn cell_mut(&mut self, number: u32) -> &mut Cell {
        &mut self.cells[number as usize - 1]
    }

    /// The chain that starts at `first`, with each cell's number.
    #[inline]
    pub fn chain(&self, first: u32) -> impl Iterator<Item = (u32, Cell)> {
        let mut number = first;
        std::iter::from_fn(move || {
            let cell = *self.cells.get((number as usize).wrapping_sub(1))?;
            Some((std::mem::replace(&mut number, cell.next), cell))
        })
    }

    #[inline]
    pub fn find(&self, first: u32, key: Key) -> Option<(u32, Cell)> {
        self.chain(first).find(|(_, cell)| cell.key == key)
    }

    /// Stores a cell and returns its number.
    pub fn add(&mut self, cell: Cell) -> u32 {
        self.used += 1;
        if self.free == 0 {
            crate::lists::reserve_gently(&mut self.cells, 1);
            self.cells.push(cell);
            return self.cells.len() as u32;
        }
        let number = self.free;
        self.free = std::mem::replace(self.cell_mut(number), cell).next;
        number
    }

    /// Frees a cell and returns what it held.
    pub fn take(&mut self, number: u32) -> Cell {
        self.used -= 1;
        let cell = *self.cell_mut(number);
        self.cell_mut(number).next = std::mem::replace(&mut self.free, number);
        cell
    }

    pub fn bytes(&self) -> usize {
        self.cells.capacity() * size_of::<Cell>()
    }
}
