//! Replacing a file in one step, in a folder that several users may share. Snapshots and graphs on disk both do it.

mod draft;
mod lock;

use std::ffi::OsString;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

pub(crate) use draft::Draft;
pub(crate) use lock::Lock;

/// The absolute path past any symbolic link, so that all writers meet at one lock and a replacement keeps the link.
pub(crate) fn resolved(path: &Path) -> io::Result<PathBuf> {
    match fs::canonicalize(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => match fs::read_link(path) {
            // A link to a file that is yet to be made. A cycle of links is another error, so this ends.
            Ok(target) => resolved(&path.with_file_name(target)),
            Err(_) => std::path::absolute(path),
        },
        found => found,
    }
}

/// Opens the file that is to be replaced, if there is one, and so finds out whether this user may write it.
/// A rename would not ask that: it needs only the right to write the folder.
pub(crate) fn open_to_replace(target: &Path) -> io::Result<Option<File>> {
    match fs::metadata(target) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Err(error) => Err(error),
        Ok(old) if !old.is_file() => Err(io::Error::other("it is not a plain file")),
        // The system would let root write it all the same.
        Ok(old) if old.permissions().readonly() => Err(io::Error::new(
            ErrorKind::PermissionDenied,
            "it is read-only",
        )),
        Ok(_) => File::options().write(true).open(target).map(Some),
    }
}

/// Whether an open file, of which `held` is the metadata, still has the name `path`.
#[cfg(unix)]
pub(crate) fn is_at(held: &Metadata, path: &Path) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;

    match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
        there => there.map(|there| (there.dev(), there.ino()) == (held.dev(), held.ino())),
    }
}

/// Other systems cannot tell.
#[cfg(not(unix))]
pub(crate) fn is_at(_: &Metadata, _: &Path) -> io::Result<bool> {
    Ok(true)
}

/// `.NAME.ending`, in the folder of `target`.
fn beside(target: &Path, ending: &str) -> PathBuf {
    let mut name = OsString::from(".");
    name.push(target.file_name().unwrap_or_default());
    name.push(format!(".{ending}"));
    target.with_file_name(name)
}
