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
    #[inline]
    pub fn advance<S: Store>(
        &mut self,
        steps: &[Step],
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        if !self.started {
            self.started = true;
            if self.levels.len() < steps.len() {
                self.levels.resize_with(steps.len(), Level::default);
            }
            if steps.is_empty() {
                return Ok(true);
            }
            (self.depth, self.levels[0].is_open) = (1, false);
        }
        while let Some(at) = self.depth.checked_sub(1) {
            if !self.levels[at].advance(&steps[at], ground, values)? {
                self.depth = at;
            } else if self.depth == steps.len() {
                return Ok(true);
            } else {
                self.levels[self.depth].is_open = false;
                self.depth += 1;
            }
        }
        Ok(false)
    }
}

/// One step's place among its bindings for the row so far.
#[derive(Default)]
struct Level {
    is_open: bool,
    /// The next triple of the page, row of a set, or branch.
    at: usize,
    page: Vec<Triple>,
    /// The form, and the size of the page, if more triples may follow it.
    more: Option<(Form, usize)>,
    /// The bindings so far. For a walk, the nodes reached, which is also its queue.
    seen: RowSet,
    /// How many of the nodes that a walk has reached it has gone on from.
    left: usize,
    inner: Cursor,
}

impl Level {
    #[inline]
    fn advance<S: Store>(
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

    #[inline]
    fn triple<S: Store>(
        &mut self,
        opens: bool,
        lookup: &Lookup,
        binds: &[Slot],
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        let [source, link, sink] = lookup.places;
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
                (values[source], values[link]) = (triple.source.into(), triple.link.into());
                values[sink] = triple.sink;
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

    #[inline]
    fn read_page(
        &mut self,
        form: Form,
        after: Option<Triple>,
        size: usize,
        store: &impl Store,
    ) -> Result<()> {
        store.matching(form, after, size, &mut self.page)?;
        self.more = (self.page.len() == size).then_some((form, size));
        Ok(())
    }

    #[inline]
    fn read_next_page(&mut self, store: &impl Store) -> Result<bool> {
        let Some((form, size)) = self.more else {
            return Ok(false);
        };
        let size = LARGEST_PAGE.min(4 * size);
        self.read_page(form, self.page.last().copied(), size, store)?;
        Ok(true)
    }

    /// Breadth first, and only as far as the next row needs.
    #[inline]
    fn chain<S: Store>(
        &mut self,
        opens: bool,
        walk: &Walk,
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        let mut from = None;
        if opens {
            self.seen.clear();
            (self.left, from) = (0, Some(values[walk.start]));
        }
        loop {
            if let Some(from) = from {
                self.reach(from, walk, ground, values)?;
            }
            while let Some(&reached) = self.seen.values().get(self.at) {
                self.at += 1;
                if !walk.end_is_known || values[walk.end] == reached {
                    values[walk.end] = reached;
                    return Ok(true);
                }
            }
            from = self.seen.values().get(self.left).copied();
            if from.is_none() {
                return Ok(false);
            }
            self.left += 1;
        }
    }

    /// Notes all that is one step from `from`.
    #[inline]
    fn reach<S: Store>(
        &mut self,
        from: Value,
        walk: &Walk,
        ground: &Ground<'_, S>,
        values: &[Value],
    ) -> Result<()> {
        let links = match &walk.via {
            Via::Link(link) => &values[*link..=*link],
            Via::OneOf(links) => links.values(),
            Via::Any => &[],
        };
        let any = matches!(walk.via, Via::Any);
        for link in 0..links.len() + usize::from(any) {
            let link = links.get(link).copied();
            let places = if walk.backward {
                [None, link, Some(from)]
            } else {
                [Some(from), link, None]
            };
            let Some(form) = plan::form(places) else {
                continue;
            };
            self.read_page(form, None, LARGEST_PAGE, ground.store)?;
            loop {
                for triple in &self.page {
                    if !(any && ground.pattern.reserved.contains(&triple.link)) {
                        let next = if walk.backward {
                            triple.source.into()
                        } else {
                            triple.sink
                        };
                        self.seen.insert(&[next]);
                    }
                }
                if !self.read_next_page(ground.store)? {
                    break;
                }
            }
        }
        Ok(())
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
