//! The packed layout: as many cells a line as the graph's own widths allow.
//!
//! A key's home is the low bits of its source plus an offset hashed from the rest of the key. The home therefore
//! stands for those bits, and a cell keeps only the rest: a tag byte, which a find compares for all cells at once,
//! then bit fields for what the tag leaves over and for the word.

use super::format::{Format, mix};
use super::lines::{self, HEADER_BYTES, LINE_BYTES, Line, MAX_CELLS, read, write};
use super::link_codes::LinkCodes;
use crate::word::Word;
use crate::{Key, Node};

const TAGS_AT: usize = HEADER_BYTES;
const TAG_BITS: u32 = 8;
const CELL_ROOM_BITS: u32 = ((LINE_BYTES - HEADER_BYTES) * 8) as u32;
/// The table grows when this many of every 100 cells are in use.
const MAX_LOAD_PERCENT: usize = 88;

#[derive(Clone, Copy)]
pub(super) struct Residue {
    tag: u8,
    /// The link code above its low byte, then the source's high bits.
    rest: u64,
}

/// The union of the bits of all that was ever admitted.
#[derive(Clone, Copy, Default)]
struct Seen {
    sources: u32,
    codes: u64,
    words: u32,
}

/// One bit field of every cell.
#[derive(Clone, Copy)]
struct Field {
    first_bit: usize,
    stride: usize,
    mask: u64,
}

impl Field {
    /// The eight bytes to load, which never leave the line, and the field's shift within them.
    #[inline]
    fn place(self, cell: usize) -> (usize, usize) {
        let bit = self.first_bit + cell * self.stride;
        let byte = (bit / 8).min(LINE_BYTES - 8);
        (byte, (bit - byte * 8) % 64)
    }

    #[inline]
    fn get(self, line: &Line, cell: usize) -> u64 {
        let (byte, shift) = self.place(cell);
        u64::from_le_bytes(read(line, byte)) >> shift & self.mask
    }

    #[inline]
    fn set(self, line: &mut Line, cell: usize, bits: u64) {
        let (byte, shift) = self.place(cell);
        let others = u64::from_le_bytes(read(line, byte)) & !(self.mask << shift);
        write(line, byte, (others | bits << shift).to_le_bytes());
    }
}

#[derive(Clone)]
pub(super) struct Packed {
    lines: usize,
    cells: usize,
    capacity: usize,
    seed: u64,
    /// How many low bits of a source the home stands for.
    low_bits: u32,
    /// How many bits of `rest` hold the source's high bits.
    high_bits: u32,
    rest: Field,
    word: Field,
    codes: LinkCodes,
    seen: Seen,
}

fn width(bits: impl Into<u64>) -> u32 {
    u64::BITS - bits.into().leading_zeros()
}

impl Packed {
    pub fn new(seed: u64) -> Self {
        Self::fitted(0, seed, LinkCodes::new(), Seen::default())
    }

    fn fitted(keys: usize, seed: u64, codes: LinkCodes, seen: Seen) -> Self {
        let code_bits = width(seen.codes >> TAG_BITS);
        let mut cells = MAX_CELLS;
        loop {
            let lines = (keys * 100).div_ceil(cells * MAX_LOAD_PERCENT).max(1);
            let low_bits = lines.ilog2();
            let (high_bits, word_bits) = (width(seen.sources >> low_bits), width(seen.words));
            let room = CELL_ROOM_BITS / cells as u32 - TAG_BITS;
            let Some(spare) = room.checked_sub(code_bits + high_bits + word_bits) else {
                cells -= 1;
                continue;
            };
            // Bits that would go to waste put off the next widening.
            let word_bits = (word_bits + spare.div_ceil(2)).min(u32::BITS);
            let high_bits = (room - code_bits - word_bits).min(30);
            let rest_bits = code_bits + high_bits;
            let field = |offset: u32, bits: u32| Field {
                first_bit: (TAGS_AT + cells) * 8 + offset as usize,
                stride: room as usize,
                mask: (1 << bits) - 1,
            };
            let (rest, word) = (field(0, rest_bits), field(rest_bits, word_bits));
            let capacity = lines * cells * MAX_LOAD_PERCENT / 100;
            return Self {
                lines,
                cells,
                capacity,
                seed,
                low_bits,
                high_bits,
                rest,
                word,
                codes,
                seen,
            };
        }
    }

