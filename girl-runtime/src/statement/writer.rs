//! The operations that change the graph.

use super::{Flagged, Outcome, Put, Selector, Term, found_or};
use crate::graph::edges::attribute_name;
use crate::operand::{insertion_key, key};
use crate::{Block, Error, Key, Place, Result, Store, Value};

pub struct Writer<'g, S>(pub(crate) &'g mut S);

impl<S: Store> Writer<'_, S> {
    /// Runs one operation, which generated code has put in a closure to keep its build time linear.
    #[inline(always)]
    pub fn enclose<T>(self, operation: impl FnOnce(Self) -> T) -> T {
        operation(self)
    }

    /// `DEFINE`
    pub fn define(self, name: &str) -> Outcome<Value> {
        Outcome::of(|| Ok(self.0.define(name)?.into()))
    }

    /// `$`
    #[inline]
    pub fn new_node<'a>(self) -> Outcome<Term<'a>> {
        Outcome::of(|| Ok(Term::Value(self.0.new_node()?.into())))
    }

    /// Adds a literal text to the graph, so that it can be named.
    pub fn intern<'a>(self, term: Term<'_>) -> Outcome<Term<'a>> {
        Outcome(term.interned(self.0).map(Term::Value))
    }

    /// `X-Y`
    #[inline(always)]
    pub fn delete<'a>(self, source: Term<'a>, link: Term<'_>) -> Outcome<Flagged<'a>> {
        Outcome(match key(source, link) {
            Some(key) => self
                .0
                .clear(key)
                .map(|first| found_or(source, first))
                .map_err(Error::from),
            None => Ok((source, false)),
        })
    }

    /// `X+Y-.I`
    #[inline]
    pub fn delete_item<'a>(
        self,
        source: Term<'a>,
        link: Term<'_>,
        selector: Selector<'_>,
    ) -> Outcome<Flagged<'a>> {
        Outcome::of(|| {
            let index = selector.index(self.0)?;
            Ok(found_or(
                source,
                key(source, link).map_or(Ok(None), |key| self.0.remove(key, index))?,
            ))
        })
    }

    /// `X Y Z`
    #[inline(always)]
    pub fn append<'a>(
        self,
        source: Term<'_>,
        link: Term<'_>,
        sink: Term<'_>,
    ) -> Outcome<Flagged<'a>> {
        Outcome::of(
            #[inline(always)]
            || {
                let (key, sink) = (insertion_key(source, link)?, sink.interned(self.0)?);
                Ok((sink.into(), self.0.append(key, sink)?))
            },
        )
    }

    /// Any insertion with no attributes.
    #[inline]
    pub fn put<'a>(
        self,
        source: Term<'_>,
        link: Term<'_>,
        put: Put<'_>,
        sink: Term<'_>,
    ) -> Outcome<Flagged<'a>> {
        self.insert(source, link, put, sink, |store, key, place, block, sink| {
            Ok(match block {
                None => store.write(key, place, sink)?,
                Some(block) => store.write_block(key, place, block, sink)?,
            })
        })
    }

    /// An insertion with `WITH`, which the compiler allows no SEQ block.
    #[inline]
    pub fn put_with<'a>(
        self,
        source: Term<'_>,
        link: Term<'_>,
        put: Put<'_>,
        sink: Term<'_>,
        attributes: &[(Term<'_>, Term<'_>)],
    ) -> Outcome<Flagged<'a>> {
        self.insert(source, link, put, sink, |store, key, place, _, sink| {
            let stored = |&(name, value): &(Term<'_>, Term<'_>)| {
                Ok((attribute_name(name)?, value.interned(store)?))
            };
            let attributes: Vec<_> = attributes.iter().map(stored).collect::<Result<_>>()?;
            Ok(store.write_edge(key, place, sink, &attributes)?)
        })
    }

    /// What all insertions share. `write` stores the sink, and gives the flag.
    #[inline(always)]
    fn insert<'a>(
        self,
        source: Term<'_>,
        link: Term<'_>,
        put: Put<'_>,
        sink: Term<'_>,
        write: impl FnOnce(&mut S, Key, Place, Option<Block>, Value) -> Result<bool>,
    ) -> Outcome<Flagged<'a>> {
        Outcome::of(|| {
            let key = insertion_key(source, link)?;
            if !put.allowed {
                return Ok((Term::Value(key.source.into()), false));
            }
            let (place, block) = (put.place(self.0)?, put.block()?);
            let sink = sink.interned(self.0)?;
            Ok((sink.into(), write(self.0, key, place, block, sink)?))
        })
    }
}
