//! The nodes under which terms, truth values, PIRL's names and the owners of nested records are kept as ordinary triples.
//! These names are a stored format: `docs/patterns.md` lists them.

use crate::{Node, Result, Store};

/// From a term to its source, link and sink.
pub(crate) const PARTS: [&str; 3] = ["girl:source", "girl:link", "girl:sink"];
/// From a term to [`DENIED`] or [`QUESTIONED`].
pub(crate) const TRUTH: &str = "girl:truth";
pub(crate) const DENIED: &str = "girl:denied";
pub(crate) const QUESTIONED: &str = "girl:questioned";
/// From the name of a list or pattern to its items, and to the terms of its triples.
pub(crate) const ITEMS: &str = "girl:items";
pub(crate) const TRIPLES: &str = "girl:triples";
/// The name of the empty list.
pub(crate) const NULL: &str = "girl:null";
/// From a nameless node that was made for a record to the node on whose list it was put.
pub(crate) const OWNER: &str = "girl:owner";

/// The reserved links that the store has.
pub(crate) fn links(store: &impl Store) -> Result<Vec<Node>> {
    let names = PARTS.into_iter().chain([TRUTH, ITEMS, TRIPLES, OWNER]);
    Ok((names.filter_map(|name| store.node(name).transpose())).collect::<Result<_, _>>()?)
}
