//! Why a snapshot could not be saved or loaded.

use std::path::{Path, PathBuf};
use std::{fmt, io};

/// A snapshot could not be saved or loaded. It displays with the file's path.
#[derive(Debug)]
pub struct FileError {
    path: PathBuf,
    kind: FileErrorKind,
}

/// What was wrong with the file.
#[derive(Debug)]
#[non_exhaustive]
pub enum FileErrorKind {
    /// The system refused to read it.
    Read(io::Error),
    /// The system refused to write it.
    Write(io::Error),
    /// Another writer has it.
    Locked,
    /// It does not begin as a snapshot does.
    NotASnapshot,
    /// It ends too soon.
    Cut,
    /// A checksum is wrong, or the content breaks the format.
    Damaged,
    /// It needs a later release.
    Newer,
}

impl FileError {
    pub(super) fn new(path: &Path, kind: FileErrorKind) -> Self {
        let path = path.to_owned();
        Self { path, kind }
    }

    /// The file, as the caller named it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// What was wrong with it.
    pub fn kind(&self) -> &FileErrorKind {
        &self.kind
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = self.path.display();
        match &self.kind {
            FileErrorKind::Read(error) => write!(f, "cannot read {path}: {error}"),
            FileErrorKind::Write(error) => write!(f, "cannot write {path}: {error}"),
            FileErrorKind::Locked => write!(f, "{path} is in use by another writer"),
            FileErrorKind::NotASnapshot => write!(f, "{path} is not a saved graph"),
            FileErrorKind::Cut => write!(f, "{path} is cut short: the end of the graph is missing"),
            FileErrorKind::Damaged => write!(f, "{path} is damaged: it is not as it was saved"),
            FileErrorKind::Newer => write!(
                f,
                "{path} was saved by a newer release of GIRL; upgrade to read it"
            ),
        }
    }
}

impl std::error::Error for FileError {}
