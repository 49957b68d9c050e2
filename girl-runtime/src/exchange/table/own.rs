//! The table that the export writes, and that the import knows by its header.
//!
//! A fourth column gives the sink's kind, `$7` is a nameless node, and an apostrophe guards a cell that a
//! spreadsheet would run or the import would trim or misread.

use std::borrow::Cow;
use std::io::{self, Write};

use super::rows::Row;
use crate::Store;
use crate::exchange::content::Content;
use crate::exchange::{Error, Result};

const HEADER: [&str; 4] = ["source", "link", "sink", "sink_kind"];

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

pub(in crate::exchange) fn export(
    store: &impl Store,
    out: &mut impl Write,
    delimiter: u8,
) -> Result<()> {
    let mut table = csv::WriterBuilder::new()
        .delimiter(delimiter)
        .from_writer(out);
    table.write_record(HEADER).map_err(write_error)?;
    store.each_list(|key, items| {
        let (source, _) = cell(Content::of(store, key.source)?);
        let (link, _) = cell(Content::of(store, key.link)?);
        items.iter().try_for_each(|&item| {
            let (sink, kind) = cell(Content::of(store, item)?);
            table
                .write_record([&*source, &*link, &*sink, kind])
                .map_err(write_error)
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
    let cell = row.cell(column);
    if !cell.contains(GUARD) {
        return cell.into();
    }
    let cell = if cell.starts_with(GUARD) {
        row.untrimmed(column)
    } else {
        cell
    };
    cell.split_inclusive(CELL_BREAKS)
        .map(|piece| piece.strip_prefix(GUARD).unwrap_or(piece))
        .collect()
}
