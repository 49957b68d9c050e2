//! Runs an [`Intersection`]: lists one of its sets, a page at a time, and sifts each page through the others.
//!
//! The nodes come first, in ascending order whichever set is listed, and then any literals. A set is searched by
//! galloping. But in a join one set often stays the same while another changes: for triangles, the sinks of `?a`
//! meet those of every `?b`. Once searching such a set has cost as much as reading it, it is put into [`Stamps`].

use girs_store::Row;

use super::compare::Comparison;
use super::cursor::Ground;
use super::level::{FIRST_PAGE, LARGEST_PAGE};
use super::stamps::{Stamps, retain};
use super::step::{Intersection, Neighbours};
use crate::{Key, Memory, Node, Result, Store, Value};

/// Searching a set for a node costs about as much as testing this many stamps.
const TESTS_A_SEARCH: usize = 24;
/// Searching a set for a node costs about as much as stamping this many of its members.
const STAMPS_A_SEARCH: usize = 8;

impl<'g, S: Store> Ground<'g, S> {
    #[inline(always)]
    pub fn memory(&self) -> &'g Memory {
        (self.store.as_memory()).expect("only a plan for a memory reads its indexes")
    }

    #[inline(always)]
    pub fn node_count(&self) -> usize {
        self.memory().highest_node()
    }
}

impl Neighbours {
    /// The members that are nodes, and those that are literals. `None` for all the sinks of a link that has
    /// literals, which can only be tested.
    #[inline(always)]
    fn members<'g>(
        self,
        memory: &'g Memory,
        values: &[Value],
    ) -> Option<(Row<'g, Node>, Row<'g, Value>)> {
        let Some(link) = values[self.link].as_node() else {
            return Some(Default::default());
        };
        let nodes = match (self.of.map(|slot| values[slot]), self.are_sources) {
            (Some(sink), true) => memory.sources_of(link, sink),
            (Some(source), false) => match source.as_node() {
                Some(source) => return Some(memory.sinks_of(source, link)),
                None => Row::default(),
            },
            (None, true) => memory.all_sources(link),
            (None, false) => memory.all_sinks(link)?,
        };
        Some((nodes, Row::default()))
    }

    /// Whether `value` passes this set, negated or not.
    fn admits(self, value: Value, memory: &Memory, values: &[Value]) -> bool {
        let is_member = match (values[self.link].as_node(), self.of, value.as_node()) {
            (None, ..) => false,
            (Some(link), None, node) if self.are_sources => {
                node.is_some_and(|source| memory.items(Key::new(source, link)).len() > 0)
            }
            (Some(link), None, _) => !memory.sources_of(link, value).is_empty(),
            (_, Some(_), node) => self
                .members(memory, values)
                .is_some_and(|(nodes, literals)| {
                    node.map_or_else(|| literals.contains(value), |node| nodes.contains(node))
                }),
        };
        is_member != self.is_negated
    }
}

/// What is remembered of one set from one row to the next.
#[derive(Default)]
struct Sieve {
    /// Which set it is now: the link, the known end, and whether it is of sources.
    identity: Option<(Value, Option<Value>, bool)>,
    /// How many nodes it has, once that is known.
    len: Option<usize>,
    /// How many nodes have been searched for in it.
    searches: usize,
    is_stamped: bool,
    stamps: Stamps,
}

impl Sieve {
    /// Notes which set it is for this row, and stamps the set if that is now due.
    #[inline(always)]
    fn open(&mut self, set: Neighbours, memory: &Memory, values: &[Value]) {
        let identity = Some((
            values[set.link],
            set.of.map(|slot| values[slot]),
            set.are_sources,
        ));
        if self.identity != identity {
            (self.identity, self.len, self.searches, self.is_stamped) = (identity, None, 0, false);
        } else if !self.is_stamped
            && (self.len).is_some_and(|len| self.searches * STAMPS_A_SEARCH > len)
        {
            self.stamp(set, memory, values);
        }
    }

    #[inline(never)]
    fn stamp(&mut self, set: Neighbours, memory: &Memory, values: &[Value]) {
        if self.stamps.is_affordable(memory.highest_node())
            && let Some((nodes, _)) = set.members(memory, values)
        {
            self.stamps.reset(memory.highest_node());
            let mut insert = self.stamps.inserter();
            nodes.iter().for_each(|node| _ = insert(node));
            self.is_stamped = true;
        }
    }

    /// The cost of sifting one node, in tests of a stamp.
    #[inline(always)]
    fn cost(&self) -> usize {
        if self.is_stamped { 1 } else { TESTS_A_SEARCH }
    }

