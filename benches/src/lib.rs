//! What the benchmarks share: a clock, and an allocator that counts.

pub mod heap;

use std::time::Instant;

/// Runs `work`, and returns its result and its nanoseconds.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    (result, start.elapsed().as_secs_f64() * 1e9)
}
