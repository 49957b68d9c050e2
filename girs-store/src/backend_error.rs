//! Why a store outside the process failed.

use std::fmt;

/// A store on disk or on Redis failed. It displays with the file or the server, and never with a password.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BackendError {
    kind: BackendErrorKind,
    message: Box<str>,
}

/// What kind of trouble a [`BackendError`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BackendErrorKind {
    /// There is no graph to read there.
    Missing,
    /// Another writer has the file.
    Locked,
    /// Something other than a graph is there.
    NotAGraph,
    /// The graph needs a later release.
    Newer,
    /// What is stored breaks the format.
    Damaged,
    /// The system refused to read or write a file.
    Io,
    /// The graph was opened only to be read.
    ReadOnly,
    /// The URL is malformed.
    BadUrl,
    /// The server could not be reached, or did not answer in time. A write that meets this was made once or not at all.
    Connection,
    /// The server refused: a wrong password, no memory left, and so on.
    Refused,
    /// This store cannot do that.
    Unsupported,
    /// The server lost its last writes, and with them nodes or texts that this client may hold. Their numbers may be
    /// given to others, so the client must connect again, and use no value from before.
    RolledBack,
}

impl BackendError {
    /// What kind of trouble it is.
    pub fn kind(&self) -> BackendErrorKind {
        self.kind
    }
}

#[cfg(any(feature = "disk", feature = "redis"))]
impl BackendErrorKind {
    #[cold]
    pub(crate) fn error(self, message: impl fmt::Display) -> crate::Error {
        crate::Error::Backend(BackendError {
            kind: self,
            message: message.to_string().into(),
        })
    }
}

impl fmt::Display for BackendError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for BackendError {}
