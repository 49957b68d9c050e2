//! A snapshot's file: holding it, reading it, and replacing it in one step.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::decode::decode;
use super::encode::encode;
use super::lock::Lock;
use super::{FileError, FileErrorKind, frame};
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
    /// Absolute and past any symbolic link, so that all writers meet at one lock and a save keeps the link.
    target: PathBuf,
    /// Why there is no lock, in a folder that may only be read.
    lock: Result<Lock, ErrorKind>,
    /// The layout that the memory was loaded into, and the one that the file names.
    layouts: Option<(Layout, Layout)>,
}

impl SnapshotFile {
    /// Takes the lock, without waiting. The file need not exist yet.
    /// In a folder that may only be read this succeeds, and saving a change is what fails.
    ///
    /// # Errors
    /// Another writer has the file, or its folder does not exist.
    pub fn lock(path: impl AsRef<Path>) -> Result<Self, FileError> {
        let named = path.as_ref().to_owned();
        let error = |kind| FileError::new(&named, kind);
        let target = resolved(&named)
            .map_err(FileErrorKind::Write)
            .map_err(error)?;
        let lock = match Lock::take(beside(&target, "lock")) {
            Err(FileErrorKind::Write(refusal))
                if matches!(
                    refusal.kind(),
                    ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem
                ) =>
            {
                Err(refusal.kind())
            }
            lock => Ok(lock.map_err(error)?),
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
        self.permissions().is_ok()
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

    /// The permissions that the new file inherits, or why it may not be written.
    fn permissions(&self) -> io::Result<Option<fs::Permissions>> {
        self.lock.as_ref().map_err(|&refusal| refusal)?;
        match fs::metadata(&self.target) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
            Err(error) => Err(error),
            Ok(old) if !old.is_file() => Err(io::Error::other("it is not a plain file")),
            Ok(old) if old.permissions().readonly() => Err(io::Error::new(
                ErrorKind::PermissionDenied,
                "it is read-only",
            )),
            Ok(old) => Ok(Some(old.permissions())),
        }
    }

    fn replace(&self, bytes: &[u8]) -> io::Result<()> {
        let permissions = self.permissions()?;
        let draft = beside(&self.target, "new");
        // A writer that was killed leaves its draft.
        let _ = fs::remove_file(&draft);
        let written = File::create_new(&draft).and_then(|mut file| {
            permissions.map_or(Ok(()), |old| file.set_permissions(old))?;
            file.write_all(bytes)?;
            file.sync_all()
        });
        written
            .and_then(|()| fs::rename(&draft, &self.target))
            .inspect_err(|_| drop(fs::remove_file(&draft)))?;
        sync_folder_of(&self.target);
        Ok(())
    }
}

/// Makes a file's new name outlast a power cut. It has the name either way, and some systems cannot sync a folder.
pub(crate) fn sync_folder_of(path: &Path) {
    let _ = File::open(path.with_file_name(".")).and_then(|folder| folder.sync_all());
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

fn resolved(path: &Path) -> io::Result<PathBuf> {
    match fs::canonicalize(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => match fs::read_link(path) {
            // A link to a file that is yet to be made. A cycle of links is another error, so this ends.
            Ok(target) => resolved(&path.with_file_name(target)),
            Err(_) => std::path::absolute(path),
        },
        found => found,
    }
}

/// `.NAME.ending`, in the snapshot's folder.
fn beside(target: &Path, ending: &str) -> PathBuf {
    let mut name = OsString::from(".");
    name.push(target.file_name().unwrap_or_default());
    name.push(format!(".{ending}"));
    target.with_file_name(name)
}
