//! Triples into a store, each once.

use std::io::Read;

use ahash::AHashMap;
use oxrdf::{BlankNodeRef, NamedOrBlankNodeRef, TermRef, TripleRef};

use super::terms::{self, Base};
use super::{ntriples, turtle};
use crate::exchange::content::Content;
use crate::exchange::{Error, Format, Import, Imported, Result};
use crate::graph::batch::{Batch, Promised};
use crate::{Store, Value};

pub(in crate::exchange) fn import(
    store: &mut impl Store,
    text: &mut dyn Read,
    options: &Import,
) -> Result<Imported> {
    let base = Base::new(options.base.as_deref())?;
    let mut loader = Loader {
        batch: Batch::new(store, true),
        base,
        blanks: AHashMap::new(),
    };
    let (mut imported, mut read) = (Imported::default(), 0_u64);
    let add = |triple: TripleRef<'_>| {
        read += 1;
        loader.add(triple)
    };
    match options.format {
        Format::Turtle => turtle::each_triple(text, base, add)?,
        _ => ntriples::each_triple(text, add)?,
    }
    imported.triples = loader.batch.flush()?;
    let repeats = read - imported.triples;
    if repeats > 0 {
        imported
            .notes
            .push(format!("triples that the graph had already: {repeats}"));
    }
    Ok(imported)
}

struct Loader<'a, S: Store> {
    batch: Batch<'a, S>,
    base: Base<'a>,
    /// A blank node's label means something only within its file.
    blanks: AHashMap<Box<str>, Promised>,
}

impl<S: Store> Loader<'_, S> {
    fn add(&mut self, triple: TripleRef<'_>) -> Result<()> {
        let source = match triple.subject {
            NamedOrBlankNodeRef::NamedNode(iri) => self.named(iri.as_str())?,
            NamedOrBlankNodeRef::BlankNode(label) => self.blank(label)?,
        };
        let link = self.named(triple.predicate.as_str())?;
        let sink = match triple.object {
            TermRef::NamedNode(iri) => self.named(iri.as_str())?,
            TermRef::BlankNode(label) => self.blank(label)?,
            TermRef::Literal(literal) => match terms::content(literal) {
                Content::Text(text) => self.batch.text(&text)?,
                Content::Int(number) => number.into(),
                Content::Float(number) => Value::try_from(number)?.into(),
                Content::Named(name) => self.batch.name(&name)?,
                Content::Nameless(_) => unreachable!("every literal has a spelling"),
            },
            // Another crate in the build may turn on oxrdf's RDF 1.2.
            #[allow(unreachable_patterns)]
            _ => return Err(Error::new("RDF 1.2's triple terms cannot be imported")),
        };
        Ok(self.batch.add([source, link, sink])?)
    }

    fn named(&mut self, iri: &str) -> Result<Promised> {
        Ok(self.batch.name(&self.base.name(iri))?)
    }

    fn blank(&mut self, label: BlankNodeRef<'_>) -> Result<Promised> {
        if let Some(&node) = self.blanks.get(label.as_str()) {
            return Ok(node);
        }
        let node = self.batch.nameless()?;
        self.blanks.insert(label.as_str().into(), node);
        Ok(node)
    }
}
