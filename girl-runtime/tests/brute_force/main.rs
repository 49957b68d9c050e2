//! Random patterns against a matcher that tries every value for every variable, with changes in between.

mod attributes;
mod generator;
mod joins;
mod matcher;
mod syntax;

use std::any::type_name;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Once;
use std::time::Duration;

use fastrand::Rng;
use girl_compiler::diagnostic::Span;
use girl_compiler::pattern::{Query, borrowed};
use girl_compiler::syntax::Operand;
use girl_runtime::{Block, Graph, Kind, Memory, Place as At, Store, TryRows, Value};
use rayon::prelude::*;
use syntax::{Clause, written};

const NODES: usize = 7;
const LINKS: usize = 3;

type Fact = [Value; 3];
type Binding = BTreeMap<&'static str, Value>;

/// A text's value is good only for its own graph.
fn with_text(value: Value, text: Value) -> Value {
    if value.kind() == Kind::Text {
        text
    } else {
        value
    }
}

fn change(graph: &mut Graph<impl Store>, kind: u8, [s, l, o]: Fact, index: i64, head: i64) {
    // A refused write is a change like any other.
    let _ = match kind {
        0 => graph.clear(s, l).map(drop),
        1 | 2 => graph.remove(s, l, index).map(drop),
        3 => graph.write(s, l, At::Replace, o).map(drop),
        4 => graph.write(s, l, At::Overwrite(index.into()), o).map(drop),
        5 => graph
            .write_block(s, l, At::Append, Block { head, cells: 2 }, o)
            .map(drop),
        6 | 7 if o.kind() != Kind::Text => graph.set_seq(head, o),
        8 => graph.deny(s, l, o),
        9 => graph.question(s, l, o),
        10 => graph.affirm(s, l, o),
        _ => graph.append(s, l, o).map(drop),
    };
}

/// Two graphs that get the same changes, and what the matcher knows of them.
struct World<S: Store = Memory> {
    unpacked: Graph,
    other: Graph<S>,
    has_seq: bool,
    /// Whether its patterns ask for attributes.
    has_attributes: bool,
    /// The one text, as the other graph has it.
    other_text: Value,
    /// The nodes, links first, then the terms, then two numbers and a text.
    values: Vec<Value>,
    terms: BTreeMap<Value, Fact>,
    marks: BTreeMap<Fact, &'static str>,
    facts: BTreeSet<Fact>,
    random: Rng,
}

impl<S: Store + Sync> World<S> {
    fn new(seed: u64, mut other: Graph<S>) -> Self {
        let mut graph = Graph::new();
        let mut values = Vec::from_iter((0..NODES).map(|_| graph.new_node().unwrap()));
        let mut terms = BTreeMap::new();
        for [s, l, o] in [[3, 0, 4], [NODES, 1, 4]] {
            let fact = [values[s], values[l], values[o]];
            values.push(graph.term(fact[0], fact[1], fact[2]).unwrap());
            terms.insert(values[values.len() - 1], fact);
        }
        values.extend([graph.value(2), graph.value(1.5), graph.value("t")].map(Result::unwrap));
        graph.copy_into(&mut other).unwrap();
        let (marks, facts) = Default::default();
        Self {
            unpacked: graph,
            other_text: other.value("t").unwrap(),
            has_seq: other.seq(1).is_ok(),
            has_attributes: false,
            other,
            values,
            terms,
            marks,
            facts,
            random: Rng::with_seed(seed),
        }
    }

    fn change(&mut self) {
        let mut pick = |count: usize| self.values[self.random.usize(..count)];
        let fact = [pick(NODES + 2), pick(LINKS), pick(self.values.len())];
        let (kind, index, head) = (
            self.random.u8(..24),
            self.random.i64(-2..3),
            self.random.i64(1..9),
        );
        let kind = if (5..8).contains(&kind) && !self.has_seq {
            11
        } else {
            kind
        };
        change(&mut self.unpacked, kind, fact, index, head);
        change(
            &mut self.other,
            kind,
            fact.map(|it| with_text(it, self.other_text)),
            index,
            head,
        );
        let mut affirmed = Vec::from_iter((kind == 10).then_some(fact));
        while let Some(fact) = affirmed.pop() {
            self.marks.remove(&fact);
            affirmed.extend(fact.iter().filter_map(|place| self.terms.get(place)));
        }
        if let 8 | 9 = kind {
            self.marks
                .insert(fact, if kind == 8 { "DENIED" } else { "QUESTIONED" });
        }
        let triples = self.unpacked.triples().map(<[Value; 3]>::from);
        self.facts = triples
            .filter(|fact| self.values[..LINKS].contains(&fact[1]))
            .collect();
    }

