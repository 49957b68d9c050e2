//! A whole graph, from one store to another.

use std::borrow::Cow;
use std::collections::BTreeMap;

use girs_store::Attribute;

use super::batch::{Batch, Promised};
use crate::{Block, Error, Graph, Index, Key, Kind, Node, Place, Result, Store, StoreError, Value};

/// How an item is added to the end of its list, so that its attributes and SEQ come out as they were.
#[derive(Clone, PartialEq)]
pub(crate) enum Addition {
    Plain,
    With(Vec<Attribute>),
    /// As the first item of this block.
    Opens(Block),
    /// Into the block before it, by an insertion after the last item.
    Joins,
}

/// The items of one list, with their attributes.
#[derive(Clone, Copy)]
pub(crate) struct Edges<'a> {
    sinks: &'a [Value],
    /// It is empty if the graph has none.
    attributes: &'a [Vec<Attribute>],
}

impl<'a> Edges<'a> {
    pub fn iter(self) -> impl Iterator<Item = (Value, &'a [Attribute])> {
        let attributes = move |at| self.attributes.get(at).map_or(&[][..], Vec::as_slice);
        (0..self.sinks.len()).map(move |at| (self.sinks[at], attributes(at)))
    }
}

/// As [`Store::each_list`], with attributes.
pub(crate) fn each_list_of_edges<E: From<StoreError>>(
    store: &impl Store,
    mut visit: impl FnMut(Key, Edges<'_>) -> Result<(), E>,
) -> Result<(), E> {
    let has_attributes = store.has_attributes()?;
    store.each_list(|key, sinks| {
        if !has_attributes {
            return visit(
                key,
                Edges {
                    sinks,
                    attributes: &[],
                },
            );
        }
        // Another client may have changed the list since `sinks` were read, so these are taken in their place.
        let (sinks, attributes): &(Vec<_>, Vec<_>) = &(store.edges(key)?.iter())
            .map(|edge| (edge.sink(), Vec::from_iter(edge.named_attributes())))
            .unzip();
        visit(key, Edges { sinks, attributes })
    })
}

/// Visits every list, with the way to add each item.
pub(crate) fn each_list_with_blocks<E: From<StoreError>>(
    store: &impl Store,
    mut visit: impl FnMut(Key, &[(Value, Addition)]) -> Result<(), E>,
) -> Result<(), E> {
    let mut blocks = BTreeMap::<_, Vec<_>>::new();
    store.each_block(|block, key, positions| {
        blocks.entry(key).or_default().push((block, positions));
        Ok::<_, E>(())
    })?;
    let mut additions = Vec::new();
    each_list_of_edges(store, |key, edges| {
        additions.clear();
        additions.extend(edges.iter().map(|(sink, attributes)| match attributes {
            [] => (sink, Addition::Plain),
            _ => (sink, Addition::With(attributes.to_vec())),
        }));
        for (block, positions) in blocks.remove(&key).unwrap_or_default() {
            for position in positions.clone() {
                additions[position].1 = Addition::Joins;
            }
            additions[positions.start].1 = Addition::Opens(block);
        }
        visit(key, &additions)
    })
}

/// Visits every node that has not been removed, in the order they were made, with its name if it has one.
pub(crate) fn each_node<E: From<StoreError>>(
    store: &impl Store,
    mut visit: impl FnMut(Node, Option<&str>) -> Result<(), E>,
) -> Result<Visited, E> {
    let removed = store.removed_nodes()?;
    each_number(store, |node, name| match removed.binary_search(&node) {
        Ok(_) => Ok(()),
        Err(_) => visit(node, name),
    })
}

/// As [`each_node`], with each removed node as a nameless one.
fn each_number<E: From<StoreError>>(
    store: &impl Store,
    mut visit: impl FnMut(Node, Option<&str>) -> Result<(), E>,
) -> Result<Visited, E> {
    let count = store.node_count()?;
    let mut is_settled = vec![false; count];
    let mut nodes = (1..=count as u32).filter_map(Node::from_number);
    store.each_name(|named, name| {
        // Another client may have made it since the count.
        let Some(is_settled) = is_settled.get_mut(place(named)) else {
            return Ok(());
        };
        *is_settled = true;
        for nameless in nodes.by_ref().take_while(|&node| node != named) {
            visit(nameless, None)?;
        }
        visit(named, Some(name))
    })?;
    nodes.try_for_each(|nameless| visit(nameless, None))?;
    Ok(Visited { count, is_settled })
}

fn place(node: Node) -> usize {
    node.number() as usize - 1
}

/// The nodes that [`each_node`] visited.
///
/// Other clients of a server go on making nodes, so a list that is read later may hold one that the visit missed.
/// The visit may also have taken a node for nameless whose maker had its number, but had yet to store its name.
/// A node is whole by the time it is on a list.
pub(crate) struct Visited {
    count: usize,
    /// For each node, whether the caller has been told all about it.
    is_settled: Vec<bool>,
}

impl Visited {
    /// For a node on a list: whether it is missing from the visit, or its name is. It says so once for each node.
    #[inline]
    pub fn missed(&mut self, store: &impl Store, node: Node) -> Result<bool, StoreError> {
        let at = place(node);
        if at >= self.is_settled.len() {
            self.is_settled.resize(store.node_count()?, false);
        }
        let is_settled = self.is_settled.get_mut(at);
        let is_settled = is_settled.ok_or(StoreError::UnknownNode(node.number()))?;
        Ok(!std::mem::replace(is_settled, true)
            && (at >= self.count || store.name(node)?.is_some()))
    }
}

/// For each node of the source, the one that stands for it in the target.
struct Twins {
    visited: Visited,
    nodes: Vec<Node>,
    /// For the nodes that the visit missed.
    late: BTreeMap<Node, Promised>,
}

impl Twins {
    fn make(from: &impl Store, batch: &mut Batch<'_, impl Store>) -> Result<Self> {
        let (mut promised, removed) = (Vec::new(), from.removed_nodes()?);
        let visited = each_number(from, |_, name| {
            batch.keep(name).map(|twin| promised.push(twin))
        })?;
        batch.flush()?;
        let nodes = (promised.into_iter()).filter_map(|it| batch.value(it).as_node());
        let nodes = Vec::from_iter(nodes);
        if !removed.is_empty() {
            // A removed node has a twin for a moment, so that the nodes after it keep their numbers.
            let twins = Vec::from_iter(removed.into_iter().map(|it| nodes[place(it)]));
            batch.store()?.remove_nodes(&twins)?;
        }
        Ok(Self {
            visited,
            nodes,
            late: BTreeMap::new(),
        })
    }

    fn of(
        &mut self,
        node: Node,
        from: &impl Store,
        batch: &mut Batch<'_, impl Store>,
    ) -> Result<Promised, StoreError> {
        if self.visited.missed(from, node)? {
            let twin = batch.keep(from.name(node)?.as_deref())?;
            self.late.insert(node, twin);
        }
        let late = self.late.get(&node).copied();
        Ok(late.unwrap_or_else(|| self.nodes[place(node)].into()))
    }

    fn of_value(
        &mut self,
        value: Value,
        from: &impl Store,
        batch: &mut Batch<'_, impl Store>,
    ) -> Result<Promised, StoreError> {
        match value.as_node() {
            Some(node) => self.of(node, from, batch),
            None if value.kind() == Kind::Text => batch.text(&text_of(from, value)?),
            None => Ok(value.into()),
        }
    }

    fn add_with(
        &mut self,
        [source, link]: [Promised; 2],
        sink: Value,
        attributes: &[Attribute],
        from: &impl Store,
        batch: &mut Batch<'_, impl Store>,
    ) -> Result<(), StoreError> {
        // Making a late node's twin may flush the batch, which would end the promise of a text. So nodes come first.
        let parts = attributes
            .iter()
            .flat_map(|&(name, value)| [name.into(), value]);
        for node in parts.chain([sink]).filter_map(Value::as_node) {
            self.of(node, from, batch)?;
        }
        let (sink, mut twins) = (self.of_value(sink, from, batch)?, Vec::new());
        for &(name, value) in attributes {
            twins.push([
                self.of(name, from, batch)?,
                self.of_value(value, from, batch)?,
            ]);
        }
        batch.add_with([source, link, sink], &twins)
    }

    /// Adds an item of a SEQ block, which a batch cannot carry, after all that waits in it.
    fn add_to_block(
        &mut self,
        key: [Promised; 2],
        item: Value,
        opened: Option<Block>,
        from: &impl Store,
        batch: &mut Batch<'_, impl Store>,
    ) -> Result<(), StoreError> {
        let item = match item.kind() {
            Kind::Text => batch.store()?.intern(&text_of(from, item)?)?.into(),
            _ => self.of_value(item, from, batch)?,
        };
        batch.flush()?;
        let [source, link] =
            key.map(|it| batch.value(it).as_node().expect("a node's twin is a node"));
        let (key, item) = (Key::new(source, link), batch.value(item));
        match opened {
            Some(block) => batch.store()?.write_block(key, Place::Append, block, item),
            None => (batch.store()?).write(key, Place::Insert(Index::nth(-1)), item),
        }
        .map(drop)
    }

    fn copy_lists(&mut self, from: &impl Store, batch: &mut Batch<'_, impl Store>) -> Result<()> {
        each_list_with_blocks(from, |key, items| {
            let key @ [source, link] = [
                self.of(key.source, from, batch)?,
                self.of(key.link, from, batch)?,
            ];
            for &(item, ref addition) in items {
                match addition {
                    Addition::Plain => {
                        let item = self.of_value(item, from, batch)?;
                        batch.add([source, link, item])
                    }
                    Addition::With(attributes) => self.add_with(key, item, attributes, from, batch),
                    Addition::Opens(block) => {
                        self.add_to_block(key, item, Some(*block), from, batch)
                    }
                    Addition::Joins => self.add_to_block(key, item, None, from, batch),
                }?;
            }
            Ok::<_, Error>(())
        })?;
        Ok(batch.flush().map(drop)?)
    }
}

fn text_of(store: &impl Store, text: Value) -> Result<Cow<'_, str>, StoreError> {
    store.text(text)?.ok_or(StoreError::UnknownText)
}

