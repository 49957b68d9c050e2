//! The attributes of edges, in the plain API.

use girs_store::Attribute;

use crate::operand::{insertion_key, key};
use crate::statement::Term;
use crate::{Edge, ErrorKind, Graph, Index, Node, Operand, Place, Result, Store, Value};

/// The name of an attribute that is being stored, which is a fault unless it is a node.
pub(crate) fn attribute_name<'a>(name: impl Into<Term<'a>>) -> Result<Node> {
    (name.into().node()).ok_or_else(|| ErrorKind::AttributeNameNotANode.into())
}

impl Graph {
    /// The items of a list, each with its attributes; none if it does not exist.
    ///
    /// ```
    /// # let mut g = girl_runtime::Graph::new();
    /// let [oslo, route, bergen, km] = ["oslo", "route", "bergen", "km"].map(|name| g.define(name).unwrap());
    /// g.append_with(oslo, route, bergen, [(km, 305)])?;
    /// let edge = g.edges(oslo, route).next().unwrap();
    /// assert_eq!((edge.sink(), edge.get(km)), (bergen, Some(305.into())));
    /// # Ok::<(), girl_runtime::Error>(())
    /// ```
    #[inline]
    pub fn edges(
        &self,
        source: Value,
        link: Value,
    ) -> impl DoubleEndedIterator<Item = Edge<'_>> + ExactSizeIterator + Clone {
        self.store.edges_of(key(source, link))
    }
}

impl<S: Store> Graph<S> {
    /// [`edges`](Graph::edges), for a store that can fail.
    pub fn try_edges(&self, source: Value, link: Value) -> Result<Vec<Edge<'_>>> {
        Ok(key(source, link).map_or(Ok(Vec::new()), |key| self.store.edges(key))?)
    }

    /// As [`append`](Self::append), for an edge with attributes: `source link sink WITH (name value, ...)`.
    /// Of two with one name, the later counts.
    pub fn append_with<'a, 'b>(
        &mut self,
        source: Value,
        link: Value,
        sink: impl Operand<'a>,
        attributes: impl IntoIterator<Item = (Value, impl Operand<'b>)>,
    ) -> Result<bool> {
        let (key, sink) = (insertion_key(source, link)?, self.value(sink)?);
        let stored = |(name, value)| Ok((attribute_name(name)?, self.value(value)?));
        let attributes: Vec<Attribute> =
            attributes.into_iter().map(stored).collect::<Result<_>>()?;
        Ok((self.store).write_edge(key, Place::Append, sink, &attributes)?)
    }

    /// Sets one attribute of the edge that `index` addresses, and says whether there is such an edge.
    /// [`Index::of`] addresses the first edge to a sink.
    ///
    /// # Errors
    /// `name` is no node, or the edge is in a SEQ block.
    pub fn set_attribute<'a>(
        &mut self,
        source: Value,
        link: Value,
        index: impl Into<Index>,
        name: Value,
        value: impl Operand<'a>,
    ) -> Result<bool> {
        let (name, value) = (attribute_name(name)?, self.value(value)?);
        let set = |key| (self.store).set_attribute(key, index.into(), name, Some(value));
        Ok(key(source, link).map_or(Ok(false), set)?)
    }

    /// Deletes one attribute of the edge that `index` addresses, and says whether there is such an edge.
    ///
    /// # Errors
    /// `name` is no node.
    pub fn remove_attribute(
        &mut self,
        source: Value,
        link: Value,
        index: impl Into<Index>,
        name: Value,
    ) -> Result<bool> {
        let name = attribute_name(name)?;
        let remove = |key| self.store.set_attribute(key, index.into(), name, None);
        Ok(key(source, link).map_or(Ok(false), remove)?)
    }
}
