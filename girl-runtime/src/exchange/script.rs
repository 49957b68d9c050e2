//! The `girl` format: a script that makes every node in its order, and then every list and block.

use std::io::Write;

use girs_store::Attribute;

use super::content::Content;
use super::{Error, Result, spelling};
use crate::graph::copy::{Addition, each_list_with_blocks, each_node};
use crate::{Node, Store, Value};

/// How many names or items share a statement.
const PER_LINE: usize = 8;

pub(super) fn export(store: &impl Store, out: &mut impl Write) -> Result<()> {
    let prefix = variable_prefix(store)?;
    let mut names = Vec::new();
    let mut visited = each_node(store, |node, name| -> Result<()> {
        names.extend(name.map(portable_name));
        if name.is_none() || names.len() == PER_LINE {
            define(&mut names, out)?;
        }
        if name.is_none() {
            make_nameless(node, &prefix, out)?;
        }
        Ok(())
    })?;
    define(&mut names, out)?;

    let spelt = |value: Value| -> Result<String> {
        Ok(match Content::of(store, value)? {
            Content::Nameless(node) => format!("{prefix}{}", node.number()),
            Content::Named(name) => portable_name(&name),
            data => spelling::content(&data),
        })
    };
    each_list_with_blocks(store, |key, items| {
        let attributes = items.iter().flat_map(|(_, addition)| match addition {
            Addition::With(attributes) => &attributes[..],
            _ => &[],
        });
        let named = attributes.flat_map(|&(name, value)| [name.into(), value]);
        let sinks = (items.iter().map(|it| it.0).chain(named)).filter_map(Value::as_node);
        for node in [key.source, key.link].into_iter().chain(sinks) {
            if visited.missed(store, node)? {
                make_late(store, node, &prefix, out)?;
            }
        }
        let (source, link) = (spelt(key.source.into())?, spelt(key.link.into())?);
        for line in items.chunks(PER_LINE) {
            let sinks = line.iter().map(|&(item, ref addition)| {
                Ok(match addition {
                    Addition::Plain => spelt(item)?,
                    Addition::With(attributes) => {
                        let pair = |&(name, value): &Attribute| {
                            Ok(format!("{} {}", spelt(name.into())?, spelt(value)?))
                        };
                        let pairs = attributes.iter().map(pair).collect::<Result<Vec<_>>>()?;
                        format!("{} WITH ({})", spelt(item)?, pairs.join(", "))
                    }
                    Addition::Opens(block) => format!("{block} {}", spelt(item)?),
                    Addition::Joins => format!(".-1 {}", spelt(item)?),
                })
            });
            match &sinks.collect::<Result<Vec<_>>>()?[..] {
                [sink] => writeln!(out, "G {source} {link} {sink}")?,
                sinks => writeln!(out, "G {source} {link} ({})", sinks.join(", "))?,
            }
        }
        Ok(())
    })
}

fn make_nameless(node: Node, prefix: &str, out: &mut impl Write) -> Result<()> {
    Ok(writeln!(out, "G $'{prefix}{}", node.number())?)
}

/// For a node that another client made after the others were written.
fn make_late(store: &impl Store, node: Node, prefix: &str, out: &mut impl Write) -> Result<()> {
    match store.name(node)? {
        None => make_nameless(node, prefix, out),
        Some(name) if stem(&name) == prefix && name != prefix => Err(Error::new(format!(
            "the node {name} was made during the export, which uses such names for nameless nodes; export again"
        ))),
        Some(name) => define(&mut vec![portable_name(&name)], out),
    }
}

fn define(names: &mut Vec<String>, out: &mut impl Write) -> Result<()> {
    if !names.is_empty() {
        writeln!(out, "DEFINE {}", names.join(", "))?;
        names.clear();
    }
    Ok(())
}

/// Which letters make a word depends on the reader's version of Unicode, so only ASCII goes without backquotes.
fn portable_name(name: &str) -> String {
    if name.is_ascii() {
        spelling::name(name).into_owned()
    } else {
        spelling::backquoted(name)
    }
}

fn stem(name: &str) -> &str {
    name.trim_end_matches(|c: char| c.is_ascii_digit())
}

/// Nameless nodes are held in variables: this and a number, which together are no node's name.
fn variable_prefix(store: &impl Store) -> Result<String> {
    let mut taken = std::collections::BTreeSet::new();
    store.each_name(|_, name| -> Result<()> {
        if stem(name).trim_end_matches('_') == "N" {
            taken.insert(stem(name).to_owned());
        }
        Ok(())
    })?;
    let mut prefix = String::from("N");
    while taken.contains(&prefix) {
        prefix.push('_');
    }
    Ok(prefix)
}
