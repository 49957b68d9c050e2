//! What can go wrong with a file, until it is told with the file's path.

use std::io;
use std::path::Path;

use crate::{BackendErrorKind as Kind, Error};

pub(super) type Attempt<T> = Result<T, Trouble>;

#[derive(Debug)]
pub(super) enum Trouble {
    Redb(Box<redb::Error>),
    Missing,
    NotAGraph,
    Newer,
    Damaged,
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
            Self::NotAGraph => (Kind::NotAGraph, "is not a graph on disk"),
            Self::Newer => (
                Kind::Newer,
                "was written by a newer release of GIRL; upgrade to read it",
            ),
            Self::Damaged => (Kind::Damaged, "is damaged: it is not as it was written"),
            Self::Redb(error) => match *error {
                redb::Error::DatabaseAlreadyOpen | redb::Error::LockProtocolMismatch => {
                    (Kind::Locked, "is in use by another writer")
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
