//! The same rows in the same order, on rayon's threads.
//!
//! A search starts on the calling thread. If it lasts, the bindings that each open step has yet to give become
//! partial rows, and each batch of those goes through the later steps with a cursor of its own.

use std::fmt;
use std::ops::Range;
use std::time::{Duration, Instant};

use rayon::iter::plumbing::{Folder, Reducer, UnindexedConsumer};
use rayon::iter::{IndexedParallelIterator, IntoParallelIterator, ParallelIterator};

use super::cursor::{Cursor, Ground, Level};
use super::plan::{Action, Step};
use super::rows::panic_on;
use super::{RowSet, Rows, Search, Slot, TryRows};
use crate::{Memory, Result, Store, Value};

/// Enough partial rows to share out.
const WIDE: usize = 64;
/// Work that is done in this time is not worth waking a thread for.
const ALONE: Duration = Duration::from_micros(100);
/// The clock is read after this many turns of the cursor, then ever less often.
const FIRST_LOOK: usize = 16;
/// Many more batches than threads, because rows differ widely in cost.
const BATCHES_A_THREAD: usize = 64;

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

    fn push(&mut self, values: &[Value]) {
        self.values
            .extend(self.slots.iter().map(|&slot| values[slot]));
        self.len += 1;
    }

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
                    let mut batch = work.batch(0..work.partial.len);
                    batch.steps = std::slice::from_ref(step);
                    while batch.advance()? {
                        next.push(&batch.values);
                    }
                }
            }
            (work.partial, work.steps) = (next, rest);
        }
        Ok(work)
    }

    /// What is left of a search at `level`, which is that of `steps[at]`.
    fn left(
        ground: &'a Ground<'a, S>,
        steps: &'a [Step],
        at: usize,
        level: &mut Level,
        values: &mut [Value],
    ) -> Result<Self> {
        let (step, bound) = (&steps[at], steps[..=at].iter().flat_map(|step| &step.binds));
        let mut partial = Partial::empty(bound.copied().collect());
        match &step.action {
            Action::Union(branches) if !step.binds.is_empty() => {
                unite(
                    ground,
                    branches,
                    values,
                    &step.binds,
                    level.take_given(),
                    &mut partial,
                )?;
            }
            _ => {
                while level.advance(step, ground, values)? {
                    partial.push(values);
                }
            }
        }
        Self::widened(ground, partial, &steps[at + 1..])
    }

    fn batch(&self, positions: Range<usize>) -> Batch<'_, S> {
        let mut cursor = Cursor::default();
        cursor.finish();
        Batch {
            work: self,
            steps: self.steps,
            positions,
            cursor,
            values: self.ground.values(),
        }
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

impl<S: Store> Batch<'_, S> {
    #[inline]
    fn advance(&mut self) -> Result<bool> {
        loop {
            match self
                .cursor
                .advance(self.steps, self.work.ground, &mut self.values)
            {
                Ok(false) => {}
                Ok(true) => return Ok(true),
                Err(fault) => {
                    self.cursor.finish();
                    self.positions = 0..0;
                    return Err(fault);
                }
            }
            let Some(position) = self.positions.next() else {
                return Ok(false);
            };
            self.work.partial.restore(position, &mut self.values);
            self.cursor.restart();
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
        .map(|start| work.batch(start..len.min(start + size)))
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
    let (started, mut look) = (Instant::now(), FIRST_LOOK);
    for turn in 1.. {
        match cursor.turn(steps, ground, values) {
            _ if alone.full() => return alone.complete(),
            Ok(None) => {}
            Ok(Some(true)) => alone = alone.consume(found(values)),
            Ok(Some(false)) => return alone.complete(),
            Err(fault) => return alone.consume(failed(fault)).complete(),
        }
        if turn == look {
            if started.elapsed() > ALONE {
                break;
            }
            look += (3 * look).min(1024);
        }
    }

    let mut result = alone.complete();
    for (at, level) in cursor.open_levels().iter_mut().enumerate().rev() {
        if consumer.full() {
            break;
        }
        let part = consumer.split_off_left();
        let more = match Work::left(ground, steps, at, level, values) {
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
        result = consumer.to_reducer().reduce(result, more);
    }
    result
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
}

impl<T: Send, S: Store + Sync> ParallelIterator for TryParRows<'_, T, S> {
    type Item = Result<T>;

    fn drive_unindexed<C: UnindexedConsumer<Result<T>>>(self, consumer: C) -> C::Result {
        drive(self.0, |row| row, consumer)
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
