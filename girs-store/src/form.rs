//! The associative forms: a triple with some of its places unknown.

use crate::{Node, Value};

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
