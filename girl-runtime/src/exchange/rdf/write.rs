//! A store's triples, as RDF.

use std::io::{self, Write};

use ahash::AHashSet;
use oxrdf::vocab::rdf;
use oxrdf::{BlankNode, Literal, NamedNode, NamedOrBlankNode, Term, TripleRef};
use oxttl::{NTriplesSerializer, TurtleSerializer};

use super::terms::{self, Base};
use crate::exchange::content::{Content, attribute_names};
use crate::exchange::error::excerpt;
use crate::exchange::{Error, Result};
use crate::graph::copy::each_list_of_edges;
use crate::{Node, Store, Value};

pub(in crate::exchange) const REIFICATION_NOTE: &str = "an RDF triple cannot have attributes, so each edge that has \
    some is also written as an rdf:Statement with them as its properties; an import reads those as ordinary triples, \
    and the csv, tsv and girl formats keep them as attributes";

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
    /// The nameless nodes that are predicates: links, and the names of attributes.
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
            let mut note = |link: Node| {
                if store.name(link)?.is_none() && nameless_links.insert(link) {
                    let iri = base.stand_in(link.number());
                    if store.node(iri.as_str())?.is_some() {
                        return Err(clash(iri.as_str()));
                    }
                }
                Ok(())
            };
            store.each_list(|key, _| note(key.link))?;
            attribute_names(store)?.into_iter().try_for_each(note)?;
        }
        Ok(Self {
            store,
            base,
            nameless_links,
        })
    }

    fn each_triple(&self, mut write: impl FnMut(TripleRef<'_>) -> io::Result<()>) -> Result<()> {
        let mut statements = 0_u64;
        each_list_of_edges(self.store, |key, edges| {
            let (subject, predicate) = (self.node(key.source)?, self.iri(key.link)?);
            for (sink, _) in edges.iter() {
                write(TripleRef::new(&subject, &predicate, &self.sink(sink)?))?;
            }
            // These follow the whole list, so that Turtle can still write that under one subject.
            for (sink, attributes) in edges.iter().filter(|it| !it.1.is_empty()) {
                statements += 1;
                let edge = BlankNode::new_unchecked(format!("edge{statements}"));
                write(TripleRef::new(&edge, rdf::TYPE, rdf::STATEMENT))?;
                write(TripleRef::new(&edge, rdf::SUBJECT, &subject))?;
                write(TripleRef::new(&edge, rdf::PREDICATE, &predicate))?;
                write(TripleRef::new(&edge, rdf::OBJECT, &self.sink(sink)?))?;
                for &(name, value) in attributes {
                    write(TripleRef::new(&edge, &self.iri(name)?, &self.sink(value)?))?;
                }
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
