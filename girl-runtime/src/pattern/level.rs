//! One step at work: its bindings for the row so far, one at a time.

use super::clause::Via;
use super::cursor::{Cursor, Ground};
use super::edges::EdgeLists;
use super::intersect::Candidates;
use super::prefetch::{MOST_FORMS, Prefetched};
use super::row_set::picked;
use super::stamps::SeenValues;
use super::step::{Action, Intersection, Lookup, Step, Walk};
use super::{RowSet, Slot, plan};
use crate::operand::key;
use crate::{Form, Index, Node, Result, Store, Triple, Value};

/// How many triples a step asks the store for at first, and at most. It asks for more as they are used.
pub(super) const FIRST_PAGE: usize = 64;
pub(super) const LARGEST_PAGE: usize = 1024;

/// One step's place among its bindings for the row so far.
#[derive(Default)]
pub(super) struct Level {
    pub is_open: bool,
    /// The next triple of the page, row of a set, or branch.
    at: usize,
    page: Vec<Triple>,
    /// The form, and the size of the page, if more triples may follow it.
    more: Option<(Form, usize)>,
    /// The bindings so far. For a walk, the nodes reached, which is also its queue.
    seen: RowSet,
    /// How many nodes a walk has gone on from: its start, and then those that it has reached.
    left: usize,
    pub inner: Cursor,
    /// The page of an intersection.
    nodes: Vec<Node>,
    pub candidates: Candidates,
    /// What an [`Action::Distinct`] has given.
    pub given: SeenValues,
    pub prefetched: Prefetched,
    /// Boxed, because few steps have any.
    edge_lists: Option<Box<EdgeLists>>,
}

#[inline(always)]
pub(super) fn put(triple: &Triple, [source, link, sink]: [Slot; 3], values: &mut [Value]) {
    (values[source], values[link]) = (triple.source.into(), triple.link.into());
    values[sink] = triple.sink;
}

