//! GIRL, the Graph Information Retrieval Language, embedded in Rust.
//!
//! A [`Graph`] maps a source node and a link node to an ordered list of values. In [`girl!`], `a b c` stores a
//! triple, `a+b` finds it, and `/F/S` branches on the result.
//!
//! ```
//! use girl::{Graph, girl};
//!
//! let mut g = Graph::new();
//! girl! { g;
//!     DEFINE tea, needs, water, leaves, grams;
//!     tea needs (water, leaves grams 3);
//! }
//! let weight = girl!(g; tea+needs.2+grams);
//! assert_eq!(weight.and_then(|value| value.as_int()), Some(3));
//! ```
//!
//! The [`language`] page has every form.

/// Runs GIRL statements on a graph: `girl! { graph; statements }`. See the [`language`] page.
///
/// A body that ends in `;` is statements. Otherwise it is an expression: `Some(value)` if its last flag is
/// success, else `None`. A body that only reads needs only `&Graph`.
///
/// # Panics
pub use girl_macros::girl;
/// As [`girl!`], for a function that returns a [`Result`].
///
/// ```
/// fn weigh(g: &mut girl::Graph, grams: f64) -> girl::Result<()> {
///     girl::try_girl! { g; DEFINE parcel, weight; parcel weight grams; }
///     Ok(())
/// }
/// assert!(weigh(&mut girl::Graph::new(), f64::NAN).is_err());
/// ```
pub use girl_macros::try_girl;
#[cfg(feature = "exchange")]
pub use girl_runtime::exchange;
pub use girl_runtime::{
    Block, Error, ErrorKind, FileError, FileErrorKind, Form, Graph, Index, Items, Key, Kind,
    Layout, Memory, Node, Operand, Part, Place, Result, SnapshotFile, Stats, Store, StoreError,
    Triple, Value,
};

#[doc = include_str!("../docs/language.md")]
pub mod language {}
