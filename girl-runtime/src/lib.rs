//! [`Graph`], and what each GIRL operation means on any store. Use it through the `girl-lang` crate.

mod error;
#[cfg(feature = "exchange")]
pub mod exchange;
mod graph;
mod net;
mod node_map;
mod operand;
mod pattern;
mod pirl;
#[cfg(feature = "serde")]
mod record;
#[doc(hidden)]
pub mod statement;
#[cfg(feature = "taxl")]
pub mod taxl;

pub use error::{Error, ErrorKind, Result};
#[cfg(feature = "disk")]
pub use girs_store::Disk;
pub use girs_store::{
    BackendError, BackendErrorKind, Block, Edge, Error as StoreError, FileError, FileErrorKind,
    Form, Index, Items, Key, Kind, Layout, Memory, Node, Part, Place, SnapshotFile, Stats, Store,
    Triple, Value, View,
};
#[cfg(feature = "redis")]
pub use girs_store::{Redis, RedisUrl};
pub use graph::{Graph, typed::FromValue};
pub use net::Truth;
pub use node_map::NodeMap;
pub use operand::Operand;
#[doc(hidden)]
pub use pattern::{Member, Query};
#[cfg(feature = "parallel")]
pub use pattern::{ParRows, TryParRows};
pub use pattern::{Rows, TryRows};
