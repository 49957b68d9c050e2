//! What an [`Index`] addresses on a list.

use crate::index::Target;
use crate::{Index, Kind, Value};

/// A list, as far as an index needs to know it. Positions count from 0.
pub(crate) trait Positions {
    type Error;

    /// How many items there are of this kind, or of all.
    fn count(&self, kind: Option<Kind>) -> usize;

    /// The position of the item of `kind` that has `rank` others before it, and `skipped` between it and the end
    /// that the index counts from.
    fn select(
        &self,
        kind: Kind,
        rank: usize,
        from_bottom: bool,
        skipped: usize,
    ) -> Result<Option<usize>, Self::Error>;

    /// The position of the `value` that is nearest to that end.
    fn find(&self, value: Value, from_bottom: bool) -> Result<Option<usize>, Self::Error>;

    /// The position of the item that `index` addresses.
    #[inline(always)]
    fn locate(&self, index: Index) -> Result<Option<usize>, Self::Error> {
        match index.target {
            Target::Nth(n) => {
                let count = self.count(index.kind);
                let skipped = usize::try_from(n.wrapping_sub(1)).unwrap_or(usize::MAX);
                if skipped >= count {
                    return Ok(None);
                }
                let rank = if index.from_bottom {
                    count - 1 - skipped
                } else {
                    skipped
                };
                match index.kind {
                    None => Ok(Some(rank)),
                    Some(kind) => self.select(kind, rank, index.from_bottom, skipped),
                }
            }
            Target::Equal(value) if index.kind.is_some_and(|kind| kind != value.kind()) => Ok(None),
            Target::Equal(value) => self.find(value, index.from_bottom),
        }
    }

    /// The position that an item inserted at `index` would have.
    fn gap(&self, index: Index) -> Result<Option<usize>, Self::Error> {
        if let Some(position) = self.locate(index)? {
            return Ok(Some(position + usize::from(index.from_bottom)));
        }
        let one_past = index.target == Target::Nth(self.count(index.kind) as u64 + 1);
        let far_end = if index.from_bottom {
            0
        } else {
            self.count(None)
        };
        Ok(one_past.then_some(far_end))
    }
}