    /// Where the run of sources that share `high` starts for this link.
    #[inline]
    fn offset(&self, high: u64, code: u64) -> usize {
        ((u64::from(mix(high << 32 | code, self.seed) as u32) * self.lines as u64) >> 32) as usize
    }

    #[inline]
    fn rest_of(&self, high: u64, code: u64) -> Option<u64> {
        let rest = (code >> TAG_BITS) << self.high_bits | high;
        (high >> self.high_bits == 0 && rest <= self.rest.mask).then_some(rest)
    }
}

/// Stirred into the tag, so that cells with one link still have different tags.
#[inline]
fn stir(rest: u64) -> u8 {
    (rest as u8).wrapping_mul(0x9D)
}

/// One bit for each used cell that has this tag.
#[inline]
fn tagged(line: &Line, tag: u8) -> u32 {
    let tags: [u8; 16] = read(line, TAGS_AT);
    let mut matches = 0_u16;
    for (cell, &other) in tags.iter().enumerate() {
        matches |= u16::from(other == tag) << cell;
    }
    u32::from(matches) & ((1 << lines::used(line)) - 1)
}

impl Format for Packed {
    type Residue = Residue;

    #[inline]
    fn lines(&self) -> usize {
        self.lines
    }

    #[inline]
    fn cells(&self) -> usize {
        self.cells
    }

    #[inline]
    fn capacity(&self) -> usize {
        self.capacity
    }

    fn resized(&self, keys: usize, seed: u64) -> Self {
        Self::fitted(keys, seed, self.codes.clone(), self.seen)
    }

    #[inline]
    fn admit(&mut self, key: Key, word: Word) -> bool {
        let (source, code) = (key.source.number(), self.codes.assign(key.link));
        self.seen.sources |= source;
        self.seen.codes |= code;
        self.seen.words |= word.0;
        u64::from(word.0) <= self.word.mask
            && self
                .rest_of(u64::from(source) >> self.low_bits, code)
                .is_some()
    }

    #[inline]
    fn address(&self, key: Key) -> Option<(usize, Residue)> {
        let (source, code) = (u64::from(key.source.number()), self.codes.code(key.link));
        let high = source >> self.low_bits;
        let rest = self.rest_of(high, code)?;
        let home = self.offset(high, code) + (source - (high << self.low_bits)) as usize;
        Some((
            home.min(home.wrapping_sub(self.lines)),
            Residue {
                tag: code as u8 ^ stir(rest),
                rest,
            },
        ))
    }

    #[inline]
    fn find(&self, line: &Line, residue: Residue) -> Option<usize> {
        let mut candidates = tagged(line, residue.tag);
        while candidates != 0 {
            let cell = candidates.trailing_zeros() as usize;
            if self.rest.get(line, cell) == residue.rest {
                return Some(cell);
            }
            candidates &= candidates - 1;
        }
        None
    }

    #[inline]
    fn word(&self, line: &Line, cell: usize) -> Word {
        Word(self.word.get(line, cell) as u32)
    }

    #[inline]
    fn key(&self, home: usize, line: &Line, cell: usize) -> Key {
        let rest = self.rest.get(line, cell);
        let high = rest & ((1 << self.high_bits) - 1);
        let code =
            (rest >> self.high_bits) << TAG_BITS | u64::from(line[TAGS_AT + cell] ^ stir(rest));
        let low = home.wrapping_sub(self.offset(high, code));
        let low = low.min(low.wrapping_add(self.lines));
        Key::new(
            Node::numbered((high << self.low_bits) as u32 | low as u32),
            self.codes.link(code),
        )
    }

    #[inline]
    fn put(&self, line: &mut Line, cell: usize, residue: Residue, word: Word) {
        self.rest.set(line, cell, residue.rest);
        self.word.set(line, cell, word.0.into());
        line[TAGS_AT + cell] = residue.tag;
    }

    #[inline]
    fn close(&self, line: &mut Line, hole: usize, last: usize) {
        let residue = Residue {
            tag: line[TAGS_AT + last],
            rest: self.rest.get(line, last),
        };
        self.put(line, hole, residue, self.word(line, last));
    }
}
