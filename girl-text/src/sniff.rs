//! What the first bytes of a file say about it.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

/// How much of a file's start is looked at.
pub(crate) const START: usize = 512;

const UTF_32: &str = "in UTF-32; save it as UTF-8";
const UNREADABLE: [(&[u8], &str); 5] = [
    (b"\xFF\xFE\0\0", UTF_32),
    (b"\0\0\xFE\xFF", UTF_32),
    (b"\x1F\x8B\x08", "compressed with gzip; unpack it first"),
    (
        b"PK\x03\x04",
        "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    ),
    (
        b"\xD0\xCF\x11\xE0",
        "an Office document; save it as text or CSV",
    ),
];

pub(crate) fn unreadable(start: &[u8]) -> Option<&'static str> {
    let known = UNREADABLE
        .iter()
        .find(|(magic, _)| start.starts_with(magic));
    known.map(|&(_, what)| what)
}

/// UTF-16 without a mark: blanks, separators and line ends put zeros in every other byte, and few elsewhere.
pub(crate) fn unmarked_utf_16(start: &[u8]) -> Option<&'static Encoding> {
    // No UTF-16 starts so, and an exported table does, whatever zeros its texts hold.
    let is_plain = |first: &[u8; 20]| first.iter().all(|byte| matches!(byte, b'\t' | b' '..=b'~'));
    if start.first_chunk().is_some_and(is_plain) {
        return None;
    }
    let units = start[..start.len().min(START)].chunks_exact(2);
    let zeros = |side: usize| units.clone().filter(|unit| unit[side] == 0).count();
    let mostly = |side: usize| zeros(side) * 8 > units.len() && zeros(side) > 4 * zeros(1 - side);
    [UTF_16BE, UTF_16LE]
        .into_iter()
        .enumerate()
        .find_map(|(side, encoding)| mostly(side).then_some(encoding))
}
