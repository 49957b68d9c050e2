//! Names and values as a statement spells them.

use std::borrow::Cow;

use girl_runtime::{Graph, Store};

use super::cursor::word_length;
use super::datum::Datum;
use super::fault::Fault;

/// A name as it is, or in backquotes if it is no word.
pub fn name(name: &str) -> Cow<'_, str> {
    if !name.is_empty() && word_length(name) == name.len() {
        name.into()
    } else {
        format!("`{name}`").into()
    }
}

/// `A`, `"2"` or `'//BS'`. A nameless node is `$` and its number.
pub fn datum(datum: &Datum, graph: &Graph<impl Store>) -> Result<String, Fault> {
    if let Some(text) = datum.text(graph)? {
        return Ok(if text.contains(['\'', '\n', '\r']) {
            format!("'/{}/{text}'", text.chars().count())
        } else {
            format!("'//{text}'")
        });
    }
    let Some(node) = datum.value().and_then(|value| value.as_node()) else {
        return Ok(format!("\"{}\"", datum.shown(graph)));
    };
    Ok(graph
        .store()
        .name(node)?
        .map_or_else(|| datum.shown(graph), |it| name(&it).into_owned()))
}
