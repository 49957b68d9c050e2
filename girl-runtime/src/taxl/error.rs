use std::fmt;

use super::file::MOST_ADDED;
use crate::StoreError;

pub(super) type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a range or command was refused. No triple has changed.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The text is no range or command.
    #[non_exhaustive]
    Syntax {
        /// The bytes at fault.
        place: std::ops::Range<usize>,
        /// What is wrong there.
        message: String,
    },
    /// This range, which a change needs, has no nodes.
    NullRange(String),
    /// No saved root has these labels.
    NotSaved(String),
    /// The node with these labels would be within itself.
    Cycle(String),
    /// The node with these labels would be left with none.
    LastLabel(String),
    /// A node, or a part of a range, was given no label.
    NoLabel,
    /// A condition compares with this, which is no number.
    NotANumber(String),
    /// The node with these labels also has a father outside the subtree to be saved.
    Shared(String),
    /// One command would add more than ten million nodes and arcs.
    TooLarge,
    /// An outline is malformed.
    #[non_exhaustive]
    Outline {
        /// The line, from 1.
        line: usize,
        /// What is wrong there.
        message: &'static str,
    },
    /// The graph refused an operation, as one of fixed size does when it is full.
    Graph(crate::Error),
}

impl From<StoreError> for Error {
    fn from(error: StoreError) -> Self {
        Self::Graph(error.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax { message, .. } => f.write_str(message),
            Self::NullRange(range) => write!(f, "null range: no node is `{range}`"),
            Self::NotSaved(labels) => write!(f, "null range: nothing saved is `{labels}`"),
            Self::Cycle(node) => write!(f, "that would put `{node}` within itself"),
            Self::LastLabel(node) => write!(f, "that would leave `{node}` with no label"),
            Self::NoLabel => f.write_str("at least one label is needed"),
            Self::NotANumber(found) => {
                write!(
                    f,
                    "a condition compares with a number, and `{found}` is none"
                )
            }
            Self::Shared(node) => write!(
                f,
                "`{node}` has a father outside the subtree to be saved: COPY the subtree, and save the copy"
            ),
            Self::TooLarge => write!(f, "one command may add at most {MOST_ADDED} nodes and arcs"),
            Self::Outline { line, message } => write!(f, "line {line}: {message}"),
            Self::Graph(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}
