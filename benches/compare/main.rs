//! GIRS, through `girl!` statements, beside a hand-written map, petgraph and one read of a flat array.
//!
//! `cargo bench -p girl-benches --bench compare [-- SECTION...]` prints Markdown tables. Every timed answer is checked.

mod bytes;
mod contenders;
mod overhead;
mod shapes;
mod speed;
mod table;
mod walks;
mod wordnet;
mod workload;

use std::process::ExitCode;

use girl_benches::heap::Counting;
use girl_benches::{Section, run_sections};

#[global_allocator]
static HEAP: Counting = Counting;

const SECTIONS: [Section; 8] = [
    ("small", true, speed::small),
    ("large", true, speed::large),
    ("wordnet", true, wordnet::ancestors),
    ("bytes", true, bytes::bytes),
    ("overhead", true, overhead::overhead),
    ("walks", true, walks::walks),
    ("shapes", true, shapes::shapes),
    ("scale", false, speed::scale),
];

fn main() -> ExitCode {
    run_sections(&SECTIONS)
}
