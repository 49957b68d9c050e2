//! One writer at a time. The lock is the system's, so it ends with its process, however that ends.
//!
//! It is taken on a hidden file beside the graph's, because the graph's own file is about to be replaced.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::{beside, is_at};

#[derive(Debug)]
pub(crate) struct Lock {
    path: PathBuf,
    file: File,
}

impl Lock {
    /// Takes the right to replace `target`, without waiting.
    pub fn take(target: &Path) -> Result<Self, TryLockError> {
        let path = beside(target, "lock");
        loop {
            let Some(file) = open(&path).map_err(TryLockError::Error)? else {
                continue;
            };
            file.try_lock()?;
            // The last holder may have removed the file between our opening it and locking it.
            let is_current = file.metadata().and_then(|held| is_at(&held, &path));
            if is_current.map_err(TryLockError::Error)? {
                return Ok(Self { path, file });
            }
        }
    }
}

/// Makes the lock file, or opens the one that is there. Gives `None` if that one is removed meanwhile.
fn open(path: &Path) -> io::Result<Option<File>> {
    match File::create_new(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
        made => return made.inspect(share).map(Some),
    }
    // Another user's file can be locked by whoever may read it. Only NFS wants it open for writing.
    match (File::options().write(true).open(path)).or_else(|_| File::open(path)) {
        Ok(file) => Ok(Some(file)),
        Err(error) if error.kind() == ErrorKind::NotFound && !path.is_symlink() => Ok(None),
        Err(error) => {
            let why = format!("cannot open the lock {}: {error}", path.display());
            Err(io::Error::new(error.kind(), why))
        }
    }
}

/// A kill leaves the file behind, and then other users must be able to open it, whatever our umask is.
#[cfg(unix)]
fn share(file: &File) {
    use std::os::unix::fs::PermissionsExt;

    // A file system that has no modes lets everyone open it anyway.
    let _ = file.set_permissions(fs::Permissions::from_mode(0o664));
}

#[cfg(not(unix))]
fn share(_: &File) {}

impl Drop for Lock {
    fn drop(&mut self) {
        // Elsewhere `is_at` could not tell the next writer that the file it locked was removed.
        if cfg!(unix) {
            let _ = fs::remove_file(&self.path);
        }
        let _ = self.file.unlock();
    }
}
