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

mod blocks;
mod error;
mod form;
mod index;
mod lists;
mod memory;
mod rules;
mod snapshot;
mod store;
mod symbols;
mod table;
mod value;
mod word;

pub use blocks::Block;
pub use error::{Error, Result};
pub use form::{Form, Part, Triple};
pub use index::{Index, Place};
pub use memory::{Items, Memory, Stats};
pub use snapshot::{FileError, FileErrorKind, SnapshotFile};
#[doc(hidden)]
pub use store::Found;
pub use store::Store;
pub use table::Layout;
pub use value::{Key, Kind, Node, Value};
