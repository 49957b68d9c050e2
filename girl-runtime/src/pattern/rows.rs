//! The iterators that `query!` and `try_query!` give.

use std::fmt;
use std::iter::FusedIterator;
use std::panic::Location;

use super::count::add_rows;
use super::explain::explain;
use super::{RowSet, Search};
use crate::{Error, Memory, Result, Store, Value};

/// Where a query is written.
#[derive(Clone, Copy)]
pub(super) struct Site(Option<(&'static Location<'static>, &'static str)>);

impl Site {
    pub fn blame(self, fault: Error) -> Error {
        match self.0 {
            Some((location, pattern)) => fault.at(location, pattern),
            None => fault,
        }
    }
}

#[cold]
#[track_caller]
pub(super) fn panic_on(fault: &Error) -> ! {
    panic!("GIRL fault at {fault}")
}

/// The rows of a `try_query!`: each is a tuple, or else the fault that ends them.
#[must_use = "a query does nothing until its rows are read"]
pub struct TryRows<'g, T, S = Memory> {
    pub(super) search: Option<Search<'g, S>>,
    /// A fault from before the first row, until it is given out.
    pub(super) fault: Option<Error>,
    /// Whether the search stands on a row that is not given out yet.
    pub(super) is_ahead: bool,
    pub(super) site: Site,
    names: &'g [&'g str],
    pub(super) width: usize,
    pub(super) row: fn(&[Value]) -> T,
}

/// Rows that are each a number of rows.
type Weighed<'g, S> = TryRows<'g, usize, S>;

impl<'g, T, S: Store> TryRows<'g, T, S> {
    pub(super) fn new(
        search: Result<Search<'g, S>>,
        names: &'g [&'g str],
        width: usize,
        row: fn(&[Value]) -> T,
    ) -> Self {
        let (search, fault) = match search {
            Ok(search) => (Some(search), None),
            Err(fault) => (None, Some(fault)),
        };
        Self {
            search,
            fault,
            is_ahead: false,
            site: Site(None),
            names,
            width,
            row,
        }
    }

    #[doc(hidden)]
    #[track_caller]
    pub fn or_fault(mut self, pattern: &'static str) -> Self {
        self.site = Site(Some((Location::caller(), pattern)));
        self
    }

    #[doc(hidden)]
    #[track_caller]
    pub fn or_panic(self, pattern: &'static str) -> Rows<'g, T, S> {
        let mut rows = self.or_fault(pattern);
        match rows.fault.take() {
            Some(fault) => panic_on(&rows.site.blame(fault)),
            None => Rows(rows),
        }
    }

    /// Stands on the next row, if there is one.
    #[inline(always)]
    fn advance(&mut self) -> Result<bool> {
        if let Some(search) = &mut self.search
            && !self.is_ahead
            && search.cursor.take_ready(&search.steps, &mut search.values)
        {
            return Ok(true);
        }
        self.search_on()
    }

    #[inline(never)]
    fn search_on(&mut self) -> Result<bool> {
        let found = match &mut self.search {
            Some(_) if std::mem::take(&mut self.is_ahead) => Ok(true),
            Some(Search {
                ground,
                steps,
                cursor,
                values,
            }) => (cursor.search(steps, ground, values)).inspect_err(|_| cursor.finish()),
            None => self.fault.take().map_or(Ok(false), Err),
        };
        found.map_err(|fault| self.site.blame(fault))
    }

    #[inline(always)]
    fn current(&self) -> Option<T> {
        Some((self.row)(&self.search.as_ref()?.values[..self.width]))
    }

    /// Turns the rest of these rows into fewer, which each stand for a number of them, and says how many it passed
    /// on the way there.
    pub(super) fn weighed(mut self) -> (usize, Weighed<'g, S>) {
        let (mut passed, mut width) = (usize::from(self.is_ahead), None);
        if let Some(search) = &mut self.search {
            match search.count_last_steps() {
                Ok((rows, slot)) => (passed, width) = (passed + rows, slot.map(|slot| slot + 1)),
                Err(fault) => (self.search, self.fault) = (None, Some(fault)),
            }
        }
        let rows = TryRows {
            search: self.search,
            fault: self.fault,
            is_ahead: false,
            site: self.site,
            names: self.names,
            width: width.unwrap_or(0),
            // The number is in the last slot. With none, each row stands for itself.
            row: |values| (values.last().and_then(|it| it.as_int())).map_or(1, |it| it as usize),
        };
        (passed, rows)
    }

    /// As [`Rows::non_empty`].
    pub fn non_empty(mut self) -> Result<Option<Self>> {
        self.is_ahead = self.advance()?;
        Ok(self.is_ahead.then_some(self))
    }

    /// As [`Rows::plan`].
    pub fn plan(mut self) -> Result<String> {
        let plan = match self.search {
            Some(Search { ground, .. }) => {
                explain(ground.pattern, self.names, self.width, ground.store)
            }
            None => self.fault.take().map_or(Ok(String::new()), Err),
        };
        plan.map_err(|fault| self.site.blame(fault))
    }
}

impl<T, S: Store> Iterator for TryRows<'_, T, S> {
    type Item = Result<T>;

    #[inline(always)]
    fn next(&mut self) -> Option<Result<T>> {
        match self.advance() {
            Ok(true) => self.current().map(Ok),
            Ok(false) => None,
            Err(fault) => Some(Err(fault)),
        }
    }

    /// As for [`Rows`]. A fault counts as one, as it would with any iterator of results.
    fn count(self) -> usize {
        let (passed, rows) = self.weighed();
        rows.map(|rows| rows.unwrap_or(1)).fold(passed, add_rows)
    }
}

/// The rows of a `query!`: one tuple for each distinct binding, found as they are asked for.
///
/// # Panics
/// If the store fails, which [`Memory`] never does.
#[must_use = "a query does nothing until its rows are read"]
pub struct Rows<'g, T, S = Memory>(pub(super) TryRows<'g, T, S>);

impl<T, S: Store> Rows<'_, T, S> {
    /// The rows, or `None` if there are none: the place for an `else`.
    pub fn non_empty(self) -> Option<Self> {
        let rows = self.0.non_empty();
        rows.unwrap_or_else(|fault| panic_on(&fault)).map(Self)
    }

    /// One variable's values, each once, in the order of the rows: `rows.values(|(_, y)| y)`.
    pub fn values(self, variable: impl FnMut(T) -> Value) -> Vec<Value> {
        RowSet::of(self.map(variable)).values().to_vec()
    }

    /// The steps that find the rows, one a line, with the rows that each is expected to give for one row before it.
    /// The wording is for people, and may change.
    pub fn plan(self) -> String {
        self.0.plan().unwrap_or_else(|fault| panic_on(&fault))
    }
}

impl<T, S: Store> Iterator for Rows<'_, T, S> {
    type Item = T;

    #[inline(always)]
    fn next(&mut self) -> Option<T> {
        match self.0.advance() {
            Ok(true) => self.0.current(),
            Ok(false) => None,
            Err(fault) => panic_on(&fault),
        }
    }

    /// In memory, the last steps of the search are counted by the lengths of their lists, and not row by row.
    fn count(self) -> usize {
        let (passed, rows) = self.0.weighed();
        Rows(rows).fold(passed, add_rows)
    }
}

impl<T, S: Store> FusedIterator for TryRows<'_, T, S> {}

impl<T, S: Store> FusedIterator for Rows<'_, T, S> {}

impl<T, S> fmt::Debug for TryRows<'_, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rows")
            .field(&&self.names[..self.width])
            .finish()
    }
}

impl<T, S> fmt::Debug for Rows<'_, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
