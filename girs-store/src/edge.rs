//! An item of a list together with its attributes.

use std::fmt;

use crate::symbols::Chain;
use crate::{Node, Value};

/// One attribute of an edge: its name and its value.
#[doc(hidden)]
pub type Attribute = (Node, Value);

/// One item of a list, with the attributes that belong to that item alone.
#[derive(Clone)]
pub struct Edge<'g> {
    sink: Value,
    attributes: Attributes<'g>,
}

#[derive(Clone)]
enum Attributes<'g> {
    InMemory(Chain<'g>),
    Fetched(std::vec::IntoIter<Attribute>),
}

impl Iterator for Attributes<'_> {
    type Item = Attribute;

    #[inline]
    fn next(&mut self) -> Option<Attribute> {
        match self {
            Self::InMemory(chain) => chain.next(),
            Self::Fetched(attributes) => attributes.next(),
        }
    }
}

impl<'g> Edge<'g> {
    #[inline]
    pub(crate) fn in_memory(sink: Value, chain: Chain<'g>) -> Self {
        let attributes = Attributes::InMemory(chain);
        Self { sink, attributes }
    }

    /// `attributes` must be in the order of their names.
    #[cfg_attr(not(any(feature = "disk", feature = "redis")), allow(dead_code))]
    pub(crate) fn fetched(sink: Value, attributes: Vec<Attribute>) -> Self {
        let attributes = Attributes::Fetched(attributes.into_iter());
        Self { sink, attributes }
    }

    /// The item itself.
    #[inline]
    pub fn sink(&self) -> Value {
        self.sink
    }

    /// The value of the attribute `name`, if the edge has one.
    #[inline]
    pub fn get(&self, name: Value) -> Option<Value> {
        let name = name.as_node()?;
        let found = match &self.attributes {
            Attributes::InMemory(chain) => chain.clone().find(|it| it.0 == name),
            Attributes::Fetched(all) => all.as_slice().iter().copied().find(|it| it.0 == name),
        };
        found.map(|(_, value)| value)
    }

    /// Each attribute's name and value, in the order that the names were made.
    pub fn attributes(&self) -> impl Iterator<Item = (Value, Value)> + Clone + use<'g> {
        (self.named_attributes()).map(|(name, value)| (name.into(), value))
    }

    /// As [`attributes`](Self::attributes), in the form that a store takes them.
    #[doc(hidden)]
    pub fn named_attributes(&self) -> impl Iterator<Item = Attribute> + Clone + use<'g> {
        self.attributes.clone()
    }
}

impl fmt::Debug for Edge<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Edge")
            .field("sink", &self.sink)
            .field("attributes", &Vec::from_iter(self.attributes()))
            .finish()
    }
}
