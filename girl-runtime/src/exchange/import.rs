//! What an import can be told, and what it tells back.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use girl_text::Encoding;

use super::error::excerpt;
use super::{Error, Format, Result, rdf, table};
use crate::{Graph, Store};

/// How to read a file. What is not set is found from the file, and where that is ambiguous the error names the
/// option. [`base`](Self::base) is for RDF, [`encoding`](Self::encoding) for all formats, and the rest for tables.
#[derive(Clone, Debug)]
#[must_use]
pub struct Import {
    pub(super) format: Format,
    pub(super) encoding: Option<String>,
    pub(super) base: Option<String>,
    pub(super) columns: Vec<String>,
    pub(super) link: Option<String>,
    pub(super) sink: Option<Sink>,
    pub(super) decimal: Option<Decimal>,
    pub(super) header: Option<bool>,
    pub(super) delimiter: Option<char>,
    pub(super) quotes: bool,
    pub(super) skip: u64,
    pub(super) skip_empty: bool,
}

/// What the cells of a table's sink column are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sink {
    /// Names of nodes.
    Node,
    /// Numbers where they look like numbers, and else texts.
    Data,
    /// Texts.
    Text,
}

/// The mark before a number's fraction. The other of the two may then group its thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// What an import did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Imported {
    /// How many triples it added.
    pub triples: u64,
    /// What it passed over or assumed, in sentences for the user.
    pub notes: Vec<String>,
}

impl Import {
    /// Reads `format`, and finds out the rest.
    pub fn new(format: Format) -> Self {
        Self {
            format,
            encoding: None,
            base: None,
            columns: Vec::new(),
            link: None,
            sink: None,
            decimal: None,
            header: None,
            delimiter: None,
            quotes: true,
            skip: 0,
            skip_empty: false,
        }
    }

    /// The encoding of a file that has no byte-order mark, by a label such as `windows-1251` or `shift_jis`.
    pub fn encoding(mut self, label: impl Into<String>) -> Self {
        self.encoding = Some(label.into());
        self
    }

    /// The IRI under which IRIs become plain names, and against which Turtle's relative ones resolve.
    pub fn base(mut self, iri: impl Into<String>) -> Self {
        self.base = Some(iri.into());
        self
    }

    /// The source, link and sink columns, or with [`link`](Self::link) the source and sink.
    /// Each is a name from the header, in any letter case, or a number from 1.
    pub fn columns(mut self, columns: impl IntoIterator<Item = impl ToString>) -> Self {
        self.columns = columns.into_iter().map(|it| it.to_string()).collect();
        self
    }

    /// One link for every row, for a table that has no link column.
    pub fn link(mut self, name: impl Into<String>) -> Self {
        self.link = Some(name.into());
        self
    }

    /// What the sink's cells are. Unless this is set, they name nodes.
    pub fn sink(mut self, sink: Sink) -> Self {
        self.sink = Some(sink);
        self
    }

    /// How numbers are written, for [`Sink::Data`].
    pub fn decimal(mut self, mark: Decimal) -> Self {
        self.decimal = Some(mark);
        self
    }

    /// Whether the table has a header.
    pub fn header(mut self, present: bool) -> Self {
        self.header = Some(present);
        self
    }

    /// The ASCII character between cells. A blank stands for any run of blanks and tabs.
    pub fn delimiter(mut self, delimiter: char) -> Self {
        self.delimiter = Some(delimiter);
        self
    }

    /// Takes `"` as a character like any other.
    pub fn no_quotes(mut self) -> Self {
        self.quotes = false;
        self
    }

    /// Passes over this many lines at the top.
    pub fn skip(mut self, lines: u64) -> Self {
        self.skip = lines;
        self
    }

    /// Passes over rows whose source, link or sink is empty. Otherwise such a row is an error.
    pub fn skip_empty(mut self) -> Self {
        self.skip_empty = true;
        self
    }

    /// Adds the triples to `graph`, on any store, as they are read.
    ///
    /// # Errors
    /// As [`Graph::import`], but triples from before the error may stay: this is for a graph that is then dropped or
    /// rolled back.
    pub fn stream_into<S: Store>(
        &self,
        graph: &mut Graph<S>,
        mut input: impl Read,
    ) -> Result<Imported> {
        let encoding = self.encoding.as_deref().map(|label| {
            let unknown = || Error::new(format!("--encoding {} is not known", excerpt(label)));
            Encoding::named(label).ok_or_else(unknown)
        });
        let mut text = girl_text::Reader::new(&mut input as &mut dyn Read, encoding.transpose()?);
        let store = graph.store_mut();
        let mut imported = match self.format {
            Format::Csv | Format::Tsv => table::import(store, &mut text, self)?,
            Format::NTriples | Format::Turtle => rdf::import(store, &mut text, self)?,
            Format::Dot => return Err(Error::new("DOT can be exported, but not imported")),
            Format::Girl => {
                return Err(Error::new(
                    "a script is not imported but run: use `girl run`",
                ));
            }
        };
        if self.encoding.is_none() && text.encoding() == Some(Encoding::WINDOWS_1252) {
            imported
                .notes
                .push("read as Windows-1252; --encoding names another code page".into());
        }
        Ok(imported)
    }
}

impl Graph {
    /// Adds the triples of `input`, which is read as a stream. It is one [transaction](Self::transaction), so an error
    /// changes nothing.
    ///
    /// # Errors
    /// The input cannot be read, is malformed or ambiguous, or does not fit the graph's size.
    pub fn import(&mut self, input: impl Read, options: &Import) -> Result<Imported> {
        self.atomically(|graph| options.stream_into(graph, input))
    }

    /// As [`import`](Self::import), from a file that errors then name.
    pub fn import_file(&mut self, path: impl AsRef<Path>, options: &Import) -> Result<Imported> {
        let file = File::open(&path).map_err(Error::from);
        file.and_then(|file| self.import(file, options))
            .map_err(|error| error.in_file(path))
    }
}
