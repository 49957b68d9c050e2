//! The same rows in the same order, on rayon's threads.
//!
//! A search starts on the calling thread. If it lasts, the bindings that each open step has yet to give become
//! partial rows, a wave at a time. While another thread gathers the next wave, each batch of this one goes through
//! the later steps with a cursor of its own.

use std::fmt;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use rayon::iter::plumbing::{Folder, Reducer, UnindexedConsumer};
use rayon::iter::{IndexedParallelIterator, IntoParallelIterator, ParallelIterator};

use super::count::add_rows;
use super::cursor::{Cursor, Ground};
use super::level::Level;
use super::rows::panic_on;
use super::step::{Action, Step};
use super::{RowSet, Rows, Search, Slot, TryRows};
use crate::{Error, Memory, Result, Store, Value};

/// Enough partial rows to share out.
const WIDE: usize = 64;
/// Work that is done in this time is not worth waking a thread for.
const ALONE: Duration = Duration::from_micros(100);
/// The clock starts after this many turns of the cursor, since a small query would feel one reading.
/// A debug build would not, and so its small tests reach the threads.
const FIRST_LOOK: usize = if cfg!(debug_assertions) { 1 } else { 32 };
/// Many more batches than threads, because rows differ widely in cost.
const BATCHES_A_THREAD: usize = 16;
/// The other threads wait for the first wave, so it is small. Each has a fixed cost, so they grow.
const FIRST_WAVE: usize = 512;
const LARGEST_WAVE: usize = 8192;
/// Each wave of a relay takes stack until its end, where the threads wait for one another.
const LEGS: usize = 16;

/// Partial rows, in order.
#[derive(Clone)]
struct Partial {
    slots: Vec<Slot>,
    /// The values of `slots`, row after row.
    values: Vec<Value>,
    len: usize,
}

impl Partial {
    fn empty(slots: Vec<Slot>) -> Self {
        Self {
            slots,
            values: Vec::new(),
            len: 0,
        }
    }

    #[inline(always)]
    fn push(&mut self, values: &[Value]) {
        self.values
            .extend(self.slots.iter().map(|&slot| values[slot]));
        self.len += 1;
    }

    #[inline(always)]
    fn restore(&self, position: usize, values: &mut [Value]) {
        let row = &self.values[position * self.slots.len()..];
        (self.slots.iter().zip(row)).for_each(|(&slot, &value)| values[slot] = value);
    }
}

/// Partial rows, and the steps that they have yet to take.
struct Work<'a, S> {
    ground: &'a Ground<'a, S>,
    partial: Partial,
    steps: &'a [Step],
}

impl<'a, S: Store + Sync> Work<'a, S> {
    fn widened(ground: &'a Ground<'a, S>, partial: Partial, steps: &'a [Step]) -> Result<Self> {
        let mut work = Self {
            ground,
            partial,
            steps,
        };
        while let [step, rest @ ..] = work.steps
            && work.partial.len < WIDE
        {
            let mut next = Partial::empty([&work.partial.slots[..], &step.binds].concat());
            match &step.action {
                Action::Union(branches) if !step.binds.is_empty() => {
                    let mut values = ground.values();
                    for position in 0..work.partial.len {
                        work.partial.restore(position, &mut values);
                        unite(
                            ground,
                            branches,
                            &values,
                            &step.binds,
                            RowSet::default(),
                            &mut next,
                        )?;
                    }
                }
                // The last step's rows need not be held.
                _ if rest.is_empty() => break,
                _ => {
                    let mut batch = work.batch(0..work.partial.len, std::slice::from_ref(step));
                    while batch.advance()? {
                        next.push(&batch.values);
                    }
                }
            }
            (work.partial, work.steps) = (next, rest);
        }
        Ok(work)
    }

