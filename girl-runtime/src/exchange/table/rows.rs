//! Text to rows of cells.
//!
//! The `csv` crate is not used for this: it accepts any quoting, so one stray quote would silently make the rest of
//! a file one cell, and it does not tell which cells were quoted, and so own the blanks around them.

use std::io::BufRead;
use std::ops::Range;

use girl_text::LineCounter;

use crate::exchange::{Error, Result};

pub(super) const MAX_ROW_BYTES: usize = 64 << 20;
const MAX_CELLS: usize = 1 << 20;

#[derive(Clone, Default)]
pub(super) struct Row {
    /// The line that it starts on.
    pub line: u64,
    text: String,
    cells: Vec<Cell>,
}

/// Places in a row's text.
#[derive(Clone)]
struct Cell {
    whole: Range<usize>,
    trimmed: Range<usize>,
    quoted: bool,
}

impl Row {
    /// Without the blanks around it, unless they are inside its quotes. A cell past the end is empty.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        self.cells
            .get(column)
            .map_or("", |cell| &self.text[cell.trimmed.clone()])
    }

    /// Whether [`cell`](Self::cell) is empty, which this tells without touching the text.
    #[inline]
    pub fn is_empty_at(&self, column: usize) -> bool {
        (self.cells.get(column)).is_none_or(|cell| cell.trimmed.is_empty())
    }

    #[inline]
    pub fn untrimmed(&self, column: usize) -> &str {
        self.cells
            .get(column)
            .map_or("", |cell| &self.text[cell.whole.clone()])
    }

    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// How many cells it has up to the last that is not empty.
    #[inline]
    pub fn width(&self) -> usize {
        (0..self.len())
            .rposition(|column| !self.is_empty_at(column))
            .map_or(0, |last| last + 1)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|column| self.cell(column))
    }
}

pub(super) struct Rows<R> {
    text: R,
    delimiter: u8,
    quotes: bool,
    lines: LineCounter,
}

impl<R: BufRead> Rows<R> {
    pub fn new(text: R, delimiter: u8, quotes: bool) -> Self {
        Self {
            text,
            delimiter,
            quotes,
            lines: LineCounter::default(),
        }
    }

    /// Passes over all lines before `line`, whatever they hold.
    pub fn skip_to(&mut self, line: u64) -> Result<()> {
        while self.lines.line() < line
            && self.take_while(|byte| !is_line_end(byte), None)?.is_some()
        {
            self.step()?;
        }
        Ok(())
    }

