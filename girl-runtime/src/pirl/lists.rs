//! GIRL's operations, on many sources and links at once.

use crate::net::lists;
use crate::operand::{insertion_key, key};
use crate::{ErrorKind, Index, Key, Result, Store, Triple, Value};

/// Every source with every link. What is no node has no list.
pub(super) fn keys(sources: &[Value], links: &[Value]) -> Vec<Key> {
    let of_source = |&source: &Value| links.iter().filter_map(move |&link| key(source, link));
    sources.iter().flat_map(of_source).collect()
}

/// The items of all the lists, one list after another.
pub(super) fn retrieve(store: &impl Store, keys: &[Key]) -> Result<Vec<Value>> {
    let mut items = Vec::new();
    for &key in keys {
        items.append(&mut lists::items(store, key)?);
    }
    Ok(items)
}

/// Deletes the lists, and gives what they held.
pub(super) fn delete(store: &mut impl Store, keys: &[Key]) -> Result<Vec<Value>> {
    let mut items = Vec::new();
    for &key in keys {
        items.append(&mut lists::items(store, key)?);
        store.clear(key)?;
    }
    Ok(items)
}

/// Deletes from each list the item that each index addresses, and gives those items.
pub(super) fn delete_items(
    store: &mut impl Store,
    keys: &[Key],
    indexes: &[Index],
) -> Result<Vec<Value>> {
    let mut items = Vec::new();
    for &key in keys {
        for &index in indexes {
            items.extend(store.remove(key, index)?);
        }
    }
    Ok(items)
}

#[derive(Clone, Copy)]
pub(super) struct Linkage {
    /// The first source to the first sink, and so on, instead of each to each.
    pub mirror: bool,
    /// Whether the lists lose what they held before.
    pub replaces: bool,
}

/// Links sources to sinks by every link, and says whether that stored anything. A fault changes nothing.
pub(super) fn link(
    store: &mut impl Store,
    [sources, links, sinks]: [&[Value]; 3],
    linkage: Linkage,
) -> Result<bool> {
    if linkage.mirror && sources.len() != sinks.len() {
        let (sources, sinks) = (sources.len(), sinks.len());
        return Err(ErrorKind::UnevenMirror { sources, sinks }.into());
    }
    let mut lists = Vec::new();
    for (position, &source) in sources.iter().enumerate() {
        let sinks = if linkage.mirror {
            &sinks[position..=position]
        } else {
            sinks
        };
        for &link in links {
            lists.push((insertion_key(source, link)?, sinks));
        }
    }
    let mut old = ahash::AHashMap::new();
    if linkage.replaces {
        for &(key, _) in &lists {
            old.insert(key, store.count(key)?);
        }
    }
    let triples = lists.iter().flat_map(|&(Key { source, link }, sinks)| {
        sinks.iter().map(move |&sink| Triple { source, link, sink })
    });
    // The old items go last, so that they are still there if the store refuses a new one.
    lists::append_all(store, triples)?;
    for (key, _) in &lists {
        for _ in 0..old.remove(key).unwrap_or(0) {
            store.remove(*key, Index::nth(1))?;
        }
    }
    Ok(!lists.is_empty() && !sinks.is_empty())
}
