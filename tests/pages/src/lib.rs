//! The README and the pages of `docs/`, read for the tests that keep them true.
//!
//! `tests/pages.rs` says which test checks each kind of code block.

mod page;

pub use page::{Block, Page, checkout, pages};
