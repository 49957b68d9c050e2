use std::io::{BufWriter, Write};

use super::{Format, Result, dot, rdf, script, table};
use crate::{Graph, Store};

/// How to write a graph.
#[derive(Clone, Debug)]
#[must_use]
pub struct Export {
    format: Format,
    base: Option<String>,
}

impl Export {
    /// Writes `format`.
    pub fn new(format: Format) -> Self {
        Self { format, base: None }
    }

    /// For RDF, the IRI that goes before names that are no IRIs. Unless this is set, it is `girl:/`.
    pub fn base(mut self, iri: impl Into<String>) -> Self {
        self.base = Some(iri.into());
        self
    }
}

impl<S: Store> Graph<S> {
    /// Writes the graph as UTF-8, list by list, by source and then link in the order those nodes were made.
    /// `output` needs no buffer of its own.
    ///
    /// # Errors
    /// The output or the store fails, or the base is no IRI or would make two nodes one.
    pub fn export(&self, mut output: impl Write, options: &Export) -> Result<()> {
        let mut out = BufWriter::with_capacity(1 << 16, &mut output as &mut dyn Write);
        let (store, base) = (self.store(), options.base.as_deref());
        match options.format {
            Format::Csv => table::export(store, &mut out, b',')?,
            Format::Tsv => table::export(store, &mut out, b'\t')?,
            Format::NTriples => rdf::export_ntriples(store, &mut out, base)?,
            Format::Turtle => rdf::export_turtle(store, &mut out, base)?,
            Format::Dot => dot::export(store, &mut out)?,
            Format::Girl => script::export(store, &mut out)?,
        }
        Ok(out.flush()?)
    }
}
