//! What a store can refuse.

use std::fmt;

use crate::{BackendError, Block};

/// The result of a store operation.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a store refused an operation. The operation changed nothing, unless a connection was lost.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Error {
    /// The store holds as many triples, nodes or texts as its size allows.
    #[non_exhaustive]
    MemoryFull {
        /// The most it can hold.
        size: usize,
        /// `"triples"`, `"nodes"`, `"texts"` or `"attributes"`.
        of: &'static str,
    },
    /// NaN was given as a number.
    NotANumber,
    /// The node was removed, or was not made by this store.
    UnknownNode(u32),
    /// The text was reclaimed, or was never in this store.
    UnknownText,
    /// A block's head or length is below 1, or its end is past `i64::MAX`.
    BadBlock(Block),
    /// A new block (the first) would share cells with one in use (the second).
    BlocksOverlap(Block, Block),
    /// A text has more characters than its block or cell has room for.
    #[non_exhaustive]
    TextTooLong {
        /// Characters in the text.
        length: usize,
        /// Characters that fit.
        room: u64,
    },
    /// A SEQ address is below 1.
    BadAddress(i64),
    /// The SEQ cell is neither a used cell of a block nor the block's next free one.
    CellNotWritable(i64),
    /// The SEQ cell's block holds another kind of value.
    CellOfOtherKind(i64),
    /// A store on disk or on Redis failed.
    Backend(BackendError),
    /// An item of a SEQ block was given an attribute.
    AttributeInBlock,
    /// An edge of a view has no number to be its weight. This is the message, which names the edge.
    #[non_exhaustive]
    BadWeight(String),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::MemoryFull { size, of } => write!(f, "memory full: it has room for {size} {of}"),
            Self::Backend(error) => error.fmt(f),
            Self::AttributeInBlock => f.write_str("an item of a SEQ block cannot have attributes"),
            Self::BadWeight(message) => f.write_str(message),
            Self::NotANumber => f.write_str("NaN is not a value"),
            Self::UnknownNode(number) => {
                write!(f, "node {number} was removed, or is not of this graph")
            }
            Self::UnknownText => f.write_str("the text was reclaimed, or is not of this graph"),
            Self::BadBlock(block) => {
                write!(
                    f,
                    "SEQ block {block} needs a head and a length of at least 1, and an end that fits an i64"
                )
            }
            Self::BlocksOverlap(new, old) => write!(f, "SEQ block {new} overlaps block {old}"),
            Self::TextTooLong { length, room } => {
                write!(
                    f,
                    "a text of {length} characters does not fit SEQ room for {room}"
                )
            }
            Self::BadAddress(address) => {
                write!(f, "SEQ({address}) does not exist: cells count from 1")
            }
            Self::CellNotWritable(address) => {
                write!(
                    f,
                    "SEQ({address}) is neither a used cell of a block nor its next free one"
                )
            }
            Self::CellOfOtherKind(address) => {
                write!(
                    f,
                    "SEQ({address}) is in a block that holds another kind of value"
                )
            }
        }
    }
}

impl std::error::Error for Error {}
