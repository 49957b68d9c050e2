//! Ways to address an item of a list, and a place to write one.

use crate::{Kind, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    /// Counted from 1; 0 addresses nothing.
    Nth(u64),
    Equal(Value),
}

/// Addresses one item of a list: by count or by content, from either end, among all items or those of one kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Index {
    pub(crate) target: Target,
    pub(crate) from_bottom: bool,
    pub(crate) kind: Option<Kind>,
}

impl Index {
    /// The `n`th item: 1 is the first, -1 the last, and 0 addresses nothing.
    #[inline]
    pub fn nth(n: i64) -> Self {
        Self {
            target: Target::Nth(n.unsigned_abs()),
            from_bottom: n < 0,
            kind: None,
        }
    }

    /// The first item equal to `value`.
    #[inline]
    pub fn of(value: Value) -> Self {
        Self {
            target: Target::Equal(value),
            from_bottom: false,
            kind: None,
        }
    }

    /// The count, if it is among all kinds.
    #[inline]
    pub(crate) fn plain_count(self) -> Option<u64> {
        match (self.target, self.kind) {
            (Target::Nth(n), None) => Some(n),
            _ => None,
        }
    }

    /// The same index from the other end.
    #[inline]
    #[must_use]
    pub fn reversed(self) -> Self {
        Self {
            from_bottom: !self.from_bottom,
            ..self
        }
    }

    /// The same index, counting only items of `kind`.
    #[inline]
    #[must_use]
    pub fn among(self, kind: Kind) -> Self {
        Self {
            kind: Some(kind),
            ..self
        }
    }
}

/// Where a write puts its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Place {
    /// After the last item. Succeeds if the list existed; the value is stored either way.
    Append,
    /// Instead of the whole list. Succeeds if the list existed; the value is stored either way.
    Replace,
    /// Before the addressed item, or after it when counting from the bottom; at the far end when the count
    /// is one past the items. Succeeds if the value was placed.
    Insert(Index),
    /// Instead of the addressed item; with no such item, as [`Place::Insert`].
    Overwrite(Index),
}

impl From<i64> for Index {
    /// As [`Index::nth`].
    #[inline]
    fn from(n: i64) -> Self {
        Self::nth(n)
    }
}
