//! Records: a struct as the lists of a node, through serde. `docs/data.md` has the mapping, which is a stored format.

mod deserializer;
mod error;
mod serializer;

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::graph::removal::remove_nodes;
use crate::net::reserved;
use crate::{Error, Graph, Key, Node, Result, Store, StoreError, Value};
use serializer::{Fields, Item};

/// How many values may enclose one another in a record. It bounds the recursion of both writing and reading.
const MAX_DEPTH: usize = 128;

const NOT_A_STRUCT: &str = "a record must be a struct with named fields, none of them flattened";

/// The link from a nameless node to the items of a sequence, tuple or option that is itself an item.
const ITEMS: &str = "items";
/// The link from a nameless node to the name of its variant.
const VARIANT: &str = "variant";
/// The links from an entry of a map.
const KEY: &str = "key";
const VALUE: &str = "value";

impl<S: Store> Graph<S> {
    /// Stores a struct on `node`, with each field as the list of the link that has the field's name.
    ///
    /// Those lists are replaced, and the node's other lists stay. A nested struct gets a nameless node, which is
    /// [removed](Self::remove_node) when its field is replaced or `node` is removed.
    ///
    /// ```
    /// #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    /// struct Package { version: String, authors: Vec<String> }
    ///
    /// let mut g = girl_runtime::Graph::new();
    /// let log = g.define("log")?;
    /// let package = Package { version: "0.4".into(), authors: vec!["ann".into(), "bo".into()] };
    /// g.set_record(log, &package)?;
    /// assert_eq!(g.list(log, g.node("authors").unwrap()).len(), 2);
    /// assert_eq!(g.record::<Package>(log)?, package);
    /// # Ok::<(), girl_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// A value that does not fit, such as NaN, is a [`Mismatch`](crate::ErrorKind::Mismatch) with the field's path, and
    /// nothing is written. If the store refuses a write, the graph is as it was, except on Redis.
    pub fn set_record(&mut self, node: Value, record: &(impl Serialize + ?Sized)) -> Result<()> {
        let node = self.record_node(node)?;
        let fields =
            serializer::fields_of(record).map_err(|it| it.under(self.show(node.into())))?;
        self.atomically(|g| {
            g.free_nested(node, &fields)?;
            g.write_fields(node, &fields)
        })
    }

    /// Reads a struct from the lists of `node`, whether [`set_record`](Self::set_record) or statements wrote them.
    ///
    /// # Errors
    /// A list that does not fit its field, or a cycle that the type would follow for ever, is a
    /// [`Mismatch`](crate::ErrorKind::Mismatch) with the field's path.
    pub fn record<T: DeserializeOwned>(&self, node: Value) -> Result<T> {
        self.record_node(node)?;
        deserializer::read(self, node).map_err(|it| it.under(self.show(node)))
    }

    fn record_node(&self, value: Value) -> Result<Node> {
        match value.as_node() {
            Some(node) if self.store.has_node(node)? => Ok(node),
            Some(node) => Err(StoreError::UnknownNode(node.number()).into()),
            None => Err(Error::mismatch(
                self.show(value),
                "only a node can have a record",
            )),
        }
    }

    /// Removes the nodes that were made for a record of `node` and are on the lists of `fields`.
    fn free_nested(&mut self, node: Node, fields: &Fields) -> Result<()> {
        let Some(owner) = self.store.node(reserved::OWNER)? else {
            return Ok(());
        };
        let mut owned = Vec::new();
        for (name, _) in fields {
            let Some(link) = self.try_node(name)? else {
                continue;
            };
            let items = self.try_list(node.into(), link)?;
            for item in items.into_iter().filter_map(Value::as_node) {
                if self.store.first(Key::new(item, owner))? == Some(node.into()) {
                    owned.push(item);
                }
            }
        }
        if owned.is_empty() {
            return Ok(());
        }
        owned.sort_unstable();
        owned.dedup();
        remove_nodes(&mut self.store, owned)
    }

    fn write_fields(&mut self, node: Node, fields: &Fields) -> Result<()> {
        for (name, items) in fields {
            // The link is made even for an empty list, so that `USE` finds every field of a stored record.
            let key = Key::new(node, self.store.define(name)?);
            self.store.clear(key)?;
            for item in items {
                let value = match item {
                    Item::Number(number) => *number,
                    Item::Text(text) => self.store.intern(text)?,
                    Item::Nested(fields) => {
                        let owner = self.store.define(reserved::OWNER)?;
                        let nested = self.store.new_node()?;
                        self.store.append(Key::new(nested, owner), node.into())?;
                        self.write_fields(nested, fields)?;
                        nested.into()
                    }
                };
                self.store.append(key, value)?;
            }
        }
        Ok(())
    }
}
