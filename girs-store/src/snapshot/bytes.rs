//! The numbers, strings and items that sections are made of.

use crate::value::Tag;
use crate::{Node, Value};

// An item is one number, whose two low bits say what the rest is.
const NODE: u64 = 0;
const TEXT: u64 = 1;
const SMALL_INT: u64 = 2;
// These two are the whole number, and eight bytes follow.
const WIDE_INT: u64 = 3;
const FLOAT: u64 = 7;

#[derive(Default)]
pub(super) struct Writer(pub Vec<u8>);

impl Writer {
    #[inline]
    pub fn number(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    #[inline]
    pub fn count(&mut self, count: usize) {
        self.number(count as u64);
    }

    pub fn string(&mut self, string: &str) {
        self.count(string.len());
        self.0.extend_from_slice(string.as_bytes());
    }

    /// `text_number` is asked only for a text.
    #[inline]
    pub fn item(&mut self, value: Value, text_number: impl FnOnce() -> usize) {
        let zigzag = value.bits << 1 ^ (value.bits as i64 >> 63) as u64;
        match value.tag {
            Tag::Node => self.number(value.bits << 2 | NODE),
            Tag::Text => self.number((text_number() as u64) << 2 | TEXT),
            Tag::Int if zigzag >> 62 == 0 => self.number(zigzag << 2 | SMALL_INT),
            Tag::Int | Tag::Float => {
                self.number(if value.tag == Tag::Int {
                    WIDE_INT
                } else {
                    FLOAT
                });
                self.0.extend_from_slice(&value.bits.to_le_bytes());
            }
        }
    }
}

/// Each read gives `None` if the bytes are not what it expects.
#[derive(Clone, Copy, Default)]
pub(super) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    #[inline]
    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (bytes, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(*bytes)
    }

    #[inline]
    pub fn number(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..63).step_by(7) {
            let [byte] = self.array()?;
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        (self.array()? == [1]).then_some(number | 1 << 63)
    }

    #[inline]
    pub fn narrow<T: TryFrom<u64>>(&mut self) -> Option<T> {
        self.number()?.try_into().ok()
    }

    /// How many records follow, each at least `least` bytes long: so a count cannot ask for more than the file holds.
    pub fn count(&mut self, least: usize) -> Option<usize> {
        self.narrow().filter(|&count| count <= self.0.len() / least)
    }

    /// The node `after` plus the next number.
    #[inline]
    pub fn node(&mut self, after: u32) -> Option<Node> {
        Node::from_number(after.checked_add(self.narrow()?)?)
    }

    pub fn bytes(&mut self, length: usize) -> Option<&'a [u8]> {
        self.0.split_off(..length)
    }

    pub fn string(&mut self) -> Option<&'a str> {
        let length = self.narrow()?;
        str::from_utf8(self.bytes(length)?).ok()
    }

    #[inline]
    pub fn item(&mut self, texts: &[Value]) -> Option<Value> {
        let number = self.number()?;
        let rest = number >> 2;
        match (number & 3, number) {
            (NODE, _) => Node::from_number(rest.try_into().ok()?).map(Value::from),
            (TEXT, _) => texts.get(usize::try_from(rest).ok()?).copied(),
            (SMALL_INT, _) => Some(((rest >> 1) as i64 ^ -((rest & 1) as i64)).into()),
            (_, WIDE_INT) => Some(i64::from_le_bytes(self.array()?).into()),
            (_, FLOAT) => f64::from_le_bytes(self.array()?).try_into().ok(),
            _ => None,
        }
    }

    pub fn end(self) -> Option<()> {
        self.0.is_empty().then_some(())
    }
}
