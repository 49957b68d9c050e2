use std::io::{BufWriter, Write};

use super::content::attribute_names;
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

    /// What this export cannot keep of the attributes of `graph`, in sentences for the user. No format leaves them
    /// out, but RDF has no place for them on a triple.
    ///
    /// # Errors
    /// The store fails.
    pub fn notes<S: Store>(&self, graph: &Graph<S>) -> Result<Vec<String>> {
        let is_rdf = matches!(self.format, Format::NTriples | Format::Turtle);
        let is_reified = is_rdf && !attribute_names(graph.store())?.is_empty();
        Ok(Vec::from_iter(
            is_reified.then(|| rdf::REIFICATION_NOTE.to_owned()),
        ))
    }
}

impl<S: Store> Graph<S> {
    /// Writes the graph as UTF-8, list by list, by source and then link in the order those nodes were made.
    /// `output` needs no buffer of its own. [`Export::notes`] tells if the format changes the shape of attributes.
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
