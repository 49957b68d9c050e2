//! A store's triples, as RDF.

use std::io::{self, Write};

use ahash::AHashSet;
use oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, TripleRef};
use oxttl::{NTriplesSerializer, TurtleSerializer};

use super::terms::{self, Base};
use crate::exchange::content::Content;
use crate::exchange::error::excerpt;
use crate::exchange::{Error, Result};
use crate::{Node, Store, Value};

pub(in crate::exchange) fn export_ntriples(
    store: &impl Store,
    out: &mut impl Write,
    base: Option<&str>,
) -> Result<()> {
    let mut serializer = NTriplesSerializer::new().for_writer(out);
    Terms::new(store, base)?.each_triple(|triple| serializer.serialize_triple(triple))
}

pub(in crate::exchange) fn export_turtle(
    store: &impl Store,
    out: &mut impl Write,
    base: Option<&str>,
) -> Result<()> {
    let terms = Terms::new(store, base)?;
    let serializer = TurtleSerializer::new().with_prefix("", terms.base.0);
    let mut serializer = serializer
        .map_err(|error| Error::new(error.to_string()))?
        .for_writer(out);
    terms.each_triple(|triple| serializer.serialize_triple(triple))?;
    serializer.finish()?;
    Ok(())
}

struct Terms<'a, S> {
    store: &'a S,
    base: Base<'a>,
    nameless_links: AHashSet<Node>,
}

impl<'a, S: Store> Terms<'a, S> {
    /// Finds all that could stop the export, before anything is written.
    fn new(store: &'a S, base: Option<&'a str>) -> Result<Self> {
        let base = Base::new(base)?;
        let clash = |iri: &str| {
            Error::new(format!(
                "two nodes would both be {}; choose another --base",
                excerpt(iri)
            ))
        };
        let mut names = 0;
        store.each_name(|_, name| {
            names += 1;
            let plain = base.name(name);
            if plain != name && store.node(&plain)?.is_some() {
                return Err(clash(name));
            }
            Ok(())
        })?;
        let mut nameless_links = AHashSet::new();
        if names < store.node_count()? {
            store.each_list(|key, _| {
                if store.name(key.link)?.is_none() && nameless_links.insert(key.link) {
                    let iri = base.stand_in(key.link.number());
                    if store.node(iri.as_str())?.is_some() {
                        return Err(clash(iri.as_str()));
                    }
                }
                Ok(())
            })?;
        }
        Ok(Self {
            store,
            base,
            nameless_links,
        })
    }

    fn each_triple(&self, mut write: impl FnMut(TripleRef<'_>) -> io::Result<()>) -> Result<()> {
        self.store.each_list(|key, items| {
            let (subject, predicate) = (self.node(key.source)?, self.iri(key.link)?);
            for &item in items {
                write(TripleRef::new(&subject, &predicate, &self.sink(item)?))?;
            }
            Ok(())
        })
    }

    fn iri(&self, node: Node) -> Result<NamedNode> {
        let name = self.store.name(node)?;
        Ok(name.map_or_else(
            || self.base.stand_in(node.number()),
            |name| self.base.iri(&name),
        ))
    }

    fn node(&self, node: Node) -> Result<NamedOrBlankNode> {
        Ok(
            if self.store.name(node)?.is_some() || self.nameless_links.contains(&node) {
                self.iri(node)?.into()
            } else {
                BlankNode::new_unchecked(format!("n{}", node.number())).into()
            },
        )
    }

    fn sink(&self, value: Value) -> Result<Term> {
        Ok(match Content::of(self.store, value)? {
            Content::Named(name) => {
                terms::literal_named(&name).map_or_else(|| self.base.iri(&name).into(), Term::from)
            }
            Content::Nameless(node) => self.node(node)?.into(),
            Content::Int(number) => terms::integer(number).into(),
            Content::Float(number) => terms::double(number).into(),
            Content::Text(text) => Literal::new_simple_literal(text).into(),
        })
    }
}
