//! GIRS, the memory beneath GIRL: it maps a source node and a link node to an ordered list of values.
//!
//! [`Memory`] is the store, in either [`Layout`]; its operations are those of the [`Store`] trait.
//! Most programs reach it through the `girl-lang` crate, but it stands alone:
//!
//! ```
//! use girs_store::{Index, Key, Layout, Memory, Store, Value};
//!
//! let mut memory = Memory::new(Layout::Packed);
//! let key = Key::new(memory.define("oslo")?, memory.define("census")?);
//! memory.append(key, Value::from(587_000))?;
//! memory.append(key, Value::from(693_000))?;
//! assert_eq!(memory.item(key, Index::nth(-1))?, Some(Value::from(693_000)));
//! # Ok::<(), girs_store::Error>(())
//! ```

mod backend_error;
mod blocks;
#[cfg(feature = "disk")]
mod disk;
mod edge;
mod error;
mod files;
mod form;
mod hints;
mod index;
mod lists;
mod memory;
#[cfg(any(feature = "disk", feature = "redis"))]
mod outside;
#[cfg(feature = "redis")]
mod redis;
mod rules;
mod snapshot;
mod store;
mod symbols;
mod table;
mod value;
mod word;

#[cfg(feature = "redis")]
pub use self::redis::{Redis, RedisUrl};
pub use backend_error::{BackendError, BackendErrorKind};
pub use blocks::Block;
#[cfg(feature = "disk")]
pub use disk::Disk;
#[doc(hidden)]
pub use edge::Attribute;
pub use edge::Edge;
pub use error::{Error, Result};
pub use form::{Form, Part, Triple};
pub use index::{Index, Place};
pub use memory::{Items, Memory, Stats, View};
#[doc(hidden)]
pub use memory::{Loader, Row};
pub use snapshot::{FileError, FileErrorKind, SnapshotFile};
pub use store::Store;
#[doc(hidden)]
pub use store::{Found, Symbol};
pub use table::Layout;
pub use value::{Key, Kind, Node, Value};
