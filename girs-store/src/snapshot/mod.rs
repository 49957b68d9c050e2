//! A memory as a file. `docs/saved-graphs.md` specifies the bytes.

mod bytes;
mod decode;
mod encode;
mod error;
mod file;
mod frame;
#[cfg(test)]
mod tests;

use std::path::Path;

use crate::{Layout, Memory};
pub use error::{FileError, FileErrorKind};
pub use file::SnapshotFile;

impl Memory {
    /// Saves the memory. The file is replaced in one step and synced, so it is never seen half written.
    ///
    /// # Errors
    /// The file cannot be written, or another writer has it. The old file is then as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), FileError> {
        SnapshotFile::lock(path)?.save(self).map(drop)
    }

    /// Loads a saved memory, in the layout that it had. Nodes keep their numbers; texts get new values.
    ///
    /// # Errors
    /// The file cannot be read, is no snapshot, or is cut, damaged or of a newer version.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, FileError> {
        load(path.as_ref(), None)
    }

    /// As [`load`](Self::load), into `layout`.
    pub fn load_as(path: impl AsRef<Path>, layout: Layout) -> Result<Self, FileError> {
        load(path.as_ref(), Some(layout))
    }

    /// The bytes that [`save`](Self::save) writes, for a ported deck to put on a tape.
    #[doc(hidden)]
    pub fn to_snapshot(&self) -> Vec<u8> {
        encode::encode(self, self.layout())
    }

    /// Reads what [`to_snapshot`](Self::to_snapshot) gave. An error names `path`.
    #[doc(hidden)]
    pub fn from_snapshot(bytes: &[u8], layout: Layout, path: &Path) -> Result<Self, FileError> {
        frame::read(bytes, bytes.len() as u64)
            .and_then(|content| decode::decode(content, Some(layout)))
            .map(|(memory, _)| memory)
            .map_err(|kind| FileError::new(path, kind))
    }
}

fn load(path: &Path, layout: Option<Layout>) -> Result<Memory, FileError> {
    let (memory, _) = file::read(path, layout).map_err(|kind| FileError::new(path, kind))?;
    Ok(memory)
}
