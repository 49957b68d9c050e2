//! The iterator over one list.

use std::iter::FusedIterator;
use std::ops::Range;
use std::{fmt, slice};

use crate::lists::{List, LongList};
use crate::symbols::Symbols;
use crate::word::Word;
use crate::{Kind, Value};

/// The items of one list. It keeps its place at both ends, so each step costs O(1).
#[derive(Clone)]
pub struct Items<'a> {
    /// The next items, as far as they lie together in memory. A short list is all here, so that a loop over it is a
    /// loop over a slice.
    run: slice::Iter<'a, Word>,
    /// The positions of the items after those: in `long`, or else the one position of `single`.
    rest: Range<usize>,
    long: Option<&'a LongList>,
    single: Word,
    symbols: &'a Symbols,
}

impl<'a> Items<'a> {
    #[inline(always)]
    pub(super) fn new(list: List<'a>, symbols: &'a Symbols) -> Self {
        let (run, rest, long, single) = match list {
            List::Single(word) => (&[][..], 1, None, word),
            List::Short(words) => (words, 0, None, Word::NONE),
            List::Long(long) => (&[][..], long.len(), Some(long), Word::NONE),
        };
        Self {
            run: run.iter(),
            rest: 0..rest,
            long,
            single,
            symbols,
        }
    }
}

impl Items<'_> {
    /// Only the items of one kind, still from either end.
    pub fn of_kind(self, kind: Kind) -> impl DoubleEndedIterator<Item = Value> + Clone {
        self.filter(move |item| item.kind() == kind)
    }

    /// The first item after the run, which then moves on to those that follow it.
    #[inline(always)]
    fn start_next_run(&mut self) -> Option<Word> {
        let position = self.rest.next()?;
        let Some(long) = self.long else {
            return Some(self.single);
        };
        let (&first, later) = long.run(position..self.rest.end).split_first()?;
        self.rest.start += later.len();
        self.run = later.iter();
        Some(first)
    }
}

impl Iterator for Items<'_> {
    type Item = Value;

    #[inline(always)]
    fn next(&mut self) -> Option<Value> {
        let word = match self.run.next() {
            Some(&word) => word,
            None => self.start_next_run()?,
        };
        if word.is_node() {
            return Some(word.to_node().into());
        }
        // Most walks are over nodes, and this keeps their loop in one straight piece.
        std::hint::cold_path();
        Some(self.symbols.decode(word))
    }

    #[inline]
    fn nth(&mut self, n: usize) -> Option<Value> {
        let in_run = n.min(self.run.len());
        self.run = self.run.as_slice()[in_run..].iter();
        self.rest.start += (n - in_run).min(self.rest.len());
        self.next()
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let length = self.run.len() + self.rest.len();
        (length, Some(length))
    }

    #[inline]
    fn fold<B, F: FnMut(B, Value) -> B>(mut self, mut total: B, mut step: F) -> B {
        let symbols = self.symbols;
        for &word in self.run {
            total = step(total, symbols.decode(word));
        }
        let Some(long) = self.long else {
            return (self.rest).fold(total, |total, _| step(total, symbols.decode(self.single)));
        };
        // A long list knows its kinds. With only nodes the loop has no branch, and can use vector instructions.
        let has_only_nodes = long.count(Kind::Node) == long.len() && symbols.attributes.is_empty();
        while !self.rest.is_empty() {
            let run = long.run(self.rest.clone()).iter();
            self.rest.start += run.len();
            total = if has_only_nodes {
                run.fold(total, |total, word| step(total, word.to_node().into()))
            } else {
                run.fold(total, |total, &word| step(total, symbols.decode(word)))
            };
        }
        total
    }
}

impl DoubleEndedIterator for Items<'_> {
    #[inline]
    fn next_back(&mut self) -> Option<Value> {
        self.nth_back(0)
    }

    #[inline]
    fn nth_back(&mut self, n: usize) -> Option<Value> {
        let in_rest = self.rest.len();
        let word = match (self.rest.nth_back(n), self.long) {
            (Some(position), Some(long)) => long.get(position)?,
            (Some(_), None) => self.single,
            (None, _) => *self.run.nth_back(n - in_rest)?,
        };
        Some(self.symbols.decode(word))
    }
}

impl ExactSizeIterator for Items<'_> {}

impl FusedIterator for Items<'_> {}

impl fmt::Debug for Items<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
