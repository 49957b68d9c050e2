//! The error that serde passes up, which gathers the field's path on its way.

use std::fmt::{self, Display};

use super::MAX_DEPTH;
use crate::Error;

pub(super) type Result<T> = std::result::Result<T, RecordError>;

#[derive(Debug)]
pub(super) enum RecordError {
    /// The value at `path`, such as `.authors[1]`, does not fit.
    Mismatch { path: String, problem: String },
    /// The struct has had this field already, under another of its names.
    Duplicate(&'static str),
    /// A field with no list turned out to need a value, so reading must start again and leave that field out.
    Restart,
    /// The store failed.
    Store(Error),
}

impl RecordError {
    pub fn new(problem: impl Display) -> Self {
        let (path, problem) = (String::new(), problem.to_string());
        Self::Mismatch { path, problem }
    }

    pub fn in_field(self, name: &str) -> Self {
        self.after(format_args!(".{name}"))
    }

    /// `index` counts from 0, as in Rust.
    pub fn in_item(self, index: usize) -> Self {
        self.after(format_args!("[{index}]"))
    }

    fn after(mut self, step: fmt::Arguments<'_>) -> Self {
        if let Self::Mismatch { path, .. } = &mut self {
            path.insert_str(0, &step.to_string());
        }
        self
    }

    /// The public error, whose path starts at the record's node.
    pub fn under(self, node: impl Display) -> Error {
        match self {
            Self::Mismatch { path, problem } => Error::mismatch(format!("{node}{path}"), problem),
            Self::Store(error) => error,
            other => Error::mismatch(node, other),
        }
    }
}

/// The depth of a value inside one at `depth`.
pub(super) fn deeper(depth: usize) -> Result<usize> {
    if depth == MAX_DEPTH {
        let problem = format!("a record can nest only {MAX_DEPTH} deep, and cannot hold a cycle");
        return Err(RecordError::new(problem));
    }
    Ok(depth + 1)
}

impl From<Error> for RecordError {
    fn from(error: Error) -> Self {
        Self::Store(error)
    }
}

impl Display for RecordError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mismatch { problem, .. } => f.write_str(problem),
            Self::Duplicate(name) => write!(f, "the field `{name}` is there twice"),
            Self::Restart => f.write_str("a field has no value"),
            Self::Store(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for RecordError {}

impl serde::ser::Error for RecordError {
    fn custom<T: Display>(message: T) -> Self {
        Self::new(message)
    }
}

impl serde::de::Error for RecordError {
    fn custom<T: Display>(message: T) -> Self {
        Self::new(message)
    }

    fn missing_field(name: &'static str) -> Self {
        Self::new(crate::graph::typed::NO_VALUE).in_field(name)
    }

    fn duplicate_field(name: &'static str) -> Self {
        Self::Duplicate(name)
    }
}
