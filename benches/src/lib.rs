//! What the benchmarks share: a clock, an allocator that counts, and the choice of sections.

pub mod heap;

use std::process::ExitCode;
use std::time::Instant;

/// Runs `work`, and returns its result and its nanoseconds.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (result, start.elapsed().as_secs_f64() * 1e9)
}

/// A part of a benchmark: its name, whether it runs when none is named, and its code.
pub type Section = (&'static str, bool, fn());

/// Runs the sections that the command line names, or else the usual ones.
pub fn run_sections(sections: &[Section]) -> ExitCode {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|word| !word.starts_with('-'))
        .collect();
    if let Some(unknown) = wanted
        .iter()
        .find(|word| sections.iter().all(|(name, ..)| name != word))
    {
        eprintln!(
            "no section `{unknown}`; there are {}",
            Vec::from_iter(sections.iter().map(|it| it.0)).join(", ")
        );
        return ExitCode::from(2);
    }
    for &(name, by_default, section) in sections {
        if wanted.iter().any(|word| word == name) || (wanted.is_empty() && by_default) {
            section();
        }
    }
    ExitCode::SUCCESS
}
