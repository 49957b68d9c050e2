//! A snapshot's file: holding it, reading it, and replacing it in one step.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::decode::decode;
use super::encode::encode;
use super::{FileError, FileErrorKind, frame};
use crate::files::{Draft, Lock, open_to_replace, resolved};
use crate::{Layout, Memory};

/// A snapshot held against other writers until this is dropped. Readers are never kept out.
///
/// ```no_run
/// use girs_store::{SnapshotFile, Store};
///
/// let mut file = SnapshotFile::lock("family.girs")?;
/// let mut memory = file.load(None)?.unwrap_or_default();
/// memory.define("ada")?;
/// file.save(&memory)?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct SnapshotFile {
    named: PathBuf,
    /// The file itself, if `named` is a symbolic link.
    target: PathBuf,
    /// Why there is no lock, if this user may not write the file or its folder.
    /// An `io::Error` here would keep a `SnapshotFile` out of `catch_unwind`.
    lock: Result<Lock, (ErrorKind, String)>,
    /// The layout that the memory was loaded into, and the one that the file names.
    layouts: Option<(Layout, Layout)>,
}

impl SnapshotFile {
    /// Takes the lock, without waiting. The file need not exist yet.
    /// For a user who may not write the file or its folder this succeeds with no lock, and saving a change is what fails.
    ///
    /// # Errors
    /// Another writer has the file, or its folder does not exist.
    pub fn lock(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let named = path.as_ref().to_owned();
        let error = |kind| FileError::new(&named, kind);
        let target = resolved(&named)
            .map_err(FileErrorKind::Write)
            .map_err(error)?;
        let is_forbidden = |kind| {
            matches!(
                kind,
                ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem
            )
        };
        let lock = match open_to_replace(&target).map(|_| Lock::take(&target)) {
            Ok(Ok(lock)) => Ok(lock),
            Ok(Err(TryLockError::WouldBlock)) => return Err(error(FileErrorKind::Locked)),
            Ok(Err(TryLockError::Error(failure))) if !is_forbidden(failure.kind()) => {
                return Err(error(FileErrorKind::Write(failure)));
            }
            Ok(Err(TryLockError::Error(refusal))) | Err(refusal) => {
                Err((refusal.kind(), refusal.to_string()))
            }
        };
        Ok(Self {
            named,
            target,
            lock,
            layouts: None,
        })
    }

    /// Whether the permissions of the file and its folder allow a save.
    pub fn is_writable(&self) -> bool {
        self.draft().is_ok()
    }

    /// Loads the file, or gives `None` if there is none.
    /// A `layout` is for this memory only: after a save, the file still names the layout that it names now.
    ///
    /// # Errors
    /// As for [`Memory::load`].
    pub fn load(&mut self, layout: Option<Layout>) -> Result<Option<Memory>, FileError> {
        match read(&self.target, layout) {
            Ok((memory, saved_layout)) => {
                self.layouts = Some((memory.layout(), saved_layout));
                Ok(Some(memory))
            }
            Err(FileErrorKind::Read(error)) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(kind) => Err(FileError::new(&self.named, kind)),
        }
    }

    /// Saves `memory` unless the file holds just that already, and says whether it wrote.
    ///
    /// # Errors
    /// The file cannot be written. It is then as it was.
    pub fn save(&mut self, memory: &Memory) -> Result<bool, FileError> {
        let bytes = self.encode(memory);
        if holds(&self.target, &bytes).unwrap_or(false) {
            return Ok(false);
        }
        match self.replace(&bytes) {
            Ok(()) => Ok(true),
            Err(error) => Err(FileError::new(&self.named, FileErrorKind::Write(error))),
        }
    }

    /// Whether the file holds just `memory`, so that a save would write nothing.
    pub fn holds(&self, memory: &Memory) -> bool {
        holds(&self.target, &self.encode(memory)).unwrap_or(false)
    }

    fn encode(&self, memory: &Memory) -> Vec<u8> {
        match self.layouts {
            Some((loaded, saved)) if loaded == memory.layout() => encode(memory, saved),
            _ => encode(memory, memory.layout()),
        }
    }

    fn draft(&self) -> io::Result<(Draft, File)> {
        match &self.lock {
            Ok(lock) => Draft::begin(&self.target, lock),
            Err((kind, why)) => Err(io::Error::new(*kind, why.as_str())),
        }
    }

    fn replace(&self, bytes: &[u8]) -> io::Result<()> {
        let (draft, mut file) = self.draft()?;
        file.write_all(bytes)?;
        file.sync_all()?;
        draft.publish()
    }
}

pub(super) fn read(path: &Path, layout: Option<Layout>) -> Result<(Memory, Layout), FileErrorKind> {
    let file = File::open(path).map_err(FileErrorKind::Read)?;
    let length = file.metadata().map_err(FileErrorKind::Read)?.len();
    decode(frame::read(file, length)?, layout)
}

fn holds(path: &Path, bytes: &[u8]) -> io::Result<bool> {
    if fs::metadata(path)?.len() != bytes.len() as u64 {
        return Ok(false);
    }
    let (mut file, mut buffer) = (File::open(path)?, vec![0; 1 << 16]);
    for piece in bytes.chunks(buffer.len()) {
        file.read_exact(&mut buffer[..piece.len()])?;
        if buffer[..piece.len()] != *piece {
            return Ok(false);
        }
    }
    Ok(true)
}
