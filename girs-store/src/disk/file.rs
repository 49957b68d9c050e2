//! Making, opening and replacing the redb file.

use std::fs::{self, TryLockError};
use std::io::ErrorKind;
use std::ops::Bound;
use std::path::Path;

use redb::backends::FileBackend;
use redb::{Builder, ConcurrencyMode, Database, DatabaseError, ReadOnlyDatabase, StorageBackend};

use super::checked::CheckedFile;
use super::tables;
use super::trouble::{Attempt, Trouble};
use crate::files::{self, Draft, Lock};

const CACHE_BYTES: usize = 128 << 20;
/// Elsewhere redb has no byte-range locks, so a writer keeps readers out too.
const HAS_RANGE_LOCKS: bool = cfg!(any(target_os = "linux", target_vendor = "apple", windows));

pub(super) struct File {
    pub access: Access,
    pub pages: CheckedFile,
}

pub(super) enum Access {
    Writable(Database),
    ReadOnly(ReadOnlyDatabase),
}

fn builder() -> Builder {
    let mut builder = Builder::new();
    builder.set_cache_size(CACHE_BYTES);
    if HAS_RANGE_LOCKS {
        builder.set_concurrency_mode(ConcurrencyMode::SingleWriter);
    }
    builder
}

fn open(path: &Path, to_write: bool) -> Attempt<fs::File> {
    match fs::File::options().read(true).write(to_write).open(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Err(Trouble::Missing),
        other => Ok(other?),
    }
}

/// For a file that we have just locked. The writer before us may have replaced or removed it after we opened it, and
/// whatever we then wrote to it would be lost.
fn check_still_at(held: &fs::Metadata, path: &Path) -> Attempt<()> {
    (files::is_at(held, path)?.then_some(())).ok_or(Trouble::Locked)
}

impl File {
    pub fn is_writable(&self) -> bool {
        matches!(self.access, Access::Writable(_))
    }

    pub fn to_write(path: &Path) -> Attempt<Self> {
        let file = match open(path, true) {
            Err(Trouble::Missing) => return Self::create(path),
            other => other?,
        };
        let held = file.metadata()?;
        let file = Self::writing(FileBackend::new(file))?;
        check_still_at(&held, path).map(|()| file)
    }

    /// Builds the empty graph under another name, so that a kill leaves no half-made file under this one.
    fn create(path: &Path) -> Attempt<Self> {
        let (file, replacement) = Self::draft(path, false)?;
        replacement.publish().map(|()| file)
    }

    /// An empty graph in a hidden file, which is to become the one at `path`.
    /// Unless it `may_replace`, a file that is there is another writer's, made since the caller looked.
    pub fn draft(path: &Path, may_replace: bool) -> Attempt<(Self, Replacement)> {
        let target = files::resolved(path)?;
        let lock = Lock::take(&target).map_err(|refusal| match refusal {
            TryLockError::WouldBlock => Trouble::Locked,
            TryLockError::Error(error) => error.into(),
        })?;
        let old = match files::open_to_replace(&target)? {
            Some(_) if !may_replace => return Err(Trouble::Locked),
            old => old.map(|old| keep_writers_out(old, &target)).transpose()?,
        };
        let (draft, file) = Draft::begin(&target, &lock)?;
        let replacement = Replacement {
            draft,
            _old: old,
            _lock: lock,
        };
        Ok((Self::writing(FileBackend::new(file))?, replacement))
    }

    pub fn writing(file: impl StorageBackend) -> Attempt<Self> {
        let pages = CheckedFile::new(file, false);
        let database = builder().create_with_backend(pages.clone())?;
        tables::prepare(&database)?;
        let access = Access::Writable(database);
        Ok(Self { access, pages })
    }

    pub fn to_read(path: &Path) -> Attempt<Self> {
        match Self::reading(open(path, false)?)? {
            Some(file) => Ok(file),
            None => {
                drop(Self::to_write(path)?);
                Self::reading(open(path, false)?)?.ok_or(Trouble::Locked)
            }
        }
    }

    /// Gives `None` if a writer must recover the file first, which is only so where redb has no byte-range locks.
    fn reading(file: fs::File) -> Attempt<Option<Self>> {
        let pages = CheckedFile::new(FileBackend::new(file), HAS_RANGE_LOCKS);
        let access = match builder().open_read_only_with_backend(pages.clone()) {
            Err(DatabaseError::RepairAborted) => return Ok(None),
            opened => Access::ReadOnly(opened?),
        };
        Ok(Some(Self { access, pages }))
    }
}

/// Takes the locks that a redb writer holds, on a file that redb may be unable to open. Readers do not ask for them.
fn keep_writers_out(file: fs::File, path: &Path) -> Attempt<FileBackend> {
    let (start, end) = match HAS_RANGE_LOCKS {
        true => (Bound::Included(1 << 62), Bound::Included((1 << 62) + 1)),
        false => (Bound::Unbounded, Bound::Unbounded),
    };
    let (held, file) = (file.metadata()?, FileBackend::new(file));
    if !file.try_lock_range(start, end)? {
        return Err(Trouble::Locked);
    }
    check_still_at(&held, path).map(|()| file)
}

/// A new file under its hidden name, with the locks that keep other writers from the real name meanwhile.
/// The draft comes first, so that it is removed while they are still held.
pub(super) struct Replacement {
    draft: Draft,
    _old: Option<FileBackend>,
    _lock: Lock,
}

impl Replacement {
    pub fn publish(self) -> Attempt<()> {
        Ok(self.draft.publish()?)
    }
}
