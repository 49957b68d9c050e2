//! GIRS, through `girl!` statements, beside a hand-written map, petgraph and one read of a flat array.
//!
//! `cargo bench -p girl-benches --bench compare [-- SECTION...]` prints Markdown tables. Every timed answer is checked.

mod bytes;
mod chart;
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

#[global_allocator]
static HEAP: Counting = Counting;

/// Each section's name, whether it runs when none is named, and its code.
const SECTIONS: [(&str, bool, fn()); 9] = [
    ("small", true, speed::small),
    ("large", true, speed::large),
    ("wordnet", true, wordnet::ancestors),
    ("bytes", true, bytes::bytes),
    ("overhead", true, overhead::overhead),
    ("walks", true, walks::walks),
    ("shapes", true, shapes::shapes),
    ("scale", false, speed::scale),
    ("chart", false, chart::from_docs),
];

fn main() -> ExitCode {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    if let Some(unknown) = wanted
        .iter()
        .find(|word| SECTIONS.iter().all(|(name, ..)| name != word))
    {
        eprintln!(
            "no section `{unknown}`; there are {}",
            SECTIONS.map(|(name, ..)| name).join(", ")
        );
        return ExitCode::from(2);
    }
    for (name, by_default, section) in SECTIONS {
        if wanted.iter().any(|word| word == name) || (wanted.is_empty() && by_default) {
            section();
        }
    }
    ExitCode::SUCCESS
}
