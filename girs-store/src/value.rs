//! The values that lists hold, and the keys that lists hang from.

use std::cmp::Ordering;
use std::fmt;

use crate::{Error, Result};

/// A node. Nodes are numbered from 1 in the order they are made, and a removed one's number is not used again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);

impl Node {
    /// The node with this number, or `None` for 0. A store that has no such node refuses to hold it.
    #[inline]
    pub fn from_number(number: u32) -> Option<Self> {
        (number != 0).then_some(Self(number))
    }

    /// The node's number, from 1. Numbers are dense, so they can index a `Vec`.
    #[inline]
    pub fn number(self) -> u32 {
        self.0
    }

    /// For numbers that came out of a `Node`, and so are not 0.
    #[inline]
    pub(crate) fn numbered(number: u32) -> Self {
        Self(number)
    }
}

/// The source and link that name one list. Keys order by source, then link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key {
    /// The node that the list hangs from.
    pub source: Node,
    /// The node that labels the list.
    pub link: Node,
}

impl Key {
    /// A key that no list has.
    pub(crate) const NONE: Self = Self {
        source: Node(0),
        link: Node(0),
    };

    /// The key of the list that `link` joins to `source`.
    #[inline]
    pub fn new(source: Node, link: Node) -> Self {
        Self { source, link }
    }

    #[inline]
    pub(crate) fn to_bits(self) -> u64 {
        u64::from(self.source.number()) << 32 | u64::from(self.link.number())
    }

    #[inline]
    pub(crate) fn from_bits(bits: u64) -> Self {
        Self::new(
            Node::numbered((bits >> 32) as u32),
            Node::numbered(bits as u32),
        )
    }
}

/// The three kinds that an index can count and a SEQ block can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// A node.
    Node,
    /// An integer or a float.
    Number,
    /// A text.
    Text,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Tag {
    Node,
    Int,
    Float,
    Text,
}

/// A node, an `i64`, an `f64` or a text.
///
/// Nodes and texts are handles: they mean something only to the store that made them, and to its clones.
/// So a value has no `Display`; `Graph::show` gives one.
/// A node never equals a number, and `2` is not `2.0`. The `Ord` order is for sorted collections only:
/// it is the same on every run, but it is neither numeric nor alphabetical.
///
/// In its order, nodes come first, as they were made. Numbers follow by value, with an integer before the float of the
/// same value, since the two are not equal. Texts come last, in an order that says nothing about their characters.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Value {
    pub(crate) tag: Tag,
    pub(crate) bits: u64,
}

impl Value {
    /// The handle of a text that no store holds.
    #[doc(hidden)]
    pub const UNSTORED_TEXT: Self = Self {
        tag: Tag::Text,
        bits: u64::MAX,
    };

    /// Whether this is a node, a number or a text.
    #[inline]
    pub fn kind(self) -> Kind {
        match self.tag {
            Tag::Node => Kind::Node,
            Tag::Int | Tag::Float => Kind::Number,
            Tag::Text => Kind::Text,
        }
    }

    /// The node, if this is one.
    #[inline]
    pub fn as_node(self) -> Option<Node> {
        (self.tag == Tag::Node).then_some(Node(self.bits as u32))
    }

    #[cfg(any(feature = "disk", feature = "redis"))]
    pub(crate) fn expect_node(self) -> Node {
        self.as_node().expect("a name, or no name, makes a node")
    }

    /// The integer, if this is one. A float is not.
    #[inline]
    pub fn as_int(self) -> Option<i64> {
        (self.tag == Tag::Int).then_some(self.bits as i64)
    }

    /// The float, if this is one. An integer is not.
    #[inline]
    pub fn as_float(self) -> Option<f64> {
        (self.tag == Tag::Float).then_some(f64::from_bits(self.bits))
    }
}

/// One value as a slice of one, so that a call can take one link or several.
impl AsRef<[Value]> for Value {
    #[inline]
    fn as_ref(&self) -> &[Value] {
        std::slice::from_ref(self)
    }
}

impl From<Node> for Value {
    #[inline]
    fn from(node: Node) -> Self {
        Self {
            tag: Tag::Node,
            bits: node.number().into(),
        }
    }
}

