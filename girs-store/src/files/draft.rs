//! A file that is written under a hidden name, and takes its real name only when it is whole.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::{Lock, beside, open_to_replace};

/// Dropping it removes the file, unless that was published.
#[derive(Debug)]
pub(crate) struct Draft {
    path: PathBuf,
    target: PathBuf,
}

impl Draft {
    /// Makes an empty file that the same users may read and write as `target`.
    /// The caller must hold the lock until the draft is dropped, because all writers use the same hidden name.
    pub fn begin(target: &Path, _held: &Lock) -> io::Result<(Self, File)> {
        let old = open_to_replace(target)?;
        let old = old.map(|file| file.metadata()).transpose()?;
        let mut options = File::options();
        options.read(true).write(true).create_new(true);
        // Until it has the old file's permissions, nobody else may open it.
        #[cfg(unix)]
        if old.is_some() {
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        let (mut path, mut taken) = (beside(target, "new"), 0);
        let file = loop {
            // A writer that was killed leaves its draft. In a folder such as /tmp, only that user may remove it.
            let _ = fs::remove_file(&path);
            match options.open(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => taken += 1,
                made => break made?,
            }
            path = beside(target, &format!("new{taken}"));
        };
        let target = target.to_owned();
        let draft = Self { path, target };
        if let Some(old) = old {
            keep_owners(&file, &old)?;
            file.set_permissions(old.permissions())?;
        }
        Ok((draft, file))
    }

    /// Puts the file in the target's place. The caller has synced it.
    pub fn publish(self) -> io::Result<()> {
        fs::rename(&self.path, &self.target)?;
        // This makes the name outlast a power cut. The file has it either way, and some systems cannot sync a folder.
        let _ = File::open(self.target.with_file_name(".")).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

/// Gives `new` the group of `old`, and its owner too if this user may give files away, as root may.
#[cfg(unix)]
fn keep_owners(new: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};

    let group = Some(old.gid());
    let _ = fchown(new, Some(old.uid()), group).or_else(|_| fchown(new, None, group));
    // If the group has the same rights as everyone else, it makes no difference which group that is.
    let group_matters = (old.mode() >> 3) & 0o7 != old.mode() & 0o7;
    if group_matters && new.metadata()?.gid() != old.gid() {
        let why = format!(
            "it would lose its group, {}, of which you are not a member",
            old.gid()
        );
        return Err(io::Error::new(ErrorKind::PermissionDenied, why));
    }
    Ok(())
}

#[cfg(not(unix))]
fn keep_owners(_: &File, _: &Metadata) -> io::Result<()> {
    Ok(())
}
