//! How many of some nodes lie beneath each of their ancestors.
//!
//! Where no node has two fathers, sums do it in one pass. Elsewhere sums would count a node once for each path,
//! so it takes a pass for each 64 nodes, with a bit for each. An ancestor that has enough is left out from then on.

use ahash::AHashMap;

use super::error::Result;
use super::file::File;
use super::set::NodeSet;
use crate::{Node, Store};

#[derive(Default)]
struct Entry {
    /// Where its fathers are in the list of all.
    fathers: std::ops::Range<usize>,
    is_barrier: bool,
    count: u64,
    /// In this pass: the sons still to report, and what the others reported.
    waiting: u32,
    carried: u64,
}

impl<S: Store> File<'_, S> {
    /// Gives each node's count, which is exact if it is below `enough`, and else at least that.
    pub fn counts(
        &self,
        counted: &[Node],
        enough: u64,
        barrier: &NodeSet,
    ) -> Result<impl Fn(Node) -> u64 + use<S>> {
        let mut nodes = counted.to_vec();
        let mut places: AHashMap<Node, usize> = nodes.iter().copied().zip(0..).collect();
        let (mut entries, mut fathers) = (Vec::new(), Vec::new());
        while let Some(&node) = nodes.get(entries.len()) {
            let first = fathers.len();
            self.each(node, self.links.father, |father| {
                fathers.push(*places.entry(father).or_insert_with(|| {
                    nodes.push(father);
                    nodes.len() - 1
                }));
            })?;
            entries.push(Entry {
                fathers: first..fathers.len(),
                is_barrier: barrier.contains(node),
                ..Entry::default()
            });
        }
        let is_forest = entries.iter().all(|entry| entry.fathers.len() <= 1);
        let width = if is_forest { counted.len().max(1) } else { 64 };
        for first in (0..counted.len()).step_by(width) {
            let batch = first..counted.len().min(first + width);
            pass(&mut entries, &fathers, batch, is_forest, enough);
        }
        Ok(move |node| places.get(&node).map_or(0, |&at| entries[at].count))
    }
}

fn pass(
    entries: &mut [Entry],
    fathers: &[usize],
    batch: std::ops::Range<usize>,
    sums: bool,
    enough: u64,
) {
    let mut touched: Vec<usize> = batch.clone().collect();
    let mut next = 0;
    while let Some(&at) = touched.get(next) {
        next += 1;
        for &father in &fathers[entries[at].fathers.clone()] {
            let entry = &mut entries[father];
            if entry.count < enough {
                entry.waiting += 1;
                if entry.waiting == 1 && !batch.contains(&father) {
                    touched.push(father);
                }
            }
        }
    }
    let merge = |a: u64, b: u64| if sums { a + b } else { a | b };
    let mut ready: Vec<usize> = (batch.clone().filter(|&at| entries[at].waiting == 0)).collect();
    while let Some(at) = ready.pop() {
        let entry = &mut entries[at];
        entry.count += match sums {
            true => entry.carried,
            false => entry.carried.count_ones().into(),
        };
        let own = match (batch.contains(&at), sums) {
            (false, _) => 0,
            (true, true) => 1,
            (true, false) => 1 << (at - batch.start),
        };
        let report = merge(own, if entry.is_barrier { 0 } else { entry.carried });
        for &father in &fathers[entry.fathers.clone()] {
            let entry = &mut entries[father];
            if entry.waiting > 0 {
                entry.carried = merge(entry.carried, report);
                entry.waiting -= 1;
                if entry.waiting == 0 {
                    ready.push(father);
                }
            }
        }
    }
    for at in touched {
        (entries[at].waiting, entries[at].carried) = (0, 0);
    }
}
