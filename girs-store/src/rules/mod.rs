//! What an index addresses, where a write lands, and how SEQ follows it: once, for every store that runs here.

mod attributes;
mod journal;
mod locate;
mod seq;
mod unlink;
mod write;

use crate::blocks::Blocks;
use crate::{Index, Key, Result, Store, Value};
#[cfg(feature = "redis")]
pub(crate) use attributes::by_name;
pub(crate) use attributes::{EdgeEditor, set_attribute, write_edge};
#[cfg(feature = "disk")]
pub(crate) use journal::SavedItem;
pub(crate) use journal::{Journal, Journaled, begin_savepoint, end_savepoint};
pub(crate) use locate::Positions;
pub(crate) use seq::{check_text_fits, pieces, read_cell, write_cell};
#[cfg(feature = "redis")]
pub(crate) use unlink::is_one_pass;
pub(crate) use unlink::unlink;
pub(crate) use write::write;

/// Refuses a triple with a node or text that `check_value` refuses.
#[inline]
pub(crate) fn check_triple(
    key: Key,
    sink: Value,
    check_value: impl Fn(Value) -> Result<()>,
) -> Result<()> {
    check_value(key.source.into())?;
    check_value(key.link.into())?;
    check_value(sink)
}

/// The plain edits that the rules are made of. Positions count from 0, and the rules keep the blocks in step.
pub(crate) trait Editor: Store {
    /// A list that was looked up, good for one edit.
    type List;

    fn list(&self, key: Key) -> Result<Self::List>;
    fn length(&self, list: &Self::List) -> usize;
    fn locate(&self, list: &Self::List, index: Index) -> Result<Option<usize>>;
    fn gap(&self, list: &Self::List, index: Index) -> Result<Option<usize>>;

    /// Refuses a node or text that the store did not give out.
    fn check_value(&self, value: Value) -> Result<()>;
    fn check_triple_room(&self) -> Result<()>;

    fn insert_item(&mut self, key: Key, list: Self::List, at: usize, value: Value) -> Result<()>;
    fn set_item(&mut self, key: Key, list: Self::List, at: usize, value: Value) -> Result<()>;
    /// Also frees the list's blocks.
    fn replace_list(&mut self, key: Key, list: Self::List, value: Value) -> Result<()>;

    fn block_map(&self) -> &Blocks;
    /// For a change to the blocks of `key` alone.
    fn block_map_mut(&mut self, key: Key) -> &mut Blocks;
}
