//! A whole graph, from one store to another.

use std::collections::BTreeMap;

use super::batch::Batch;
use crate::{Block, Error, Graph, Index, Key, Node, Place, Result, Store, StoreError, Value};

/// How an item is added to the end of its list, so that SEQ comes out as it was.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Addition {
    Plain,
    /// As the first item of this block.
    Opens(Block),
    /// Into the block before it, by an insertion after the last item.
    Joins,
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
    store.each_list(|key, items| {
        additions.clear();
        additions.extend(items.iter().map(|&item| (item, Addition::Plain)));
        for (block, positions) in blocks.remove(&key).unwrap_or_default() {
            for position in positions.clone() {
                additions[position].1 = Addition::Joins;
            }
            additions[positions.start].1 = Addition::Opens(block);
        }
        visit(key, &additions)
    })
}

/// Visits every node in the order they were made, with its name if it has one.
pub(crate) fn each_node<E: From<StoreError>>(
    store: &impl Store,
    mut visit: impl FnMut(Node, Option<&str>) -> Result<(), E>,
) -> Result<(), E> {
    let mut nodes = (1..=store.node_count()? as u32).filter_map(Node::from_number);
    store.each_name(|named, name| {
        for nameless in nodes.by_ref().take_while(|&node| node != named) {
            visit(nameless, None)?;
        }
        visit(named, Some(name))
    })?;
    nodes.try_for_each(|nameless| visit(nameless, None))
}

impl<S: Store> Graph<S> {
    /// Adds all of this graph to `target`, on any store: nodes, names, lists and SEQ blocks.
    /// In an empty target the nodes keep their numbers. In another, nodes of one name become one node.
    ///
    /// # Errors
    /// Either store refuses a step. The target keeps part of what was copied until then.
    pub fn copy_into<T: Store>(&self, target: &mut Graph<T>) -> Result<()> {
        let (from, mut batch) = (&self.store, Batch::new(&mut target.store, false));
        let mut twins = Vec::new();
        each_node(from, |_, name| {
            batch.keep(name).map(|twin| twins.push(twin))
        })?;
        batch.flush()?;
        let twins: Vec<Node> = twins
            .into_iter()
            .filter_map(|it| batch.value(it).as_node())
            .collect();
        let twin = |node: Node| {
            let twin = twins.get(node.number() as usize - 1).copied();
            twin.ok_or(StoreError::UnknownNode(node.number()))
        };
        each_list_with_blocks(from, |key, items| {
            let key = Key::new(twin(key.source)?, twin(key.link)?);
            for &(item, addition) in items {
                let text = from.text(item)?;
                let item = item
                    .as_node()
                    .map_or(Ok(item), |node| twin(node).map(Value::from))?;
                if addition == Addition::Plain {
                    let item = text.map_or(Ok(item.into()), |text| batch.text(&text))?;
                    batch.add([key.source.into(), key.link.into(), item])?;
                    continue;
                }
                let to = batch.store()?;
                let item = text.map_or(Ok(item), |text| to.intern(&text))?;
                match addition {
                    Addition::Opens(block) => to.write_block(key, Place::Append, block, item)?,
                    _ => to.write(key, Place::Insert(Index::nth(-1)), item)?,
                };
            }
            Ok::<_, Error>(())
        })?;
        Ok(batch.flush().map(drop)?)
    }
}
