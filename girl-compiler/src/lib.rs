//! The GIRL compiler: text to checked steps, and steps to Rust. It does no I/O and knows no store.
//!
//! | Stage | Module | Gives |
//! |---|---|---|
//! | parse | [`parse`] | the [`syntax`] tree, the same for both notations |
//! | check and lower | [`statement`] | [`steps`], which a host runs or emits |
//! | link | [`labels`], [`flow`] | where transfers go, and the blocks and loops that take them there |
//! | emit | [`rust`] | the expansion of `girl!` |
//!
//! This crate serves GIRL's own hosts. Its items are not part of the stable API, which is that of `girl-lang`.

pub mod diagnostic;
pub mod flow;
pub mod labels;
mod lower;
pub mod parse;
pub mod pattern;
pub mod pirl;
pub mod rust;
pub mod statement;
pub mod steps;
pub mod syntax;
