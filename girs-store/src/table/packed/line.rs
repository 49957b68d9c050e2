//! One cache line of packed cells: a header, a tag byte for each cell, then a bit field for each.

use crate::hints;
use crate::word::Word;

const LINE_BYTES: usize = 64;
/// 4 bits count the cells in use, and the rest link to the overflow chain.
const HEADER_BYTES: usize = 4;
/// Eight bytes hold a field this wide wherever it starts in the first.
const NARROW_BITS: usize = 57;
pub(super) const MAX_CELLS: usize = 15;
pub(super) const TAG_BITS: u32 = 8;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Line([u8; LINE_BYTES]);

/// The part of a key that its home does not imply.
#[derive(Clone, Copy)]
pub(super) struct Residue {
    pub tag: u8,
    pub rest: u64,
}

/// How every line of a table is divided. A field holds the word, and above it the rest of the key.
#[derive(Clone, Copy)]
pub(super) struct Fields {
    pub cells: usize,
    cell_mask: u32,
    /// For each cell, which bytes to load, all inside the line, and its field's shift within them.
    windows: [(u8, u8); 16],
    bits: usize,
    word_bits: u32,
    pub word_mask: u64,
    pub rest_mask: u64,
}

impl Fields {
    /// How many bits a field has, in a line of `cells`.
    pub fn room(cells: usize) -> u32 {
        ((LINE_BYTES - HEADER_BYTES) * 8 / cells) as u32 - TAG_BITS
    }

    pub fn new(cells: usize, word_bits: u32, rest_bits: u32) -> Self {
        let bits = (word_bits + rest_bits) as usize;
        let window = |cell: usize| {
            let bit = (HEADER_BYTES + cells) * 8 + cell.min(cells - 1) * bits;
            let byte = (bit / 8).min(LINE_BYTES - if bits <= NARROW_BITS { 8 } else { 16 });
            (byte as u8, (bit - byte * 8) as u8)
        };
        Self {
            cells,
            cell_mask: (1 << cells) - 1,
            windows: std::array::from_fn(window),
            bits,
            word_bits,
            word_mask: (1 << word_bits) - 1,
            rest_mask: (1 << rest_bits) - 1,
        }
    }

    #[inline(always)]
    pub fn are_narrow(&self) -> bool {
        self.bits <= NARROW_BITS
    }

    #[inline(always)]
    fn window<const N: usize>(&self, cell: usize) -> (usize, u32) {
        let (byte, shift) = self.windows[cell % 16];
        (usize::from(byte).min(LINE_BYTES - N), shift.into())
    }
}

impl Line {
    pub const EMPTY: Self = Self([0; LINE_BYTES]);

    #[inline(always)]
    fn bytes<const N: usize>(&self, at: usize) -> &[u8; N] {
        self.0[at..]
            .first_chunk()
            .expect("every window is inside the line")
    }

    #[inline(always)]
    pub fn used(&self) -> usize {
        usize::from(self.0[0]) & MAX_CELLS
    }

    /// The first cell of the line's overflow chain, from 1; 0 for none. Only a full line has one.
    #[inline(always)]
    pub fn chain(&self) -> u32 {
        u32::from_le_bytes(*self.bytes(0)) >> 4
    }

    #[inline(always)]
    pub fn set_header(&mut self, used: usize, chain: u32) {
        self.0[..HEADER_BYTES].copy_from_slice(&(chain << 4 | used as u32).to_le_bytes());
    }

    #[inline(always)]
    pub fn get(&self, fields: &Fields, cell: usize) -> (Residue, Word) {
        let (low, high) = if fields.are_narrow() {
            let (byte, shift) = fields.window::<8>(cell);
            let field = u64::from_le_bytes(*self.bytes(byte)).wrapping_shr(shift);
            (field, field.wrapping_shr(fields.word_bits))
        } else {
            self.get_wide(fields, cell)
        };
        let residue = Residue {
            tag: self.0[HEADER_BYTES + cell % 16],
            rest: high & fields.rest_mask,
        };
        (residue, Word((low & fields.word_mask) as u32))
    }

    #[cold]
    fn get_wide(&self, fields: &Fields, cell: usize) -> (u64, u64) {
        let (byte, shift) = fields.window::<16>(cell);
        let field = u128::from_le_bytes(*self.bytes(byte)) >> shift;
        (field as u64, (field >> fields.word_bits) as u64)
    }

    #[inline(always)]
    pub fn put(&mut self, fields: &Fields, cell: usize, residue: Residue, word: Word) {
        if fields.are_narrow() {
            let (byte, shift) = fields.window::<8>(cell);
            let (field, mask) = (
                residue.rest << fields.word_bits | u64::from(word.0),
                (1 << fields.bits) - 1,
            );
            let changed = u64::from_le_bytes(*self.bytes(byte)) & !u64::wrapping_shl(mask, shift)
                | field.wrapping_shl(shift);
            self.0[byte..byte + 8].copy_from_slice(&changed.to_le_bytes());
        } else {
            self.put_wide(
                fields,
                cell,
                u128::from(residue.rest) << fields.word_bits | u128::from(word.0),
            );
        }
        self.0[HEADER_BYTES + cell % 16] = residue.tag;
    }

    #[cold]
    fn put_wide(&mut self, fields: &Fields, cell: usize, field: u128) {
        let (byte, shift) = fields.window::<16>(cell);
        let changed = u128::from_le_bytes(*self.bytes(byte)) & !(((1 << fields.bits) - 1) << shift)
            | field << shift;
        self.0[byte..byte + 16].copy_from_slice(&changed.to_le_bytes());
    }

    /// One bit for each cell that has this tag.
    #[inline(always)]
    pub fn tagged(&self, fields: &Fields, tag: u8) -> u32 {
        hints::equal_bytes(self.bytes(HEADER_BYTES), tag) & fields.cell_mask
    }

    /// The cell that holds `residue`, and its word. Cells in no use come last and have [`Word::NONE`].
    #[inline(always)]
    pub fn find(&self, fields: &Fields, residue: Residue) -> (usize, Word) {
        let mut candidates = self.tagged(fields, residue.tag);
        while candidates != 0 {
            let cell = candidates.trailing_zeros() as usize;
            let (held, word) = self.get(fields, cell);
            if held.rest == residue.rest {
                return (cell, word);
            }
            candidates &= candidates - 1;
        }
        (0, Word::NONE)
    }
}
