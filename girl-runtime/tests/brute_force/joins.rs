//! Random joins on a skewed graph, against nested loops. The graph is large enough for an intersection to turn
//! pages, to stamp its sets, and to read rows that writes have split into chunks.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use girl_compiler::diagnostic::Span;
use girl_compiler::pattern::{Query, borrowed};
use girl_compiler::syntax::Operand;
use girl_runtime::{Graph, Layout, Value};
use rayon::prelude::*;

use crate::{check_counts, seeds};

const NODES: usize = 900;
const VARIABLES: [&str; 5] = ["?a", "?b", "?c", "?_d", "?_e"];
/// A pattern for which the nested loops take more turns than this is passed over.
const MOST_TURNS: usize = 60_000;

/// The ends are places in [`VARIABLES`], and the link is one in [`World::values`].
#[derive(Clone, Copy)]
enum Clause {
    Triple(usize, usize, usize),
    Not(usize, usize, usize),
    Test(usize, &'static str, usize),
}

struct World {
    graph: Graph,
    /// The nodes, of which the first two are links, and then a few integers.
    values: Vec<Value>,
    random: Rng,
}

type Binding = [Option<Value>; VARIABLES.len()];
type Rows = BTreeMap<(Value, usize), BTreeSet<Value>>;

impl World {
    fn skewed(&mut self) -> Value {
        self.values[(self.random.f64().powi(4) * NODES as f64) as usize]
    }

    fn change(&mut self, count: usize) {
        for _ in 0..count {
            let (source, link) = (self.skewed(), self.random.usize(..2));
            let sink = match self.random.u8(..8) {
                0 | 1 if link == 1 => self.values[self.random.usize(NODES..self.values.len())],
                _ => self.skewed(),
            };
            match self.random.u8(..5) {
                0 => drop(self.graph.remove(source, self.values[link], 1).unwrap()),
                _ => drop(self.graph.append(source, self.values[link], sink).unwrap()),
            }
        }
    }

    /// A tree of triples that binds each variable, and then clauses between any two of them.
    fn pattern(&mut self) -> Vec<Clause> {
        let (random, mut order) = (&mut self.random, [0, 1, 2, 3, 4]);
        random.shuffle(&mut order);
        let order = &order[..random.usize(2..=4)];
        let mut clauses = Vec::new();
        for at in 1..order.len() {
            let mut ends = [order[random.usize(..at)], order[at]];
            random.shuffle(&mut ends);
            clauses.push(Clause::Triple(ends[0], random.usize(..2), ends[1]));
        }
        for _ in 0..random.usize(..4) {
            let [left, right] = [(); 2].map(|()| order[random.usize(..order.len())]);
            clauses.push(match random.usize(..12) {
                0..6 if left != right => Clause::Triple(left, random.usize(..2), right),
                0..8 => Clause::Not(left, random.usize(..2), right),
                _ => Clause::Test(
                    left,
                    ["#", "#", "=", "<", "<=", ">", ">="][random.usize(..7)],
                    right,
                ),
            });
        }
        clauses
    }

    /// The bindings, or `None` if finding them takes too long.
    fn nested_loops(&self, clauses: &[Clause]) -> Option<Vec<Binding>> {
        let (mut sinks, mut sources) = (Rows::new(), Rows::new());
        for (source, link, sink) in self.graph.triples() {
            let link = usize::from(link == self.values[1]);
            sinks.entry((source, link)).or_default().insert(sink);
            sources.entry((sink, link)).or_default().insert(source);
        }
        let row = |rows: &'_ Rows, of, link| {
            Vec::from_iter(rows.get(&(of, link)).into_iter().flatten().copied())
        };
        let has = |source, link, sink| {
            sinks
                .get(&(source, link))
                .is_some_and(|it| it.contains(&sink))
        };
        let Clause::Triple(first, ..) = clauses[0] else {
            unreachable!("a pattern starts with a triple")
        };
        let with = |mut binding: Binding, variable: usize, value| {
            binding[variable] = Some(value);
            binding
        };
        let mut bindings = Vec::from_iter(self.values.iter().map(|&it| with([None; 5], first, it)));
        for &clause in clauses {
            let mut next = Vec::new();
            for binding in bindings {
                let (Clause::Triple(left, _, right)
                | Clause::Not(left, _, right)
                | Clause::Test(left, _, right)) = clause;
                match (clause, binding[left], binding[right]) {
                    (Clause::Triple(_, link, _), Some(source), None) => {
                        next.extend(
                            row(&sinks, source, link)
                                .into_iter()
                                .map(|it| with(binding, right, it)),
                        );
                    }
                    (Clause::Triple(_, link, _), None, Some(sink)) => {
                        next.extend(
                            row(&sources, sink, link)
                                .into_iter()
                                .map(|it| with(binding, left, it)),
                        );
                    }
                    (_, Some(left), Some(right)) => next.extend(
                        match clause {
                            Clause::Triple(_, link, _) => has(left, link, right),
                            Clause::Not(_, link, _) => !has(left, link, right),
                            Clause::Test(_, "#", _) => left != right,
                            Clause::Test(_, sign, _) => {
                                let order =
                                    ['<', '=', '>'][(left.cmp(&right) as isize + 1) as usize];
                                left.kind() == right.kind() && sign.contains(order)
                            }
                        }
                        .then_some(binding),
                    ),
                    _ => unreachable!("each clause has a variable of an earlier one"),
                }
                if next.len() > MOST_TURNS {
                    return None;
                }
            }
            bindings = next;
        }
        Some(bindings)
    }

