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

use table::row;

const THREADS: [&str; 4] = ["rows", "serial", "two threads", "two copies"];
const ROUNDS: usize = 21;

/// Prints the milliseconds to count the rows with the indexes built, and the speed-up on two threads. Beside it is
/// what the machine gives: the speed-up of two serial copies that run at once and share no work.
///
/// Each figure is the median, then the best. On a shared host one core is quiet far more often than both are, so the
/// best rounds are not taken under like conditions.
fn on_two_threads<'g, T: Send>(name: &str, rows: impl Fn() -> Rows<'g, T> + Sync) {
    let count = rows().count();
    let checked = |counted: usize| assert_eq!(counted, count);
    let rounds = [(); ROUNDS].map(|()| {
        [
            timed(|| checked(rows().count())).1,
            timed(|| checked(rows().into_par_iter().count())).1,
            timed(|| rayon::broadcast(|_| checked(rows().count()))).1 / 2.0,
        ]
    });
    let [one, shared, copies] = [0, 1, 2].map(|way| {
        let mut times = rounds.map(|round| round[way] / 1e6);
        times.sort_by(f64::total_cmp);
        (times[ROUNDS / 2], times[0])
    });
    let speed_up =
        |(median, best): (f64, f64)| format!("{:.2}× ({:.2}×)", one.0 / median, one.1 / best);
    row(
        name,
        [
            count.to_string(),
            format!("{:.1} ({:.1})", one.0, one.1),
            speed_up(shared),
            speed_up(copies),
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
