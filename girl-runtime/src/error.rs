//! Faults: what stops a statement, and where.

use std::fmt;
use std::panic::Location;

use crate::{FileError, StoreError, Value};

/// The result of an operation that can meet a fault.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A fault. The operation that met it changed nothing, unless a connection to Redis was lost under it.
///
/// A *failure*, such as finding no list, is not an error: it is an ordinary result that a transfer can test.
pub struct Error(Box<Details>);

struct Details {
    kind: ErrorKind,
    place: Option<(&'static Location<'static>, &'static str)>,
}

/// What went wrong.
#[derive(Debug)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The store refused: memory full, NaN, a bad SEQ block, a lost connection, and so on.
    Store(StoreError),
    /// A graph could not be saved or loaded.
    File(FileError),
    /// The source of an insertion is not a node.
    SourceNotANode,
    /// The link of an insertion is not a node.
    LinkNotANode,
    /// An index, or a SEQ block's head or length, is not an integer.
    NotAnInteger,
    /// An integer operand is outside the range of `i64`.
    IntegerTooLarge,
    /// A statement that only reads was asked to name a string that the graph does not hold.
    TextNotStored,
    /// A label variable holds no integer label of its body.
    NoSuchLabel(Option<i64>),
    /// PIRL's mirror linkage was given lists of different lengths.
    #[non_exhaustive]
    UnevenMirror {
        /// How many sources there were.
        sources: usize,
        /// How many sinks there were.
        sinks: usize,
    },
    /// The name of an attribute is not a node.
    AttributeNameNotANode,
    /// `USE` was given this name, which no node has.
    NoSuchNode(String),
    /// The program's own error, from [`Error::other`].
    Other(Box<dyn std::error::Error + Send + Sync>),
    /// What the graph holds does not fit a Rust type, or a record does not fit the graph.
    #[non_exhaustive]
    Mismatch {
        /// Where: a list such as `ann+pay`, a record's field such as `log.authors[1]`, or a place in the Rust source.
        path: String,
        /// What is wrong there.
        problem: String,
    },
}

impl Error {
    /// An error of the program's own, or just a message, with which to end a transaction.
    pub fn other(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        ErrorKind::Other(error.into()).into()
    }

    /// What went wrong.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.kind
    }

    /// Where in the Rust source the fault was met, if that was in a statement.
    pub fn location(&self) -> Option<&'static Location<'static>> {
        self.0.place.map(|(location, _)| location)
    }

    /// The statement that met the fault, if one did.
    pub fn statement(&self) -> Option<&'static str> {
        self.0.place.map(|(_, statement)| statement)
    }

    #[cold]
    pub(crate) fn at(
        mut self,
        location: &'static Location<'static>,
        statement: &'static str,
    ) -> Self {
        self.0.place = Some((location, statement));
        self
    }

    #[cold]
    pub(crate) fn mismatch(path: impl fmt::Display, problem: impl fmt::Display) -> Self {
        let (path, problem) = (path.to_string(), problem.to_string());
        ErrorKind::Mismatch { path, problem }.into()
    }

    #[cold]
    pub(crate) fn no_such_label(value: Option<Value>) -> Self {
        ErrorKind::NoSuchLabel(value.and_then(Value::as_int)).into()
    }
}

impl From<ErrorKind> for Error {
    #[cold]
    fn from(kind: ErrorKind) -> Self {
        Self(Box::new(Details { kind, place: None }))
    }
}

impl From<StoreError> for Error {
    #[cold]
    fn from(error: StoreError) -> Self {
        ErrorKind::Store(error).into()
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Store(error) => error.fmt(f),
            Self::File(error) => error.fmt(f),
            Self::SourceNotANode => f.write_str("the source of an insertion must be a node"),
            Self::LinkNotANode => f.write_str("the link of an insertion must be a node"),
            Self::AttributeNameNotANode => f.write_str("the name of an attribute must be a node"),
            Self::Mismatch { path, problem } => write!(f, "`{path}`: {problem}"),
            Self::NoSuchNode(name) => write!(f, "the graph has no node called `{name}`"),
            Self::Other(error) => error.fmt(f),
            Self::NotAnInteger => f.write_str("an index, and a SEQ block's head and length, must be integers"),
            Self::IntegerTooLarge => f.write_str("the integer does not fit an i64"),
            Self::TextNotStored => f.write_str(
                "the graph does not hold this string, and naming it would add it: make it a value with `Graph::value`",
            ),
            Self::NoSuchLabel(Some(label)) => write!(f, "the label variable holds {label}, which is no label here"),
            Self::UnevenMirror { sources, sinks } => {
                write!(f, "mirror linkage needs a sink for each source, and has {sinks} for {sources}")
            }
            Self::NoSuchLabel(None) => f.write_str("a label variable must hold an integer"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((location, statement)) = self.0.place {
            write!(f, "{location}: in `{statement}`: ")?;
        }
        self.0.kind.fmt(f)
    }
}

/// The same as `Display`, because this is what `main` and `unwrap` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
