//! N-Triples and Turtle.

mod parse;
mod read;
mod terms;
mod write;

pub(super) use read::import;
pub(super) use write::{export_ntriples, export_turtle};
