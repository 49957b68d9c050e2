//! The store on disk, in a redb file. `docs/store-formats.md` gives the tables.

mod blocks;
mod checked;
mod dictionary;
mod edges;
mod edit;
mod file;
mod forms;
mod item;
mod list;
mod long;
mod pages;
mod removal;
mod reverse;
mod savepoints;
mod stamps;
mod store;
mod tables;
#[cfg(test)]
mod tests;
mod trouble;
mod verify;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use redb::StorageBackend;

use crate::rules::Journal;
use crate::{BackendErrorKind, Error, Result};
use blocks::Directory;
use file::{File, Replacement};
use long::SavedIndex;
use tables::{Counts, Tables, Transaction};
use trouble::{Attempt, Trouble};

/// A file of up to this size is checked whole when it is opened. That is quick, and its user then hears of any damage
/// before the work starts.
const CHECKED_WHOLE_BYTES: u64 = 32 << 20;

/// A graph in a file, of which only a cache is in memory. Its operations are those of [`Store`](crate::Store).
///
/// It is always inside a transaction. [`commit`](Self::commit) keeps the changes; [`rollback`](Self::rollback), a drop
/// or a crash discards them. If the file fails, so does every later call, until it is opened again.
///
/// Each page is checked as it is read, so a damaged file gives the right answer or an error.
pub struct Disk {
    /// Before `file`, which must outlive it. There is none between two transactions.
    transaction: Option<Transaction>,
    file: File,
    /// For a new file that keeps a hidden name until its first commit.
    replacement: Option<Replacement>,
    path: PathBuf,
    counts: Counts,
    directory: Directory,
    saved_index: SavedIndex,
    journal: Journal,
    /// The name of each node whose removal is in the journal, oldest first.
    removed_names: Vec<Option<String>>,
    /// Whether this writer began the last run of [stamps] and has taken no text back since, so that new texts may join it.
    has_own_stamp: bool,
    is_changed: bool,
    /// An operation that the file failed may be half done, and must never be committed.
    failure: OnceLock<Error>,
}

