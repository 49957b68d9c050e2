//! Ranges, and the nodes that they name.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use super::error::{Error, Result};
use super::file::File;
use super::label::{self, Item, Label, Word};
use super::read::Words;
use super::search::Way;
use super::set::NodeSet;
use crate::{Graph, Node, Store, Value};

/// A description of some nodes, such as `Student within Stanford wherever Salary > 250`. It is made by `parse`,
/// and serves for any graph.
#[derive(Clone, Debug)]
pub struct Range {
    pub(super) text: String,
    pub(super) chain: Chain,
    /// All the conditions of one of these must hold, if there are any.
    pub(super) alternatives: Vec<Vec<Condition>>,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub is_exact: bool,
    pub item: Item,
}

/// `A within B not within C below D`
#[derive(Clone, Debug)]
pub struct Chain {
    pub first: Term,
    /// Each with whether the term before it must be within it, or must not.
    pub contexts: Vec<(bool, Term)>,
    pub barrier: Option<Term>,
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub is_denied: bool,
    pub chain: Chain,
    pub test: Test,
}

#[derive(Clone, Debug)]
pub enum Test {
    Exists,
    Count(Comparison),
    Value(Comparison),
}

#[derive(Clone, Debug)]
pub struct Comparison {
    pub holds: fn(Ordering) -> bool,
    pub bound: Word,
}

/// What the host adds to a range when it runs.
#[derive(Default)]
pub struct Context<'a> {
    /// The value of each expression, as labels.
    pub holes: Vec<String>,
    /// The control items of the running `FOREACH` loops with their nodes, innermost last.
    pub current: &'a [(Item, Value)],
}

impl Context<'_> {
    pub(super) fn labels(&self, words: &[Word]) -> Result<Vec<Label>> {
        let mut labels = Vec::new();
        for word in words {
            match word {
                Word::Label(label) => labels.push(label.clone()),
                Word::Hole(hole) => labels.extend(label::split(&self.holes[*hole])),
            }
        }
        if labels.is_empty() {
            return Err(Error::NoLabel);
        }
        Ok(labels)
    }

    /// The node that a `FOREACH` has given to `item`.
    pub fn node_of(&self, item: &Item) -> Option<Value> {
        let found = self.current.iter().rfind(|(control, _)| control == item);
        found.map(|&(_, node)| node)
    }

    fn bound(&self, comparison: &Comparison) -> Result<Value> {
        let text = match &comparison.bound {
            Word::Label(label) => &label.text,
            Word::Hole(hole) => &self.holes[*hole],
        };
        label::number(text).ok_or_else(|| Error::NotANumber(text.clone()))
    }
}

impl FromStr for Range {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut words = Words::new(text, 0, None);
        let range = words.range()?;
        words.end()?;
        Ok(range)
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl Range {
    /// The nodes that it names, oldest first.
    ///
    /// # Errors
    /// The store cannot be read.
    pub fn nodes<S: Store>(&self, graph: &Graph<S>) -> Result<Vec<Value>> {
        self.nodes_in(graph, &Context::default())
    }

    #[doc(hidden)]
    pub fn nodes_in<S: Store>(
        &self,
        graph: &Graph<S>,
        context: &Context<'_>,
    ) -> Result<Vec<Value>> {
        let Some(file) = File::open(&graph.store)? else {
            return Ok(Vec::new());
        };
        let nodes = file.range(self, context)?;
        Ok(nodes.into_iter().map(Value::from).collect())
    }

    /// The labels that it starts with.
    #[doc(hidden)]
    pub fn control_item(&self) -> &Item {
        &self.chain.first.item
    }

    /// Its one term, if it has no context of any kind.
    pub(super) fn plain(&self) -> Option<&Term> {
        let Chain {
            first,
            contexts,
            barrier,
        } = &self.chain;
        (contexts.is_empty() && barrier.is_none() && self.alternatives.is_empty()).then_some(first)
    }
}

/// A term whose labels have been looked up.
#[derive(Default)]
struct Filter {
    /// The rarest first. None of them means that only `node` can pass.
    keys: Vec<Value>,
    node: Option<Node>,
    exactly: Option<Vec<Label>>,
    estimate: usize,
}

impl<S: Store> File<'_, S> {
    pub fn range(&self, range: &Range, context: &Context<'_>) -> Result<Vec<Node>> {
        let mut nodes = self.chain(&range.chain, context)?.0;
        if range.alternatives.is_empty() {
            return Ok(nodes);
        }
        let mut passed = Vec::new();
        for conditions in &range.alternatives {
            let mut left = nodes.clone();
            for condition in conditions {
                left = self.meeting(left, condition, context)?;
            }
            passed.append(&mut left);
        }
        let passed = NodeSet::of(&passed);
        nodes.retain(|&node| passed.contains(node));
        Ok(nodes)
    }