    fn batch(&self, positions: Range<usize>, steps: &'a [Step]) -> Batch<'_, S> {
        let mut cursor = self.ground.spare_cursors.take(steps);
        cursor.finish();
        Batch {
            work: self,
            steps,
            positions,
            cursor,
            values: self.ground.values(),
        }
    }
}

/// What is left of a search, in the order of its rows.
struct Waves<'a, S> {
    ground: &'a Ground<'a, S>,
    steps: &'a [Step],
    /// Those that may have bindings left. The last is the next to give them.
    levels: &'a mut [Level],
    values: &'a mut [Value],
    size: usize,
}

impl<'a, S: Store + Sync> Waves<'a, S> {
    /// Gathers bindings of the last level, and says whether it may have more.
    fn gather(&mut self, partial: &mut Partial) -> Result<bool> {
        let at = self.levels.len() - 1;
        let (step, level) = (&self.steps[at], &mut self.levels[at]);
        if let Action::Union(branches) = &step.action
            && !step.binds.is_empty()
        {
            let given = level.take_given();
            unite(
                self.ground,
                branches,
                self.values,
                &step.binds,
                given,
                partial,
            )?;
            return Ok(false);
        }
        partial.values.reserve(self.size * partial.slots.len());
        while partial.len < self.size {
            if !level.advance(step, self.ground, self.values)? {
                return Ok(false);
            }
            partial.push(self.values);
        }
        self.size = LARGEST_WAVE.min(4 * self.size);
        Ok(true)
    }
}

impl<'a, S: Store + Sync> Iterator for Waves<'a, S> {
    type Item = Result<Work<'a, S>>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.levels.is_empty() {
            let (taken, later) = self.steps.split_at(self.levels.len());
            let bound = taken.iter().flat_map(|step| &step.binds);
            let mut partial = Partial::empty(bound.copied().collect());
            let more = self.gather(&mut partial);
            if !matches!(more, Ok(true)) {
                self.levels.split_off_last_mut();
            }
            if more.is_err() || partial.len > 0 {
                return Some(more.and_then(|_| Work::widened(self.ground, partial, later)));
            }
        }
        None
    }
}

/// Adds to `partial`, whose last slots are `binds`, each binding of a union for the row in `values` that is not in
/// `seen`. Only dropping the repeats is left to one thread.
fn unite<S: Store + Sync>(
    ground: &Ground<'_, S>,
    branches: &[Vec<Step>],
    values: &[Value],
    binds: &[Slot],
    mut seen: RowSet,
    partial: &mut Partial,
) -> Result<()> {
    let mut start = Partial::empty(partial.slots[..partial.slots.len() - binds.len()].to_vec());
    start.push(values);
    let distinct = |mut batch: Batch<'_, S>| {
        let mut rows = RowSet::default();
        while batch.advance()? {
            rows.insert_picked(binds, &batch.values);
        }
        Ok(rows)
    };
    for branch in branches {
        let work = Work::widened(ground, start.clone(), branch)?;
        for rows in Batches(&work).map(distinct).collect::<Result<Vec<_>>>()? {
            for row in rows
                .values()
                .chunks(binds.len())
                .filter(|row| seen.insert(row))
            {
                partial.values.extend(start.values.iter().chain(row));
                partial.len += 1;
            }
        }
    }
    Ok(())
}

struct Batch<'a, S> {
    work: &'a Work<'a, S>,
    steps: &'a [Step],
    positions: Range<usize>,
    cursor: Cursor,
    values: Vec<Value>,
}

impl<S> Drop for Batch<'_, S> {
    fn drop(&mut self) {
        (self.work.ground.spare_cursors).keep(self.steps, std::mem::take(&mut self.cursor));
    }
}

/// The cursors of finished batches, each with the address of its first step. A later batch of the same steps takes
/// one over, because a cursor's stamps cost too much to make for every batch.
#[derive(Default)]
pub(super) struct SpareCursors(Mutex<Vec<(usize, Cursor)>>);

impl SpareCursors {
    fn take(&self, steps: &[Step]) -> Cursor {
        let mut spare = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let found = spare.iter().rposition(|it| it.0 == steps.as_ptr().addr());
        found.map_or_else(Cursor::default, |at| spare.swap_remove(at).1)
    }

