//! Statements through the macros: what each means, and how it sits in Rust.

mod attributes;
mod bulk;
mod data;
mod faults;
mod hosts;
mod membership;
mod operations;
mod pedantic;
mod plain_api;
mod strict;
mod transfers;
mod views;

use girl::{Graph, Value};

/// A list as `Graph::show` prints its items.
fn list(g: &Graph, source: Value, link: Value) -> String {
    g.list(source, link)
        .map(|item| g.show(item).to_string())
        .collect::<Vec<_>>()
        .join(" ")
}
