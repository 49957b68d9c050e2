//! Values as people read them.

use std::borrow::Cow;
use std::fmt;

use crate::net::reserved;
use crate::{Graph, Store, Value};

impl<S: Store> Graph<S> {
    /// Displays a value: a node's name, or `$` and its number if it has none; a number; or a text as it is.
    /// A triple term is `[s r o]`, and a PIRL list or pattern is its content between `<` and `>`.
    /// A float always has a point or an exponent. Width and alignment work, and precision on numbers.
    pub fn show(&self, value: Value) -> impl fmt::Display {
        show(&self.store, value)
    }
}

pub(crate) fn show(store: &impl Store, value: Value) -> impl fmt::Display {
    Shown { store, value }
}

struct Shown<'a, S> {
    store: &'a S,
    value: Value,
}

impl<S: Store> fmt::Display for Shown<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(number) = self.value.as_int() {
            return number.fmt(f);
        }
        if let Some(number) = self.value.as_float() {
            return fmt::Debug::fmt(&number, f);
        }
        let words = match self.value.as_node() {
            Some(node) => match self.store.name(node) {
                Ok(Some(name)) if name == reserved::NULL => Ok("<>".into()),
                Ok(Some(name)) => Ok(name),
                Ok(None) => super::compound::nameless(self.store, node).map(Cow::Owned),
                Err(error) => Err(error.into()),
            },
            None => self
                .store
                .text(self.value)
                .map(|text| text.unwrap_or(Cow::Borrowed("<text not in the graph>")))
                .map_err(Into::into),
        };
        // An `Err` from `Display` makes `to_string` panic, so a store's trouble is shown instead.
        f.pad(&words.unwrap_or_else(|error| format!("<{error}>").into()))
    }
}
