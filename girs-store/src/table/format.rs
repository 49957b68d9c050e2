//! What a layout decides: which line is a key's home, and how cells sit in a line.

use super::lines::Line;
use crate::Key;
use crate::word::Word;

pub(super) trait Format: Clone {
    /// The part of a key that its home line does not imply.
    type Residue: Copy;

    /// How many lines the table has.
    fn lines(&self) -> usize;

    /// How many cells a line has.
    fn cells(&self) -> usize;

    /// How many keys the table holds before it grows.
    fn capacity(&self) -> usize;

    /// The same format with room for `keys`, hashed with `seed`, and wide enough for all that it has noted.
    fn resized(&self, keys: usize, seed: u64) -> Self;

    /// Notes what is about to be stored, and says whether it fits the cells as they are.
    fn admit(&mut self, key: Key, word: Word) -> bool;

    /// The key's home line and residue, or `None` if no such key can be in the table.
    fn address(&self, key: Key) -> Option<(usize, Self::Residue)>;

    /// The cell that holds `residue`.
    fn find(&self, line: &Line, residue: Self::Residue) -> Option<usize>;

    /// The word that goes with `residue`, or [`Word::NONE`].
    #[inline]
    fn look_up(&self, line: &Line, residue: Self::Residue) -> Word {
        self.find(line, residue)
            .map_or(Word::NONE, |cell| self.word(line, cell))
    }

    fn word(&self, line: &Line, cell: usize) -> Word;

    fn key(&self, home: usize, line: &Line, cell: usize) -> Key;

    fn put(&self, line: &mut Line, cell: usize, residue: Self::Residue, word: Word);

    /// Fills `hole` with the `last` used cell, which becomes unused.
    fn close(&self, line: &mut Line, hole: usize, last: usize);
}

/// Mixes all of `bits` into both ends of the result.
#[inline]
pub(super) fn mix(bits: u64, seed: u64) -> u64 {
    let product = u128::from(bits ^ seed) * 0x9E37_79B9_7F4A_7C15;
    (product >> 64) as u64 ^ product as u64
}
