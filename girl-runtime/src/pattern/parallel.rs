//! The same rows in the same order, on rayon's threads.
//!
//! The first steps run on the calling thread until they have given enough partial rows to share out. Each batch
//! of those then goes through the other steps with a cursor of its own.

use std::fmt;
use std::ops::Range;
use std::time::{Duration, Instant};

use rayon::iter::plumbing::{Folder, Reducer, UnindexedConsumer};
use rayon::iter::{IndexedParallelIterator, IntoParallelIterator, ParallelIterator};

use super::cursor::{Cursor, Ground};
use super::plan::{Action, Step};
use super::rows::panic_on;
use super::{RowSet, Rows, Slot, TryRows};
use crate::{Memory, Result, Store, Value};

/// Enough partial rows to share out.
const WIDE: usize = 64;
/// Work that is done in this time is not worth waking a thread for.
const ALONE: Duration = Duration::from_micros(100);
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

    /// The one row from which a search starts.
    fn start() -> Self {
        Self {
            len: 1,
            ..Self::empty(Vec::new())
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
                    work.unite(branches, &step.binds, &mut next)?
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

    /// Finds each branch's rows in parallel. Only dropping the repeats is left to one thread.
    fn unite(&self, branches: &[Vec<Step>], binds: &[Slot], next: &mut Partial) -> Result<()> {
        let (mut values, mut seen) = (self.ground.values(), RowSet::default());
        for position in 0..self.partial.len {
            let mut start = Partial::empty(self.partial.slots.clone());
            self.partial.restore(position, &mut values);
            start.push(&values);
            seen.clear();
            for branch in branches {
                let work = Work::widened(self.ground, start.clone(), branch)?;
                let distinct = |mut batch: Batch<'_, S>| {
                    let mut rows = RowSet::default();
                    while batch.advance()? {
                        rows.insert_picked(binds, &batch.values);
                    }
                    Ok(rows)
                };
                for rows in Batches(&work).map(distinct).collect::<Result<Vec<_>>>()? {
                    for row in rows
                        .values()
                        .chunks(binds.len())
                        .filter(|row| seen.insert(row))
                    {
                        next.values.extend(start.values.iter().chain(row));
                        next.len += 1;
                    }
                }
            }
        }
        Ok(())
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
        if len <= 1 || (len < WIDE && work.steps.is_empty()) {
            return consumer
                .into_folder()
                .consume(work.batch(0..len))
                .complete();
        }
        let (started, mut done) = (Instant::now(), 0);
        let mut alone = consumer.split_off_left().into_folder();
        while done < len && !alone.full() && (done == 0 || started.elapsed() < ALONE) {
            let end = len.min(4 * done + 2);
            (alone, done) = (alone.consume(work.batch(done..end)), end);
        }
        if done == len {
            return alone.complete();
        }
        let size = (len - done).div_ceil(BATCHES_A_THREAD * rayon::current_num_threads());
        let reducer = consumer.to_reducer();
        let shared = ((done..len).into_par_iter().step_by(size).with_max_len(1))
            .map(|start| work.batch(start..len.min(start + size)))
            .drive_unindexed(consumer);
        reducer.reduce(alone.complete(), shared)
    }
}

/// Gives each of `rows` to `consumer`, as `item` makes it.
fn drive<T, S, I, C>(
    rows: TryRows<'_, T, S>,
    item: impl Fn(Result<T>) -> I + Sync + Copy + Send,
    consumer: C,
) -> C::Result
where
    S: Store + Sync,
    I: Send,
    C: UnindexedConsumer<I>,
{
    let (site, row, width) = (rows.site, rows.row, rows.width);
    let Some(search) = rows.search.as_ref().filter(|_| !rows.is_begun) else {
        return consumer
            .into_folder()
            .consume_iter(rows.map(item))
            .complete();
    };
    let work = match Work::widened(&search.ground, Partial::start(), &search.steps) {
        Ok(work) => work,
        Err(fault) => {
            return consumer
                .into_folder()
                .consume(item(Err(site.blame(fault))))
                .complete();
        }
    };
    Batches(&work)
        .flat_map_iter(|mut batch| {
            std::iter::from_fn(move || match batch.advance() {
                Ok(true) => Some(item(Ok(row(&batch.values[..width])))),
                Ok(false) => None,
                Err(fault) => Some(item(Err(site.blame(fault)))),
            })
        })
        .drive_unindexed(consumer)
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
