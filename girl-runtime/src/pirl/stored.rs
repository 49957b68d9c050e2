//! The names of lists and patterns: nameless nodes with reserved links to their content.

use ahash::AHashSet;

use super::Content;
use crate::net::{Terms, lists, reserved};
use crate::{Graph, Key, Node, Result, Store, Triple, Value};

/// The reserved nodes that one store has for names.
#[derive(Clone, Copy)]
pub(crate) struct Names {
    items: Option<Node>,
    triples: Option<Node>,
    null: Option<Node>,
}

impl Names {
    pub fn of(store: &impl Store) -> Result<Self> {
        Ok(Self {
            items: store.node(reserved::ITEMS)?,
            triples: store.node(reserved::TRIPLES)?,
            null: store.node(reserved::NULL)?,
        })
    }

    /// What `name` refers to, if it is a name.
    pub fn content(self, store: &impl Store, name: Value) -> Result<Option<Content>> {
        let Some(name) = name.as_node() else {
            return Ok(None);
        };
        let list = |link: Option<Node>| {
            link.map_or(Ok(Vec::new()), |link| {
                lists::items(store, Key::new(name, link))
            })
        };
        let mut content = Content::list(list(self.items)?);
        if content.items.is_empty() {
            return Ok((Some(name) == self.null).then_some(content));
        }
        let held = list(self.triples)?;
        if !held.is_empty()
            && let Some(terms) = Terms::of(store)?
        {
            for term in held {
                content.triples.extend(terms.triple(store, term)?);
            }
        }
        Ok(Some(content))
    }

    /// Lists are equal item by item, and names among their items by what they refer to.
    pub fn same(self, store: &impl Store, left: Content, right: Content) -> Result<bool> {
        let (mut waiting, mut seen) = (vec![(left, right)], AHashSet::new());
        while let Some((left, right)) = waiting.pop() {
            if left.is_pattern() || right.is_pattern() {
                if !left.is_same_pattern(&right) {
                    return Ok(false);
                }
                continue;
            }
            if left.items.len() != right.items.len() {
                return Ok(false);
            }
            let pairs = left.items.into_iter().zip(right.items);
            for (left, right) in pairs.filter(|&pair| pair.0 != pair.1 && seen.insert(pair)) {
                match self.content(store, left)?.zip(self.content(store, right)?) {
                    Some(contents) => waiting.push(contents),
                    None => return Ok(false),
                }
            }
        }
        Ok(true)
    }
}

/// A new name for `content`. All empty ones have the same.
pub(super) fn store(store: &mut impl Store, content: &Content) -> Result<Value> {
    if content.items.is_empty() {
        return Ok(store.define(reserved::NULL)?.into());
    }
    let items = store.define(reserved::ITEMS)?;
    let mut held: Vec<(Node, Value)> = content.items.iter().map(|&item| (items, item)).collect();
    if content.is_pattern() {
        let (terms, triples) = (Terms::define(store)?, store.define(reserved::TRIPLES)?);
        for &triple in &content.triples {
            held.push((triples, terms.intern(store, triple)?.into()));
        }
    }
    let source = store.new_node()?;
    lists::append_all(
        store,
        held.iter()
            .map(|&(link, sink)| Triple { source, link, sink }),
    )?;
    Ok(source.into())
}

impl<S: Store> Graph<S> {
    /// The items of a PIRL list, or the nodes of a PIRL pattern; `None` if `name` names neither.
    pub fn pirl_items(&self, name: Value) -> Result<Option<Vec<Value>>> {
        let content = Names::of(&self.store)?.content(&self.store, name)?;
        Ok(content.map(|content| content.items))
    }

    /// The triples of a PIRL pattern. A list has none; `None` if `name` names neither.
    pub fn pirl_triples(&self, name: Value) -> Result<Option<Vec<Triple>>> {
        let content = Names::of(&self.store)?.content(&self.store, name)?;
        Ok(content.map(|content| content.triples))
    }

    /// Frees the content of a PIRL list or pattern, and says whether `name` had any. It is then a plain node.
    pub fn pirl_forget(&mut self, name: Value) -> Result<bool> {
        let Names { items, triples, .. } = Names::of(&self.store)?;
        let mut had_content = false;
        for link in [items, triples].into_iter().flatten() {
            had_content |= self.clear(name, link.into())?.is_some();
        }
        Ok(had_content)
    }
}
