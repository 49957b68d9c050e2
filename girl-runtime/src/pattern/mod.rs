//! The one matching engine, beneath `query!`, `MATCH` and PIRL's forms.
//!
//! [`read`] turns the compiler's code into clauses, [`plan`] orders them by the store's counts, and a [`cursor`]
//! walks the plan a row at a time. Every variable and constant of a pattern has a slot in one array of values.

mod clause;
mod compare;
mod count;
mod cursor;
mod edges;
mod explain;
mod intersect;
mod level;
#[cfg(feature = "parallel")]
mod parallel;
mod plan;
mod prefetch;
mod query;
mod read;
mod row_set;
mod rows;
mod stamps;
mod step;

pub(crate) use clause::{Clause, Pattern, Slot};
pub(crate) use cursor::Search;
#[cfg(feature = "parallel")]
pub use parallel::{ParRows, TryParRows};
pub use query::{Member, Query};
pub(crate) use read::{Given, Instruction};
pub(crate) use row_set::RowSet;
pub use rows::{Rows, TryRows};
