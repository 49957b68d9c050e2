//! Values as people read them.

use std::borrow::Cow;
use std::fmt;

use crate::net::reserved;
use crate::{Graph, Kind, Result, Store, Value};

impl<S: Store> Graph<S> {
    /// Displays a value: a node's name, or `$` and its number if it has none; a number; or a text as it is.
    /// A triple term is `[s r o]`, and a PIRL list or pattern is its content between `<` and `>`.
    /// A float always has a point or an exponent. Width and alignment work, and precision on numbers.
    pub fn show(&self, value: Value) -> impl fmt::Display {
        show(&self.store, value)
    }

    /// As [`show`](Self::show), which for a store that has failed can only display the error in the value's place.
    pub fn try_show(&self, value: Value) -> Result<String> {
        try_show(&self.store, value)
    }
}

pub(crate) fn show(store: &impl Store, value: Value) -> impl fmt::Display {
    Shown { store, value }
}

pub(crate) fn try_show(store: &impl Store, value: Value) -> Result<String> {
    match value.kind() {
        Kind::Number => Ok(show(store, value).to_string()),
        _ => words(store, value).map(Cow::into_owned),
    }
}

/// For a node or a text.
fn words(store: &impl Store, value: Value) -> Result<Cow<'_, str>> {
    let Some(node) = value.as_node() else {
        return Ok(store
            .text(value)?
            .unwrap_or("<text not in the graph>".into()));
    };
    Ok(match store.name(node)? {
        Some(name) if name == reserved::NULL => "<>".into(),
        Some(name) => name,
        None => super::compound::nameless(store, node)?.into(),
    })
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
        let words = words(self.store, self.value);
        // An `Err` from `Display` makes `to_string` panic, so a store's trouble is shown instead.
        f.pad(&words.unwrap_or_else(|error| format!("<{error}>").into()))
    }
}
