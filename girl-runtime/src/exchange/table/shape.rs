//! Finds from a table's first rows what parts its cells, where its data starts, and which columns to read.

use std::collections::BTreeMap;
use std::io::Read;

use super::header::{self, Wanted};
use super::own;
use super::rows::{MAX_ROW_BYTES, Row, Rows};
use crate::exchange::{Error, Format, Import, Result};

const DELIMITERS: [u8; 4] = *b",;\t|";
const SAMPLE_ROWS: usize = 200;
const SAMPLE_BYTES: usize = 1 << 16;
/// A sample grows until it has this many rows, for tables whose rows are very long.
const FEWEST_ROWS: usize = 8;

pub(super) struct Shape {
    pub delimiter: u8,
    /// The line of the first row to read, which is the header if there is one.
    pub first_line: u64,
    pub header: Option<Row>,
    /// The source, the link unless one is given for all rows, and the sink; from 0.
    pub columns: Vec<usize>,
    /// A row with more cells than this has a stray delimiter.
    pub width: usize,
    /// The column of the sink's kind, in a table as the export writes them.
    pub kind_column: Option<usize>,
}

/// The first rows, as one delimiter cuts them.
pub(super) struct Sample {
    pub delimiter: u8,
    pub rows: Vec<Row>,
    /// What stopped it early.
    error: Option<Error>,
    /// Whether the text ran out before it had enough rows.
    is_short: bool,
}

impl Sample {
    fn new(
        mut start: &[u8],
        is_all: bool,
        first_line: u64,
        delimiter: u8,
        quotes: bool,
    ) -> Result<Self> {
        let mut reader = Rows::new(&mut start, delimiter, quotes);
        reader.skip_to(first_line)?;
        let (mut rows, mut row, mut error) = (Vec::new(), Row::default(), None);
        while rows.len() < SAMPLE_ROWS
            && reader.next(&mut row).map_err(|it| error = Some(it)) == Ok(true)
        {
            rows.push(row.clone());
        }
        // Where the text goes on, the last row may be cut.
        if !is_all && error.is_none() && rows.len() > 1 {
            rows.pop();
        }
        let is_short = start.is_empty() && rows.len() < FEWEST_ROWS;
        Ok(Self {
            delimiter,
            rows,
            error,
            is_short,
        })
    }

    /// The commonest measure of the rows that reach `least`, after the number of rows that have it.
    pub fn commonest(&self, measure: fn(&Row) -> usize, least: usize) -> (usize, usize) {
        let mut counts = BTreeMap::new();
        for size in self.rows.iter().map(measure).filter(|&size| size >= least) {
            *counts.entry(size).or_insert(0) += 1;
        }
        let commonest = counts.into_iter().rev().max_by_key(|&(_, rows)| rows);
        commonest.map_or((0, 0), |(size, rows)| (rows, size))
    }
}

