//! A value with its name or characters fetched, as every writer needs it.

use std::borrow::Cow;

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
