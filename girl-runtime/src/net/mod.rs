//! Semantic nets: triples as terms, and their truth values.

pub(crate) mod lists;
pub(crate) mod reserved;
mod terms;

use ahash::AHashSet;

use crate::operand::{insertion_key, key};
use crate::{Graph, Key, Operand, Place, Result, Store, Triple, Value};
pub(crate) use terms::Terms;

/// What a graph says of a triple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Truth {
    /// True: it is on its list.
    Affirmed,
    /// False.
    Denied,
    /// Unknown.
    Questioned,
}

impl<S: Store> Graph<S> {
    /// The node that stands for a triple, `[source link sink]`, made if there is none. The triple itself stays as
    /// true or untrue as it was.
    pub fn term<'a>(
        &mut self,
        source: Value,
        link: Value,
        sink: impl Operand<'a>,
    ) -> Result<Value> {
        let triple = self.triple_to_write(source, link, sink)?;
        Ok(Terms::define(&mut self.store)?
            .intern(&mut self.store, triple)?
            .into())
    }

    /// The triple that `term` stands for, if it is a term.
    pub fn term_triple(&self, term: Value) -> Result<Option<Triple>> {
        Terms::of(&self.store)?.map_or(Ok(None), |terms| terms.triple(&self.store, term))
    }

    /// Makes a triple true, and those of the terms in it, to any depth. Each is then on its list once.
    pub fn affirm<'a>(&mut self, source: Value, link: Value, sink: impl Operand<'a>) -> Result<()> {
        let mut triples = vec![self.triple_to_write(source, link, sink)?];
        let store = &mut self.store;
        if let Some(terms) = Terms::of(store)? {
            let (mut seen, mut next) = (AHashSet::from([triples[0]]), 0);
            while let Some(&Triple { source, link, sink }) = triples.get(next) {
                for place in [source.into(), link.into(), sink] {
                    triples.extend(
                        terms
                            .triple(store, place)?
                            .filter(|&inner| seen.insert(inner)),
                    );
                }
                next += 1;
            }
        }
        let (mut old, mut new) = (Vec::new(), Vec::new());
        for &triple in &triples {
            if lists::holds(store, triple)? {
                &mut old
            } else {
                &mut new
            }
            .push(triple);
        }
        lists::append_all(store, new.into_iter())?;
        for triple in old {
            lists::remove_copies(store, triple, 1)?;
        }
        for triple in triples {
            if let Some(mark) = mark_key(store, triple)? {
                store.clear(mark)?;
            }
        }
        Ok(())
    }

    /// Takes a triple off its list, and records that it is false. The triples of its terms stay as they were.
    pub fn deny<'a>(&mut self, source: Value, link: Value, sink: impl Operand<'a>) -> Result<()> {
        let triple = self.triple_to_write(source, link, sink)?;
        mark(&mut self.store, triple, reserved::DENIED)
    }

    /// As [`deny`](Self::deny), and records that it is unknown.
    pub fn question<'a>(
        &mut self,
        source: Value,
        link: Value,
        sink: impl Operand<'a>,
    ) -> Result<()> {
        let triple = self.triple_to_write(source, link, sink)?;
        mark(&mut self.store, triple, reserved::QUESTIONED)
    }

    /// A triple's truth value; `None` if the graph says nothing of it.
    pub fn truth<'a>(
        &self,
        source: Value,
        link: Value,
        sink: impl Operand<'a>,
    ) -> Result<Option<Truth>> {
        let (store, sink) = (&self.store, sink.term()?.looked_up(&self.store)?);
        let Some(Key { source, link }) = key(source, link) else {
            return Ok(None);
        };
        let triple = Triple { source, link, sink };
        if lists::holds(store, triple)? {
            return Ok(Some(Truth::Affirmed));
        }
        let mark = mark_key(store, triple)?.map_or(Ok(None), |key| store.first(key))?;
        let name = mark
            .and_then(Value::as_node)
            .map_or(Ok(None), |mark| store.name(mark))?;
        Ok(match name.as_deref() {
            Some(reserved::DENIED) => Some(Truth::Denied),
            Some(reserved::QUESTIONED) => Some(Truth::Questioned),
            _ => None,
        })
    }

    fn triple_to_write<'a>(
        &mut self,
        source: Value,
        link: Value,
        sink: impl Operand<'a>,
    ) -> Result<Triple> {
        let (Key { source, link }, sink) = (insertion_key(source, link)?, self.value(sink)?);
        Ok(Triple { source, link, sink })
    }
}

/// Where the triple's mark would be, if it can have one.
fn mark_key(store: &impl Store, triple: Triple) -> Result<Option<Key>> {
    let Some(truth) = store.node(reserved::TRUTH)? else {
        return Ok(None);
    };
    let term = Terms::of(store)?.map_or(Ok(None), |terms| terms.find(store, triple))?;
    Ok(term.map(|term| Key::new(term, truth)))
}

fn mark(store: &mut impl Store, triple: Triple, name: &str) -> Result<()> {
    let term = Terms::define(store)?.intern(store, triple)?;
    let (truth, mark) = (store.define(reserved::TRUTH)?, store.define(name)?);
    store.write(Key::new(term, truth), Place::Replace, mark.into())?;
    lists::remove_copies(store, triple, 0).map(drop)
}