    fn meeting(
        &self,
        mut nodes: Vec<Node>,
        condition: &Condition,
        context: &Context<'_>,
    ) -> Result<Vec<Node>> {
        let (mut sought, barrier) = self.chain(&condition.chain, context)?;
        match &condition.test {
            Test::Exists => {}
            Test::Value(comparison) => {
                let bound = context.bound(comparison)?;
                let holds = |number| (comparison.holds)(label::compare(number, bound));
                sought = keep(sought, |node| Ok(self.number(node)?.is_some_and(holds)))?;
            }
            Test::Count(comparison) => {
                let bound = context.bound(comparison)?;
                let enough = (label::float(bound) as u64).saturating_add(1);
                let count = self.counts(&sought, enough, &barrier)?;
                nodes.retain(|&node| {
                    let order = label::compare((count(node) as i64).into(), bound);
                    (comparison.holds)(order) != condition.is_denied
                });
                return Ok(nodes);
            }
        }
        let spread = self.spread(&sought, Way::Up, &barrier);
        self.sift(nodes, spread, Way::Up, !condition.is_denied)
    }

    /// Its nodes, and those of its barrier.
    fn chain(&self, chain: &Chain, context: &Context<'_>) -> Result<(Vec<Node>, NodeSet)> {
        let all = |term| self.all(&self.filter(term, context)?);
        let barrier = NodeSet::of(&chain.barrier.as_ref().map_or(Ok(Vec::new()), all)?);
        let term = |at: usize| {
            at.checked_sub(1)
                .map_or(&chain.first, |at| &chain.contexts[at].1)
        };
        let mut nodes = all(term(chain.contexts.len()))?;
        for (at, &(is_within, _)) in chain.contexts.iter().enumerate().rev() {
            let filter = self.filter(term(at), context)?;
            nodes = self.within(&filter, &nodes, is_within, &barrier)?;
        }
        Ok((nodes, barrier))
    }

    fn within(
        &self,
        filter: &Filter,
        tops: &[Node],
        wanted: bool,
        barrier: &NodeSet,
    ) -> Result<Vec<Node>> {
        let mut spread = self.spread(tops, Way::Down, barrier);
        if !spread.advance(self.store, filter.estimate + 1)? {
            return self.sift(self.all(filter)?, spread, Way::Down, wanted);
        }
        // Testing a node's labels costs about as much as listing this many of a label's users.
        const TEST_COST: usize = 6;
        if wanted && TEST_COST * spread.nodes.len() < filter.estimate {
            spread.nodes.sort_unstable();
            return keep(spread.nodes, |node| self.passes(node, filter, 0));
        }
        keep(self.all(filter)?, |node| {
            Ok(spread.reached.contains(node) == wanted)
        })
    }

    fn filter(&self, term: &Term, context: &Context<'_>) -> Result<Filter> {
        if let Some(node) = context.node_of(&term.item).and_then(Value::as_node) {
            let is_there = !self.values(node, self.links.label)?.is_empty();
            return Ok(Filter {
                node: is_there.then_some(node),
                ..Filter::default()
            });
        }
        let (labels, mut keys) = (context.labels(&term.item.0)?, Vec::new());
        for label in &labels {
            let Some(key) = self.key(label)? else {
                return Ok(Filter::default());
            };
            keys.push((self.estimate(key)?, key));
        }
        keys.sort_unstable();
        Ok(Filter {
            estimate: keys[0].0,
            keys: keys.into_iter().map(|(_, key)| key).collect(),
            node: None,
            exactly: term.is_exact.then_some(labels),
        })
    }

    fn all(&self, filter: &Filter) -> Result<Vec<Node>> {
        match filter.keys[..] {
            [] => Ok(filter.node.into_iter().collect()),
            [key] if filter.exactly.is_none() => self.users(key),
            [key, ..] => keep(self.users(key)?, |node| self.passes(node, filter, 1)),
        }
    }

    /// The node is known to have the first `known` keys, of which the filter has one or more.
    fn passes(&self, node: Node, filter: &Filter, known: usize) -> Result<bool> {
        for &key in &filter.keys[known..] {
            if !self.has(node, key)? {
                return Ok(false);
            }
        }
        match &filter.exactly {
            Some(labels) => Ok(self.labels(node, self.links.label)? == *labels),
            None => Ok(true),
        }
    }
}

pub fn keep(nodes: Vec<Node>, mut test: impl FnMut(Node) -> Result<bool>) -> Result<Vec<Node>> {
    let mut kept = Vec::new();
    for node in nodes {
        if test(node)? {
            kept.push(node);
        }
    }
    Ok(kept)
}