impl Disk {
    /// Opens the graph at `path`, or makes an empty one, and keeps other writers out until it is dropped.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::on(path.as_ref(), File::to_write(path.as_ref()))?.checked_if_small()
    }

    /// Opens a graph to read it as it was last committed. Any number of readers can work beside one writer.
    /// It needs no right to write the file, even if the last writer was killed.
    pub fn open_read_only(path: impl AsRef<Path>) -> Result<Self> {
        Self::on(path.as_ref(), File::to_read(path.as_ref()))?.checked_if_small()
    }

    /// Reads the whole file and checks every page's checksum. Opening does this only for a file of up to 32 MiB.
    pub fn verify(path: impl AsRef<Path>) -> Result<()> {
        Self::on(path.as_ref(), File::to_read(path.as_ref()))?.check_pages(true)
    }

    /// An empty graph, whose first commit replaces whatever is at `path`. Until then that stays as it is, and other
    /// writers are kept out.
    #[doc(hidden)]
    pub fn replacing(path: impl AsRef<Path>) -> Result<Self> {
        use BackendErrorKind::{Damaged, Missing, Newer, NotAGraph};

        let path = path.as_ref();
        // A sound file is emptied in a transaction, so that its readers can move on to the new graph.
        let sound = Self::verify(path).and_then(|()| Self::open(path));
        match sound.and_then(|mut disk| disk.erase().map(|()| disk)) {
            Err(Error::Backend(error))
                if matches!(error.kind(), Missing | Damaged | NotAGraph | Newer) => {}
            erased => return erased,
        }
        let (file, replacement) = File::draft(path, true).map_err(|it| it.in_file(path))?;
        let mut disk = Self::on(path, Ok(file))?;
        (disk.replacement, disk.is_changed) = (Some(replacement), true);
        Ok(disk)
    }

    fn checked_if_small(self) -> Result<Self> {
        if self.read(|_| Ok(self.file.pages.len()?))? <= CHECKED_WHOLE_BYTES {
            self.check_pages(false)?;
        }
        Ok(self)
    }

    fn on(path: &Path, file: Attempt<File>) -> Result<Self> {
        let mut disk = Self {
            transaction: None,
            file: file.map_err(|trouble| trouble.in_file(path))?,
            replacement: None,
            path: path.to_owned(),
            counts: Counts::default(),
            directory: Directory::default(),
            saved_index: SavedIndex::default(),
            journal: Journal::default(),
            removed_names: Vec::new(),
            has_own_stamp: false,
            is_changed: false,
            failure: OnceLock::new(),
        };
        disk.rollback()?;
        Ok(disk)
    }

    /// The file, as the caller named it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether there are changes that no commit has kept.
    pub fn is_changed(&self) -> bool {
        self.is_changed
    }

    /// Keeps every change since the last commit, all or none, and syncs the file. With no change it writes nothing.
    ///
    /// # Errors
    /// The file failed. Opened again, it holds all of this transaction or none of it.
    pub fn commit(&mut self) -> Result<()> {
        self.transaction()?;
        if self.is_changed {
            let committed = self.write_out();
            self.settle(committed)?;
            self.is_changed = false;
        }
        self.restart_savepoints()
    }

    fn write_out(&mut self) -> Attempt<()> {
        let mut transaction = self.transaction.take().ok_or(Trouble::Damaged)?;
        transaction.change(|tables| {
            self.directory.write_changed(tables)?;
            self.counts.write(tables)
        })?;
        let stamps = transaction.take_stamps();
        transaction.commit()?;
        (self.replacement.take()).map_or(Ok(()), Replacement::publish)?;
        self.transaction = Some(Transaction::begin(&self.file, stamps)?);
        Ok(())
    }

    /// Discards every change since the last commit, with the nodes and texts made since. The values of those nodes
    /// must not be used again, and those of the texts read as no text. A reader moves on to the latest commit.
    pub fn rollback(&mut self) -> Result<()> {
        self.check_sound()?;
        let begun = self.begin_afresh();
        self.settle(begun)?;
        self.restart_savepoints()
    }

    fn begin_afresh(&mut self) -> Attempt<()> {
        // Dropping a transaction aborts it, and a file has room for only one that writes.
        let stamps = self.transaction.take().map(|mut old| old.take_stamps());
        let mut transaction = Transaction::begin(&self.file, stamps.unwrap_or_default())?;
        self.counts = transaction.read(Counts::read)?;
        transaction.change(|tables| tables.read_stamps(self.counts.texts, &self.path))?;
        self.has_own_stamp = false;
        self.directory = transaction.read(Directory::read)?;
        self.saved_index = SavedIndex::default();
        self.transaction = Some(transaction);
        self.is_changed = false;
        Ok(())
    }

    /// Deletes every node, text and list, as a change of this transaction.
    pub fn erase(&mut self) -> Result<()> {
        self.rollback()?;
        self.change(|_| Ok(()))?;
        let erased = self.transaction.take().map(Transaction::erased).transpose();
        self.transaction = self.settle(erased)?;
        (self.counts, self.directory) = Default::default();
        self.restart_savepoints()
    }

    fn check_sound(&self) -> Result<()> {
        self.failure
            .get()
            .map_or(Ok(()), |failure| Err(failure.clone()))
    }

    fn transaction(&self) -> Result<&Transaction> {
        self.check_sound()?;
        Ok((self.transaction.as_ref()).expect("only a failure leaves no transaction"))
    }

    fn settle<T>(&self, attempt: Attempt<T>) -> Result<T> {
        attempt
            .map_err(|trouble| (self.failure.get_or_init(|| trouble.in_file(&self.path))).clone())
    }

    fn read<T>(&self, read: impl FnOnce(&Tables<'_>) -> Attempt<T>) -> Result<T> {
        self.settle(self.transaction()?.read(read))
    }

    fn change<T>(&mut self, change: impl FnOnce(&mut Tables<'_>) -> Attempt<T>) -> Result<T> {
        self.check_sound()?;
        let Some(transaction) = (self.transaction.as_mut()).filter(|_| self.file.is_writable())
        else {
            let path = self.path.display();
            return Err(
                BackendErrorKind::ReadOnly.error(format_args!("{path} is open only to be read"))
            );
        };
        self.is_changed = true;
        let changed = transaction.change(change);
        self.settle(changed)
    }
}

impl fmt::Debug for Disk {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Disk")
            .field("path", &self.path)
            .field("nodes", &self.counts.nodes)
            .field("triples", &self.counts.triples)
            .finish_non_exhaustive()
    }
}