    /// Leaves in `page`, which rises, the nodes that pass.
    fn sift(&mut self, page: &mut Vec<Node>, set: Neighbours, memory: &Memory, values: &[Value]) {
        if self.is_stamped {
            let is_member = self.stamps.tester();
            return retain(page, |node| is_member(node) != set.is_negated);
        }
        self.searches += page.len();
        self.stamps.charge(page.len());
        let members = set.members(memory, values);
        self.len = members.map(|(nodes, _)| nodes.len());
        let (Some(_), Some((nodes, _))) = (set.of, members) else {
            // A link's sources and sinks are many, and looking one node up is faster than searching them.
            return retain(page, |node| set.admits(node.into(), memory, values));
        };
        let mut run = nodes.run_after(None);
        retain(page, |node| {
            run = match run.last() {
                Some(&last) if last < node => nodes.run_from(node),
                _ => gallop(run, node),
            };
            (run.first() == Some(&node)) != set.is_negated
        });
    }
}

/// `run` from its first node that is not below `node`, in time that follows the logarithm of the distance.
#[inline(always)]
fn gallop(mut run: &[Node], node: Node) -> &[Node] {
    let mut stride = 1;
    while run.get(stride - 1).is_some_and(|&it| it < node) {
        (run, stride) = (&run[stride..], 2 * stride);
    }
    let window = &run[..run.len().min(stride - 1)];
    &run[window.partition_point(|&it| it < node)..]
}

/// A place among the values of an intersection, for the row so far.
#[derive(Default)]
pub(super) struct Candidates {
    /// One for each set, unless there is only one set. The branches of a union share them, so there may be more.
    sieves: Vec<Sieve>,
    /// The nodes still to come have numbers from `least` to just below `end`.
    least: u32,
    end: u32,
    /// The most nodes to list for the next page. It starts small, because the caller may want only one row.
    page_size: usize,
    page: Vec<Node>,
    /// Whether literals may still come, and the last one that was tried.
    has_literals: bool,
    last_literal: Option<Value>,
}

impl Candidates {
    /// Starts again, for the row in `values`.
    #[inline(always)]
    pub fn open<S: Store>(
        &mut self,
        join: &Intersection,
        ground: &Ground<'_, S>,
        values: &[Value],
    ) {
        (self.least, self.end, self.page_size) = (1, u32::MAX, FIRST_PAGE);
        (self.has_literals, self.last_literal) = (true, None);
        for &(left, comparison, right) in &join.tests {
            match left == join.slot {
                true => self.narrow(comparison, values[right]),
                false => self.narrow(comparison.mirrored(), values[left]),
            }
        }
        if join.sets.len() > 1 {
            if self.sieves.len() < join.sets.len() {
                self.sieves.resize_with(join.sets.len(), Sieve::default);
            }
            for (sieve, &set) in self.sieves.iter_mut().zip(&join.sets) {
                sieve.open(set, ground.memory(), values);
            }
        }
    }

    /// Makes the pages as large as they can be, for a caller that will read them all.
    #[inline(always)]
    pub fn expect_all(&mut self) {
        self.page_size = usize::MAX;
    }

    /// Gives nothing more.
    pub fn close(&mut self) {
        (self.end, self.has_literals) = (0, false);
    }

    /// Keeps to the nodes that stand in this relation to `other`. [`Self::next_run`] sees to `NotEqual`.
    fn narrow(&mut self, comparison: Comparison, other: Value) {
        let (least, end) = match (comparison, other.as_node().map(Node::number)) {
            (Comparison::NotEqual, _) => return,
            (_, None) => (0, 0),
            (Comparison::Equal, Some(number)) => (number, number.saturating_add(1)),
            (Comparison::Less, Some(number)) => (0, number),
            (Comparison::AtMost, Some(number)) => (0, number.saturating_add(1)),
            (Comparison::Greater, Some(number)) => (number.saturating_add(1), u32::MAX),
            (Comparison::AtLeast, Some(number)) => (number, u32::MAX),
        };
        (self.least, self.end) = (self.least.max(least), self.end.min(end));
    }

