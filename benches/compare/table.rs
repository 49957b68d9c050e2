//! Results as Markdown tables, and the best of interleaved rounds.

/// Prints a table's head.
pub fn head(title: &str, columns: &[&str]) {
    println!(
        "\n| {title} | {} |\n|---|{}",
        columns.join(" | "),
        "---:|".repeat(columns.len())
    );
}

/// Prints one row.
pub fn row(name: &str, cells: impl IntoIterator<Item = String>) {
    println!(
        "| {name} | {} |",
        cells.into_iter().collect::<Vec<_>>().join(" | ")
    );
}

/// A time, and its speed as a multiple of the map's.
pub fn beside_map(time: f64, map: f64) -> String {
    format!("{time:.1} ({:.2}×)", map / time)
}

/// Each contender's least time over `rounds`. They take turns, so that a noisy moment hits them alike.
pub fn best_of<const N: usize>(
    rounds: usize,
    mut contenders: [&mut dyn FnMut() -> f64; N],
) -> [f64; N] {
    let mut best = [f64::INFINITY; N];
    for _ in 0..rounds {
        for (best, contender) in best.iter_mut().zip(&mut contenders) {
            *best = best.min(contender());
        }
    }
    best
}
