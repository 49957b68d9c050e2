//! Rows to triples.

use std::io::{BufReader, Read};

use ahash::AHashMap;

use super::own::{AttributeColumns, Spelt};
use super::rows::{Row, Rows};
use super::shape::{self, Shape};
use super::{numbers, own};
use crate::Store;
use crate::exchange::error::excerpt;
use crate::exchange::{Error, Import, Imported, Result, Sink};
use crate::graph::batch::{Batch, Promised};

pub(in crate::exchange) fn import(
    store: &mut impl Store,
    text: &mut dyn Read,
    options: &Import,
) -> Result<Imported> {
    let (mut imported, mut start) = (Imported::default(), Vec::new());
    let Some(shape) = shape::find(text, &mut start, options, &mut imported.notes)? else {
        return Ok(imported);
    };
    let text = BufReader::with_capacity(1 << 16, start.as_slice().chain(text));
    let (mut rows, mut row) = (
        Rows::new(text, shape.delimiter, options.quotes),
        Row::default(),
    );
    rows.skip_to(shape.first_line)?;
    let attributes = match shape
        .header
        .as_ref()
        .filter(|it| own::columns(it).is_some())
    {
        Some(header) => {
            own::attribute_columns(header, shape.kind_column.is_some(), &mut imported.notes)?
        }
        None => Vec::new(),
    };
    let mut loader = Loader {
        batch: Batch::new(store, false),
        options,
        shape: &shape,
        attributes: &attributes,
        has_only_names: shape.kind_column.is_none()
            && matches!(options.sink, None | Some(Sink::Node)),
        nameless: AHashMap::new(),
        has_numbers: false,
        first_text: None,
    };
    let (mut headers, mut incomplete) = (0_u64, 0_u64);
    while rows.next(&mut row)? {
        if shape
            .header
            .as_ref()
            .is_some_and(|header| header.cell(0) == row.cell(0) && header.cells().eq(row.cells()))
        {
            headers += 1;
        } else if !loader.add(&row).map_err(|error| error.at(row.line))? {
            incomplete += 1;
        }
    }
    imported.triples = loader.batch.flush()?;
    for (count, what) in [
        (headers.saturating_sub(1), "repeats of the header"),
        (incomplete, "rows with an empty cell"),
    ] {
        imported
            .notes
            .extend((count > 0).then(|| format!("{what} passed over: {count}")));
    }
    if let Some(line) = loader.first_text.filter(|_| loader.has_numbers) {
        imported.notes.push(format!(
            "the sinks are both numbers and texts; the first text is on line {line}"
        ));
    }
    Ok(imported)
}

struct Loader<'a, S: Store> {
    batch: Batch<'a, S>,
    options: &'a Import,
    shape: &'a Shape,
    attributes: &'a [AttributeColumns<'a>],
    /// Whether every cell that is read is a node's name, as in most tables.
    has_only_names: bool,
    /// An exported table's `$7` means something only within its file.
    nameless: AHashMap<u32, Promised>,
    has_numbers: bool,
    /// The line of the first sink that is a text.
    first_text: Option<u64>,
}

