//! The script host: a small BASIC around GIRL statements, on any store.
//!
//! [`Program::read`] checks a text and turns each statement into a closure, which [`Program::run`] calls on a
//! [`Machine`]. A new command is a file in [`commands`] and a row of its table.

mod array;
pub mod commands;
mod cursor;
mod datum;
mod expression;
mod fault;
mod flow;
mod girl;
mod links;
mod machine;
mod program;
mod ranges;
mod read;
pub mod spelling;
mod suggest;

pub use cursor::Cursor;
pub use fault::Fault;
pub use machine::{INTERRUPT, Machine};
pub use program::Program;
pub use read::Reader;
pub use suggest::Nearest;

/// Any store that borrows nothing, as the closures of a [`Program`] need.
pub trait ScriptStore: girl_runtime::Store + 'static {}

impl<S: girl_runtime::Store + 'static> ScriptStore for S {}
