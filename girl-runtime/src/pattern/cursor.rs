//! Walks a plan a row at a time, by backtracking. Only nested clauses use the call stack; the data never does.

use super::clause::Via;
use super::plan::{self, Action, Lookup, Step, Walk};
use super::row_set::picked;
use super::{Pattern, RowSet, Slot};
use crate::operand::key;
use crate::{Form, Index, Result, Store, Triple, Value};

/// How many triples a step asks the store for at first, and at most. It asks for more as they are used.
const FIRST_PAGE: usize = 64;
const LARGEST_PAGE: usize = 1024;

/// A planned pattern and its store: all that cursors share.
pub(super) struct Ground<'g, S> {
    pub store: &'g S,
    pub pattern: Pattern,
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
        let ground = Ground { store, pattern };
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
        if self.levels.len() < steps.len() {
            self.levels.resize_with(steps.len(), Level::default);
        }
        (self.depth, self.levels[0].is_open) = (1, false);
        None
    }

    /// The open levels. The rows still to come are those of the last, then of the one before it, and so on.
    #[cfg(feature = "parallel")]
    pub fn open_levels(&mut self) -> &mut [Level] {
        &mut self.levels[..self.depth]
    }
}

/// One step's place among its bindings for the row so far.
#[derive(Default)]
pub(super) struct Level {
    is_open: bool,
    /// The next triple of the page, row of a set, or branch.
    at: usize,
    page: Vec<Triple>,
    /// The form, and the size of the page, if more triples may follow it.
    more: Option<(Form, usize)>,
    /// The bindings so far. For a walk, the nodes reached, which is also its queue.
    seen: RowSet,
    /// How many nodes a walk has gone on from: its start, and then those that it has reached.
    left: usize,
    inner: Cursor,
}

#[inline(always)]
fn put(triple: &Triple, [source, link, sink]: [Slot; 3], values: &mut [Value]) {
    (values[source], values[link]) = (triple.source.into(), triple.link.into());
    values[sink] = triple.sink;
}

impl Level {
    /// Takes the next binding if it is at hand and needs no check.
    #[inline(always)]
    fn take_ready(&mut self, step: &Step, values: &mut [Value]) -> bool {
        match &step.action {
            Action::Triple(lookup) if self.is_open && lookup.is_plain => {
                let Some(triple) = self.page.get(self.at) else {
                    return false;
                };
                put(triple, lookup.places, values);
            }
            Action::Chain(walk) if self.is_open && !walk.end_is_known => {
                let Some(&reached) = self.seen.values().get(self.at) else {
                    return false;
                };
                values[walk.end] = reached;
            }
            _ => return false,
        }
        self.at += 1;
        true
    }

    /// The bindings that a union has given for the row so far.
    #[cfg(feature = "parallel")]
    pub fn take_given(&mut self) -> RowSet {
        if self.is_open {
            std::mem::take(&mut self.seen)
        } else {
            RowSet::default()
        }
    }

    #[inline(always)]
    pub fn advance<S: Store>(
        &mut self,
        step: &Step,
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        let opens = !std::mem::replace(&mut self.is_open, true);
        if opens {
            self.at = 0;
        } else if step.binds.is_empty() {
            return Ok(false);
        }
        match &step.action {
            Action::Triple(lookup) => self.triple(opens, lookup, &step.binds, ground, values),
            Action::Chain(walk) => self.chain(opens, walk, ground, values),
            Action::Test(left, comparison, right) => {
                comparison.holds([*left, *right], values, &ground.pattern, ground.store)
            }
            _ => self.advance_nested(opens, step, ground, values),
        }
    }

    #[inline(always)]
    fn triple<S: Store>(
        &mut self,
        opens: bool,
        lookup: &Lookup,
        binds: &[Slot],
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        let [source, link, _] = lookup.places;
        if opens {
            let known = |place: usize| lookup.known[place].then(|| values[lookup.places[place]]);
            let Some(form) = plan::form([known(0), known(1), known(2)]) else {
                return Ok(false);
            };
            let size = if binds.is_empty() { 1 } else { FIRST_PAGE };
            self.read_page(form, None, size, ground.store)?;
            if lookup.projects {
                self.seen.clear();
            }
        }
        loop {
            while let Some(&triple) = self.page.get(self.at) {
                self.at += 1;
                put(&triple, lookup.places, values);
                if lookup.is_plain {
                    return Ok(true);
                }
                let is_refused = || {
                    values[source] != triple.source.into()
                        || values[link] != triple.link.into()
                        || (lookup.hides_reserved && ground.pattern.reserved.contains(&triple.link))
                };
                if !(lookup.filters && is_refused())
                    && (!lookup.projects || self.seen.insert_picked(binds, values))
                {
                    return Ok(true);
                }
            }
            if !self.read_next_page(ground.store)? {
                return Ok(false);
            }
            self.at = 0;
        }
    }

