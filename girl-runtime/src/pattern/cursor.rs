//! Walks a plan a row at a time, by backtracking. Only nested clauses use the call stack; the data never does.

use super::level::Level;
use super::prefetch::prefetch;
use super::step::Step;
use super::{Pattern, Slot, plan};
use crate::{Result, Store, Value};

/// A planned pattern and its store: all that cursors share.
pub(super) struct Ground<'g, S> {
    pub store: &'g S,
    pub pattern: Pattern,
    #[cfg(feature = "parallel")]
    pub spare_cursors: super::parallel::SpareCursors,
}

impl<S> Ground<'_, S> {
    /// The slots before a search: the constants, and anything elsewhere.
    pub fn values(&self) -> Vec<Value> {
        let constants = self.pattern.constants.iter();
        constants.map(|it| it.unwrap_or(0.into())).collect()
    }
}

/// A pattern on its way through its rows.
pub(crate) struct Search<'g, S> {
    pub(super) ground: Ground<'g, S>,
    pub(super) steps: Vec<Step>,
    pub(super) cursor: Cursor,
    /// By slot, after [`advance`](Self::advance) has found a row.
    pub values: Vec<Value>,
}

impl<'g, S: Store> Search<'g, S> {
    /// A search for each distinct binding of `row`.
    pub fn new(mut pattern: Pattern, row: &[Slot], store: &'g S) -> Result<Self> {
        let steps = plan::plan(&mut pattern, row, store, false)?;
        let ground = Ground {
            store,
            pattern,
            #[cfg(feature = "parallel")]
            spare_cursors: Default::default(),
        };
        Ok(Self {
            values: ground.values(),
            cursor: Cursor::default(),
            ground,
            steps,
        })
    }

    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        (self.cursor).advance(&self.steps, &self.ground, &mut self.values)
    }
}

/// A place in the rows of some steps.
#[derive(Default)]
pub(super) struct Cursor {
    levels: Vec<Level>,
    /// How many levels are open.
    depth: usize,
    started: bool,
}

impl Cursor {
    /// Goes back to before the first row, and keeps its buffers.
    #[inline]
    pub fn restart(&mut self) {
        (self.depth, self.started) = (0, false);
    }

    /// Gives no more rows.
    pub fn finish(&mut self) {
        (self.depth, self.started) = (0, true);
    }

    /// Puts the next row into `values`, if there is one.
    #[inline(always)]
    pub fn advance<S: Store>(
        &mut self,
        steps: &[Step],
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        Ok(self.take_ready(steps, values) || self.search(steps, ground, values)?)
    }

    /// Most rows differ from the one before only in what the last step has at hand. Takes such a row, if it is next.
    #[inline(always)]
    pub fn take_ready(&mut self, steps: &[Step], values: &mut [Value]) -> bool {
        let last = self.depth.wrapping_sub(1);
        match (steps.last(), self.levels.get_mut(last)) {
            (Some(step), Some(level)) if self.depth == steps.len() => {
                level.take_ready(step, values)
            }
            _ => false,
        }
    }

    /// [`advance`](Self::advance), with no short cut.
    #[inline(never)]
    pub fn search<S: Store>(
        &mut self,
        steps: &[Step],
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        loop {
            if let Some(found) = self.turn(steps, ground, values)? {
                return Ok(found);
            }
        }
    }

    /// Moves one level on, and says if that gave a row or was the end.
    #[inline(always)]
    pub fn turn<S: Store>(
        &mut self,
        steps: &[Step],
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<Option<bool>> {
        let Some(at) = self.depth.checked_sub(1) else {
            return Ok(self.begin(steps));
        };
        if !self.levels[at].advance(&steps[at], ground, values)? {
            self.depth = at;
        } else if self.depth == steps.len() {
            return Ok(Some(true));
        } else {
            self.levels[self.depth].is_open = false;
            self.depth += 1;
            if ground.store.is_remote() {
                prefetch(&mut self.levels[..self.depth], steps, values, ground.store)?;
            }
        }
        Ok(None)
    }

    #[inline]
    fn begin(&mut self, steps: &[Step]) -> Option<bool> {
        if std::mem::replace(&mut self.started, true) {
            return Some(false);
        } else if steps.is_empty() {
            return Some(true);
        }
        self.levels(steps.len())[0].is_open = false;
        self.depth = 1;
        None
    }

    /// How many levels are open.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The levels for `count` steps. The first `kept` stay as they are, and the others must not be open.
    pub fn reset_levels(&mut self, kept: usize, count: usize) {
        self.levels.truncate(kept);
        self.levels.resize_with(count, Level::default);
    }

    /// A level for each of `count` steps that a caller runs by itself.
    #[inline]
    pub fn levels(&mut self, count: usize) -> &mut [Level] {
        if self.levels.len() < count {
            self.levels.resize_with(count, Level::default);
        }
        &mut self.levels
    }

    /// The open levels. The rows still to come are those of the last, then of the one before it, and so on.
    #[cfg(feature = "parallel")]
    pub fn open_levels(&mut self) -> &mut [Level] {
        &mut self.levels[..self.depth]
    }
}
