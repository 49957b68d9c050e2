//! The 32-bit word that a cell or a list slot holds.
//!
//! The tag is in the low bits, so a small payload makes a small word, which the packed layout stores in few bits:
//!
//! | low bits | the rest |
//! |---|---|
//! | `00` | a list: 3 bits of size class (never 0), then its slot |
//! | `01` | a node's number |
//! | `10` | an integer of up to 30 bits, zigzag coded |
//! | `0011`, `0111`, `1011` | the slot of a text, a wider integer, a float |
//! | `1111` | an item with attributes: 2 bits of its kind, then the slot of its first attribute |

use crate::{Kind, Node};

/// The highest node number that a word can hold.
pub(crate) const MAX_NODES: usize = (1 << 30) - 1;
/// The most triples, and the most texts. At this bound no slot number can outgrow its field.
pub(crate) const MAX_SLOTS: usize = (1 << 28) - 1;
/// The most attributes.
pub(crate) const MAX_ATTRIBUTES: usize = (1 << 26) - 1;

const NODE: u32 = 0b01;
const SMALL_INT: u32 = 0b10;
const TEXT: u32 = 0b0011;
const WIDE_INT: u32 = 0b0111;
const FLOAT: u32 = 0b1011;
const EDGE: u32 = 0b1111;

/// One item, a reference to a list of several, or nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Word(pub u32);

/// A word that is one item, taken apart.
pub(crate) enum Item {
    Node(u32),
    SmallInt(i64),
    Text(usize),
    WideInt(usize),
    Float(usize),
    /// An item with attributes, whose first record has the item itself.
    Edge,
}

impl Word {
    pub const NONE: Self = Self(0);

    #[inline]
    pub fn node(node: Node) -> Self {
        Self(node.number() << 2 | NODE)
    }

    #[inline]
    pub fn small_int(number: i64) -> Option<Self> {
        let zigzag = ((number << 1) ^ (number >> 63)) as u64;
        (zigzag < 1 << 30).then_some(Self((zigzag as u32) << 2 | SMALL_INT))
    }

    pub fn text(slot: usize) -> Self {
        Self((slot as u32) << 4 | TEXT)
    }

    pub fn wide_int(slot: usize) -> Self {
        Self((slot as u32) << 4 | WIDE_INT)
    }

    pub fn float(slot: usize) -> Self {
        Self((slot as u32) << 4 | FLOAT)
    }

    pub fn edge(slot: usize, kind: Kind) -> Self {
        Self((slot as u32) << 6 | (kind as u32) << 4 | EDGE)
    }

    /// The slot of its first attribute, if it is an item that has any.
    #[inline]
    pub fn edge_slot(self) -> Option<usize> {
        (self.0 & 0b1111 == EDGE).then_some((self.0 >> 6) as usize)
    }

    pub fn list(class: usize, slot: usize) -> Self {
        Self((slot as u32) << 5 | (class as u32) << 2)
    }

    #[inline]
    pub fn is_none(self) -> bool {
        self == Self::NONE
    }

    #[inline]
    pub fn is_item(self) -> bool {
        self.0 & 0b11 != 0
    }

    /// Whether it stands for a list of several items.
    #[inline]
    pub fn is_list(self) -> bool {
        !self.is_item() & !self.is_none()
    }

    #[inline]
    pub fn is_node(self) -> bool {
        self.0 & 0b11 == NODE
    }

    /// The node of a word that [is one](Self::is_node).
    #[inline]
    pub fn to_node(self) -> Node {
        Node::numbered(self.0 >> 2)
    }

    #[inline]
    pub fn is_small_int(self) -> bool {
        self.0 & 0b11 == SMALL_INT
    }

    /// The size class and slot of a list.
    #[inline]
    pub fn class_and_slot(self) -> (usize, usize) {
        ((self.0 >> 2 & 0b111) as usize, (self.0 >> 5) as usize)
    }

    #[inline]
    pub fn item(self) -> Item {
        let (payload, slot) = (self.0 >> 2, (self.0 >> 4) as usize);
        if self.is_node() {
            Item::Node(payload)
        } else if self.is_small_int() {
            Item::SmallInt(i64::from(payload >> 1) ^ -i64::from(payload & 1))
        } else {
            match self.0 & 0b1111 {
                TEXT => Item::Text(slot),
                WIDE_INT => Item::WideInt(slot),
                FLOAT => Item::Float(slot),
                _ => Item::Edge,
            }
        }
    }

    #[inline]
    pub fn kind(self) -> Kind {
        match self.item() {
            Item::Node(_) => Kind::Node,
            Item::Text(_) => Kind::Text,
            Item::Edge => [Kind::Node, Kind::Number, Kind::Text][(self.0 >> 4) as usize % 4],
            _ => Kind::Number,
        }
    }
}
