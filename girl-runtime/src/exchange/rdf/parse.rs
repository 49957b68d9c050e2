//! Text to triples, by oxttl. It is fed a line at a time, since it tells the place of an error but not of a triple.

use std::io::{BufRead, BufReader, Read};

use girl_text::LineCounter;
use oxrdf::Triple;
use oxttl::ntriples::LowLevelNTriplesParser;
use oxttl::turtle::LowLevelTurtleParser;
use oxttl::{NTriplesParser, TurtleParser, TurtleSyntaxError};

use super::terms::Base;
use crate::exchange::{Error, Format, Result};

/// The parser starts an unfinished term anew with each piece, so past this many bytes the pieces double.
const LONG_TRIPLE: usize = 1 << 12;
const MAX_TRIPLE_BYTES: usize = 64 << 20;

enum Parser {
    NTriples(Box<LowLevelNTriplesParser>),
    Turtle(Box<LowLevelTurtleParser>),
}

macro_rules! either_parser {
    ($parser:expr, $($call:tt)+) => {
        match $parser {
            Parser::NTriples(parser) => parser.$($call)+,
            Parser::Turtle(parser) => parser.$($call)+,
        }
    };
}

pub(super) struct Triples<'a> {
    text: BufReader<&'a mut dyn Read>,
    parser: Parser,
    /// What was fed last, and the lines before it.
    piece: Vec<u8>,
    lines: LineCounter,
}

impl<'a> Triples<'a> {
    pub fn new(text: &'a mut dyn Read, format: Format, base: Base<'_>) -> Result<Self> {
        let parser = if format == Format::Turtle {
            let parser = TurtleParser::new()
                .with_base_iri(base.0)
                .map_err(|error| Error::new(error.to_string()))?;
            Parser::Turtle(Box::new(parser.low_level()))
        } else {
            Parser::NTriples(Box::new(NTriplesParser::new().low_level()))
        };
        Ok(Self {
            text: BufReader::new(text),
            parser,
            piece: Vec::new(),
            lines: LineCounter::default(),
        })
    }

    /// The line that the latest triple ended on, or one shortly before it if the triple was very long.
    pub fn line(&self) -> u64 {
        self.lines.line()
    }

    pub fn next(&mut self) -> Result<Option<Triple>> {
        let (mut fed, first_line) = (0, self.line() + u64::from(self.piece.ends_with(b"\n")));
        loop {
            if let Some(triple) = either_parser!(&mut self.parser, parse_next()) {
                return triple.map(Some).map_err(|error| syntax_error(&error));
            } else if either_parser!(&self.parser, is_end()) {
                return Ok(None);
            } else if fed > MAX_TRIPLE_BYTES {
                return Err(Error::new(
                    "no triple ends within 64 MiB of here; is a quote never closed?",
                )
                .at(first_line));
            }
            if self.text.fill_buf()?.is_empty() {
                either_parser!(&mut self.parser, end());
                continue;
            }
            self.lines.pass(&self.piece);
            self.piece.clear();
            let mut text = self.text.by_ref().take(fed.max(LONG_TRIPLE) as u64);
            fed += if fed < LONG_TRIPLE {
                text.read_until(b'\n', &mut self.piece)?
            } else {
                text.read_to_end(&mut self.piece)?
            };
            either_parser!(&mut self.parser, extend_from_slice(&self.piece));
        }
    }
}

fn syntax_error(error: &TurtleSyntaxError) -> Error {
    let start = error.location().start;
    let message: String = error.message().chars().take(200).collect();
    let message = message.replace(char::is_control, " ");
    Error::new(format!("{message} (column {})", start.column + 1)).at(start.line + 1)
}
