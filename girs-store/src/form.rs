//! The associative forms: a triple with some of its places unknown.

use crate::{Key, Node, Value};

/// One item of one list, with the list's source and link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Triple {
    /// The node that the list hangs from.
    pub source: Node,
    /// The node that labels the list.
    pub link: Node,
    /// The item.
    pub sink: Value,
}

impl Triple {
    /// The triple that `sink` makes on the list of `key`.
    #[inline]
    pub fn new(Key { source, link }: Key, sink: Value) -> Self {
        Self { source, link, sink }
    }

    /// The key of its list.
    #[inline]
    pub fn key(self) -> Key {
        Key::new(self.source, self.link)
    }
}

/// A triple in which `None` stands for anything.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Form {
    /// The source, if it is known.
    pub source: Option<Node>,
    /// The link, if it is known.
    pub link: Option<Node>,
    /// The sink, if it is known.
    pub sink: Option<Value>,
}

impl From<Triple> for Form {
    /// The form that only this triple has.
    fn from(triple: Triple) -> Self {
        Self {
            source: Some(triple.source),
            link: Some(triple.link),
            sink: Some(triple.sink),
        }
    }
}

/// One of the three places of a triple.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// The first.
    Source,
    /// The second.
    Link,
    /// The third.
    Sink,
}
