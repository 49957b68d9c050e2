use std::{fmt, io};

/// Why a file could not be decoded. It displays as `line 3: ...`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub(crate) line: u64,
    pub(crate) cause: Cause,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// A known format that is not read, and what to do about it.
    Unreadable(&'static str),
    Malformed(&'static str),
    Mixed,
}

impl Error {
    /// The line, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The message without the line.
    pub fn cause(&self) -> impl fmt::Display + use<> {
        self.cause
    }

    /// Whether naming the encoding might get the file read.
    pub fn is_ambiguous(&self) -> bool {
        self.cause == Cause::Mixed
    }

    /// The decoding error that an I/O error of [`read`](crate::read) or a [`Reader`](crate::Reader) carries.
    pub fn within(error: &io::Error) -> Option<&Self> {
        error.get_ref()?.downcast_ref()
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unreadable(what) => write!(f, "the file is {what}"),
            Self::Malformed(encoding) => write!(f, "the text is not valid {encoding}"),
            Self::Mixed => f.write_str(
                "the file mixes UTF-8 with another encoding, or is damaged; save it as UTF-8",
            ),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.cause)
    }
}

impl std::error::Error for Error {}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::new(io::ErrorKind::InvalidData, error)
    }
}