    fn keep(&self, steps: &[Step], cursor: Cursor) {
        let mut spare = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if !steps.is_empty() {
            spare.push((steps.as_ptr().addr(), cursor));
        }
    }
}

impl<S: Store> Batch<'_, S> {
    #[inline(always)]
    fn advance(&mut self) -> Result<bool> {
        Ok(self.cursor.take_ready(self.steps, &mut self.values) || self.search()?)
    }

    #[inline(never)]
    fn search(&mut self) -> Result<bool> {
        let (
            steps,
            Work {
                ground, partial, ..
            },
        ) = (self.steps, self.work);
        let (cursor, values) = (&mut self.cursor, &mut self.values[..]);
        loop {
            match cursor.turn(steps, ground, values) {
                Ok(None) => {}
                Ok(Some(true)) => return Ok(true),
                Ok(Some(false)) => {
                    let Some(position) = self.positions.next() else {
                        return Ok(false);
                    };
                    partial.restore(position, values);
                    cursor.restart();
                }
                Err(fault) => {
                    cursor.finish();
                    self.positions = 0..0;
                    return Err(fault);
                }
            }
        }
    }
}

struct Batches<'a, S>(&'a Work<'a, S>);

impl<'a, S: Store + Sync> ParallelIterator for Batches<'a, S> {
    type Item = Batch<'a, S>;

    fn drive_unindexed<C: UnindexedConsumer<Self::Item>>(self, consumer: C) -> C::Result {
        let (work, len) = (self.0, self.0.partial.len);
        let size = len.div_ceil(BATCHES_A_THREAD * rayon::current_num_threads());
        ((0..len)
            .into_par_iter()
            .step_by(size.max(1))
            .with_max_len(1))
        .map(|start| work.batch(start..len.min(start + size), work.steps))
        .drive_unindexed(consumer)
    }
}

/// Gives each of `rows` to `consumer`, as `item` makes it.
fn drive<T, S, I, C>(
    mut rows: TryRows<'_, T, S>,
    item: impl Fn(Result<T>) -> I + Sync,
    consumer: C,
) -> C::Result
where
    S: Store + Sync,
    I: Send,
    C: UnindexedConsumer<I>,
{
    let (site, row, width) = (rows.site, rows.row, rows.width);
    let Some(Search {
        ground,
        steps,
        cursor,
        values,
    }) = &mut rows.search
    else {
        return consumer
            .into_folder()
            .consume_iter(rows.map(item))
            .complete();
    };
    let found = |values: &[Value]| item(Ok(row(&values[..width])));
    let failed = |fault| item(Err(site.blame(fault)));

    let mut alone = consumer.split_off_left().into_folder();
    if rows.is_ahead {
        alone = alone.consume(found(values));
    }
    let (mut started, mut look) = (None, FIRST_LOOK);
    for turn in 1.. {
        match cursor.turn(steps, ground, values) {
            _ if alone.full() => return alone.complete(),
            Ok(None) => {}
            Ok(Some(true)) => alone = alone.consume(found(values)),
            Ok(Some(false)) => return alone.complete(),
            Err(fault) => return alone.consume(failed(fault)).complete(),
        }
        if turn == look {
            match started {
                None => started = Some(Instant::now()),
                Some(started) if started.elapsed() > ALONE => break,
                Some(_) => {}
            }
            look += look.min(1024);
        }
    }

    let waves = Waves {
        ground,
        steps,
        levels: cursor.open_levels(),
        values,
        size: FIRST_WAVE,
    };
    share(waves, alone.complete(), found, failed, consumer)
}

