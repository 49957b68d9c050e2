//! Whole jobs, written as the docs teach, beside hand-written adjacency lists, petgraph, ascent, DuckDB and Kuzu.
//!
//! `cargo bench -p girl-benches --bench jobs [-- SECTION...]` prints Markdown tables. Every timed answer is checked.

mod by_hand;
mod chart;
mod databases;
mod dijkstra;
mod graphs;
mod joins;
#[path = "../compare/table.rs"]
#[allow(dead_code, reason = "shared with another benchmark")]
mod table;
mod upkeep;
mod walks;

use std::process::ExitCode;

use girl::Layout;
use girl_benches::{Section, run_sections, timed};

const LAYOUTS: [Layout; 2] = [Layout::Unpacked, Layout::Packed];

const SECTIONS: [Section; 10] = [
    ("skewed", true, || {
        walks::run(&graphs::rmat(18, 4_000_000), 5)
    }),
    ("routes", true, || {
        graphs::air_routes()
            .iter()
            .for_each(|it| walks::run(it, 41))
    }),
    ("wordnet", true, || {
        graphs::wordnet().iter().for_each(|it| walks::run(it, 11))
    }),
    ("dijkstra", true, dijkstra::run),
    ("joins", true, joins::run),
    ("databases", true, databases::run),
    ("absent", true, upkeep::add_if_absent),
    ("bytes", true, upkeep::index_bytes),
    ("writes", true, upkeep::query_after_each_write),
    ("chart", false, chart::from_docs),
];

/// The milliseconds that `job` takes to give `expected`.
#[track_caller]
fn checked<T: PartialEq + std::fmt::Debug>(expected: T, job: impl FnOnce() -> T) -> f64 {
    let (answer, time) = timed(job);
    assert_eq!(answer, expected, "a wrong answer");
    time / 1e6
}

/// A time with three digits, or more if it has them before the point.
fn figure(time: f64) -> String {
    let decimals = (2.0 - time.log10().floor()).clamp(0.0, 3.0) as usize;
    format!("{time:.decimals$}")
}

/// A time, and its speed as a multiple of the peer's.
fn beside(time: f64, peer: f64) -> String {
    format!("{} ({:.2}×)", figure(time), peer / time)
}

fn main() -> ExitCode {
    run_sections(&SECTIONS)
}