    /// Reads the next row that has anything in it, and says whether there was one.
    pub fn next(&mut self, row: &mut Row) -> Result<bool> {
        while self.take_while(is_line_end, None)?.is_some() {
            row.line = self.lines.line();
            if !self.read_plain(row)? {
                self.read(row).map_err(|error| error.at(row.line))?;
            }
            // DOS ends a file with Ctrl-Z.
            let width = row.width();
            if width > 1 || (width == 1 && row.untrimmed(0) != "\x1A") {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads the next row in one pass if it is plain, and says whether it was. A plain row lies whole in the buffer,
    /// has no quote and no control character up to CR but its delimiter, and has no cell that could need trimming.
    #[inline]
    fn read_plain(&mut self, row: &mut Row) -> Result<bool> {
        let ready = self.text.fill_buf()?;
        row.cells.clear();
        let (mut start, mut length) = (0, None);
        for end in stops(ready, self.delimiter) {
            let cell = &ready[start..end];
            let is_trimmed = match cell {
                // Where blanks part the cells, a run of them is one delimiter.
                [] => self.delimiter != b' ',
                [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => true,
                _ => str::from_utf8(cell).is_ok_and(|it| it.trim().len() == it.len()),
            };
            if !is_trimmed || row.len() == MAX_CELLS {
                break;
            }
            row.cells.push(Cell {
                whole: start..end,
                trimmed: start..end,
                quoted: false,
            });
            if ready[end] != self.delimiter {
                length = is_line_end(ready[end]).then_some(end);
                break;
            }
            start = end + 1;
        }
        let Some(Ok(line)) = length.map(|length| str::from_utf8(&ready[..length])) else {
            return Ok(false);
        };
        let length = line.len();
        row.text.clear();
        row.text.push_str(line);
        // The row has no line end, so its first byte tells the counter as much as all of it would.
        self.lines.pass(&ready[..1]);
        self.text.consume(length);
        Ok(true)
    }

    fn read(&mut self, row: &mut Row) -> Result<()> {
        let mut bytes = std::mem::take(&mut row.text).into_bytes();
        bytes.clear();
        row.cells.clear();
        let delimiter = self.delimiter;
        let is_blank = |byte| byte == b' ' || (byte == b'\t' && delimiter != b'\t');
        let parts = |byte| byte == delimiter || (delimiter == b' ' && byte == b'\t');
        loop {
            let start = bytes.len();
            let quoted = self.take_while(is_blank, None)? == Some(b'"') && self.quotes;
            let next = if quoted {
                self.quoted(&mut bytes)?;
                self.take_while(|byte| is_blank(byte) && !parts(byte), None)?
            } else {
                self.take_while(|byte| !parts(byte) && !is_line_end(byte), Some(&mut bytes))?
            };
            let whole = start..bytes.len();
            row.cells.push(Cell {
                trimmed: whole.clone(),
                whole,
                quoted,
            });
            match next {
                Some(_) if row.len() > MAX_CELLS => {
                    return Err(Error::new("the row has over a million cells"));
                }
                Some(byte) if parts(byte) => self.step()?,
                Some(byte) if !is_line_end(byte) => {
                    return Err(bad_quote("has more after its closing quote"));
                }
                _ => break,
            }
        }
        row.text =
            String::from_utf8(bytes).map_err(|_| Error::new("the row ends inside a character"))?;
        for cell in row.cells.iter_mut().filter(|cell| !cell.quoted) {
            let rest = row.text[cell.whole.clone()].trim_start();
            let start = cell.whole.end - rest.len();
            cell.trimmed = start..start + rest.trim_end().len();
        }
        Ok(())
    }

    fn quoted(&mut self, bytes: &mut Vec<u8>) -> Result<()> {
        loop {
            self.step()?;
            self.take_while(|byte| byte != b'"', Some(bytes))?
                .ok_or_else(|| bad_quote("is never closed"))?;
            self.step()?;
            if self.text.fill_buf()?.first() != Some(&b'"') {
                return Ok(());
            }
            bytes.push(b'"');
        }
    }

    /// Passes over one byte.
    fn step(&mut self) -> Result<()> {
        self.lines.pass(&self.text.fill_buf()?[..1]);
        self.text.consume(1);
        Ok(())
    }

    /// Passes over the bytes that are `wanted`, adds them to `kept`, and gives the byte after them.
    #[inline]
    fn take_while(
        &mut self,
        wanted: impl Fn(u8) -> bool,
        mut kept: Option<&mut Vec<u8>>,
    ) -> Result<Option<u8>> {
        loop {
            let ready = self.text.fill_buf()?;
            let count = ready
                .iter()
                .position(|&byte| !wanted(byte))
                .unwrap_or(ready.len());
            let (taken, next) = (&ready[..count], ready.get(count).copied());
            self.lines.pass(taken);
            if let Some(kept) = &mut kept {
                kept.extend_from_slice(taken);
                if kept.len() > MAX_ROW_BYTES {
                    return Err(Error::new(
                        "the row is longer than 64 MiB, or a quote in it is never closed",
                    ));
                }
            }
            self.text.consume(count);
            if next.is_some() || count == 0 {
                return Ok(next);
            }
        }
    }
}

/// The places of the delimiters, the quotes, and the control characters up to CR. It tests eight bytes at once, and
/// leaves out any odd bytes at the end. Cells are too short for the `memchr` crate to repay the cost of a call.
#[inline(always)]
fn stops(text: &[u8], delimiter: u8) -> impl Iterator<Item = usize> {
    const ONES: u64 = u64::from_ne_bytes([1; 8]);
    const TOPS: u64 = ONES << 7;
    // Adding to a byte's low seven bits carries into its top bit exactly if they reach the bound.
    let below = |bytes: u64, bound: u8| {
        !(((bytes & !TOPS) + ONES * u64::from(0x80 - bound)) | bytes) & TOPS
    };
    let equal = move |bytes: u64, byte: u8| below(bytes ^ (ONES * u64::from(byte)), 1);
    let mut chunks = text.as_chunks().0.iter();
    let (mut marks, mut chunk_end) = (0_u64, 0);
    std::iter::from_fn(move || {
        while marks == 0 {
            let bytes = u64::from_le_bytes(*chunks.next()?);
            marks = equal(bytes, delimiter) | equal(bytes, b'"') | below(bytes, b'\r' + 1);
            chunk_end += 8;
        }
        let place = chunk_end - 8 + marks.trailing_zeros() as usize / 8;
        marks &= marks - 1;
        Some(place)
    })
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn bad_quote(what: &str) -> Error {
    Error::new(format!(
        "a quoted cell {what}; write a quote inside a cell twice, or pass --no-quotes if this file does not quote its cells"
    ))
}

#[cfg(test)]
mod tests {
    use std::io::BufReader;

    use super::*;

    /// Each row's line and cells, and the error that ends them, if any.
    fn rows_of(text: &str, delimiter: u8, buffer_size: usize) -> Vec<String> {
        let text = BufReader::with_capacity(buffer_size, text.as_bytes());
        let (mut rows, mut row) = (Rows::new(text, delimiter, true), Row::default());
        let mut read = Vec::new();
        loop {
            match rows.next(&mut row) {
                Ok(true) => {}
                Ok(false) => return read,
                Err(error) => return [read, vec![error.to_string()]].concat(),
            }
            let cells = (0..row.len()).map(|at| (row.cell(at), row.untrimmed(at)));
            read.push(format!("{} {:?}", row.line, Vec::from_iter(cells)));
        }
    }

    #[test]
    fn a_plain_row_reads_as_it_does_byte_by_byte() {
        let pieces = [
            "a", "bc", "d", "é", ",", ",", ",", " ", "\t", "\u{A0}", "\n", "\n", "\r\n", "\r",
            "\"q\"", "\x1A",
        ];
        let mut random = fastrand::Rng::with_seed(1973);
        for _ in 0..5000 {
            let text: String = (0..14).filter_map(|_| random.choice(pieces)).collect();
            let text = text + "\n\n\n\n\n\n\n\nlast";
            for delimiter in *b", \t" {
                // No row lies whole in a buffer of one byte, so there none is plain.
                let expected = rows_of(&text, delimiter, 1);
                assert_eq!(rows_of(&text, delimiter, 64), expected, "{text:?}");
            }
        }
    }
}
