//! CSV and TSV.

mod header;
mod numbers;
mod own;
mod read;
mod rows;
mod shape;

pub(super) use own::export;
pub(super) use read::import;
