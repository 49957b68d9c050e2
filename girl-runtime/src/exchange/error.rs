//! Why an import, an export or a picture failed.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use crate::StoreError;

/// Why an import, an export or a picture failed. It displays as `FILE:LINE: cause`, as far as those are known.
pub struct Error(Box<Details>);

struct Details {
    file: Option<PathBuf>,
    line: Option<u64>,
    cause: Cause,
}

enum Cause {
    Input(String),
    Io(io::Error),
    Store(StoreError),
}

impl Error {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self::of(Cause::Input(message.into()))
    }

    fn of(cause: Cause) -> Self {
        Self(Box::new(Details {
            file: None,
            line: None,
            cause,
        }))
    }

    /// Gives it a line, unless it has one.
    pub(super) fn at(mut self, line: u64) -> Self {
        self.0.line.get_or_insert(line);
        self
    }

    /// Names the file that was being read.
    #[must_use]
    pub fn in_file(mut self, path: impl AsRef<Path>) -> Self {
        self.0.file = Some(path.as_ref().to_owned());
        self
    }

    /// The line of the input, from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The system's error, if reading or writing is what failed.
    pub fn io_error(&self) -> Option<&io::Error> {
        match &self.0.cause {
            Cause::Io(error) => Some(error),
            _ => None,
        }
    }

    /// The store's error, if it refused.
    pub fn store_error(&self) -> Option<&StoreError> {
        match &self.0.cause {
            Cause::Store(error) => Some(error),
            _ => None,
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        let Some(decoding) = girl_text::Error::within(&error) else {
            return Self::of(Cause::Io(error));
        };
        let hint = if decoding.is_ambiguous() {
            ", or name its encoding with --encoding"
        } else {
            ""
        };
        Self::new(format!("{}{hint}", decoding.cause())).at(decoding.line())
    }
}

impl From<StoreError> for Error {
    fn from(error: StoreError) -> Self {
        Self::of(Cause::Store(error))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.0.file, self.0.line) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", file.display())?,
            (Some(file), None) => write!(f, "{}: ", file.display())?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        match &self.0.cause {
            Cause::Input(message) => f.write_str(message),
            Cause::Io(error) => error.fmt(f),
            Cause::Store(error) => error.fmt(f),
        }
    }
}

/// The same as `Display`, because this is what `main` and `unwrap` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

/// A piece of the user's file for a message: quoted, short, and harmless to a terminal.
pub(super) fn excerpt(text: &str) -> String {
    match text.char_indices().nth(40) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
