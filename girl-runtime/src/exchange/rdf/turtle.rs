//! Turtle to triples, by oxttl. It is fed a line at a time, since it tells the place of an error but not of a triple.

use std::io::{BufRead, BufReader, Read};

use girl_text::LineCounter;
use oxrdf::TripleRef;
use oxttl::TurtleParser;

use super::terms::Base;
use super::{MAX_TRIPLE_BYTES, syntax_error, too_long};
use crate::exchange::{Error, Result};

/// The parser starts an unfinished term anew with each piece, so past this many bytes the pieces double.
const LONG_TRIPLE: usize = 1 << 12;

/// Visits each triple. An error of `visit` gets the line that its triple ended on, or one shortly before that if the
/// triple was very long.
pub(super) fn each_triple(
    text: &mut dyn Read,
    base: Base<'_>,
    mut visit: impl FnMut(TripleRef<'_>) -> Result<()>,
) -> Result<()> {
    let parser = TurtleParser::new().with_base_iri(base.0);
    let mut parser = (parser.map_err(|error| Error::new(error.to_string()))?).low_level();
    let mut text = BufReader::new(text);
    // `lines` counts the lines before `piece`, which is what the parser was fed last.
    let (mut piece, mut lines) = (Vec::new(), LineCounter::default());
    // These are the bytes fed since the last triple, and the line that they start on.
    let (mut fed, mut first_line) = (0, 1);
    loop {
        while let Some(triple) = parser.parse_next() {
            let triple = triple.map_err(|it| syntax_error(&it).at(it.location().start.line + 1))?;
            visit(triple.as_ref()).map_err(|error| error.at(lines.line()))?;
            (fed, first_line) = (0, lines.line() + u64::from(piece.ends_with(b"\n")));
        }
        if parser.is_end() {
            return Ok(());
        } else if fed > MAX_TRIPLE_BYTES {
            return Err(too_long().at(first_line));
        } else if text.fill_buf()?.is_empty() {
            parser.end();
            continue;
        }
        lines.pass(&piece);
        piece.clear();
        let mut text = text.by_ref().take(fed.max(LONG_TRIPLE) as u64);
        fed += if fed < LONG_TRIPLE {
            text.read_until(b'\n', &mut piece)?
        } else {
            text.read_to_end(&mut piece)?
        };
        parser.extend_from_slice(&piece);
    }
}
