//! A packed table's size, its field widths, and the address function that goes with them.
//!
//! A key's home is the low bits of its source plus an offset hashed from the rest of the key. The home therefore
//! stands for those bits, and a cell keeps only the rest.

use super::line::{Fields, MAX_CELLS, Residue, TAG_BITS};
use crate::word::Word;

/// The table grows when this many of every 100 cells are in use.
const MAX_LOAD_PERCENT: usize = 88;

/// The union of the bits of all that a table was ever given, which decides its widths.
#[derive(Clone, Copy, Default)]
pub(super) struct Seen {
    pub sources: u32,
    pub codes: u64,
    pub words: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub lines: usize,
    /// How many keys the table holds before it grows.
    pub capacity: usize,
    pub fields: Fields,
    pub multiplier: u64,
    /// How many low bits of a source the home stands for.
    low_bits: u32,
    low_mask: u32,
    /// The high bits of every source are below this power of two.
    high_limit: u64,
}

fn width(bits: impl Into<u64>) -> u32 {
    u64::BITS - bits.into().leading_zeros()
}

/// Stirred into the tag, so that cells with one link still have different tags.
#[inline(always)]
fn stir(rest: u64) -> u8 {
    (rest as u8).wrapping_mul(0x9D)
}

impl Shape {
    /// The most cells a line that are wide enough for `seen`, and the fewest lines that then hold `keys`.
    pub fn fitted(keys: usize, seen: Seen, multiplier: u64) -> Self {
        let code_bits = width(seen.codes >> TAG_BITS);
        let fitting = |cells: usize| {
            let lines = (keys * 100).div_ceil(cells * MAX_LOAD_PERCENT).max(1);
            let (low_bits, room) = (lines.ilog2(), Fields::room(cells));
            let spare =
                room.checked_sub(code_bits + width(seen.sources >> low_bits) + width(seen.words))?;
            // Bits that would go to waste put off the next widening.
            let word_bits = (width(seen.words) + spare.div_ceil(2)).min(u32::BITS);
            let high_bits = (room - code_bits - word_bits).min(30);
            Some(Self {
                lines,
                capacity: lines * cells * MAX_LOAD_PERCENT / 100,
                fields: Fields::new(cells, word_bits, code_bits + high_bits),
                multiplier,
                low_bits,
                low_mask: (1 << low_bits) - 1,
                high_limit: 1 << high_bits,
            })
        };
        (1..=MAX_CELLS)
            .rev()
            .find_map(fitting)
            .expect("five cells a line hold any key and word")
    }

    /// Where the run of sources that share `high` starts for one link.
    #[inline(always)]
    fn offset(&self, high: u64, code: u64) -> usize {
        ((((high << 32 | code).wrapping_mul(self.multiplier) >> 32) * self.lines as u64) >> 32)
            as usize
    }

    /// The home and residue of a source and a link code, or `None` if the source is too high to be in the table.
    #[inline(always)]
    pub fn address(&self, source: u32, code: u64) -> Option<(usize, Residue)> {
        let high = u64::from(source.wrapping_shr(self.low_bits));
        let rest = (code >> TAG_BITS) * self.high_limit + high;
        let home = self.offset(high, code) + (source & self.low_mask) as usize;
        let residue = Residue {
            tag: code as u8 ^ stir(rest),
            rest,
        };
        (high < self.high_limit).then_some((home.min(home.wrapping_sub(self.lines)), residue))
    }

    #[inline(always)]
    pub fn fits(&self, residue: Residue, word: Word) -> bool {
        residue.rest <= self.fields.rest_mask && u64::from(word.0) <= self.fields.word_mask
    }

    /// The inverse of [`address`](Self::address).
    #[inline(always)]
    pub fn source_and_code(&self, home: usize, residue: Residue) -> (u32, u64) {
        let high = residue.rest & (self.high_limit - 1);
        let code = (residue.rest >> self.high_limit.trailing_zeros()) << TAG_BITS
            | u64::from(residue.tag ^ stir(residue.rest));
        let low = home.wrapping_sub(self.offset(high, code));
        (
            (high << self.low_bits) as u32 | low.min(low.wrapping_add(self.lines)) as u32,
            code,
        )
    }
}
