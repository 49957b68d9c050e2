//! One writer at a time. The lock is the system's, so it ends with its process, however that ends.
//!
//! It is taken on a file beside the snapshot, because each save replaces the snapshot itself.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use super::FileErrorKind::{self, Locked, Write};

#[derive(Debug)]
pub(super) struct Lock {
    path: PathBuf,
    file: File,
}

impl Lock {
    pub fn take(path: PathBuf) -> Result<Self, FileErrorKind> {
        loop {
            let file = File::options()
                .append(true)
                .create(true)
                .open(&path)
                .map_err(Write)?;
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => return Err(Locked),
                Err(TryLockError::Error(error)) => return Err(Write(error)),
                // The last holder may have removed the file between our opening it and locking it.
                Ok(()) if !is_at(&file, &path).map_err(Write)? => {}
                Ok(()) => return Ok(Self { path, file }),
            }
        }
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        if cfg!(unix) {
            let _ = fs::remove_file(&self.path);
        }
        let _ = self.file.unlock();
    }
}

#[cfg(unix)]
fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;

    let held = file.metadata()?;
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        there => there.map(|there| (there.dev(), there.ino()) == (held.dev(), held.ino())),
    }
}

/// Other systems cannot tell, so there the lock file is never removed.
#[cfg(not(unix))]
fn is_at(_: &File, _: &Path) -> io::Result<bool> {
    Ok(true)
}
