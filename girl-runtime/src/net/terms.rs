//! A triple as a value: a nameless node with a reserved link to each of the three places.

use super::{lists, reserved};
use crate::{Form, Key, Node, Result, Store, Triple, Value};

/// The three reserved links of one store.
#[derive(Clone, Copy)]
pub(crate) struct Terms([Node; 3]);

impl Terms {
    /// `None` if the store has never had a term.
    pub fn of(store: &impl Store) -> Result<Option<Self>> {
        let [source, link, sink] = reserved::PARTS;
        let Some(source) = store.node(source)? else {
            return Ok(None);
        };
        let rest = store.node(link)?.zip(store.node(sink)?);
        Ok(rest.map(|(link, sink)| Self([source, link, sink])))
    }

    pub fn define(store: &mut impl Store) -> Result<Self> {
        let [source, link, sink] = reserved::PARTS.map(|name| store.define(name));
        Ok(Self([source?, link?, sink?]))
    }

    /// The triple that `term` stands for, if it is a term.
    pub fn triple(self, store: &impl Store, term: Value) -> Result<Option<Triple>> {
        let Some(term) = term.as_node() else {
            return Ok(None);
        };
        let part = |place: usize| store.first(Key::new(term, self.0[place]));
        let Some(source) = part(0)?.and_then(Value::as_node) else {
            return Ok(None);
        };
        let rest = part(1)?.and_then(Value::as_node).zip(part(2)?);
        Ok(rest.map(|(link, sink)| Triple { source, link, sink }))
    }

    /// Looks through the terms that share a place with `triple`. It takes the places in turn, with ever larger
    /// pages, so that the cost is that of the rarest.
    pub fn find(self, store: &impl Store, triple: Triple) -> Result<Option<Node>> {
        let places = [triple.source.into(), triple.link.into(), triple.sink];
        let (mut sharing, mut size) = (Vec::new(), 8);
        loop {
            for place in [0, 2, 1] {
                let form = Form {
                    source: None,
                    link: Some(self.0[place]),
                    sink: Some(places[place]),
                };
                store.matching(form, None, size, &mut sharing)?;
                if sharing.len() < size {
                    for term in sharing.iter().map(|it| it.source) {
                        if self.triple(store, term.into())? == Some(triple) {
                            return Ok(Some(term));
                        }
                    }
                    return Ok(None);
                }
            }
            size *= 4;
        }
    }

    /// The term of `triple`, made if there is none.
    pub fn intern(self, store: &mut impl Store, triple: Triple) -> Result<Node> {
        if let Some(term) = self.find(store, triple)? {
            return Ok(term);
        }
        let term = store.new_node()?;
        let places = [triple.source.into(), triple.link.into(), triple.sink];
        let parts = (self.0.into_iter().zip(places)).map(|(link, sink)| Triple {
            source: term,
            link,
            sink,
        });
        lists::append_all(store, parts)?;
        Ok(term)
    }
}
