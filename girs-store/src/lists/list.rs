//! Reading one list.

use std::convert::Infallible;

use super::long::LongList;
use crate::rules::Positions;
use crate::symbols::Symbols;
use crate::word::Word;
use crate::{Index, Kind, Value};

/// The items of one list. Positions count from 0.
#[derive(Clone, Copy)]
pub(crate) enum List<'a> {
    Single(Word),
    Short(&'a [Word]),
    Long(&'a LongList),
}

impl List<'_> {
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

    pub fn words(self) -> impl DoubleEndedIterator<Item = Word> + ExactSizeIterator + Clone {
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
        let Ok(position) = Decoded(self, symbols).locate(index);
        position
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

    /// Reads the list for the `value` that is nearest to one end.
    fn search(self, value: Value, from_bottom: bool, symbols: &Symbols) -> Option<usize> {
        match (symbols.only_word(value), self) {
            (Some(word), _) if !symbols.attributes.is_empty() => {
                self.scan(from_bottom, 0, |it| symbols.attributes.sink(it) == word)
            }
            (Some(word), Self::Short(items)) if !from_bottom => first_position(&[items], word),
            (Some(word), Self::Long(list)) if !from_bottom => first_position(&list.runs(), word),
            _ => self.scan(from_bottom, 0, |word| symbols.decode(word) == value),
        }
    }

    /// The position that an item inserted at `index` would have.
    pub fn gap(self, index: Index, symbols: &Symbols) -> Option<usize> {
        let Ok(position) = Decoded(self, symbols).gap(index);
        position
    }
}

/// A list, with what turns its words into values.
struct Decoded<'a>(List<'a>, &'a Symbols);

impl Positions for Decoded<'_> {
    type Error = Infallible;

    #[inline(always)]
    fn count(&self, kind: Option<Kind>) -> usize {
        self.0.count(kind)
    }

    #[inline(always)]
    fn select(
        &self,
        kind: Kind,
        rank: usize,
        from_bottom: bool,
        skipped: usize,
    ) -> Result<Option<usize>, Infallible> {
        if let List::Long(list) = self.0
            && let Some(position) = list.select(kind, rank)
        {
            return Ok(Some(position));
        }
        Ok((self.0).scan(from_bottom, skipped, |word| word.kind() == kind))
    }

    #[inline(always)]
    fn find(&self, value: Value, from_bottom: bool) -> Result<Option<usize>, Infallible> {
        let Self(list, symbols) = *self;
        let scan = || list.search(value, from_bottom, symbols);
        Ok(match list {
            List::Long(long) => long.find(value, from_bottom, symbols, scan),
            _ => scan(),
        })
    }
}

/// The position of the first `word` in `runs`, laid end to end.
fn first_position(runs: &[&[Word]], word: Word) -> Option<usize> {
    // A chunk is compared without a branch, which lets the compiler use vector instructions.
    const CHUNK: usize = 16;
    let has_it = |chunk: &[Word; CHUNK]| chunk.iter().fold(false, |any, &it| any | (it == word));
    let mut before = 0;
    for run in runs {
        let chunks = run.as_chunks().0;
        let passed = CHUNK * chunks.iter().position(has_it).unwrap_or(chunks.len());
        if let Some(position) = run[passed..].iter().position(|&it| it == word) {
            return Some(before + passed + position);
        }
        before += run.len();
    }
    None
}
