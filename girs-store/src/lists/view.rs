//! Reading one list, and the rules for what an index addresses on it.

use super::long::LongList;
use crate::index::Target;
use crate::symbols::Symbols;
use crate::word::Word;
use crate::{Index, Kind};

/// The items of one list. Positions count from 0.
#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
    Single(Word),
    Short(&'a [Word]),
    Long(&'a LongList),
}

impl View<'_> {
    #[inline(always)]
    pub fn len(self) -> usize {
        match self {
            Self::Single(_) => 1,
            Self::Short(items) => items.len(),
            Self::Long(list) => list.len(),
        }
    }

    #[inline(always)]
    pub fn get(self, position: usize) -> Option<Word> {
        match self {
            Self::Single(word) => (position == 0).then_some(word),
            Self::Short(items) => items.get(position).copied(),
            Self::Long(list) => list.get(position),
        }
    }

    pub fn words(self) -> impl DoubleEndedIterator<Item = Word> + ExactSizeIterator {
        (0..self.len()).map(move |position| self.get(position).unwrap_or_default())
    }

    /// How many items an index of this kind counts.
    #[inline(always)]
    fn count(self, kind: Option<Kind>) -> usize {
        match (self, kind) {
            (_, None) => self.len(),
            (Self::Long(list), Some(kind)) => list.count(kind),
            (_, Some(kind)) => self.words().filter(|word| word.kind() == kind).count(),
        }
    }

    /// Of a list that exists: the item that `index` addresses and `true`, or else the first and `false`.
    #[inline(always)]
    pub fn item_or_first(self, index: Index, symbols: &Symbols) -> (Word, bool) {
        let position = self.locate(index, symbols);
        (
            self.get(position.unwrap_or(0)).unwrap_or_default(),
            position.is_some(),
        )
    }

    /// The position of the item that `index` addresses.
    #[inline(always)]
    pub fn locate(self, index: Index, symbols: &Symbols) -> Option<usize> {
        match index.target {
            Target::Nth(n) => {
                let count = self.count(index.kind);
                let skipped = usize::try_from(n.wrapping_sub(1))
                    .ok()
                    .filter(|&skipped| skipped < count)?;
                let rank = if index.from_bottom {
                    count - 1 - skipped
                } else {
                    skipped
                };
                let Some(kind) = index.kind else {
                    return Some(rank);
                };
                if let Self::Long(list) = self
                    && let Some(position) = list.select(kind, rank)
                {
                    return Some(position);
                }
                self.scan(index.from_bottom, skipped, |word| word.kind() == kind)
            }
            Target::Equal(value) if index.kind.is_some_and(|kind| kind != value.kind()) => None,
            Target::Equal(value) => {
                self.scan(index.from_bottom, 0, |word| symbols.decode(word) == value)
            }
        }
    }

    /// The position of the wanted item that has `skipped` others between it and the end.
    fn scan(
        self,
        from_bottom: bool,
        skipped: usize,
        wanted: impl Fn(Word) -> bool,
    ) -> Option<usize> {
        let mut matches = self.words().enumerate().filter(|&(_, word)| wanted(word));
        let found = if from_bottom {
            matches.nth_back(skipped)
        } else {
            matches.nth(skipped)
        };
        found.map(|(position, _)| position)
    }

    /// The position that an item inserted at `index` would have.
    pub fn gap(self, index: Index, symbols: &Symbols) -> Option<usize> {
        if let Some(position) = self.locate(index, symbols) {
            return Some(position + usize::from(index.from_bottom));
        }
        let one_past = index.target == Target::Nth(self.count(index.kind) as u64 + 1);
        one_past.then_some(if index.from_bottom { 0 } else { self.len() })
    }
}
