//! The unpacked layout: five whole keys and five whole words a line.

use std::hint::select_unpredictable;

use super::format::{Format, mix};
use super::lines::{HEADER_BYTES, Line, read, write};
use crate::Key;
use crate::word::Word;

const CELLS: usize = 5;
const KEYS_PER_LINE: usize = 4;
const WORDS_AT: usize = HEADER_BYTES;
const KEYS_AT: usize = WORDS_AT + CELLS * size_of::<u32>();
/// Sources that differ only in these low bits get neighbouring lines for one link, so a walk over nodes made
/// together reads memory in order. The runs themselves are scattered, so strides and grids spread like random keys.
const RUN_MASK: u64 = 0xFF << 32;

#[derive(Clone)]
pub(super) struct Unpacked {
    /// One less than the number of lines, a power of two.
    mask: usize,
    seed: u64,
}

impl Unpacked {
    pub fn new(seed: u64) -> Self {
        Self { mask: 0, seed }
    }
}

#[inline]
fn key_bits(line: &Line, cell: usize) -> u64 {
    u64::from_le_bytes(read(line, KEYS_AT + cell * size_of::<u64>()))
}

impl Format for Unpacked {
    type Residue = u64;

    #[inline]
    fn lines(&self) -> usize {
        self.mask + 1
    }

    #[inline]
    fn cells(&self) -> usize {
        CELLS
    }

    #[inline]
    fn capacity(&self) -> usize {
        self.lines() * KEYS_PER_LINE
    }

    fn resized(&self, keys: usize, seed: u64) -> Self {
        Self {
            mask: keys.div_ceil(KEYS_PER_LINE).next_power_of_two() - 1,
            seed,
        }
    }

    #[inline]
    fn admit(&mut self, _: Key, _: Word) -> bool {
        true
    }

    #[inline]
    fn address(&self, key: Key) -> Option<(usize, u64)> {
        let bits = key.to_bits();
        let run = mix(bits & !RUN_MASK, self.seed) as usize;
        Some((
            run.wrapping_add(key.source.number() as usize) & self.mask,
            bits,
        ))
    }

    #[inline]
    fn find(&self, line: &Line, bits: u64) -> Option<usize> {
        // Unused cells hold 0, which is no key.
        let mut found = CELLS;
        for cell in 0..CELLS {
            found = select_unpredictable(key_bits(line, cell) == bits, cell, found);
        }
        (found < CELLS).then_some(found)
    }

    #[inline]
    fn look_up(&self, line: &Line, bits: u64) -> Word {
        // No branch waits on the line, so the processor overlaps the cache misses of successive finds.
        let mut found = Word::NONE;
        for cell in 0..CELLS {
            found =
                select_unpredictable(key_bits(line, cell) == bits, self.word(line, cell), found);
        }
        found
    }

    #[inline]
    fn word(&self, line: &Line, cell: usize) -> Word {
        Word(u32::from_le_bytes(read(
            line,
            WORDS_AT + cell * size_of::<u32>(),
        )))
    }

    #[inline]
    fn key(&self, _: usize, line: &Line, cell: usize) -> Key {
        Key::from_bits(key_bits(line, cell))
    }

    #[inline]
    fn put(&self, line: &mut Line, cell: usize, bits: u64, word: Word) {
        write(line, KEYS_AT + cell * size_of::<u64>(), bits.to_le_bytes());
        write(
            line,
            WORDS_AT + cell * size_of::<u32>(),
            word.0.to_le_bytes(),
        );
    }

    #[inline]
    fn close(&self, line: &mut Line, hole: usize, last: usize) {
        self.put(line, hole, key_bits(line, last), self.word(line, last));
        self.put(line, last, 0, Word::NONE);
    }
}
