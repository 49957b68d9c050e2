//! The triples in the two orders that no statement reads, and how many each link has.
//!
//! Changes wait in memory until a query or a commit needs them. Sorted, they touch each page once.

use super::tables::{Owner, Table};
use super::trouble::Attempt;
use crate::Triple;
use crate::outside::Order;
use crate::outside::encoding::Bytes;

/// This many take 32 MiB, and as much again while they are sorted.
const MOST_WAITING: usize = 1 << 20;

pub(super) struct Reverse<'t> {
    pub by_link: Table<'t, ()>,
    pub by_sink: Table<'t, ()>,
    pub link_sizes: Table<'t>,
    /// Each triple with whether its list now holds it, oldest first.
    waiting: Vec<(Triple, bool)>,
}

impl<'t> Reverse<'t> {
    pub fn open(owner: &'t Owner) -> Attempt<Self> {
        Ok(Self {
            by_link: Table::open(owner, "by_link")?,
            by_sink: Table::open(owner, "by_sink")?,
            link_sizes: Table::open(owner, "link_sizes")?,
            waiting: Vec::new(),
        })
    }

    pub fn set(&mut self, triple: Triple, is_held: bool) -> Attempt<()> {
        self.waiting.push((triple, is_held));
        if self.waiting.len() == MOST_WAITING {
            self.catch_up()?;
        }
        Ok(())
    }

    pub fn catch_up(&mut self) -> Attempt<()> {
        // The sorts are stable, so the newest change to a triple is applied last.
        (self.waiting).sort_by_key(|(it, _)| (it.link, it.sink, it.source));
        for changes in self.waiting.chunk_by(|a, b| a.0.link == b.0.link) {
            let mut growth = 0;
            for &change in changes {
                growth += apply(&mut self.by_link, Order::Link, change)?;
            }
            (self.link_sizes).add_to_count(&Bytes::default().node(changes[0].0.link), growth)?;
        }
        (self.waiting).sort_by_key(|(it, _)| (it.sink, it.source, it.link));
        for change in self.waiting.drain(..) {
            apply(&mut self.by_sink, Order::Sink, change)?;
        }
        Ok(())
    }
}

/// Returns how the number of rows changed.
fn apply(
    table: &mut Table<'_, ()>,
    order: Order,
    (triple, is_held): (Triple, bool),
) -> Attempt<i64> {
    let row = order.encode(triple);
    Ok(match is_held {
        true => table.put(&row, ())?.into(),
        false => -i64::from(table.remove(&row)?.is_some()),
    })
}
