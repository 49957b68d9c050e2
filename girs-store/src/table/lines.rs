//! The table's storage: zeroed 64-byte lines, each on a cache line of its own.

pub(super) const LINE_BYTES: usize = 64;
/// The first bytes of a line: 4 bits count its cells, and the rest link to its overflow chain.
pub(super) const HEADER_BYTES: usize = 4;
pub(super) const MAX_CELLS: usize = 15;

pub(super) type Line = [u8; LINE_BYTES];

#[inline]
pub(super) fn read<const N: usize>(line: &Line, at: usize) -> [u8; N] {
    let mut bytes = [0; N];
    bytes.copy_from_slice(&line[at..at + N]);
    bytes
}

#[inline]
pub(super) fn write<const N: usize>(line: &mut Line, at: usize, bytes: [u8; N]) {
    line[at..at + N].copy_from_slice(&bytes);
}

#[inline]
pub(super) fn used(line: &Line) -> usize {
    usize::from(line[0]) & MAX_CELLS
}

/// The first cell of the line's overflow chain, from 1; 0 for none.
#[inline]
pub(super) fn chain(line: &Line) -> u32 {
    u32::from_le_bytes(read(line, 0)) >> 4
}

#[inline]
pub(super) fn set_header(line: &mut Line, used: usize, chain: u32) {
    write(line, 0, (chain << 4 | used as u32).to_le_bytes());
}

/// Bytes aligned by hand: the allocator grows an over-aligned `Vec` by copying, but plain bytes in place.
#[derive(Default)]
pub(super) struct Lines {
    bytes: Vec<u8>,
    start: usize,
    count: usize,
}

impl Lines {
    pub fn new(count: usize) -> Self {
        let bytes = vec![0; (count + 1) * LINE_BYTES];
        Self {
            start: bytes.as_ptr().align_offset(LINE_BYTES) % LINE_BYTES,
            bytes,
            count,
        }
    }

    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    #[inline]
    pub fn get(&self, number: usize) -> &Line {
        let at = self.start + number * LINE_BYTES;
        self.bytes[at..at + LINE_BYTES]
            .first_chunk()
            .expect("the range is one line long")
    }

    #[inline]
    pub fn get_mut(&mut self, number: usize) -> &mut Line {
        let at = self.start + number * LINE_BYTES;
        self.bytes[at..at + LINE_BYTES]
            .first_chunk_mut()
            .expect("the range is one line long")
    }

    /// Doubles the lines, keeping those there are.
    pub fn double(&mut self) {
        let kept = self.count * LINE_BYTES;
        self.bytes.reserve_exact(kept);
        self.bytes.resize(self.bytes.len() + kept, 0);
        let start = self.bytes.as_ptr().align_offset(LINE_BYTES) % LINE_BYTES;
        if start != self.start {
            self.bytes.copy_within(self.start..self.start + kept, start);
            self.bytes[start + kept..][..LINE_BYTES].fill(0);
        }
        (self.start, self.count) = (start, self.count * 2);
    }

    pub fn bytes(&self) -> usize {
        self.bytes.capacity()
    }
}

impl Clone for Lines {
    fn clone(&self) -> Self {
        let mut copy = Self::new(self.count);
        let length = self.count * LINE_BYTES;
        copy.bytes[copy.start..][..length].copy_from_slice(&self.bytes[self.start..][..length]);
        copy
    }
}
