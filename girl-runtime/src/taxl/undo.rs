//! Takes back the writes of a command that failed half-way on a store with no savepoints, which is Redis. Other
//! clients have seen those writes, so all that can be done is to make the opposite ones.

use super::error::Result;
use crate::{Index, Key, Place, Store, Value};

/// One write, with what it takes to reverse it.
pub enum Written {
    Appended(Key),
    Cleared(Key, Vec<Value>),
    /// The position counts from 1.
    Removed(Key, usize, Value),
}

/// Newest first, so the store never holds more than it did before.
pub fn undo(store: &mut impl Store, journal: Vec<Written>) -> Result<()> {
    for written in journal.into_iter().rev() {
        match written {
            Written::Appended(key) => {
                store.remove(key, Index::nth(-1))?;
            }
            Written::Cleared(key, items) => {
                for item in items {
                    store.append(key, item)?;
                }
            }
            Written::Removed(key, position, item) => {
                store.write(key, Place::Insert(Index::nth(position as i64)), item)?;
            }
        }
    }
    Ok(())
}
