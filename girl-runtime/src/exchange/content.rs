//! What every writer needs: a value with its name or characters fetched, and the names of attributes.

use std::borrow::Cow;
use std::collections::BTreeSet;

use crate::graph::copy::each_list_of_edges;
use crate::{Node, Store, StoreError, Value};

pub(super) enum Content<'a> {
    Named(Cow<'a, str>),
    Nameless(Node),
    Int(i64),
    Float(f64),
    Text(Cow<'a, str>),
}

impl<'a> Content<'a> {
    pub fn of(store: &'a impl Store, value: impl Into<Value>) -> Result<Self, StoreError> {
        let value = value.into();
        Ok(if let Some(node) = value.as_node() {
            store.name(node)?.map_or(Self::Nameless(node), Self::Named)
        } else if let Some(number) = value.as_int() {
            Self::Int(number)
        } else if let Some(number) = value.as_float() {
            Self::Float(number)
        } else {
            Self::Text(store.text(value)?.ok_or(StoreError::UnknownText)?)
        })
    }
}

/// Every node that names an attribute. It reads the lists only if the graph may have one.
pub(super) fn attribute_names(store: &impl Store) -> Result<BTreeSet<Node>, StoreError> {
    let mut names = BTreeSet::new();
    if store.has_attributes()? {
        each_list_of_edges(store, |_, edges| {
            names.extend(edges.iter().flat_map(|it| it.1).map(|&(name, _)| name));
            Ok::<_, StoreError>(())
        })?;
    }
    Ok(names)
}
