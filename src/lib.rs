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
//! The [`card`] shows every operator at work, and the [`language`] page has the rules.

/// Runs GIRL statements on a graph: `girl! { graph; statements }`. See the [`language`] page.
///
/// A body that ends in `;` is statements. Otherwise it is an expression: `Some(value)` if its last flag is
/// success, else `None`. A body that only reads needs only `&Graph`.
///
/// # Panics
pub use girl_macros::girl;
/// Runs PIRL statements on a graph: `pirl! { graph; statements }`. See the [`pirl`](mod@pirl) page.
///
/// As in [`girl!`], a body that does not end in `;` is an expression. The graph must be mutable.
///
/// # Panics
pub use girl_macros::pirl;
/// Asks a graph in any direction: `query!(graph; pattern)` gives [`Rows`]. See the [`patterns`] page.
///
/// # Panics
pub use girl_macros::query;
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
/// As [`pirl!`], for a function that returns a [`Result`].
pub use girl_macros::try_pirl;
/// As [`query!`], for a store that can fail: it gives [`TryRows`].
pub use girl_macros::try_query;
#[cfg(feature = "disk")]
pub use girl_runtime::Disk;
#[cfg(feature = "exchange")]
pub use girl_runtime::exchange;
#[cfg(feature = "taxl")]
pub use girl_runtime::taxl;
pub use girl_runtime::{
    BackendError, BackendErrorKind, Block, Edge, Error, ErrorKind, FileError, FileErrorKind, Form,
    Graph, Index, Items, Key, Kind, Layout, Memory, Node, Operand, Part, Place, Result,
    SnapshotFile, Stats, Store, StoreError, Triple, Value, View,
};
pub use girl_runtime::{FromValue, NodeMap, Rows, Truth, TryRows};
#[cfg(feature = "parallel")]
pub use girl_runtime::{ParRows, TryParRows};
#[cfg(feature = "redis")]
pub use girl_runtime::{Redis, RedisUrl};

#[doc = include_str!("../docs/language.md")]
pub mod language {}

#[doc = include_str!("../docs/data.md")]
pub mod data {}

#[doc = include_str!("../docs/patterns.md")]
pub mod patterns {}

#[doc = include_str!("../docs/pirl.md")]
pub mod pirl {}

#[cfg(all(feature = "disk", feature = "redis"))]
#[doc = include_str!("../docs/stores.md")]
pub mod stores {}

#[doc = include_str!("../docs/card.md")]
pub mod card {}

// `tests/pages` fails if a page's Rust is neither included here nor checked there.
#[cfg(all(doctest, feature = "redis"))]
#[doc = include_str!("../docs/redis.md")]
mod redis {}

#[cfg(doctest)]
#[doc = include_str!("../docs/store.md")]
mod store {}

#[cfg(doctest)]
#[doc = include_str!("../docs/saved-graphs.md")]
mod saved_graphs {}

#[cfg(all(doctest, feature = "exchange"))]
#[doc = include_str!("../docs/import-export.md")]
mod import_export {}
