//! Whole lists, on any store.

use crate::{Form, Index, Key, Result, Store, Triple, Value};

pub(crate) fn key_of(triple: Triple) -> Key {
    Key::new(triple.source, triple.link)
}

/// The items of a list, in order.
pub(crate) fn items(store: &impl Store, key: Key) -> Result<Vec<Value>> {
    let positions = 1..=store.count(key)? as i64;
    let items = positions.filter_map(|position| store.item(key, Index::nth(position)).transpose());
    Ok(items.collect::<Result<_, _>>()?)
}

/// Whether the triple is on its list. Unlike a search of the list, this is quick on a long one.
pub(crate) fn holds(store: &impl Store, triple: Triple) -> Result<bool> {
    let form = Form {
        source: Some(triple.source),
        link: Some(triple.link),
        sink: Some(triple.sink),
    };
    let mut found = Vec::new();
    store.matching(form, None, 1, &mut found)?;
    Ok(!found.is_empty())
}

/// Appends every triple, or none if the store refuses one.
pub(crate) fn append_all(
    store: &mut impl Store,
    triples: impl Iterator<Item = Triple> + Clone,
) -> Result<()> {
    for (done, triple) in triples.clone().enumerate() {
        if let Err(refusal) = store.append(key_of(triple), triple.sink) {
            for triple in triples.take(done) {
                store.remove(key_of(triple), Index::nth(-1))?;
            }
            return Err(refusal.into());
        }
    }
    Ok(())
}

/// Deletes the triple from its list, but for its first `kept` copies. Says how many went.
pub(crate) fn remove_copies(store: &mut impl Store, triple: Triple, kept: usize) -> Result<usize> {
    if !holds(store, triple)? {
        return Ok(0);
    }
    let key = key_of(triple);
    let copies = items(store, key)?
        .into_iter()
        .filter(|&item| item == triple.sink);
    let surplus = copies.count().saturating_sub(kept);
    for _ in 0..surplus {
        store.remove(key, Index::of(triple.sink).reversed())?;
    }
    Ok(surplus)
}
