//! Nodes, keys and values as bytes. The bytes sort as the things do, and none is the start of another of its type.

use std::ops::Deref;

use super::Dictionary;
use crate::value::Tag;
use crate::{Key, Node, Value};

pub(crate) const NODE: u8 = 1;
pub(crate) const INT: u8 = 2;
pub(crate) const FLOAT: u8 = 3;
pub(crate) const TEXT: u8 = 4;

/// A few encoded things, off the heap. There is room for a triple and a byte at each end.
#[derive(Clone, Copy, Default)]
pub(crate) struct Bytes {
    bytes: [u8; 19],
    len: u8,
}

impl Deref for Bytes {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len.into()]
    }
}

impl Bytes {
    pub fn then(mut self, more: &[u8]) -> Self {
        self.bytes[self.len.into()..][..more.len()].copy_from_slice(more);
        self.len += more.len() as u8;
        self
    }

    pub fn node(self, node: Node) -> Self {
        self.then(&node.number().to_be_bytes())
    }

    pub fn key(self, key: Key) -> Self {
        self.node(key.source).node(key.link)
    }

    pub fn value(self, value: Value) -> Self {
        let tagged = self.then(&[match value.tag {
            Tag::Node => NODE,
            Tag::Int => INT,
            Tag::Float => FLOAT,
            Tag::Text => TEXT,
        }]);
        match Dictionary::entry(value) {
            Some((_, number)) => tagged.then(&number.to_be_bytes()),
            None => tagged.then(&value.bits.to_be_bytes()),
        }
    }
}

pub(crate) fn key(key: Key) -> Bytes {
    Bytes::default().key(key)
}

pub(crate) fn value(value: Value) -> Bytes {
    Bytes::default().value(value)
}

/// Takes things off the front of some bytes. `None` means that they break the format.
pub(crate) struct Decoder<'a>(pub &'a [u8]);

impl<'a> Decoder<'a> {
    /// What `read` takes, if that is all of `bytes`.
    pub fn whole<T>(bytes: &'a [u8], read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut decoder = Self(bytes);
        read(&mut decoder).filter(|_| decoder.0.is_empty())
    }

    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (array, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(*array)
    }

    pub fn u64(&mut self) -> Option<u64> {
        self.array().map(u64::from_be_bytes)
    }

    pub fn node(&mut self) -> Option<Node> {
        Node::from_number(u32::from_be_bytes(self.array()?))
    }

    pub fn key(&mut self) -> Option<Key> {
        Some(Key::new(self.node()?, self.node()?))
    }

    pub fn value(&mut self) -> Option<Value> {
        match self.array()? {
            [NODE] => self.node().map(Value::from),
            [INT] => Some((self.u64()? as i64).into()),
            [FLOAT] => f64::from_bits(self.u64()?).try_into().ok(),
            [TEXT] => Some(Dictionary::Texts.value(u32::from_be_bytes(self.array()?))),
            _ => None,
        }
    }
}