    /// The set that is cheapest to list and to sift through the others, and its nodes.
    #[inline(always)]
    fn choose<'g>(
        &mut self,
        join: &Intersection,
        memory: &'g Memory,
        values: &[Value],
    ) -> (usize, Row<'g, Node>) {
        let mut read = |set: Neighbours| {
            let members = set.members(memory, values);
            self.has_literals &= members.is_none_or(|(_, literals)| !literals.is_empty());
            members.map(|(nodes, _)| nodes)
        };
        if let [set] = join.sets[..] {
            return (0, read(set).unwrap_or_default());
        }
        let all_costs: usize = self.sieves[..join.sets.len()].iter().map(Sieve::cost).sum();
        let (mut chosen, mut chosen_nodes, mut least_cost) = (0, None, usize::MAX);
        for (at, (sieve, &set)) in self.sieves.iter_mut().zip(&join.sets).enumerate() {
            let mut nodes = None;
            if sieve.len.is_none() && !set.is_negated {
                nodes = read(set);
                sieve.len = nodes.map(Row::len);
            }
            let cost = sieve.len.map(|len| len * (1 + all_costs - sieve.cost()));
            if let Some(cost) = cost.filter(|&cost| cost < least_cost && !set.is_negated) {
                (chosen, chosen_nodes, least_cost) = (at, nodes, cost);
            }
        }
        let nodes = chosen_nodes.or_else(|| read(join.sets[chosen]));
        (chosen, nodes.unwrap_or_default())
    }

    /// The next nodes of the cheapest set that pass the tests, and which set that is.
    #[inline(always)]
    fn next_run<'g>(
        &mut self,
        join: &Intersection,
        memory: &'g Memory,
        values: &[Value],
    ) -> Option<(usize, &'g [Node])> {
        let least = Node::from_number(self.least).filter(|_| self.least < self.end)?;
        let (listed, nodes) = self.choose(join, memory, values);
        let whole = match self.least {
            1 => nodes.run_after(None),
            _ => nodes.run_from(least),
        };
        let (mut run, mut stop) = (&whole[..whole.len().min(self.page_size)], self.end);
        self.page_size = self
            .page_size
            .max(LARGEST_PAGE.min(self.page_size.saturating_mul(4)));
        // A run stops short of a node that the variable must differ from, and the next starts after it.
        for &(left, comparison, right) in &join.tests {
            let other = values[if left == join.slot { right } else { left }].as_node();
            if let (Comparison::NotEqual, Some(other)) =
                (comparison, other.filter(|&it| it >= least))
            {
                stop = stop.min(other.number());
            }
        }
        match run.last() {
            Some(last) if last.number() >= stop => {
                run = &run[..run.partition_point(|node| node.number() < stop)];
                self.least = stop.saturating_add(1);
            }
            Some(last) if run.len() < nodes.len() => self.least = last.number() + 1,
            _ => self.end = 0,
        }
        Some((listed, run))
    }

    /// Puts into the page the nodes of `run` that pass every set but `listed`.
    #[inline(never)]
    fn sift(
        &mut self,
        (listed, run): (usize, &[Node]),
        join: &Intersection,
        memory: &Memory,
        values: &[Value],
    ) {
        self.page.clear();
        self.page.extend_from_slice(run);
        // The stamped sets go first, to leave less to search for.
        for is_stamped in [true, false] {
            for (at, (sieve, &set)) in self.sieves.iter_mut().zip(&join.sets).enumerate() {
                if at != listed && sieve.is_stamped == is_stamped && !self.page.is_empty() {
                    sieve.sift(&mut self.page, set, memory, values);
                }
            }
        }
    }

    /// The next page of nodes, which may be empty. `None` after the last.
    #[inline(always)]
    pub fn next_nodes<'a, S: Store>(
        &'a mut self,
        join: &Intersection,
        ground: &Ground<'a, S>,
        values: &[Value],
    ) -> Option<&'a [Node]> {
        let (listed, run) = self.next_run(join, ground.memory(), values)?;
        if join.sets.len() == 1 {
            return Some(run);
        }
        self.sift((listed, run), join, ground.memory(), values);
        Some(&self.page)
    }

    /// How many nodes are still to come. It passes over them.
    #[inline(always)]
    pub fn count_nodes(&mut self, join: &Intersection, memory: &Memory, values: &[Value]) -> usize {
        let mut count = 0;
        while let Some((listed, run)) = self.next_run(join, memory, values) {
            count += match join.sets.len() {
                1 => run.len(),
                2 if self.sieves[1 - listed].is_stamped => {
                    let is_member = self.sieves[1 - listed].stamps.tester();
                    let members = run.iter().filter(|&&node| is_member(node)).count();
                    match join.sets[1 - listed].is_negated {
                        true => run.len() - members,
                        false => members,
                    }
                }
                _ => {
                    self.sift((listed, run), join, memory, values);
                    self.page.len()
                }
            };
        }
        count
    }

    /// After the nodes: puts the next literal into the variable's slot, if there is one.
    #[inline(always)]
    pub fn next_literal<S: Store>(
        &mut self,
        join: &Intersection,
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        self.has_literals = self.has_literals && self.search_literal(join, ground, values)?;
        Ok(self.has_literals)
    }

    #[inline(never)]
    fn search_literal<S: Store>(
        &mut self,
        join: &Intersection,
        ground: &Ground<'_, S>,
        values: &mut [Value],
    ) -> Result<bool> {
        let (memory, sets) = (
            ground.memory(),
            join.sets.iter().filter(|it| !it.is_negated),
        );
        let rows = sets.filter_map(|set| Some(set.members(memory, values)?.1));
        let shortest = rows.min_by_key(|row| row.len()).unwrap_or_default();
        while let Some(&literal) = shortest.run_after(self.last_literal).first() {
            (self.last_literal, values[join.slot]) = (Some(literal), literal);
            let mut passes = (join.sets.iter()).all(|set| set.admits(literal, memory, values));
            for &(left, comparison, right) in &join.tests {
                passes = passes
                    && comparison.holds([left, right], values, &ground.pattern, ground.store)?;
            }
            if passes {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
