//! The matching engine: beside ascent on WordNet, and on one thread and two on the thesis's nets.
//!
//! `cargo bench -p girl-benches --bench patterns [wordnet] [nets]`

mod nets;
#[path = "../compare/table.rs"]
#[allow(dead_code, reason = "shared with another benchmark")]
mod table;
mod wordnet;

use girl::Rows;
use girl_benches::timed;
use rayon::prelude::*;

use table::{best_of, row};

const THREADS: [&str; 4] = ["rows", "serial", "two threads", "speed-up"];

/// Prints the milliseconds to count the rows, with the indexes built.
fn on_two_threads<'g, T: Send>(name: &str, rows: impl Fn() -> Rows<'g, T>) {
    let count = rows().count();
    let checked = |(counted, time)| {
        assert_eq!(counted, count);
        time / 1e6
    };
    let [one, two] = best_of(
        9,
        [&mut || checked(timed(|| rows().count())), &mut || {
            checked(timed(|| rows().into_par_iter().count()))
        }],
    );
    row(
        name,
        [
            count.to_string(),
            format!("{one:.1}"),
            format!("{two:.1}"),
            format!("{:.2}×", one / two),
        ],
    );
}

fn main() {
    rayon::ThreadPoolBuilder::new()
        .num_threads(2)
        .build_global()
        .expect("no pool has started");
    let asked: Vec<String> = std::env::args()
        .skip(1)
        .filter(|it| !it.starts_with('-'))
        .collect();
    for (name, run) in [("wordnet", wordnet::run as fn()), ("nets", nets::run)] {
        if asked.is_empty() || asked.iter().any(|it| it == name) {
            run();
        }
    }
}
