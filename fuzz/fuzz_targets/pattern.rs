//! Patterns and PIRL, a statement to a line, each run on a small graph that has cycles, terms and stored lists.
#![no_main]

use girl_fuzz::{assert_saves, run_script};
use girl_runtime::Graph;

const GRAPH: &str = "\
DEFINE a, b, c, l, m, A, B, L, M, P
a (l (b, c, b), m (\"1\", \"2.5\", '//t'))
b l c l a
A L B M A
AFFIRM a m [b l c]
DENY c m a
QUESTION c m b
PIRL B L <a, <b, c>>@
";

thread_local!(static START: Graph = {
    let graph = run_script(GRAPH, Graph::new());
    let (b, l) = (graph.node("B").unwrap(), graph.node("L").unwrap());
    assert!(graph.first(b, l).is_some(), "the last line ran");
    graph
});

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut graph = START.with(Graph::clone);
    for line in text.lines().take(4) {
        for command in ["MATCH", "EXPLAIN", "PIRL", "AFFIRM"] {
            graph = run_script(&format!("{command} {line}\n1\n2\n"), graph);
        }
    }
    assert_saves(&graph);
});