impl From<i64> for Value {
    #[inline]
    fn from(number: i64) -> Self {
        Self {
            tag: Tag::Int,
            bits: number as u64,
        }
    }
}

impl TryFrom<f64> for Value {
    type Error = Error;

    /// Refuses NaN, and turns `-0.0` into `0.0`, so that equal floats have equal bits.
    #[inline]
    fn try_from(number: f64) -> Result<Self> {
        if number.is_nan() {
            return Err(Error::NotANumber);
        }
        Ok(Self {
            tag: Tag::Float,
            bits: (number + 0.0).to_bits(),
        })
    }
}

impl Value {
    /// The float that has this number's value, if there is one. Above 2^53, not every integer has one.
    #[doc(hidden)]
    #[inline]
    pub fn to_exact_float(self) -> Option<f64> {
        match self.as_int() {
            Some(int) => Some(int as f64).filter(|&float| float as i128 == i128::from(int)),
            None => self.as_float(),
        }
    }

    /// How two numbers compare by value, or `None` unless both are numbers. It is exact, also for an integer that no
    /// float can hold. Unlike `==`, it finds 2 and 2.0 equal.
    #[doc(hidden)]
    #[inline]
    pub fn compare_numbers(self, other: Self) -> Option<Ordering> {
        let mixed = |int: i64, float: f64| {
            let whole = i128::from(int).cmp(&(float as i128));
            Some(whole.then(float.trunc().partial_cmp(&float)?))
        };
        match (self.as_int(), other.as_int()) {
            (Some(left), Some(right)) => Some(left.cmp(&right)),
            (Some(left), None) => mixed(left, other.as_float()?),
            (None, Some(right)) => mixed(right, self.as_float()?).map(Ordering::reverse),
            (None, None) => self.as_float()?.partial_cmp(&other.as_float()?),
        }
    }
}

impl Ord for Value {
    #[inline]
    fn cmp(&self, other: &Value) -> Ordering {
        let by_value = self.compare_numbers(*other).unwrap_or(Ordering::Equal);
        by_value.then((self.tag, self.bits).cmp(&(other.tag, other.bits)))
    }
}

impl PartialOrd for Value {
    #[inline]
    fn partial_cmp(&self, other: &Value) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.tag {
            Tag::Node => write!(f, "Node({})", self.bits),
            Tag::Int => write!(f, "Int({})", self.bits as i64),
            Tag::Float => write!(f, "Float({:?})", f64::from_bits(self.bits)),
            Tag::Text => {
                let slot = self.bits >> TEXT_CHECK_BITS;
                write!(f, "Text(#{})", self.text_number().map_or(slot, u64::from))
            }
        }
    }
}

/// How many low bits of a text in memory are a check of its characters. Its slot is above them.
pub(crate) const TEXT_CHECK_BITS: u32 = 36;

/// How many low bits of a text on disk or on Redis are its graph's stamp.
pub(crate) const TEXT_STAMP_BITS: u32 = 31;

/// The top bit of the check, which every text in memory has set. The number of any other text lies on both sides of it.
const IN_MEMORY: u64 = 1 << (TEXT_CHECK_BITS - 1);

impl Value {
    /// A text on disk or on Redis. Its number is above its stamp, so that no stamp decides the order of two texts.
    #[cfg(any(feature = "disk", feature = "redis"))]
    #[inline]
    pub(crate) fn numbered_text(number: u32, stamp: u32) -> Self {
        let bits = u64::from(number) << TEXT_STAMP_BITS | u64::from(stamp);
        Self {
            tag: Tag::Text,
            bits: (bits / IN_MEMORY) << TEXT_CHECK_BITS | (bits % IN_MEMORY),
        }
    }

    /// The number of a text, unless it is one in memory.
    #[inline]
    pub(crate) fn text_number(self) -> Option<u32> {
        let bits = (self.bits >> TEXT_CHECK_BITS) * IN_MEMORY + self.bits % IN_MEMORY;
        (self.bits & IN_MEMORY == 0).then_some((bits >> TEXT_STAMP_BITS) as u32)
    }
}
