//! Graphviz's language. Users' text reaches it only through [`quoted`].

use std::io::Write;

use girs_store::Attribute;

use super::Result;
use super::content::Content;
use crate::graph::copy::{each_list_of_edges, each_node};
use crate::{Key, Node, Store, Value};

/// Graphviz 2 refuses a longer run of characters than 16,384 bytes, but joins strings with `+`.
const STRING_BYTES: usize = 4096;

const OPENING: &str = r##"digraph girl {
  graph [rankdir=LR, fontname="Helvetica", fontsize=10, nodesep=0.18, ranksep=0.3, pad=0.15]
  node [shape=box, style="rounded,filled", fillcolor="#e8f0fb", color="#5b7fb4", fontname="Helvetica", fontsize=12, height=0.35, width=0.4]
  edge [color="#7a8594", fontcolor="#4a5462", fontname="Helvetica", fontsize=10, arrowsize=0.7]"##;
const DATA_STYLE: &str = r##"style=filled, fillcolor="#fdf6e0", color="#c2a548""##;

pub(super) struct Dot<'a, S, W> {
    store: &'a S,
    out: W,
    /// Turns a name or a text into what is shown.
    fit: fn(&str) -> String,
    boxes: u64,
}

impl<'a, S: Store, W: Write> Dot<'a, S, W> {
    pub fn begin(store: &'a S, mut out: W, fit: fn(&str) -> String) -> Result<Self> {
        writeln!(out, "{OPENING}")?;
        Ok(Self {
            store,
            out,
            fit,
            boxes: 0,
        })
    }

    fn shown(&self, value: Value) -> Result<String> {
        Ok(match Content::of(self.store, value)? {
            Content::Named(words) | Content::Text(words) => (self.fit)(&words),
            Content::Nameless(node) => format!("${}", node.number()),
            Content::Int(number) => number.to_string(),
            Content::Float(number) => format!("{number:?}"),
        })
    }

    fn label(&self, value: Value) -> Result<String> {
        Ok(quoted(&self.shown(value)?))
    }

    /// The link, and under it a line for each attribute.
    fn edge_label(&self, link: Node, attributes: &[Attribute]) -> Result<String> {
        let mut label = self.shown(link.into())?;
        for &(name, value) in attributes {
            label += &format!("\n{}: {}", self.shown(name.into())?, self.shown(value)?);
        }
        Ok(quoted(&label))
    }

    pub fn node(&mut self, node: Node, stressed: bool) -> Result<()> {
        let style = if stressed {
            r##", fillcolor="#2f5c9e", fontcolor=white"##
        } else {
            ""
        };
        let label = self.label(node.into())?;
        Ok(writeln!(
            self.out,
            "  n{} [label={label}{style}]",
            node.number()
        )?)
    }

    /// A number or a text gets a box of its own each time, as it joins nothing.
    pub fn triple(&mut self, key: Key, sink: Value, attributes: &[Attribute]) -> Result<()> {
        let (source, link) = (key.source.number(), self.edge_label(key.link, attributes)?);
        if let Some(sink) = sink.as_node() {
            return Ok(writeln!(
                self.out,
                "  n{source} -> n{} [label={link}]",
                sink.number()
            )?);
        }
        self.boxes += 1;
        let (number, label) = (self.boxes, self.label(sink)?);
        writeln!(self.out, "  d{number} [label={label}, {DATA_STYLE}]")?;
        Ok(writeln!(
            self.out,
            "  n{source} -> d{number} [label={link}]"
        )?)
    }

    pub fn end(mut self, caption: Option<&str>) -> Result<W> {
        if let Some(caption) = caption {
            writeln!(self.out, "  label={}", quoted(caption))?;
        }
        writeln!(self.out, "}}")?;
        Ok(self.out)
    }
}

/// Every triple, and every node but those that are only links or the names of attributes.
pub(super) fn export(store: &impl Store, out: &mut impl Write) -> Result<()> {
    let mut dot = Dot::begin(store, out, str::to_owned)?;
    let mut only_a_link = vec![None; store.node_count()? + 1];
    let mut note = |node: Node, is_link: bool| {
        if let Some(so_far) = only_a_link.get_mut(node.number() as usize) {
            *so_far = Some(so_far.unwrap_or(true) && is_link);
        }
    };
    each_list_of_edges(store, |key, edges| {
        note(key.source, false);
        note(key.link, true);
        edges.iter().try_for_each(|(sink, attributes)| {
            attributes.iter().for_each(|&(name, _)| note(name, true));
            let values = attributes.iter().map(|&(_, value)| value).chain([sink]);
            (values.filter_map(Value::as_node)).for_each(|node| note(node, false));
            dot.triple(key, sink, attributes)
        })
    })?;
    each_node(store, |node, _| {
        match only_a_link.get(node.number() as usize) {
            Some(Some(true)) => Ok(()),
            _ => dot.node(node, false),
        }
    })?;
    dot.end(None).map(drop)
}

fn quoted(text: &str) -> String {
    let (mut out, mut string_start) = (String::from('"'), 0);
    for character in text.chars() {
        if out.len() - string_start > STRING_BYTES {
            out.push_str("\" + \"");
            string_start = out.len();
        }
        match character {
            '"' | '\\' | '\n' => out.extend(character.escape_default()),
            // Graphviz reads entities in every label.
            '&' => out.push_str("&amp;"),
            // XML cannot hold these, so they are shown by Unicode's pictures of them.
            '\0'..' ' => out.extend(char::from_u32(0x2400 + u32::from(character))),
            '\u{7F}'..='\u{9F}' | '\u{FFFE}' | '\u{FFFF}' => out.push(char::REPLACEMENT_CHARACTER),
            _ => out.push(character),
        }
    }
    out + "\""
}
