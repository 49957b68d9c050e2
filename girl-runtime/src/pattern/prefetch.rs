//! Asking a store on a server for many forms in one exchange.
//!
//! A search takes one row at a time, so each of its look-ups would wait for the server. But when a step is about to
//! look something up, the step before it already holds its next bindings. The forms that those will need are fetched
//! together, and kept until their turn. In `?a r ?b, ?b r ?c`, the first look-up of `?b r ?c` fetches the lists of all
//! the `?b` on the page of `?a r ?b`.
//!
//! This only saves time. A form that was not foreseen is looked up as it would be in any other store.

use ahash::AHashMap;

use super::Slot;
use super::level::{Level, put};
use super::step::{Action, Lookup, Step};
use crate::{Form, Result, Store, Triple, Value};

/// The most forms in one exchange.
pub(super) const MOST_FORMS: usize = 1024;

/// The first pages of the forms that one step expects to look up.
#[derive(Default)]
pub(super) struct Prefetched {
    pages: AHashMap<Form, Vec<Triple>>,
    /// How many triples each page was asked for.
    page_size: usize,
    /// The rows that are expected to reach the step after the present one, each with its form. The next is last.
    rows: Vec<(Form, Vec<Value>)>,
}

impl Prefetched {
    #[inline]
    pub fn page(&self, form: Form, size: usize) -> Option<&[Triple]> {
        let page = (self.page_size == size).then(|| self.pages.get(&form))??;
        Some(page)
    }

    /// Replaces the pages with those of `forms`.
    pub fn fetch(&mut self, mut forms: Vec<Form>, size: usize, store: &impl Store) -> Result<()> {
        self.pages.clear();
        forms.retain(|&form| self.pages.insert(form, Vec::new()).is_none());
        // If the store fails, the empty pages above must not pass for its answers.
        self.page_size = 0;
        let pages = store.matching_each(&forms, size)?;
        self.pages.extend(forms.into_iter().zip(pages));
        self.page_size = size;
        Ok(())
    }
}

/// Makes sure that the last of `levels`, which is about to open for `values`, has its first page at hand.
#[inline(never)]
pub(super) fn prefetch(
    levels: &mut [Level],
    steps: &[Step],
    values: &[Value],
    store: &impl Store,
) -> Result<()> {
    let (level, earlier) = levels.split_last_mut().expect("a level is about to open");
    let Some((level, lookup, binds)) = first_lookup(level, &steps[earlier.len()]) else {
        return Ok(());
    };
    let (Some(form), size) = (lookup.form(values), Level::first_page_size(binds)) else {
        return Ok(());
    };
    let prefetched = &mut level.prefetched;
    if prefetched.page(form, size).is_some() {
        // A test in between may have turned away some of the rows that were expected before this one.
        while prefetched.rows.pop().is_some_and(|it| it.0 != form) {}
        return Ok(());
    }
    let Some(feeder) = (0..earlier.len()).rfind(|&at| !steps[at].binds.is_empty()) else {
        return Ok(());
    };
    let rows = coming_rows(&earlier[feeder], &steps[feeder], values).into_iter();
    prefetched.rows = Vec::from_iter(rows.filter_map(|row| Some((lookup.form(&row)?, row))));
    prefetched.rows.reverse();
    let forms = prefetched.rows.iter().map(|it| it.0).chain([form]);
    prefetched.fetch(forms.collect(), size, store)
}

/// The look-up that a step starts with, with its level and the slots that it binds.
fn first_lookup<'a>(
    level: &'a mut Level,
    step: &'a Step,
) -> Option<(&'a mut Level, &'a Lookup, &'a [Slot])> {
    match &step.action {
        Action::Triple(lookup) => Some((level, lookup, &step.binds)),
        Action::Not(body) => first_lookup(level.inner.levels(body.len()).first_mut()?, &body[0]),
        _ => None,
    }
}

/// The rows that an open level is expected to give after `values`, as far as it can tell without the store.
fn coming_rows(level: &Level, step: &Step, values: &[Value]) -> Vec<Vec<Value>> {
    match &step.action {
        Action::Triple(lookup) => {
            let Prefetched { pages, rows, .. } = &level.prefetched;
            let later_pages = (rows.iter().rev()).map(|(form, row)| (&pages[form][..], &row[..]));
            let pages = [(level.unread_triples(), values)].into_iter();
            let rows = pages.chain(later_pages).flat_map(|(page, row)| {
                page.iter().map(|triple| {
                    let mut row = row.to_vec();
                    put(triple, lookup.places, &mut row);
                    row
                })
            });
            rows.take(MOST_FORMS).collect()
        }
        Action::Chain(walk) => {
            let rows = level.unread_values().iter().map(|&reached| {
                let mut row = values.to_vec();
                row[walk.end] = reached;
                row
            });
            rows.take(MOST_FORMS).collect()
        }
        _ => Vec::new(),
    }
}
