//! Which nodes lie beyond which. Two searches take turns, one from each end, and the first to finish answers.
//! Neither recurses or reads a node twice, so the cost is linear in the smaller of the two parts.

use super::error::Result;
use super::file::File;
use super::set::NodeSet;
use crate::{Key, Node, Store};

#[derive(Clone, Copy)]
pub enum Way {
    Down,
    Up,
}

/// Everything that paths from some nodes reach.
pub struct Spread<'a> {
    link: Node,
    starts: &'a [Node],
    barrier: &'a NodeSet,
    pub reached: NodeSet,
    /// In the order they were reached.
    pub nodes: Vec<Node>,
    /// How many of `starts`, and then of `nodes`, have been read.
    done: usize,
}

impl Spread<'_> {
    /// Follows about `budget` more arcs, and says whether it has finished.
    pub fn advance(&mut self, store: &impl Store, mut budget: usize) -> Result<bool> {
        loop {
            let node = match self.done.checked_sub(self.starts.len()) {
                None => self.starts[self.done],
                Some(at) if at == self.nodes.len() => return Ok(true),
                Some(at) if self.barrier.contains(self.nodes[at]) => {
                    self.done += 1;
                    continue;
                }
                Some(at) => self.nodes[at],
            };
            budget = budget.saturating_sub(1);
            let whole = budget > 0
                && store.all_items(Key::new(node, self.link), |next| {
                    if let Some(next) = next.as_node()
                        && self.reached.insert(next)
                    {
                        self.nodes.push(next);
                    }
                    budget -= 1;
                    budget > 0
                })?;
            if !whole {
                return Ok(false);
            }
            self.done += 1;
        }
    }
}

/// Walks back from each candidate until it meets a goal, and remembers the answer for every node on the way.
struct Trace<'a> {
    link: Node,
    goals: NodeSet,
    barrier: &'a NodeSet,
    seen: NodeSet,
    reached: NodeSet,
    /// Each with whether its neighbours have been settled.
    stack: Vec<(Node, bool)>,
}

impl Trace<'_> {
    fn advance(&mut self, store: &impl Store, mut budget: usize) -> Result<bool> {
        while budget > 0 {
            let Some((node, is_back)) = self.stack.pop() else {
                return Ok(true);
            };
            if !is_back && !self.seen.insert(node) {
                continue;
            }
            let height = self.stack.len();
            self.stack.push((node, true));
            let missed = store.all_items(Key::new(node, self.link), |next| {
                budget = budget.saturating_sub(1);
                let Some(next) = next.as_node() else {
                    return true;
                };
                let is_open = !self.barrier.contains(next);
                if (is_open && self.reached.contains(next)) || self.goals.contains(next) {
                    return false;
                }
                if is_open && !self.seen.contains(next) {
                    self.stack.push((next, false));
                }
                true
            })?;
            if !missed {
                self.reached.insert(node);
            }
            if !missed || self.stack.len() == height + 1 {
                self.stack.truncate(height);
            }
        }
        Ok(false)
    }
}

impl<S: Store> File<'_, S> {
    /// The link that leads this way, and the one that leads back.
    fn ways(&self, way: Way) -> (Node, Node) {
        match way {
            Way::Down => (self.links.son, self.links.father),
            Way::Up => (self.links.father, self.links.son),
        }
    }

    /// Paths may start or end in `barrier`, but not pass through it.
    pub fn spread<'a>(&self, starts: &'a [Node], way: Way, barrier: &'a NodeSet) -> Spread<'a> {
        Spread {
            link: self.ways(way).0,
            starts,
            barrier,
            reached: NodeSet::default(),
            nodes: Vec::new(),
            done: 0,
        }
    }

    /// The candidates at the end of a path of one arc or more from `starts`, in their order.
    pub fn reached(
        &self,
        candidates: Vec<Node>,
        starts: &[Node],
        way: Way,
        barrier: &NodeSet,
    ) -> Result<Vec<Node>> {
        let mut spread = self.spread(starts, way, barrier);
        // Most often the starts are new leaves, and nothing need be set up.
        if spread.advance(self.store, 2)? && spread.nodes.is_empty() {
            return Ok(Vec::new());
        }
        self.sift(candidates, spread, way, true)
    }

    /// The candidates that `spread` will reach, or else those that it will not.
    pub fn sift(
        &self,
        mut candidates: Vec<Node>,
        mut spread: Spread<'_>,
        way: Way,
        wanted: bool,
    ) -> Result<Vec<Node>> {
        let mut trace = Trace {
            link: self.ways(way).1,
            goals: NodeSet::of(spread.starts),
            barrier: spread.barrier,
            seen: NodeSet::default(),
            reached: NodeSet::default(),
            stack: candidates.iter().rev().map(|&node| (node, false)).collect(),
        };
        let mut budget = 4 * candidates.len() + 32;
        let reached = loop {
            if trace.advance(self.store, budget)? {
                break trace.reached;
            }
            if spread.advance(self.store, budget)? {
                break spread.reached;
            }
            budget *= 2;
        };
        candidates.retain(|&node| reached.contains(node) == wanted);
        Ok(candidates)
    }
}
