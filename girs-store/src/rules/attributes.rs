//! Giving attributes to edges. Every check comes before the first change.

use super::Editor;
use super::write::write_at;
use crate::{Attribute, Error, Index, Key, Node, Place, Result, Value};

/// An [`Editor`] whose items can have attributes. An item loses them when it is overwritten or deleted.
pub(crate) trait EdgeEditor: Editor {
    /// The attributes of an item that exists, in the order of their names.
    fn attributes_at(&self, list: &Self::List, at: usize) -> Result<Vec<Attribute>>;
    fn check_attribute_room(&self, more: usize) -> Result<()>;
    /// Replaces the attributes of an item that exists with checked ones, which are in the order of their names.
    fn set_attributes(&mut self, key: Key, at: usize, attributes: &[Attribute]) -> Result<()>;
}

/// `attributes` in the order of their names. Of two with one name, the later stays.
pub(crate) fn by_name(attributes: &[Attribute]) -> Vec<Attribute> {
    let mut sorted = Vec::from_iter(attributes.iter().rev().copied());
    sorted.sort_by_key(|&(name, _)| name);
    sorted.dedup_by_key(|&mut (name, _)| name);
    sorted
}

fn check(store: &impl EdgeEditor, attributes: &[Attribute]) -> Result<()> {
    for &(name, value) in attributes {
        store.check_value(name.into())?;
        store.check_value(value)?;
    }
    store.check_attribute_room(attributes.len())
}

/// [`Store::write_edge`](crate::Store::write_edge).
pub(crate) fn write_edge(
    store: &mut impl EdgeEditor,
    key: Key,
    place: Place,
    sink: Value,
    attributes: &[Attribute],
) -> Result<bool> {
    let attributes = by_name(attributes);
    check(store, &attributes)?;
    let has_attributes = !attributes.is_empty();
    let (success, position) = write_at(store, key, place, None, sink, has_attributes)?;
    if let Some(position) = position.filter(|_| has_attributes) {
        store.set_attributes(key, position, &attributes)?;
    }
    Ok(success)
}

/// [`Store::set_attribute`](crate::Store::set_attribute).
pub(crate) fn set_attribute(
    store: &mut impl EdgeEditor,
    key: Key,
    index: Index,
    name: Node,
    value: Option<Value>,
) -> Result<bool> {
    let new = value.map(|value| (name, value));
    check(store, new.as_slice())?;
    let list = store.list(key)?;
    let Some(position) = store.locate(&list, index)? else {
        return Ok(false);
    };
    if new.is_some() && store.block_map().at_position(key, position).is_some() {
        return Err(Error::AttributeInBlock);
    }
    let mut attributes = store.attributes_at(&list, position)?;
    attributes.retain(|it| it.0 != name);
    attributes.extend(new);
    store.set_attributes(key, position, &by_name(&attributes))?;
    Ok(true)
}
