//! N-Triples and Turtle.

mod ntriples;
mod read;
mod terms;
mod turtle;
mod write;

use oxttl::TurtleSyntaxError;

use super::Error;

pub(super) use read::import;
pub(super) use write::{REIFICATION_NOTE, export_ntriples, export_turtle};

const MAX_TRIPLE_BYTES: usize = 64 << 20;

fn too_long() -> Error {
    Error::new("no triple ends within 64 MiB of here; is a quote never closed?")
}

/// The parser's message and column. The caller adds the line.
fn syntax_error(error: &TurtleSyntaxError) -> Error {
    let message: String = error.message().chars().take(200).collect();
    let message = message.replace(char::is_control, " ");
    let column = error.location().start.column + 1;
    Error::new(format!("{message} (column {column})"))
}
