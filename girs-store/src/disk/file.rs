//! Making and opening the redb file.

use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};
use std::{fs, io, process};

use redb::{Builder, ConcurrencyMode, Database, DatabaseError, ReadOnlyDatabase};

use super::tables;
use super::trouble::{Attempt, Trouble};

const CACHE_BYTES: usize = 128 << 20;
/// redb trusts a file that was closed cleanly. Up to this size, checking it anyway takes no time to speak of.
const ALWAYS_VERIFIED_BYTES: u64 = 32 << 20;

pub(super) enum File {
    Writable(Database),
    ReadOnly(ReadOnlyDatabase),
}

fn builder(verify: bool) -> Builder {
    let mut builder = Builder::new();
    builder
        .set_cache_size(CACHE_BYTES)
        .set_check_integrity_on_open(verify);
    // Elsewhere redb has no byte-range locks, so a writer keeps readers out too.
    if cfg!(any(target_os = "linux", target_vendor = "apple", windows)) {
        builder.set_concurrency_mode(ConcurrencyMode::SingleWriter);
    }
    builder
}

fn size(path: &Path) -> Attempt<u64> {
    match fs::metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Trouble::Missing),
        other => Ok(other?.len()),
    }
}

impl File {
    pub fn is_writable(&self) -> bool {
        matches!(self, Self::Writable(_))
    }

    pub fn to_write(path: &Path) -> Attempt<Self> {
        let size = match size(path) {
            Err(Trouble::Missing) => create(path).map(|()| 0),
            other => other,
        }?;
        Self::prepared(builder(size <= ALWAYS_VERIFIED_BYTES).create(path)?)
    }

    pub fn prepared(database: Database) -> Attempt<Self> {
        tables::prepare(&database)?;
        Ok(Self::Writable(database))
    }

    pub fn to_read(path: &Path) -> Attempt<Self> {
        Self::read_only(path, size(path)? <= ALWAYS_VERIFIED_BYTES)
    }

    pub fn verified(path: &Path) -> Attempt<Self> {
        size(path).and_then(|_| Self::read_only(path, true))
    }

    fn read_only(path: &Path, verify: bool) -> Attempt<Self> {
        let builder = builder(verify);
        Ok(Self::ReadOnly(match builder.open_read_only(path) {
            // Its last writer was killed, and only a writer can recover from that.
            Err(DatabaseError::RepairAborted) => {
                builder.open(path)?.close()?;
                builder.open_read_only(path)?
            }
            other => other?,
        }))
    }
}

/// Builds an empty graph under another name, so that a kill leaves no half-made file under this one.
fn create(path: &Path) -> Attempt<()> {
    static DRAFTS: AtomicU32 = AtomicU32::new(0);
    let mut draft = path.as_os_str().to_owned();
    draft.push(format!(
        ".{}-{}.tmp",
        process::id(),
        DRAFTS.fetch_add(1, Ordering::Relaxed)
    ));
    let made = build(draft.as_ref(), path);
    let _ = fs::remove_file(&draft);
    made
}

fn build(draft: &Path, path: &Path) -> Attempt<()> {
    let database = builder(false).create(draft)?;
    tables::prepare(&database)?;
    database.close()?;
    // A link, unlike a rename, never replaces the file of another process that got there first.
    match fs::hard_link(draft, path) {
        Err(error) if error.kind() != io::ErrorKind::AlreadyExists => fs::rename(draft, path)?,
        _ => {}
    }
    crate::snapshot::sync_folder_of(path);
    Ok(())
}