    /// The plan of a pattern that has rows and was checked.
    fn check(&self, clauses: &[Clause]) -> Option<String> {
        let written = |clause: &Clause| match *clause {
            Clause::Triple(left, link, right) => {
                format!("{} v{link} {}", VARIABLES[left], VARIABLES[right])
            }
            Clause::Not(left, link, right) => {
                format!("NOT ({} v{link} {})", VARIABLES[left], VARIABLES[right])
            }
            Clause::Test(left, sign, right) => {
                format!("{} {sign} {}", VARIABLES[left], VARIABLES[right])
            }
        };
        let text = Vec::from_iter(clauses.iter().map(written)).join(", ");
        let query = Query::manual(&text, Span::new(0, text.len())).ok()?;
        let names = Vec::from_iter(query.names.iter().map(String::as_str));
        let rows = || {
            let mut asked = self.graph.girl_query();
            for input in &query.operands {
                asked.operand(
                    self.values[usize::from(
                        matches!(&input.operand, Operand::Variable(it) if it == "v1"),
                    )],
                );
            }
            asked.rows(
                &borrowed(&query.code),
                &names,
                query.width,
                <[Value]>::to_vec,
            )
        };
        let columns = names[..query.width]
            .iter()
            .map(|name| VARIABLES.iter().position(|it| it == name).unwrap());
        let row = |binding: Binding| Vec::from_iter(columns.clone().map(|it| binding[it].unwrap()));
        let expected = BTreeSet::from_iter(self.nested_loops(clauses)?.into_iter().map(row));

        let plan = rows().plan().unwrap();
        let mut found = Vec::from_iter(rows().map(Result::unwrap));
        let parallel: Vec<_> = rows().into_par_iter().map(Result::unwrap).collect();
        assert!(parallel == found, "parallel: {text}\n{plan}");
        found.sort();
        assert!(found.iter().eq(&expected), "{text}\n{plan}");
        check_counts(rows, found.len(), &text);
        (!found.is_empty()).then_some(plan)
    }
}

#[test]
fn joins_on_a_skewed_graph_give_the_rows_of_nested_loops() {
    let mut plans = Vec::new();
    for seed in 0..seeds() / 2 {
        let mut graph = Graph::with_layout([Layout::Unpacked, Layout::Packed][seed as usize % 2]);
        let mut values = Vec::from_iter((0..NODES).map(|_| graph.new_node().unwrap()));
        values.extend([0, 1, 2, 1 << 40].map(Value::from));
        if seed % 4 >= 2 {
            let hub = values[NODES - 1];
            graph
                .append_all(values[..NODES].iter().map(|&sink| (hub, values[0], sink)))
                .unwrap();
            graph.append(values[0], values[0], hub).unwrap();
        }
        let random = Rng::with_seed(seed);
        let mut world = World {
            graph,
            values,
            random,
        };
        world.change(700);
        for _ in 0..40 {
            world.change(5);
            let (hub, sink) = (world.values[NODES - 1], world.skewed());
            world.graph.remove(hub, world.values[0], -1).unwrap();
            world.graph.append(hub, world.values[0], sink).unwrap();
            let pattern = world.pattern();
            plans.extend(world.check(&pattern));
        }
    }
    for (step, least) in [("intersect", 60), ("distinct", 20), ("NOT", 10)] {
        let count = plans.iter().filter(|plan| plan.contains(step)).count();
        assert!(count >= least, "only {count} plans have {step}");
    }
}
