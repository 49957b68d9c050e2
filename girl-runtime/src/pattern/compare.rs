//! The tests of a pattern.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::{Pattern, Slot};
use crate::{Kind, Result, Store, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

const SIGNS: [(&str, Comparison); 6] = [
    ("=", Comparison::Equal),
    ("#", Comparison::NotEqual),
    ("<", Comparison::Less),
    ("<=", Comparison::AtMost),
    (">", Comparison::Greater),
    (">=", Comparison::AtLeast),
];

impl Comparison {
    pub fn from_sign(sign: &str) -> Option<Self> {
        SIGNS.iter().find(|it| it.0 == sign).map(|it| it.1)
    }

    /// The test that says the same with its sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
        }
    }

    pub fn sign(self) -> &'static str {
        SIGNS[self as usize].0
    }

    #[inline]
    pub fn holds(
        self,
        slots: [Slot; 2],
        values: &[Value],
        pattern: &Pattern,
        store: &impl Store,
    ) -> Result<bool> {
        let [left, right] = slots.map(|slot| values[slot]);
        let is_equality = matches!(self, Self::Equal | Self::NotEqual);
        if is_equality && left != Value::UNSTORED_TEXT {
            return Ok((left == right) == (self == Self::Equal));
        }
        let text = |slot: Slot| match pattern.strings.iter().find(|it| it.0 == slot) {
            Some((_, string)) => Ok(Some(Cow::Borrowed(&**string))),
            None => store.text(values[slot]),
        };
        let order = match (left.kind(), right.kind()) {
            (Kind::Node, Kind::Node) => Some(left.cmp(&right)),
            (Kind::Number, Kind::Number) => left.compare_numbers(right),
            (Kind::Text, Kind::Text) => {
                (text(slots[0])?.zip(text(slots[1])?)).map(|(left, right)| left.cmp(&right))
            }
            _ => None,
        };
        Ok(match self {
            Self::Equal => order.is_some_and(Ordering::is_eq),
            Self::NotEqual => order.is_none_or(Ordering::is_ne),
            Self::Less => order.is_some_and(Ordering::is_lt),
            Self::AtMost => order.is_some_and(Ordering::is_le),
            Self::Greater => order.is_some_and(Ordering::is_gt),
            Self::AtLeast => order.is_some_and(Ordering::is_ge),
        })
    }
}
