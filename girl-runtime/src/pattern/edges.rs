//! Matching the attributes of edges: `s link o WITH (name value, ...)`.
//!
//! No index holds attributes, so a step reads the list of its source and link. If the sink is unknown, that is one
//! pass for all its edges. If it is known, many rows may ask about one long list, each for another sink. Such a list is
//! kept, sorted by sink, so that a hub is read once and not once for each of its edges.

use std::ops::Range;

use ahash::AHashMap;
use girs_store::Attribute;

use super::cursor::Ground;
use super::step::{EdgePlace, EdgeScan};
use super::{RowSet, Slot};
use crate::operand::key;
use crate::{Edge, Key, Memory, Result, Store, Value};

/// A copy of one list.
#[derive(Default)]
struct EdgeList {
    /// Each edge's sink, and where its attributes are. An edge with none can match nothing, and is left out.
    edges: Vec<(Value, Range<usize>)>,
    attributes: Vec<Attribute>,
}

impl EdgeList {
    fn read(&mut self, key: Key, store: &impl Store) -> Result<usize> {
        self.edges.clear();
        self.attributes.clear();
        let add = |edge: Edge<'_>| {
            let start = self.attributes.len();
            self.attributes.extend(edge.named_attributes());
            let own = start..self.attributes.len();
            self.edges
                .extend((!own.is_empty()).then(|| (edge.sink(), own)));
        };
        Ok(match store.as_memory() {
            Some(memory) => memory.edges_of(Some(key)).map(add).count(),
            None => store.edges(key)?.into_iter().map(add).count(),
        })
    }

    /// The edges to `sink`, in a list that is sorted.
    fn edges_to(&self, sink: Value) -> &[(Value, Range<usize>)] {
        let rest = &self.edges[self.edges.partition_point(|edge| edge.0 < sink)..];
        &rest[..rest.partition_point(|edge| edge.0 == sink)]
    }
}

/// The lists that one step has read.
#[derive(Default)]
pub(super) struct EdgeLists {
    /// Kept for its allocations.
    latest: EdgeList,
    /// The long lists in which it has looked for a sink.
    sorted: AHashMap<Key, EdgeList>,
}

impl EdgeLists {
    /// Adds to `found` each distinct binding of `binds` that the scan has for the row in `values`.
    pub fn find<S: Store>(
        &mut self,
        (scan, binds): (&EdgeScan, &[Slot]),
        ground: &Ground<'_, S>,
        values: &mut [Value],
        found: &mut RowSet,
    ) -> Result<()> {
        let is_hidden =
            |key: &Key| scan.hides_reserved && ground.pattern.reserved.contains(&key.link);
        let Some(key) = key(values[scan.source], values[scan.link]).filter(|it| !is_hidden(it))
        else {
            return Ok(());
        };
        if !self.sorted.contains_key(&key) {
            let length = self.latest.read(key, ground.store)?;
            if scan.sink.is_known && length > Memory::SHORT_LIST {
                self.latest.edges.sort_by_key(|edge| edge.0);
                self.sorted.insert(key, std::mem::take(&mut self.latest));
            }
        }
        let (list, edges) = match self.sorted.get(&key) {
            Some(list) => (list, list.edges_to(values[scan.sink.slot])),
            None => (&self.latest, &self.latest.edges[..]),
        };
        for (sink, own) in edges {
            let mut note = |values: &[Value]| {
                found.insert_picked(binds, values);
                // A step that binds nothing needs only one match.
                binds.is_empty()
            };
            if scan.sink.unify(*sink, values)
                && each_match(
                    &scan.attributes,
                    &list.attributes[own.clone()],
                    values,
                    &mut note,
                )
            {
                break;
            }
        }
        Ok(())
    }
}

impl EdgePlace {
    /// Sets the slot to `value` if it is unknown, and says whether it has that value now.
    fn unify(self, value: Value, values: &mut [Value]) -> bool {
        if !self.is_known {
            values[self.slot] = value;
        }
        values[self.slot] == value
    }
}

/// Calls `note` for each way in which an edge's attributes fit `wanted`, until it says `true`, and says whether it did.
fn each_match(
    wanted: &[[EdgePlace; 2]],
    attributes: &[Attribute],
    values: &mut [Value],
    note: &mut impl FnMut(&[Value]) -> bool,
) -> bool {
    let Some(([name, value], rest)) = wanted.split_first() else {
        return note(values);
    };
    attributes.iter().any(|attribute| {
        name.unify(attribute.0.into(), values)
            && value.unify(attribute.1, values)
            && each_match(rest, attributes, values, note)
    })
}
