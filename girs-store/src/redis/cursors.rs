//! Passing an index to `locate.lua`, with the cursor that makes a walk by kind linear.

use redis::Cmd;

use super::{Redis, locked};
use crate::index::Target;
use crate::outside::encoding;
use crate::{Index, Key, Kind};

/// A list, the kind that is counted on it, and whether that is from the bottom.
pub(super) type Walk = (Key, Kind, bool);

/// The most walks that are remembered. Past this they all start afresh.
const MOST_WALKS: usize = 4096;

/// `None` for an index that needs no cursor.
pub(super) fn walk(key: Key, index: Index) -> Option<Walk> {
    let kind = index
        .kind
        .filter(|_| matches!(index.target, Target::Nth(_)));
    Some((key, kind?, index.from_bottom))
}

impl Redis {
    /// Adds the five arguments that `index_at` takes.
    pub(super) fn add_index(&self, call: &mut Cmd, key: Key, index: Index) {
        match index.target {
            Target::Nth(n) => call.arg(n).arg(""),
            Target::Equal(value) => call.arg(0).arg(&*encoding::value(self.own(value))),
        };
        let tags: &[u8] = match index.kind {
            None => &[],
            Some(Kind::Node) => &[encoding::NODE],
            Some(Kind::Number) => &[encoding::INT, encoding::FLOAT],
            Some(Kind::Text) => &[encoding::TEXT],
        };
        let cache = locked(&self.cache);
        let cursor = walk(key, index).and_then(|it| cache.cursors.get(&it));
        call.arg(u8::from(index.from_bottom)).arg(tags);
        call.arg(cursor.map_or("", String::as_str));
    }

    pub(super) fn keep_cursor(&self, key: Key, index: Index, cursor: String) {
        if let Some(walk) = walk(key, index).filter(|_| !cursor.is_empty()) {
            let cursors = &mut locked(&self.cache).cursors;
            if cursors.len() >= MOST_WALKS {
                cursors.clear();
            }
            cursors.insert(walk, cursor);
        }
    }
}