    fn rows<'g, T: Store>(
        &'g self,
        graph: &'g Graph<T>,
        query: &Query,
        names: &'g [&'g str],
    ) -> TryRows<'g, Vec<Value>, T> {
        let (mut asked, text) = (
            graph.girl_query(),
            graph.store().find_text("t").unwrap().unwrap(),
        );
        for input in &query.operands {
            let Operand::Variable(name) = &input.operand else {
                panic!("{input:?}")
            };
            asked.operand(with_text(
                self.values[name[1..].parse::<usize>().unwrap()],
                text,
            ));
        }
        asked.rows(
            &borrowed(&query.code),
            names,
            query.width,
            <[Value]>::to_vec,
        )
    }

    /// Repeats one triple of each link. The planner counts the repeats, so it plans as for a large graph.
    fn swell(&mut self) {
        let (source, sink) = (self.values[5], self.values[6]);
        for &link in &self.values[..LINKS] {
            let repeats =
                (self.unpacked.list(source, link).len()..1100).map(|_| (source, link, sink));
            self.unpacked.append_all(repeats.clone()).unwrap();
            self.other.append_all(repeats).unwrap();
        }
    }

    /// How many rows the pattern has, and its plan; `None` if the compiler refuses it.
    fn check(&self, clauses: &[Clause]) -> Option<(usize, String)> {
        let text = written(clauses);
        let query = Query::manual(&text, Span::new(0, text.len())).ok()?;
        let names = Vec::from_iter(query.names.iter().map(String::as_str));

        let row = |binding: &Binding| {
            Vec::from_iter(names[..query.width].iter().map(|name| binding[&name[1..]]))
        };
        let expected = BTreeSet::from_iter(self.bindings(clauses, &Binding::new()).iter().map(row));
        let first = Vec::from_iter(
            self.rows(&self.unpacked, &query, &names)
                .map(Result::unwrap),
        );
        let mut rows = Vec::from_iter(self.rows(&self.other, &query, &names).map(Result::unwrap));
        // The layouts agree on the order too.
        assert!(
            first == rows || type_name::<S>() != type_name::<Memory>(),
            "packed: {text}"
        );
        // A search is shared out only once it has lasted.
        let dawdle = Once::new();
        let parallel: Vec<_> = self
            .rows(&self.other, &query, &names)
            .into_par_iter()
            .inspect(|_| dawdle.call_once(|| std::thread::sleep(Duration::from_micros(100))))
            .map(Result::unwrap)
            .collect();
        assert_eq!(parallel, rows, "parallel: {text}");
        check_counts(|| self.rows(&self.other, &query, &names), rows.len(), &text);
        let text_here = self.values[self.values.len() - 1];
        rows.iter_mut()
            .flatten()
            .for_each(|it| *it = with_text(*it, text_here));
        rows.sort();
        let plan = self.rows(&self.other, &query, &names).plan().unwrap();
        assert_eq!(rows, Vec::from_iter(expected), "{text}\n{plan}");
        Some((rows.len(), plan))
    }
}

/// Counting takes its own way through a plan, from the start or from any row, on one thread or several.
fn check_counts<'g, S: Store + Sync + 'g>(
    rows: impl Fn() -> TryRows<'g, Vec<Value>, S>,
    count: usize,
    text: &str,
) {
    assert_eq!(rows().count(), count, "count: {text}");
    assert_eq!(
        rows().into_par_iter().count(),
        count,
        "parallel count: {text}"
    );
    let mut later = rows();
    let taken = later.by_ref().take(count / 3).count();
    let later = later.non_empty().unwrap().map_or(0, Iterator::count);
    assert_eq!(taken + later, count, "count of the rest: {text}");
}

fn seeds() -> u64 {
    std::env::var("GIRL_PATTERN_SEEDS").map_or(8, |seeds| seeds.parse().unwrap())
}

/// Makes an empty graph for each seed, in a folder that lasts as long as the closure.
#[cfg(feature = "disk")]
fn graphs_on_disk() -> impl Fn(u64) -> Graph<girl_runtime::Disk> {
    let folder = tempfile::tempdir().unwrap();
    move |seed| Graph::open(folder.path().join(format!("{seed}.redb"))).unwrap()
}

/// Makes an empty graph for each seed, on a server that lasts as long as the closure.
#[cfg(feature = "redis")]
fn graphs_on_redis() -> impl Fn(u64) -> Graph<girl_runtime::Redis> {
    let server = girs_test_servers::Server::start("");
    move |seed| Graph::connect(server.url(&format!("g{seed}&shards={}", 1 + seed % 3))).unwrap()
}

fn compare_on<S: Store + Sync>(empty: impl Fn(u64) -> Graph<S>) {
    let counts = (0..seeds()).flat_map(|seed| {
        let mut world = World::new(seed, empty(seed));
        (0..120).filter_map(move |_| {
            world.change();
            let pattern = world.pattern();
            Some(world.check(&pattern)?.0)
        })
    });
    let counts = Vec::from_iter(counts);
    assert!(counts.iter().filter(|&&rows| rows == 0).count() > 50);
    assert!(counts.iter().filter(|&&rows| rows > 1).count() > 100);
}

#[test]
fn rows_are_those_of_a_brute_force_matcher() {
    compare_on(|_| Graph::packed());
}

#[cfg(feature = "disk")]
#[test]
fn so_are_the_rows_on_disk() {
    compare_on(graphs_on_disk());
}

#[cfg(feature = "redis")]
#[test]
#[ignore = "needs redis-server"]
fn so_are_the_rows_on_redis() {
    compare_on(graphs_on_redis());
}

#[test]
fn so_are_the_rows_of_a_large_join_on_a_hidden_variable() {
    let mut regrouped = 0;
    for seed in 0..seeds() / 2 {
        let mut world = World::new(seed, Graph::packed());
        (0..60).for_each(|_| world.change());
        for _ in 0..20 {
            world.swell();
            world.change();
            let mut pattern = world.hidden_join();
            let (rows, plan) = world.check(&pattern).unwrap();
            // A step before the two triples finds the groups.
            let steps = plan
                .lines()
                .filter(|line| line.contains("gives") && !line.contains("distinct"))
                .count();
            regrouped += usize::from(steps == 3 && rows > 1);
            pattern.extend(world.clauses(&["x", "y", "_h"], 1));
            world.check(&pattern);
        }
    }
    assert!(regrouped > 40, "{regrouped}");
}
