//! The three rotations of a triple. Every associative form is one range of one of them.

use std::ops::Bound;

use super::encoding::{Bytes, Decoder};
use crate::{Form, Part, Triple};

/// Named for the part that leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Source,
    Link,
    Sink,
}

impl Order {
    /// The order in which the known parts of `form` come first.
    pub fn of(form: Form) -> Self {
        match (form.source, form.link, form.sink) {
            (None, Some(_), _) => Self::Link,
            (_, None, Some(_)) => Self::Sink,
            _ => Self::Source,
        }
    }

    fn parts(self) -> [Part; 3] {
        match self {
            Self::Source => [Part::Source, Part::Link, Part::Sink],
            Self::Link => [Part::Link, Part::Sink, Part::Source],
            Self::Sink => [Part::Sink, Part::Source, Part::Link],
        }
    }

    fn known(self, form: Form) -> Bytes {
        (self.parts().into_iter()).fold(Bytes::default(), |bytes, part| {
            let longer = match part {
                Part::Source => form.source.map(|node| bytes.node(node)),
                Part::Link => form.link.map(|node| bytes.node(node)),
                Part::Sink => form.sink.map(|value| bytes.value(value)),
            };
            longer.unwrap_or(bytes)
        })
    }

    pub fn encode(self, triple: Triple) -> Bytes {
        self.known(triple.into())
    }

    pub fn decode(self, bytes: &[u8]) -> Option<Triple> {
        Decoder::whole(bytes, |bytes| {
            let (source, link, sink);
            match self {
                Self::Source => {
                    (source, link, sink) = (bytes.node()?, bytes.node()?, bytes.value()?)
                }
                Self::Link => (link, sink, source) = (bytes.node()?, bytes.value()?, bytes.node()?),
                Self::Sink => (sink, source, link) = (bytes.value()?, bytes.node()?, bytes.node()?),
            }
            Some(Triple { source, link, sink })
        })
    }

    /// Where the triples of `form` that follow `after` start in its own order, and a bound that none reaches.
    pub fn range(form: Form, after: Option<Triple>) -> (Bound<Bytes>, Bytes) {
        const PAST_ANY_TRIPLE: [u8; 18] = [u8::MAX; 18];
        let (order, known) = (Self::of(form), Self::of(form).known(form));
        let start = after.map_or(Bound::Included(known), |after| {
            Bound::Excluded(order.encode(after))
        });
        (start, known.then(&PAST_ANY_TRIPLE[known.len()..]))
    }
}
