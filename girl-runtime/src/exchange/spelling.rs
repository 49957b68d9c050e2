//! Names and values as the manual's notation spells them, always on one line. `DUMP` and the `girl` format share it.

use std::borrow::Cow;

use super::content::Content;
use crate::{Store, StoreError, Value};

/// A name as it is, or in backquotes if it is no word.
pub fn name(name: &str) -> Cow<'_, str> {
    let is_word = name.starts_with(|c| c == '_' || unicode_ident::is_xid_start(c))
        && name.chars().all(unicode_ident::is_xid_continue);
    if is_word && name != "DEFINE" {
        name.into()
    } else {
        backquoted(name).into()
    }
}

pub(super) fn backquoted(name: &str) -> String {
    if name.contains(|c: char| c == '`' || c.is_control()) {
        format!("\\`{}`", escaped(name, '`'))
    } else {
        format!("`{name}`")
    }
}

/// `'//BS'`, with a count if it holds a quote, or with escapes if it holds a control character.
pub fn text(text: &str) -> String {
    if text.contains(char::is_control) {
        format!("\\'//{}'", escaped(text, '\''))
    } else if text.contains('\'') {
        format!("'/{}/{text}'", text.chars().count())
    } else {
        format!("'//{text}'")
    }
}

fn escaped(text: &str, closer: char) -> String {
    let mut out = String::new();
    for character in text.chars() {
        match character {
            '\n' | '\r' | '\t' | '\\' => out.extend(character.escape_default()),
            _ if character == closer || character.is_control() => {
                out.extend(character.escape_unicode())
            }
            _ => out.push(character),
        }
    }
    out
}

/// `A`, `"2"` or `'//BS'`. A nameless node is `$` and its number, which no statement can read.
pub fn value(store: &impl Store, value: Value) -> Result<String, StoreError> {
    Ok(content(&Content::of(store, value)?))
}

pub(super) fn content(content: &Content<'_>) -> String {
    match content {
        Content::Named(named) => name(named).into_owned(),
        Content::Nameless(node) => format!("${}", node.number()),
        Content::Int(number) => format!("\"{number}\""),
        // No literal is infinite, but this product is.
        Content::Float(number) if number.is_infinite() => {
            format!("\"{:?}*10.0\"", 1e308_f64.copysign(*number))
        }
        Content::Float(number) => format!("\"{number:?}\""),
        Content::Text(characters) => text(characters),
    }
}
