//! Draws `docs/performance.svg` from this benchmark's tables, as they stand in `docs/performance.md`.

use std::fmt::Write;
use std::fs;

const DOCS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs");
const SERIES: [(&str, &str); 3] = [
    ("unpacked", "#1f6fb4"),
    ("packed", "#e0851f"),
    ("petgraph", "#999999"),
];
const LEFT: f64 = 190.0;
const WIDTH: f64 = 480.0;
const BAR: f64 = 11.0;

/// Each row that has a multiple of the map's speed for all three series.
fn rows(page: &str) -> Vec<(String, [f64; 3])> {
    let (mut table, mut has_all_series, mut rows) = ("", false, Vec::new());
    for line in page.lines().filter(|line| line.starts_with('|')) {
        let cells: Vec<&str> = line.split('|').skip(1).map(str::trim).collect();
        if cells.get(1) == Some(&"map") {
            table = cells[0].split([' ', ',']).next().unwrap_or_default();
            has_all_series = SERIES.iter().all(|(name, _)| cells.contains(name));
        }
        let multiples = cells
            .iter()
            .skip(2)
            .filter_map(|cell| cell.split_once('(')?.1.strip_suffix("×)")?.parse().ok());
        if has_all_series && let Ok(multiples) = multiples.collect::<Vec<f64>>().try_into() {
            rows.push((
                format!(
                    "{table}: {}",
                    cells[0].split(" of ").next().unwrap_or_default()
                ),
                multiples,
            ));
        }
    }
    rows
}

fn draw(rows: &[(String, [f64; 3])]) -> Result<String, std::fmt::Error> {
    let unit = WIDTH
        / rows
            .iter()
            .flat_map(|(_, multiples)| *multiples)
            .fold(1.0, f64::max);
    let top_of = |row: usize| 62.0 + row as f64 * 4.0 * BAR;
    let (bottom, mut svg) = (top_of(rows.len()), String::new());
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 {}" font-family="sans-serif" font-size="13">"#,
        bottom + 20.0
    )?;
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(
        svg,
        r#"<text x="{LEFT}" y="22" font-weight="bold">Speed as a multiple of the hand-written map's</text>"#
    )?;
    for ((name, colour), x) in SERIES.iter().zip([LEFT, LEFT + 100.0, LEFT + 185.0]) {
        writeln!(
            svg,
            r#"<rect x="{x}" y="35" width="{BAR}" height="{BAR}" fill="{colour}"/><text x="{}" y="45">{name}</text>"#,
            x + 16.0
        )?;
    }
    let map = LEFT + unit;
    writeln!(
        svg,
        r#"<path d="M{map:.1} 56V{bottom}" stroke="black" stroke-dasharray="3"/>"#
    )?;
    writeln!(
        svg,
        r#"<text x="{map:.1}" y="{}" text-anchor="middle">map</text>"#,
        bottom + 13.0
    )?;
    for (row, (name, multiples)) in rows.iter().enumerate() {
        writeln!(
            svg,
            r#"<text x="{}" y="{}" text-anchor="end">{name}</text>"#,
            LEFT - 8.0,
            top_of(row) + 2.0 * BAR
        )?;
        for (series, (multiple, (_, colour))) in multiples.iter().zip(SERIES).enumerate() {
            let (y, length) = (top_of(row) + series as f64 * BAR, multiple * unit);
            writeln!(
                svg,
                r#"<rect x="{LEFT}" y="{y}" width="{length:.1}" height="{}" fill="{colour}"/>"#,
                BAR - 1.0
            )?;
            writeln!(
                svg,
                r#"<text x="{:.1}" y="{}" font-size="10">{multiple:.2}</text>"#,
                LEFT + length + 4.0,
                y + BAR - 2.0
            )?;
        }
    }
    Ok(svg + "</svg>\n")
}

pub fn from_docs() {
    let rows = rows(
        &fs::read_to_string(format!("{DOCS}/performance.md")).expect("the page is in the checkout"),
    );
    assert!(
        !rows.is_empty(),
        "the page has no table of this benchmark's"
    );
    fs::write(
        format!("{DOCS}/performance.svg"),
        draw(&rows).expect("a string takes any write"),
    )
    .expect("docs is writable");
}
