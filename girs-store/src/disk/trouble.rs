//! What can go wrong with a file, until it is told with the file's path.

use std::path::Path;
use std::{error, fmt, io};

use crate::{BackendErrorKind as Kind, Error};

pub(super) type Attempt<T> = Result<T, Trouble>;

#[derive(Debug)]
pub(super) enum Trouble {
    Redb(Box<redb::Error>),
    Missing,
    Locked,
    NotAGraph,
    Newer,
    /// A row breaks the format.
    Damaged,
}

/// What the check of the file's pages can find. It passes through redb as the error of a read.
#[derive(Clone, Copy, Debug)]
pub(super) enum Damage {
    Header,
    Cut,
    /// With the page's offset in the file.
    Page(u64),
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Header => f.write_str("its header is not as it was written"),
            Self::Cut => f.write_str("it is shorter than its header says"),
            Self::Page(offset) => write!(f, "the page at byte {offset} fails its checksum"),
        }
    }
}

impl error::Error for Damage {}

impl From<Damage> for redb::BackendError {
    fn from(damage: Damage) -> Self {
        Self::Other(Box::new(damage))
    }
}

impl From<Damage> for redb::Error {
    fn from(damage: Damage) -> Self {
        Self::Backend(Box::new(damage))
    }
}

impl<E: Into<redb::Error>> From<E> for Trouble {
    #[cold]
    fn from(error: E) -> Self {
        Self::Redb(Box::new(error.into()))
    }
}

impl Trouble {
    pub fn in_file(self, file: &Path) -> Error {
        let path = file.display();
        let (kind, what) = match self {
            Self::Missing => (Kind::Missing, "does not exist"),
            Self::Locked => (Kind::Locked, "is in use by another writer"),
            Self::NotAGraph => (Kind::NotAGraph, "is not a graph on disk"),
            Self::Newer => (
                Kind::Newer,
                "was written by a newer release of GIRL; upgrade to read it",
            ),
            Self::Damaged => (Kind::Damaged, "is damaged: it is not as it was written"),
            Self::Redb(error) => match *error {
                redb::Error::DatabaseAlreadyOpen | redb::Error::LockProtocolMismatch => {
                    return Self::Locked.in_file(file);
                }
                redb::Error::Backend(damage) if damage.is::<Damage>() => {
                    return Kind::Damaged.error(format_args!("{path} is damaged: {damage}"));
                }
                redb::Error::Corrupted(_) => return Self::Damaged.in_file(file),
                redb::Error::Io(error) => match error.kind() {
                    io::ErrorKind::InvalidData => return Self::NotAGraph.in_file(file),
                    io::ErrorKind::UnexpectedEof => return Self::Damaged.in_file(file),
                    _ => return Kind::Io.error(format_args!("cannot use {path}: {error}")),
                },
                redb::Error::TableTypeMismatch(_)
                | redb::Error::TableIsMultimap(_)
                | redb::Error::TableDoesNotExist(_)
                | redb::Error::UpgradeRequired(_) => return Self::NotAGraph.in_file(file),
                other => return Kind::Io.error(format_args!("cannot use {path}: {other}")),
            },
        };
        kind.error(format_args!("{path} {what}"))
    }
}
