//! Triples into a store, each once.

use std::io::Read;

use ahash::{AHashMap, AHashSet};
use oxrdf::{BlankNode, NamedOrBlankNode, Term, Triple};

use super::parse::Triples;
use super::terms::{self, Base};
use crate::exchange::content::Content;
use crate::exchange::{Error, Import, Imported, Result};
use crate::{Index, Key, Node, Store, Value};

/// Up to this length a list is searched for a repeat. A longer one gets a set, or a hub would take quadratic time.
const SEARCHED_ITEMS: usize = 64;

pub(in crate::exchange) fn import(
    store: &mut impl Store,
    text: &mut dyn Read,
    options: &Import,
) -> Result<Imported> {
    let base = Base::new(options.base.as_deref())?;
    let mut triples = Triples::new(text, options.format, base)?;
    let mut loader = Loader {
        store,
        base,
        blanks: AHashMap::new(),
        long_lists: AHashMap::new(),
    };
    let (mut imported, mut repeats) = (Imported::default(), 0_u64);
    while let Some(triple) = triples.next()? {
        if loader
            .add(triple)
            .map_err(|error| error.at(triples.line()))?
        {
            imported.triples += 1;
        } else {
            repeats += 1;
        }
    }
    if repeats > 0 {
        imported
            .notes
            .push(format!("triples that the graph had already: {repeats}"));
    }
    Ok(imported)
}

struct Loader<'a, S> {
    store: &'a mut S,
    base: Base<'a>,
    /// A blank node's label means something only within its file.
    blanks: AHashMap<BlankNode, Node>,
    long_lists: AHashMap<Key, AHashSet<Value>>,
}

impl<S: Store> Loader<'_, S> {
    /// Says whether the triple is new.
    fn add(&mut self, triple: Triple) -> Result<bool> {
        let source = match triple.subject {
            NamedOrBlankNode::NamedNode(iri) => self.named(iri.as_str())?,
            NamedOrBlankNode::BlankNode(label) => self.blank(label)?,
        };
        let key = Key::new(source, self.named(triple.predicate.as_str())?);
        let sink = match triple.object {
            Term::NamedNode(iri) => self.named(iri.as_str())?.into(),
            Term::BlankNode(label) => self.blank(label)?.into(),
            Term::Literal(literal) => match terms::content(literal.as_ref()) {
                Content::Text(text) => self.store.intern(&text)?,
                Content::Int(number) => number.into(),
                Content::Float(number) => number.try_into()?,
                Content::Named(name) => self.store.define(&name)?.into(),
                Content::Nameless(_) => unreachable!("every literal has a spelling"),
            },
            // Another crate in the build may turn on oxrdf's RDF 1.2.
            #[allow(unreachable_patterns)]
            _ => return Err(Error::new("RDF 1.2's triple terms cannot be imported")),
        };
        let is_new = self.is_new(key, sink)?;
        if is_new {
            self.store.append(key, sink)?;
        }
        Ok(is_new)
    }

    fn named(&mut self, iri: &str) -> Result<Node> {
        Ok(self.store.define(&self.base.name(iri))?)
    }

    fn blank(&mut self, label: BlankNode) -> Result<Node> {
        if let Some(&node) = self.blanks.get(&label) {
            return Ok(node);
        }
        Ok(*self.blanks.entry(label).or_insert(self.store.new_node()?))
    }

    fn is_new(&mut self, key: Key, sink: Value) -> Result<bool> {
        let count = self.store.count(key)?;
        if count <= SEARCHED_ITEMS {
            return Ok(count == 0 || self.store.position(key, sink)?.is_none());
        }
        let items = self.long_lists.entry(key).or_default();
        if items.is_empty() {
            for position in 1..=count {
                items.extend(self.store.item(key, Index::nth(position as i64))?);
            }
        }
        Ok(items.insert(sink))
    }
}