impl<S: Store> Loader<'_, S> {
    /// Says whether the row gave a triple.
    fn add(&mut self, row: &Row) -> Result<bool> {
        let Shape { columns, width, .. } = self.shape;
        if row.len() > *width && row.width() > *width {
            return Err(Error::new(format!(
                "the row has {} cells, and the table {width}; put a cell that holds {:?} in double quotes",
                row.width(),
                char::from(self.shape.delimiter)
            )));
        }
        if let Some(&column) = columns.iter().find(|&&column| row.is_empty_at(column)) {
            return if self.options.skip_empty {
                Ok(false)
            } else {
                Err(self.empty_cell(row, column))
            };
        }
        if self.has_only_names {
            let link = (self.options.link.as_deref()).unwrap_or_else(|| row.cell(columns[1]));
            let sink = row.cell(columns[columns.len() - 1]);
            self.batch.add_names([row.cell(columns[0]), link, sink])?;
            return Ok(true);
        }
        let source = self.node(row, columns[0])?;
        let link = match &self.options.link {
            Some(name) => self.batch.name(name)?,
            None => self.node(row, columns[1])?,
        };
        let sink = self.sink(row, columns[columns.len() - 1])?;
        if self.attributes.is_empty() {
            self.batch.add([source, link, sink])?;
        } else {
            let attributes = self.attributes_of(row)?;
            self.batch.add_with([source, link, sink], &attributes)?;
        }
        Ok(true)
    }

    fn attributes_of(&mut self, row: &Row) -> Result<Vec<[Promised; 2]>> {
        let mut attributes = Vec::new();
        for columns in self
            .attributes
            .iter()
            .filter(|it| !row.is_empty_at(it.value))
        {
            let (name, kind) = (self.own_node(&columns.name)?, row.cell(columns.kind));
            let Some(value) = self.own_value(row, columns.value, kind)? else {
                return Err(Error::new(format!(
                    "the kind in column {} is {}, and must be node, number or text",
                    self.column_name(columns.kind),
                    excerpt(kind)
                )));
            };
            attributes.push([name, value]);
        }
        Ok(attributes)
    }

    fn column_name(&self, column: usize) -> String {
        let name = self.shape.header.as_ref().map(|header| header.cell(column));
        name.map_or((column + 1).to_string(), excerpt)
    }

    fn empty_cell(&self, row: &Row, column: usize) -> Error {
        let name = self.column_name(column);
        let is_first = row.line == self.shape.first_line;
        let title = if is_first {
            "if this is a title, --skip passes over lines at the top, and "
        } else {
            ""
        };
        Error::new(format!(
            "column {name} is empty; {title}--skip-empty passes over such rows"
        ))
    }

    fn node(&mut self, row: &Row, column: usize) -> Result<Promised> {
        match self.shape.kind_column {
            None => Ok(self.batch.name(row.cell(column))?),
            Some(_) => self.own_node(&Spelt::at(row, column, 0)),
        }
    }

    fn own_node(&mut self, node: &Spelt<'_>) -> Result<Promised> {
        let number = match node {
            Spelt::Named(name) => return Ok(self.batch.name(name)?),
            Spelt::Nameless(number) => *number,
        };
        if let Some(&node) = self.nameless.get(&number) {
            return Ok(node);
        }
        Ok(*self
            .nameless
            .entry(number)
            .or_insert(self.batch.nameless()?))
    }

    fn sink(&mut self, row: &Row, column: usize) -> Result<Promised> {
        if let Some(kind) = self.shape.kind_column {
            let kind = row.cell(kind);
            return self.own_value(row, column, kind)?.ok_or_else(|| {
                Error::new(format!(
                    "the sink's kind is {}, and must be node, number or text; --sink sets one kind for all rows",
                    excerpt(kind)
                ))
            });
        }
        let cell = row.cell(column);
        // Semicolons part the cells where a comma is the decimal mark, and there `1.234` is over a thousand.
        let point_is_doubtful = self.shape.delimiter == b';';
        let number = match self.options.sink.unwrap_or(Sink::Node) {
            Sink::Node => return self.node(row, column),
            Sink::Data => numbers::number(cell.trim(), self.options.decimal, point_is_doubtful)?,
            Sink::Text => None,
        };
        if let Some(number) = number {
            self.has_numbers = true;
            return Ok(number.into());
        }
        self.first_text.get_or_insert(row.line);
        Ok(self.batch.text(cell)?)
    }

    /// Gives `None` if `kind` is not one.
    fn own_value(&mut self, row: &Row, column: usize, kind: &str) -> Result<Option<Promised>> {
        match kind.to_ascii_lowercase().as_str() {
            own::NODE => self.node(row, column),
            own::TEXT => Ok(self.batch.text(&own::unguarded(row, column))?),
            own::NUMBER => {
                let cell = own::unguarded(row, column);
                let infinite = cell
                    .parse::<f64>()
                    .ok()
                    .filter(|number| number.is_infinite());
                let number = match infinite {
                    Some(number) => Some(number.try_into()?),
                    None => numbers::number(&cell, self.options.decimal, false)?,
                };
                number
                    .map(Promised::Known)
                    .ok_or_else(|| Error::new(format!("{} is no number", excerpt(&cell))))
            }
            _ => return Ok(None),
        }
        .map(Some)
    }
}
