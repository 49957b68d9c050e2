//! Turns jumps between the statements of a sequence into labelled blocks and loops, leaving the order as it is.
//!
//! A jump forward breaks out of a block that ends at its target, and a jump back continues a loop that starts
//! there. rustc sees the true paths, so it still checks that a variable is set before use. Only a jump into the middle
//! of a loop needs a variable: it records its target, goes to the loop's head, and is passed on from there.
//!
//! Position `p` is the point before statement `p`.

use std::collections::{BTreeMap, BTreeSet};

/// A block or loop around some statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    /// A block that ends at this position.
    Block(usize),
    /// A loop that starts at this position, and ends when control reaches its bottom.
    Loop(usize),
}

/// What stands at a position, between two statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Marker {
    /// A region starts.
    Open(Region),
    /// The innermost open region ends.
    Close(Region),
    /// If the entry variable holds `target`, break out of the block that ends at `next`;
    /// when that is the target, clear the variable first.
    PassOn {
        /// Where the jump is bound.
        target: usize,
        /// Where it goes from here.
        next: usize,
    },
}

/// How a jump is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// Continue the loop that starts at the target.
    Continue,
    /// Break out of the block that ends at the target.
    Break,
    /// Set the entry variable to the target, which is never 0, and break out of the block that ends at this position.
    Enter(usize),
}

/// The regions for one sequence of statements.
#[derive(Clone, Debug)]
pub struct Flow {
    /// The end of each loop, by its head.
    loops: BTreeMap<usize, usize>,
    markers: Vec<Vec<Marker>>,
}

impl Flow {
    /// Plans `jumps`, each from a statement to a position, among `length` statements. Loops end as early as they can.
    pub fn plan(length: usize, jumps: &[(usize, usize)]) -> Self {
        let mut flow = Self {
            loops: nested_loops(jumps),
            markers: vec![Vec::new(); length + 1],
        };
        let mut block_starts = BTreeMap::new();
        let mut passes = BTreeSet::new();
        for &(mut from, target) in jumps.iter().filter(|(from, to)| from < to) {
            loop {
                let next = flow.next_stop(from, target);
                block_starts
                    .entry(next)
                    .and_modify(|start: &mut usize| *start = from.min(*start))
                    .or_insert(from);
                if next == target || !passes.insert((next, target)) {
                    break;
                }
                from = next;
            }
        }
        flow.place_regions(&block_starts);
        for (head, target) in passes {
            let next = flow.next_stop(head, target);
            flow.markers[head].push(Marker::PassOn { target, next });
        }
        flow
    }

    /// What stands at `position`, in order.
    pub fn markers(&self, position: usize) -> &[Marker] {
        &self.markers[position]
    }

    /// How to write a jump that was given to [`plan`](Self::plan).
    pub fn route(&self, from: usize, target: usize) -> Route {
        if target <= from {
            return Route::Continue;
        }
        match self.next_stop(from, target) {
            next if next == target => Route::Break,
            next => Route::Enter(next),
        }
    }

    /// Whether any jump needs the entry variable, which starts as 0.
    pub fn needs_entry_variable(&self) -> bool {
        self.markers
            .iter()
            .flatten()
            .any(|marker| matches!(marker, Marker::PassOn { .. }))
    }

    /// The head of the outermost loop that a forward jump would enter, or else its target.
    fn next_stop(&self, from: usize, target: usize) -> usize {
        self.loops
            .range(from + 1..target)
            .find(|&(_, &end)| end > target)
            .map_or(target, |(&head, _)| head)
    }

    /// Starts each block early enough to hold every region that it would otherwise cut.
    fn place_regions(&mut self, block_starts: &BTreeMap<usize, usize>) {
        let loops = self
            .loops
            .iter()
            .rev()
            .map(|(&head, &end)| (head, end, Region::Loop(head)));
        let mut regions: Vec<_> = loops
            .chain(
                block_starts
                    .iter()
                    .map(|(&end, &start)| (start, end, Region::Block(end))),
            )
            .collect();
        // Stable, so of regions that end together, inner loops come first and the block last.
        regions.sort_by_key(|&(_, end, _)| end);
        let mut outermost: Vec<(usize, usize)> = Vec::new();
        for (start, end, region) in &mut regions {
            while let Some((inner_start, _)) = outermost.pop_if(|(_, inner_end)| inner_end > start)
            {
                *start = inner_start.min(*start);
            }
            outermost.push((*start, *end));
            self.markers[*end].push(Marker::Close(*region));
        }
        for &(start, _, region) in regions.iter().rev() {
            self.markers[start].push(Marker::Open(region));
        }
    }
}

/// One loop for each target of a jump back, lengthened to hold every loop that starts inside it.
fn nested_loops(jumps: &[(usize, usize)]) -> BTreeMap<usize, usize> {
    let mut loops = BTreeMap::new();
    for &(from, head) in jumps.iter().filter(|(from, to)| to <= from) {
        loops
            .entry(head)
            .and_modify(|end: &mut usize| *end = (from + 1).max(*end))
            .or_insert(from + 1);
    }
    let mut later: Vec<(usize, usize)> = Vec::new();
    for (&head, end) in loops.iter_mut().rev() {
        while let Some((_, inner_end)) = later.pop_if(|(inner_head, _)| inner_head < end) {
            *end = inner_end.max(*end);
        }
        later.push((head, *end));
    }
    loops
}
