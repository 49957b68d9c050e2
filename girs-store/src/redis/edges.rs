//! The attributes of edges. They are in a second list beside the items, so nothing that reads only items meets them.

use redis::Cmd;

use super::Redis;
use super::scripts::EDGES;
use crate::outside::encoding::{self, Decoder};
use crate::rules::by_name;
use crate::{Attribute, Edge, Index, Key, Node, Result, Value};

/// The answer of `edges.lua`: a list's items, and the attributes of the first so many.
pub(super) type StoredEdges = (Vec<Vec<u8>>, Vec<Vec<u8>>);

impl Redis {
    /// Each attribute's name and value in turn, or an error if the graph did not give one of them out.
    pub(super) fn encode_attributes(&self, attributes: &[Attribute]) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        for (name, value) in by_name(attributes) {
            for part in [name.into(), value] {
                self.check_value(part)?;
                bytes.extend_from_slice(&encoding::value(part));
            }
        }
        Ok(bytes)
    }

    /// They are stored in the order they were set, because Lua compares strings by the server's locale.
    fn decode_attributes(&self, bytes: &[u8]) -> Result<Vec<Attribute>> {
        let read = |bytes: &mut Decoder<'_>| {
            let mut attributes = Vec::new();
            while !bytes.0.is_empty() {
                let name = bytes.value()?.as_node()?;
                attributes.push((name, self.stamps.stamped(bytes.value()?)));
            }
            Some(by_name(&attributes))
        };
        self.decoded(bytes, read)
    }

    /// The call that reads a list and its attributes in one step.
    pub(super) fn reading_edges(&self, key: Key) -> Cmd {
        let mut call = EDGES.call(3);
        call.arg(self.keys.state(self.keys.shard_of(key.source)));
        call.arg(self.keys.list(key));
        call.arg(self.keys.attribute_list(key)).take()
    }

    pub(super) fn decode_edges(&self, (items, attributes): StoredEdges) -> Result<Vec<Edge<'_>>> {
        if attributes.len() > items.len() {
            return Err(self.damaged());
        }
        let mut attributes = attributes.iter();
        let edge = |sink| {
            let bytes = attributes.next().map_or(&[][..], Vec::as_slice);
            Ok(Edge::fetched(sink, self.decode_attributes(bytes)?))
        };
        self.values(items)?.into_iter().map(edge).collect()
    }

    /// [`Store::set_attribute`](crate::Store::set_attribute).
    pub(super) fn change_attribute(
        &mut self,
        key: Key,
        index: Index,
        name: Node,
        value: Option<Value>,
    ) -> Result<bool> {
        let argument = match value {
            Some(value) => self.encode_attributes(&[(name, value)])?,
            None => encoding::value(name.into()).to_vec(),
        };
        let answer = self.edit("set_attribute", key, Some(&argument), Some(index))?;
        Ok(!answer.is_empty())
    }
}
