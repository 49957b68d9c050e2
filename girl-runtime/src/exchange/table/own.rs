//! The table that the export writes, and that the import knows by its header.
//!
//! A fourth column gives the sink's kind, `$7` is a nameless node, and an apostrophe guards a cell that a
//! spreadsheet would run or the import would trim or misread. Each name of an attribute adds two columns: `with:km`
//! for its values, and `kind:km` for their kinds.

use std::borrow::Cow;
use std::io::{self, Write};

use ahash::AHashMap;

use super::rows::Row;
use crate::Store;
use crate::exchange::content::{Content, attribute_names};
use crate::exchange::error::excerpt;
use crate::exchange::{Error, Result};
use crate::graph::copy::each_list_of_edges;

const HEADER: [&str; 4] = ["source", "link", "sink", "sink_kind"];
const VALUES: &str = "with:";
const KINDS: &str = "kind:";

pub(super) const NODE: &str = "node";
pub(super) const NUMBER: &str = "number";
pub(super) const TEXT: &str = "text";

const GUARD: char = '\'';
const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
/// A spreadsheet that expects another delimiter than the file has starts a new cell after these, quoted or not.
const CELL_BREAKS: [char; 5] = [',', ';', '\t', '\r', '\n'];

/// Where the header has the source, link, sink and kind. Whoever edits the table may move them, or add others.
pub(super) fn columns(header: &Row) -> Option<[usize; 4]> {
    let [source, link, sink, kind] = HEADER.map(|name| {
        header
            .cells()
            .position(|cell| cell.trim().eq_ignore_ascii_case(name))
    });
    Some([source?, link?, sink?, kind?])
}

/// A cell that stands for a node.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Spelt<'a> {
    Named(Cow<'a, str>),
    /// The number means something only within its file.
    Nameless(u32),
}

impl<'a> Spelt<'a> {
    /// The node in a cell, after the first `skipped` bytes.
    #[inline]
    pub fn at(row: &'a Row, column: usize, skipped: usize) -> Self {
        let digits = row.cell(column)[skipped..].strip_prefix('$');
        match digits.and_then(|digits| digits.parse().ok()) {
            Some(number) => Self::Nameless(number),
            None => Self::Named(unguarded_after(row, column, skipped)),
        }
    }
}

/// The two columns of one attribute.
pub(super) struct AttributeColumns<'a> {
    pub name: Spelt<'a>,
    pub value: usize,
    pub kind: usize,
}

/// The attributes that a header has. Their columns can be read only in a table whose cells `have_kinds`, and a note
/// names each that is passed over.
pub(super) fn attribute_columns<'a>(
    header: &'a Row,
    have_kinds: bool,
    notes: &mut Vec<String>,
) -> Result<Vec<AttributeColumns<'a>>> {
    let under = |prefix: &'static str| {
        let has_prefix = move |&column: &usize| {
            let start = header.cell(column).get(..prefix.len());
            start.is_some_and(|it| it.eq_ignore_ascii_case(prefix))
        };
        (0..header.width())
            .filter(has_prefix)
            .map(move |column| (Spelt::at(header, column, prefix.len()), column))
    };
    let by_name = |prefix| {
        let mut columns = AHashMap::new();
        for (name, column) in under(prefix).filter(|_| have_kinds) {
            if let Some(first) = columns.insert(name, column) {
                let (one, other, name) = (first + 1, column + 1, excerpt(header.cell(column)));
                let message = format!("columns {one} and {other} are both called {name}");
                return Err(Error::new(message).at(header.line));
            }
        }
        Ok(columns)
    };
    let (_, kinds, mut found) = (by_name(VALUES)?, by_name(KINDS)?, Vec::new());
    for (name, value) in under(VALUES) {
        match kinds.get(&name) {
            Some(&kind) => found.push(AttributeColumns { name, value, kind }),
            None => notes.push(format!(
                "column {} was not read as an attribute, which needs its `{KINDS}` column, and sinks that have their kinds from `sink_kind`",
                excerpt(header.cell(value))
            )),
        }
    }
    Ok(found)
}

