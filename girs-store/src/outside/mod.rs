//! What the stores on disk and on Redis share. `docs/store-formats.md` gives their formats.

pub(crate) mod encoding;
mod order;
mod stamps;

use crate::{Form, Node, Part, Result, Store, Value};
pub(crate) use order::Order;
pub(crate) use stamps::{Run, Stamps};

/// The two tables of strings. Each numbers its entries from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Dictionary {
    Nodes,
    Texts,
}

impl Dictionary {
    pub const BOTH: [Self; 2] = [Self::Nodes, Self::Texts];

    /// Where `value` is an entry, and its number: 0 for a text that no such store gave out.
    pub fn entry(value: Value) -> Option<(Self, u32)> {
        match value.kind() {
            crate::Kind::Node => Some((Self::Nodes, value.bits as u32)),
            crate::Kind::Text => Some((Self::Texts, value.text_number().unwrap_or(0))),
            crate::Kind::Number => None,
        }
    }

    /// A text has no stamp yet.
    pub fn value(self, number: u32) -> Value {
        match self {
            Self::Nodes => Node::numbered(number).into(),
            Self::Texts => Value::numbered_text(number, 0),
        }
    }

    /// The fault for an entry that was never made.
    pub fn unknown(self, number: u32) -> crate::Error {
        match self {
            Self::Nodes => crate::Error::UnknownNode(number),
            Self::Texts => crate::Error::UnknownText,
        }
    }

    pub fn full(self) -> crate::Error {
        crate::Error::MemoryFull {
            size: u32::MAX as usize,
            of: match self {
                Self::Nodes => "nodes",
                Self::Texts => "texts",
            },
        }
    }

    /// Where `symbol` belongs, and its string if it has one.
    pub fn of(symbol: crate::Symbol<'_>) -> (Self, Option<&str>) {
        match symbol {
            crate::Symbol::Name(name) => (Self::Nodes, Some(name)),
            crate::Symbol::Nameless => (Self::Nodes, None),
            crate::Symbol::Text(text) => (Self::Texts, Some(text)),
        }
    }
}

/// The methods of [`Store`] for names and texts, from a store's own `enter`, `entry_of` and `string_of`.
macro_rules! dictionary_methods {
    () => {
        fn new_node(&mut self) -> Result<Node> {
            Ok(self.enter(&[Symbol::Nameless])?[0].expect_node())
        }

        fn define(&mut self, name: &str) -> Result<Node> {
            Ok(self.enter(&[Symbol::Name(name)])?[0].expect_node())
        }

        fn node(&self, name: &str) -> Result<Option<Node>> {
            Ok(self
                .entry_of(Dictionary::Nodes, name)?
                .and_then(Value::as_node))
        }

        fn name(&self, node: Node) -> Result<Option<Cow<'_, str>>> {
            Ok(self
                .string_of(Dictionary::Nodes, node.into())?
                .map(Cow::Owned))
        }

        fn intern(&mut self, text: &str) -> Result<Value> {
            Ok(self.enter(&[Symbol::Text(text)])?[0])
        }

        fn find_text(&self, text: &str) -> Result<Option<Value>> {
            self.entry_of(Dictionary::Texts, text)
        }

        fn text(&self, value: Value) -> Result<Option<Cow<'_, str>>> {
            Ok(self.string_of(Dictionary::Texts, value)?.map(Cow::Owned))
        }

        fn make_all(&mut self, symbols: &[Symbol<'_>]) -> Result<Vec<Value>> {
            self.enter(symbols)
        }
    };
}
pub(crate) use dictionary_methods;

/// [`Store::variety`] from a few triples: a value that `n` triples share is `1/n` of a new value in each.
pub(crate) fn guess_variety(store: &impl Store, link: Option<Node>, part: Part) -> Result<usize> {
    const SAMPLES: usize = 4;
    let (all, mut sample) = (
        Form {
            link,
            ..Form::default()
        },
        Vec::new(),
    );
    store.matching(all, None, SAMPLES, &mut sample)?;
    let mut share = 0.0;
    for triple in &sample {
        let mut form = all;
        match part {
            Part::Source => form.source = Some(triple.source),
            Part::Link => form.link = Some(triple.link),
            Part::Sink => form.sink = Some(triple.sink),
        }
        share += 1.0 / (store.estimate(form)?.max(1) * sample.len()) as f64;
    }
    Ok((store.estimate(all)? as f64 * share).ceil() as usize)
}