/// Adds the rows of `waves` to `result`. Out of line, so that a small query does not carry it.
#[inline(never)]
fn share<S: Store + Sync, I: Send, C: UnindexedConsumer<I>>(
    mut waves: Waves<'_, S>,
    mut result: C::Result,
    found: impl Fn(&[Value]) -> I + Sync,
    failed: impl Fn(Error) -> I + Sync,
    consumer: C,
) -> C::Result {
    let (found, failed) = (&found, &failed);
    let consume = move |wave: Result<Work<'_, S>>, part: C| match wave {
        Ok(work) => Batches(&work)
            .flat_map_iter(|mut batch| {
                std::iter::from_fn(move || match batch.advance() {
                    Ok(true) => Some(found(&batch.values)),
                    Ok(false) => None,
                    Err(fault) => Some(failed(fault)),
                })
            })
            .drive_unindexed(part),
        Err(fault) => part.into_folder().consume(failed(fault)).complete(),
    };
    // One scope for all the waves, so that the calling thread is woken once.
    rayon::scope(move |_| {
        while !waves.levels.is_empty() && !consumer.full() {
            let more = relay(&mut waves, LEGS, &consume, consumer.split_off_left());
            result = consumer.to_reducer().reduce(result, more);
        }
        result
    })
}

/// Gives up to `legs` waves to `consumer`. A thread consumes the wave that it gathered, which is in its own cache,
/// and leaves the next to whichever thread is free.
fn relay<W: Iterator<Item: Send> + Send, I, C: UnindexedConsumer<I>>(
    waves: &mut W,
    legs: usize,
    consume: &(impl Fn(W::Item, C) -> C::Result + Sync),
    consumer: C,
) -> C::Result {
    let goes_on = legs > 0 && !consumer.full();
    let Some(wave) = goes_on.then(|| waves.next()).flatten() else {
        return consumer.into_folder().complete();
    };
    let (part, reducer) = (consumer.split_off_left(), consumer.to_reducer());
    let (first, later) = rayon::join(
        || consume(wave, part),
        || relay(waves, legs - 1, consume, consumer),
    );
    reducer.reduce(first, later)
}

/// [`Rows`] as one of rayon's parallel iterators. Collected, they are the same rows in the same order.
#[must_use = "a query does nothing until its rows are read"]
pub struct ParRows<'g, T, S = Memory>(TryRows<'g, T, S>);

/// [`TryRows`] as one of rayon's parallel iterators. More rows may follow a fault.
#[must_use = "a query does nothing until its rows are read"]
pub struct TryParRows<'g, T, S = Memory>(TryRows<'g, T, S>);

impl<'g, T: Send, S: Store + Sync> IntoParallelIterator for Rows<'g, T, S> {
    type Iter = ParRows<'g, T, S>;
    type Item = T;

    fn into_par_iter(self) -> Self::Iter {
        ParRows(self.0)
    }
}

impl<'g, T: Send, S: Store + Sync> IntoParallelIterator for TryRows<'g, T, S> {
    type Iter = TryParRows<'g, T, S>;
    type Item = Result<T>;

    fn into_par_iter(self) -> Self::Iter {
        TryParRows(self)
    }
}

impl<T: Send, S: Store + Sync> ParallelIterator for ParRows<'_, T, S> {
    type Item = T;

    fn drive_unindexed<C: UnindexedConsumer<T>>(self, consumer: C) -> C::Result {
        drive(
            self.0,
            |row| row.unwrap_or_else(|fault| panic_on(&fault)),
            consumer,
        )
    }

    fn count(self) -> usize {
        let (passed, rows) = self.0.weighed();
        add_rows(passed, ParRows(rows).reduce(|| 0, add_rows))
    }
}

impl<T: Send, S: Store + Sync> ParallelIterator for TryParRows<'_, T, S> {
    type Item = Result<T>;

    fn drive_unindexed<C: UnindexedConsumer<Result<T>>>(self, consumer: C) -> C::Result {
        drive(self.0, |row| row, consumer)
    }

    fn count(self) -> usize {
        let (passed, rows) = self.0.weighed();
        let counts = TryParRows(rows).map(|rows| rows.unwrap_or(1));
        add_rows(passed, counts.reduce(|| 0, add_rows))
    }
}

impl<T, S> fmt::Debug for ParRows<'_, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<T, S> fmt::Debug for TryParRows<'_, T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