    #[inline(always)]
    fn read_page(
        &mut self,
        form: Form,
        after: Option<Triple>,
        size: usize,
        store: &impl Store,
    ) -> Result<()> {
        store.matching(form, after, size, &mut self.page)?;
        self.more = None;
        if self.page.len() == size {
            self.more = Some((form, size));
        }
        Ok(())
    }

    #[inline(always)]
    fn read_next_page(&mut self, store: &impl Store) -> Result<bool> {
        match self.more {
            Some((form, size)) => self.read_after(form, size, store),
            None => Ok(false),
        }
    }

    #[inline(never)]
    fn read_after(&mut self, form: Form, size: usize, store: &impl Store) -> Result<bool> {
        let size = LARGEST_PAGE.min(4 * size);
        self.read_page(form, self.page.last().copied(), size, store)?;
        Ok(true)
    }

    /// Breadth first, and only a little further than the next row needs.
    #[inline(never)]
    fn chain<S: Store>(
        &mut self,
        opens: bool,
        walk: &Walk,
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        if opens {
            self.seen.clear();
            self.left = 0;
        }
        loop {
            while let Some(&reached) = self.seen.values().get(self.at) {
                self.at += 1;
                if !walk.end_is_known || values[walk.end] == reached {
                    values[walk.end] = reached;
                    return Ok(true);
                }
            }
            if self.left > self.seen.len() {
                return Ok(false);
            }
            let enough = self.at + if walk.end_is_known { 1 } else { FIRST_PAGE };
            let mut from = self
                .left
                .checked_sub(1)
                .map_or(values[walk.start], |at| self.seen.values()[at]);
            loop {
                match &walk.via {
                    Via::Link(link) => self.reach(from, Some(values[*link]), walk, ground)?,
                    via => self.reach_by_several(from, via, walk, ground)?,
                }
                self.left += 1;
                match self.seen.values().get(self.left - 1) {
                    Some(&next) if self.seen.len() < enough => from = next,
                    _ => break,
                }
            }
        }
    }

    #[inline(never)]
    fn reach_by_several<S: Store>(
        &mut self,
        from: Value,
        via: &Via,
        walk: &Walk,
        ground: &Ground<'_, S>,
    ) -> Result<()> {
        let Via::OneOf(links) = via else {
            return self.reach(from, None, walk, ground);
        };
        (links.values().iter()).try_for_each(|&link| self.reach(from, Some(link), walk, ground))
    }

    /// Notes all that is one step from `from`.
    #[inline(always)]
    fn reach<S: Store>(
        &mut self,
        from: Value,
        link: Option<Value>,
        walk: &Walk,
        ground: &Ground<'_, S>,
    ) -> Result<()> {
        let places = if walk.backward {
            [None, link, Some(from)]
        } else {
            [Some(from), link, None]
        };
        let Some(form) = plan::form(places) else {
            return Ok(());
        };
        self.read_page(form, None, LARGEST_PAGE, ground.store)?;
        loop {
            for triple in &self.page {
                if link.is_some() || !ground.pattern.reserved.contains(&triple.link) {
                    self.seen.insert_value(if walk.backward {
                        triple.source.into()
                    } else {
                        triple.sink
                    });
                }
            }
            if !self.read_next_page(ground.store)? {
                return Ok(());
            }
        }
    }

    #[inline(never)]
    fn advance_nested<S: Store>(
        &mut self,
        opens: bool,
        step: &Step,
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        if opens {
            self.inner.restart();
            self.seen.clear();
        }
        match &step.action {
            Action::Not(body) => Ok(!self.inner.advance(body, ground, values)?),
            Action::Union(branches) => {
                while let Some(branch) = branches.get(self.at) {
                    if !self.inner.advance(branch, ground, values)? {
                        self.inner.restart();
                        self.at += 1;
                    } else if self.seen.insert_picked(&step.binds, values) {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Action::Among { slots, known, rows } if known.iter().all(|&known| known) => {
                Ok(picked(slots, values, |row| rows.contains(row)))
            }
            Action::Among { slots, known, rows } => {
                while self.at < rows.len() {
                    let places = slots.iter().zip(rows.row(self.at, slots.len()));
                    self.at += 1;
                    for ((&slot, &value), _) in places.clone().zip(known).filter(|it| !it.1) {
                        values[slot] = value;
                    }
                    if places.clone().all(|(&slot, &value)| values[slot] == value)
                        && (slots.len() == step.binds.len()
                            || self.seen.insert_picked(&step.binds, values))
                    {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            Action::Nth([source, link, sink], index) => {
                Ok(match key(values[*source], values[*link]) {
                    Some(key) => ground.store.item(key, Index::nth(*index))? == Some(values[*sink]),
                    None => false,
                })
            }
            Action::Triple(_) | Action::Chain(_) | Action::Test(..) => {
                unreachable!("`advance` runs these itself")
            }
        }
    }
}