impl Level {
    /// Takes the next binding if it is at hand and needs no check.
    #[inline(always)]
    pub fn take_ready(&mut self, step: &Step, values: &mut [Value]) -> bool {
        match &step.action {
            Action::Triple(lookup) if self.is_open && lookup.is_plain => {
                let Some(triple) = self.page.get(self.at) else {
                    return false;
                };
                put(triple, lookup.places, values);
            }
            Action::Intersect(join) | Action::Distinct(_, join)
                if self.is_open && !step.binds.is_empty() =>
            {
                let Some(&node) = self.nodes.get(self.at) else {
                    return false;
                };
                values[join.slot] = node.into();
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

    /// How many triples a look-up that binds these slots asks for at first.
    #[inline(always)]
    pub fn first_page_size(binds: &[Slot]) -> usize {
        if binds.is_empty() { 1 } else { FIRST_PAGE }
    }

    /// What an open look-up has yet to give of its page.
    pub fn unread_triples(&self) -> &[Triple] {
        self.page.get(self.at..).unwrap_or_default()
    }

    /// What an open walk has reached and not yet given.
    pub fn unread_values(&self) -> &[Value] {
        self.seen.values().get(self.at..).unwrap_or_default()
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
            Action::Intersect(join) => {
                if opens {
                    self.nodes.clear();
                    self.candidates.open(join, ground, values);
                }
                Ok(self.take_node(join, values) || self.intersect(join, ground, values)?)
            }
            Action::Count(steps) => {
                Ok(opens && self.count_into(steps, step.binds[0], ground, values)?)
            }
            Action::Test(left, comparison, right) => {
                comparison.holds([*left, *right], values, &ground.pattern, ground.store)
            }
            _ => self.advance_nested(opens, step, ground, values),
        }
    }

    #[inline(always)]
    fn take_node(&mut self, join: &Intersection, values: &mut [Value]) -> bool {
        let Some(&node) = self.nodes.get(self.at) else {
            return false;
        };
        (values[join.slot], self.at) = (node.into(), self.at + 1);
        true
    }

    /// Fills the page anew and takes its first node; or, after the last page, takes a literal.
    #[inline(never)]
    fn intersect<S: Store>(
        &mut self,
        join: &Intersection,
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        while let Some(nodes) = self.candidates.next_nodes(join, ground, values) {
            self.nodes.clear();
            self.nodes.extend_from_slice(nodes);
            self.at = 0;
            if self.take_node(join, values) {
                return Ok(true);
            }
        }
        self.candidates.next_literal(join, ground, values)
    }

    fn distinct<S: Store>(
        &mut self,
        (steps, join): (&[Step], &Intersection),
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        while !self.take_node(join, values) {
            if let Some(nodes) = self.candidates.next_nodes(join, ground, values) {
                self.nodes.clear();
                self.nodes.extend_from_slice(nodes);
                self.given.keep_new(&mut self.nodes, ground.node_count());
                self.at = 0;
            } else if self.candidates.next_literal(join, ground, values)? {
                if self.given.insert_literal(values[join.slot]) {
                    break;
                }
            } else if self.inner.advance(steps, ground, values)? {
                self.candidates.open(join, ground, values);
            } else {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Readies an [`Action::Distinct`] for a new row so far.
    pub fn open_distinct(&mut self) {
        self.inner.restart();
        self.candidates.close();
        self.nodes.clear();
        self.given.clear();
    }

    /// How many triples a form has. They must fit one page.
    pub fn count_page(&mut self, form: Form, store: &impl Store) -> Result<usize> {
        self.read_page(form, None, FIRST_PAGE, store)?;
        Ok(self.page.len())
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
            let Some(form) = lookup.form(values) else {
                return Ok(false);
            };
            self.read_page(form, None, Self::first_page_size(binds), ground.store)?;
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
        if store.is_remote()
            && after.is_none()
            && let Some(page) = self.prefetched.page(form, size)
        {
            page.clone_into(&mut self.page);
        } else {
            store.matching(form, after, size, &mut self.page)?;
        }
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
        let form_from = |from: Value| match walk.backward {
            true => plan::form([None, link, Some(from)]),
            false => plan::form([Some(from), link, None]),
        };
        let Some(form) = form_from(from) else {
            return Ok(());
        };
        if ground.store.is_remote()
            && matches!(walk.via, Via::Link(_))
            && self.prefetched.page(form, LARGEST_PAGE).is_none()
        {
            // The walk will go on from each node in its queue.
            let queue = self.seen.values()[self.left..].iter().take(MOST_FORMS);
            let forms = queue.filter_map(|&it| form_from(it)).chain([form]);
            (self.prefetched).fetch(forms.collect(), LARGEST_PAGE, ground.store)?;
        }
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
            Action::Distinct(steps, join) => {
                if opens {
                    self.open_distinct();
                }
                self.distinct((steps, join), ground, values)
            }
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
            Action::Edges(scan) => {
                if opens {
                    let lists = self.edge_lists.get_or_insert_default();
                    lists.find((scan, &step.binds), ground, values, &mut self.seen)?;
                }
                if self.at == self.seen.len() {
                    return Ok(false);
                }
                let row = self.seen.row(self.at, step.binds.len());
                (step.binds.iter().zip(row)).for_each(|(&slot, &value)| values[slot] = value);
                self.at += 1;
                Ok(true)
            }
            Action::Nth([source, link, sink], index) => {
                Ok(match key(values[*source], values[*link]) {
                    Some(key) => ground.store.item(key, Index::nth(*index))? == Some(values[*sink]),
                    None => false,
                })
            }
            Action::Triple(_)
            | Action::Chain(_)
            | Action::Test(..)
            | Action::Intersect(_)
            | Action::Count(_) => {
                unreachable!("`advance` runs these itself")
            }
        }
    }
}
