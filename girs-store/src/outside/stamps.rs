//! Telling a graph's own texts from those of any other.
//!
//! A list holds a text as a number, and every graph gives out the same numbers. So a text's [`Value`] also carries a
//! stamp of 31 random bits. A store adds the stamp to each text that it hands out, and takes a value with another stamp
//! for one that it does not have. The encoding of a value leaves the stamp out.

use super::Dictionary;
use crate::value::TEXT_STAMP_BITS;
use crate::{Kind, Value};

/// The stamp of the texts from number `first` up to the next run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Run {
    pub first: u32,
    /// Its low bits are the stamp.
    pub id: u64,
}

/// The stamps of one graph. A store that never gives a number out twice needs only one run, with the graph's id.
#[derive(Clone, Default)]
pub(crate) struct Stamps {
    /// In ascending order.
    pub runs: Vec<Run>,
}

impl Stamps {
    /// A value that was decoded, as the store hands it out. Nodes and numbers stay as they are.
    #[inline]
    pub fn stamped(&self, value: Value) -> Value {
        let Some((Dictionary::Texts, number)) = Dictionary::entry(value) else {
            return value;
        };
        let begun = self.runs.partition_point(|run| run.first <= number);
        let id = self.runs[..begun].last().map_or(0, |run| run.id);
        Value::numbered_text(number, (id % (1 << TEXT_STAMP_BITS)) as u32)
    }

    /// Whether `value` is a text that this graph did not hand out, or has taken back and given the number of.
    #[inline]
    pub fn is_foreign(&self, value: Value) -> bool {
        value.kind() == Kind::Text && self.stamped(value) != value
    }
}