impl<S: Store> Graph<S> {
    /// Adds all of this graph to `target`, on any store: nodes, names, lists, attributes and SEQ blocks.
    /// In an empty target the nodes keep their numbers. In another, nodes of one name become one node.
    ///
    /// If other clients change a graph on Redis meanwhile, each list is copied as it was when its turn came. A node
    /// that they make is copied only if it is on such a list, and may get another number.
    ///
    /// # Errors
    /// Either store refuses a step. The target keeps part of what was copied until then.
    pub fn copy_into<T: Store>(&self, target: &mut Graph<T>) -> Result<()> {
        let mut batch = Batch::new(&mut target.store, false);
        Twins::make(&self.store, &mut batch)?.copy_lists(&self.store, &mut batch)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nodes_made_or_named_after_their_visit_are_copied_as_themselves() -> Result<()> {
        // The source as the visit of its nodes finds it, and as the visit of its lists does.
        let (mut before, mut after, mut target) = (Graph::new(), Graph::new(), Graph::new());
        let (has, _) = (before.define("has")?, before.new_node()?);
        let (_, slow) = (after.define("has")?, after.define("slow")?);
        after.define("on no list")?;
        let (nameless, late) = (after.new_node()?, after.define("late")?);
        for (source, sink) in [(has, late), (has, nameless), (has, slow), (nameless, late)] {
            after.append(source, has, sink)?;
        }
        let mut batch = Batch::new(&mut target.store, false);
        Twins::make(&before.store, &mut batch)?.copy_lists(&after.store, &mut batch)?;
        drop(batch);

        let [late, slow] = ["late", "slow"].map(|name| target.node(name).unwrap());
        let items = Vec::from_iter(target.list(has, has));
        assert_eq!((items.len(), items[0], items[2]), (3, late, slow));
        assert_eq!(target.name(items[1]), None);
        assert_eq!(Vec::from_iter(target.list(items[1], has)), [late]);
        Ok(())
    }
}