pub(in crate::exchange) fn export(
    store: &impl Store,
    out: &mut impl Write,
    delimiter: u8,
) -> Result<()> {
    let mut table = csv::WriterBuilder::new()
        .delimiter(delimiter)
        .from_writer(out);
    let names = Vec::from_iter(attribute_names(store)?);
    let mut header = Vec::from(HEADER.map(String::from));
    for &name in &names {
        let (name, _) = cell(Content::of(store, name)?);
        header.extend([VALUES, KINDS].map(|prefix| format!("{prefix}{name}")));
    }
    table.write_record(header).map_err(write_error)?;
    let mut values = vec![(Cow::from(""), ""); names.len()];
    each_list_of_edges(store, |key, edges| {
        let (source, _) = cell(Content::of(store, key.source)?);
        let (link, _) = cell(Content::of(store, key.link)?);
        edges.iter().try_for_each(|(sink, attributes)| {
            let (sink, kind) = cell(Content::of(store, sink)?);
            values.fill(("".into(), ""));
            for &(name, value) in attributes {
                let column = names.binary_search(&name).map_err(|_| {
                    Error::new(
                        "another client added an attribute that the header lacks; export again",
                    )
                })?;
                values[column] = cell(Content::of(store, value)?);
            }
            let more = values.iter().flat_map(|(value, kind)| [&**value, *kind]);
            let cells = [&*source, &*link, &*sink, kind].into_iter().chain(more);
            table.write_record(cells).map_err(write_error)
        })
    })?;
    Ok(table.flush()?)
}

fn write_error(error: csv::Error) -> Error {
    match error.into_kind() {
        csv::ErrorKind::Io(error) => error.into(),
        other => io::Error::other(format!("{other:?}")).into(),
    }
}

fn cell(content: Content<'_>) -> (Cow<'_, str>, &'static str) {
    match content {
        Content::Named(name) => (guarded(name), NODE),
        Content::Nameless(node) => (format!("${}", node.number()).into(), NODE),
        Content::Int(number) => (number.to_string().into(), NUMBER),
        Content::Float(number) if number.is_infinite() => {
            (guarded(number.to_string().into()), NUMBER)
        }
        Content::Float(number) => (format!("{number:?}").into(), NUMBER),
        Content::Text(text) => (guarded(text), TEXT),
    }
}

fn guarded(words: Cow<'_, str>) -> Cow<'_, str> {
    let is_live = |piece: &str| {
        piece.starts_with(GUARD)
            || piece
                .trim_start_matches([' ', '"'])
                .starts_with(FORMULA_STARTS)
    };
    let guards_start =
        is_live(&words) || words.is_empty() || words.starts_with('$') || words.trim() != words;
    if !guards_start && !words.contains(CELL_BREAKS) {
        return words;
    }
    let mut out = String::from_iter(guards_start.then_some(GUARD));
    for (number, piece) in words.split_inclusive(CELL_BREAKS).enumerate() {
        out.extend((number > 0 && is_live(piece)).then_some(GUARD));
        out.push_str(piece);
    }
    out.into()
}

/// What [`guarded`] was given. A guarded cell owns the blanks at its end.
pub(super) fn unguarded(row: &Row, column: usize) -> Cow<'_, str> {
    unguarded_after(row, column, 0)
}

fn unguarded_after(row: &Row, column: usize, skipped: usize) -> Cow<'_, str> {
    let cell = &row.cell(column)[skipped..];
    if !cell.contains(GUARD) {
        return cell.into();
    }
    let cell = if cell.starts_with(GUARD) {
        &row.untrimmed(column).trim_start()[skipped..]
    } else {
        cell
    };
    cell.split_inclusive(CELL_BREAKS)
        .map(|piece| piece.strip_prefix(GUARD).unwrap_or(piece))
        .collect()
}
