//! The value and flag that each operation leaves. Generated code and the script host call this; it is no public API.
//! Ported decks have the same methods on their own graph, in `girl-fortran-rt`, except those of `WITH`, `USE` and
//! `strict`, which a deck cannot have.

#![allow(
    missing_docs,
    reason = "hidden, and named after the steps that call it"
)]

mod outcome;
mod reader;
mod savepoint;
mod selector;
mod strict;
mod writer;

pub use crate::operand::Term;
pub use outcome::Outcome;
pub use reader::Reader;
pub use savepoint::Savepoint;
pub use selector::{Put, Selector};
pub use writer::Writer;

use crate::Value;

/// A statement's value and its success flag.
pub type Flagged<'a> = (Term<'a>, bool);

/// Success with what was found, or failure with the source.
#[inline]
fn found_or(source: Term<'_>, found: Option<Value>) -> Flagged<'_> {
    found.map_or((source, false), |value| (value.into(), true))
}