/// Reads the start of `text` into `start`. A table with no rows has no shape.
pub(super) fn find(
    text: &mut dyn Read,
    start: &mut Vec<u8>,
    options: &Import,
    notes: &mut Vec<String>,
) -> Result<Option<Shape>> {
    let wanted = Wanted::new(options)?;
    let samples = loop {
        let more = SAMPLE_BYTES.max(start.len() * 3);
        let is_all = text.take(more as u64).read_to_end(start)? < more;
        let (delimiters, first_line) = delimiters(start, options)?;
        // The last line is cut anyway, so a little of it tells as much as megabytes.
        let last_line = start.iter().rposition(|byte| matches!(byte, b'\n' | b'\r'));
        let shown = match last_line.unwrap_or(0) + SAMPLE_BYTES {
            end if end < start.len() && !is_all => &start[..end],
            _ => &start[..],
        };
        let sample = |delimiter| Sample::new(shown, is_all, first_line, delimiter, options.quotes);
        let samples = delimiters
            .into_iter()
            .map(sample)
            .collect::<Result<Vec<_>>>()?;
        if is_all || start.len() >= MAX_ROW_BYTES || !samples.iter().any(|it| it.is_short) {
            break samples;
        }
    };
    if start.len() < MAX_ROW_BYTES
        && samples
            .iter()
            .any(|it| it.rows.is_empty() && it.error.is_none())
    {
        return Ok(None);
    }
    let sample = likeliest(samples, &wanted, options)?;
    let (header, columns) = header::find(&sample, &wanted, options, notes)?;
    let first = &sample.rows[header.unwrap_or(0)];
    if header > Some(0) {
        notes.push(format!(
            "passed over the lines above the header on line {}",
            first.line
        ));
    }
    let own = own::columns(first).filter(|_| header.is_some() && options.sink.is_none());
    let kind_column =
        own.and_then(|[_, _, sink, kind]| (columns.last() == Some(&sink)).then_some(kind));
    let width = match header {
        Some(_) => first
            .width()
            .max(sample.commonest(Row::width, 2).1.min(first.len())),
        None if options.columns.is_empty() => columns.len(),
        None => sample.commonest(Row::len, wanted.least_width()).1,
    };
    Ok(Some(Shape {
        delimiter: sample.delimiter,
        first_line: first.line,
        header: header.map(|_| first.clone()),
        columns,
        width,
        kind_column,
    }))
}

/// The delimiters to try, and the line to start on. Excel's `sep=;` line names one.
fn delimiters(start: &[u8], options: &Import) -> Result<(Vec<u8>, u64)> {
    let declared = match start {
        [
            b's' | b'S',
            b'e' | b'E',
            b'p' | b'P',
            b'=',
            delimiter,
            b'\r' | b'\n',
            ..,
        ] => Some(char::from(*delimiter)),
        _ => None,
    };
    let tab = (options.format == Format::Tsv).then_some('\t');
    let delimiters = match options.delimiter.or(declared).or(tab) {
        None => DELIMITERS.into(),
        Some(given) if given.is_ascii() && !matches!(given, '"' | '\n' | '\r') => vec![given as u8],
        Some(_) => {
            return Err(Error::new(
                "--delimiter must be an ASCII character, and no quote or line end",
            ));
        }
    };
    Ok((
        delimiters,
        options
            .skip
            .max(declared.is_some().into())
            .saturating_add(1),
    ))
}

/// The sample in which a header shows, or else the one with the most rows of one sufficient length.
fn likeliest(mut samples: Vec<Sample>, wanted: &Wanted<'_>, options: &Import) -> Result<Sample> {
    let score = |sample: &Sample| {
        let has_header = options.header != Some(false) && wanted.header_in(sample).is_some();
        (
            has_header,
            sample.commonest(Row::len, wanted.least_width()).0,
        )
    };
    samples.sort_by_cached_key(|sample| {
        std::cmp::Reverse((score(sample), sample.commonest(Row::len, 2)))
    });
    let best = samples.remove(0);
    if score(&best) == (false, 0) {
        let Some(row) = best
            .rows
            .iter()
            .rev()
            .max_by_key(|row| row.width())
            .filter(|_| best.error.is_none())
        else {
            return Err(best
                .error
                .unwrap_or_else(|| Error::new("the table has no rows")));
        };
        let hint = match row.width() {
            2 if options.link.is_none() && options.columns.is_empty() => {
                "if they are source and sink, name the link with --link"
            }
            1 => "name what parts the cells with --delimiter",
            _ => "pick others with --columns",
        };
        let (needed, found) = (wanted.least_width(), row.width());
        return Err(Error::new(format!(
            "expected {needed} columns, and found {found}; {hint}"
        ))
        .at(row.line));
    }
    if let Some(rival) = samples.first().filter(|rival| score(rival) == score(&best)) {
        let (one, other) = (char::from(best.delimiter), char::from(rival.delimiter));
        let message =
            format!("both {one:?} and {other:?} could part the cells; say which with --delimiter");
        return Err(Error::new(message).at(best.rows[0].line));
    }
    Ok(best)
}
