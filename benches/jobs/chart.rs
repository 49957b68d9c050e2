//! Draws `docs/performance.svg` from this benchmark's tables, as they stand in `docs/performance.md`.

use std::fmt::Write;
use std::fs;

const DOCS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs");
const SERIES: [(&str, &str); 4] = [
    ("unpacked", "#1f6fb4"),
    ("packed", "#e0851f"),
    ("view", "#3a9a5c"),
    ("petgraph", "#999999"),
];
const LEFT: f64 = 190.0;
const WIDTH: f64 = 480.0;
const BAR: f64 = 11.0;

/// The tables that are drawn, by the first word of their headings.
const TABLES: [&str; 2] = ["skewed,", "joins,"];

/// A job, and its speed in each series that has one, as a multiple of the hand-written code's.
type Row = (String, [Option<f64>; SERIES.len()]);

fn rows(page: &str) -> Vec<Row> {
    let cells = |line| Vec::from_iter(str::split(line, '|').skip(1).map(str::trim));
    let mut rows = Vec::new();
    for table in page.split("\n\n") {
        let mut lines = table.lines().map(cells);
        let is_drawn = |head: &Vec<&str>| {
            (head.first()).is_some_and(|title| TABLES.iter().any(|it| title.starts_with(it)))
        };
        let Some(head) = lines.next().filter(is_drawn) else {
            continue;
        };
        for row in lines {
            let multiples = SERIES.map(|(name, _)| {
                let cell = row[head.iter().position(|&it| it == name)?];
                cell.split_once('(')?.1.strip_suffix("×)")?.parse().ok()
            });
            if multiples.iter().any(Option::is_some) {
                rows.push((row[0].replace('`', ""), multiples));
            }
        }
    }
    rows
}

fn draw(rows: &[Row]) -> Result<String, std::fmt::Error> {
    let unit = WIDTH
        / rows
            .iter()
            .flat_map(|(_, multiples)| multiples.iter().flatten().copied())
            .fold(1.0, f64::max);
    let top_of = |row: usize| 62.0 + row as f64 * 5.0 * BAR;
    let (bottom, mut svg) = (top_of(rows.len()), String::new());
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 {}" font-family="sans-serif" font-size="13">"#,
        bottom + 20.0
    )?;
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(
        svg,
        r#"<text x="{LEFT}" y="22" font-weight="bold">Speed as a multiple of hand-written adjacency lists'</text>"#
    )?;
    for ((name, colour), x) in SERIES
        .iter()
        .zip([LEFT, LEFT + 100.0, LEFT + 185.0, LEFT + 255.0])
    {
        writeln!(
            svg,
            r#"<rect x="{x}" y="35" width="{BAR}" height="{BAR}" fill="{colour}"/><text x="{}" y="45">{name}</text>"#,
            x + 16.0
        )?;
    }
    let peer = LEFT + unit;
    writeln!(
        svg,
        r#"<path d="M{peer:.1} 56V{bottom}" stroke="black" stroke-dasharray="3"/>"#
    )?;
    writeln!(
        svg,
        r#"<text x="{peer:.1}" y="{}" text-anchor="middle">by hand</text>"#,
        bottom + 13.0
    )?;
    for (row, (name, multiples)) in rows.iter().enumerate() {
        writeln!(
            svg,
            r#"<text x="{}" y="{}" text-anchor="end">{name}</text>"#,
            LEFT - 8.0,
            top_of(row) + 1.5 * BAR
        )?;
        for (series, (multiple, (_, colour))) in multiples.iter().zip(SERIES).enumerate() {
            let Some(multiple) = multiple else { continue };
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
