//! The file as redb sees it: every page is checked as it is read.
//!
//! redb stores a checksum for each page, but compares them only all at once, and otherwise believes what it reads.
//! It can reach a page only through that page's parent. So each page that passes here tells us the checksums of its
//! children, and a look-up checks just the pages on its way. A page that fails never reaches redb.

use std::ops::Bound;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ahash::AHashMap;
use redb::{BackendError, StorageBackend};

use super::pages::{self, Checksum, HEADER_BYTES, Header, Pointer, Roots, Tree};
use super::trouble::{Attempt, Damage};

type Done<T> = Result<T, BackendError>;

/// redb's "consistent byte", which a writer keeps locked from the end of its recovery until it closes the file.
const LIVE_WRITER: Bound<u64> = Bound::Included((1 << 62) + 4);

/// Clones share the file and what is known of it.
#[derive(Clone, Debug)]
pub(super) struct CheckedFile {
    file: Arc<dyn StorageBackend>,
    known: Arc<Mutex<Known>>,
    /// Whether redb is told that a killed writer's file needs no recovery.
    skips_recovery: bool,
}

#[derive(Debug, Default)]
struct Known {
    /// By the offset of the page. An entry may outlive its page, but whatever reuses that page replaces the entry
    /// before redb can reach it: either we write the page, or we read its new parent.
    pages: AHashMap<u64, Expected>,
    /// The header as redb last read or wrote it, and the roots of the commit that redb took from it.
    header: Option<(Header, Roots)>,
}

#[derive(Clone, Copy, Debug)]
enum Expected {
    /// What the page's parent says.
    Stored(Checksum, Tree),
    /// The checksum of all the bytes that we wrote there. redb works out its own only at a commit.
    /// The children of such a page are known already: we wrote them, or read the page that it is a copy of.
    Written(Checksum),
}

impl Known {
    fn expect(&mut self, page: Pointer) {
        let expected = Expected::Stored(page.checksum, page.tree);
        self.pages.insert(page.offset, expected);
    }
}

impl CheckedFile {
    pub fn new(file: impl StorageBackend, skips_recovery: bool) -> Self {
        Self {
            file: Arc::new(file),
            known: Arc::default(),
            skips_recovery,
        }
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn check_header(&self, bytes: &mut [u8; HEADER_BYTES]) -> Done<()> {
        let (stored, mut shown) = (Header(*bytes), Header(*bytes));
        if self.file.len()? < stored.file_length().ok_or(Damage::Header)? {
            return Err(Damage::Cut.into());
        }
        if self.skips_recovery {
            shown.clear_recovery();
            // The next writer will keep this commit, and after a power cut it may be one that was reported as made.
            if stored.is_unflushed() && !self.file.query_lock_range(LIVE_WRITER, LIVE_WRITER)? {
                // This is the sync that the writer may not have lived to do. Some systems refuse it to a reader.
                let _ = self.file.sync_data();
                shown.clear_unflushed();
            }
        }
        let ([taken, other], mut known) = (shown.roots(), self.known());
        // A writer may take either commit. If both name one page, the older has freed it, so the taken one goes last.
        let roots = [other.system, other.data, taken.system, taken.data];
        roots.into_iter().flatten().for_each(|it| known.expect(it));
        known.header = Some((stored, taken));
        *bytes = shown.0;
        Ok(())
    }

    fn check_page(&self, offset: u64, page: &[u8]) -> Done<()> {
        let expected = self.known().pages.get(&offset).copied();
        let is_sound = match expected {
            Some(Expected::Stored(checksum, tree)) => {
                let mut known = None;
                let expect = |child, _: Option<&[u8]>| {
                    known.get_or_insert_with(|| self.known()).expect(child);
                };
                pages::check(page, tree, checksum, expect).is_some()
            }
            Some(Expected::Written(checksum)) => pages::checksum(page) == checksum,
            // Only a commit slot that fails its checksum leads to a page that no parent has told of.
            None => return Err(Damage::Header.into()),
        };
        is_sound.then_some(()).ok_or(Damage::Page(offset).into())
    }

    /// The pages of the graph's tables that fail their checksums, each with its table's name. It reads them all,
    /// as of the commit that redb last took, so a transaction must be open to keep a writer from reusing them.
    pub fn damaged_data(&self) -> Attempt<Vec<(u64, Option<String>)>> {
        let (_, roots) = self.known().header.ok_or(Damage::Header)?;
        self.damaged_under(roots.data)
    }

    /// The same for redb's own tables.
    pub fn damaged_system(&self) -> Attempt<Vec<(u64, Option<String>)>> {
        let (header, roots) = self.known().header.ok_or(Damage::Header)?;
        let damaged = self.damaged_under(roots.system);
        // No reader can keep a writer from reusing these pages. If one has been at work, it has checked them itself.
        let mut now = Header([0; HEADER_BYTES]);
        self.file.read(0, &mut now.0)?;
        if now == header {
            damaged
        } else {
            Ok(Vec::new())
        }
    }

    fn damaged_under(&self, root: Option<Pointer>) -> Attempt<Vec<(u64, Option<String>)>> {
        let (mut damaged, mut page, file_length) = (Vec::new(), Vec::new(), self.file.len()?);
        let mut waiting = Vec::from_iter(root.map(|root| (root, None::<Arc<str>>)));
        while let Some((next, table)) = waiting.pop() {
            if next.offset + next.length > file_length {
                return Err(Damage::Cut.into());
            }
            page.resize(next.length as usize, 0);
            self.file.read(next.offset, &mut page)?;
            let checked = pages::check(&page, next.tree, next.checksum, |child, name| {
                let named = name.map(|name| String::from_utf8_lossy(name).into());
                waiting.push((child, named.or_else(|| table.clone())));
            });
            if checked.is_none() {
                damaged.push((next.offset, table.as_deref().map(String::from)));
            }
        }
        damaged.sort_unstable();
        Ok(damaged)
    }
}

impl StorageBackend for CheckedFile {
    fn read(&self, offset: u64, out: &mut [u8]) -> Done<()> {
        self.file.read(offset, out)?;
        match (offset, <&mut [u8; HEADER_BYTES]>::try_from(&mut *out)) {
            (0, Ok(header)) => self.check_header(header),
            // This is the magic number, which redb checks.
            (0, Err(_)) => Ok(()),
            _ => self.check_page(offset, out),
        }
    }

    fn write(&self, offset: u64, data: &[u8]) -> Done<()> {
        self.file.write(offset, data)?;
        if offset > 0 {
            let expected = Expected::Written(pages::checksum(data));
            self.known().pages.insert(offset, expected);
        } else if let Ok(header) = data.try_into().map(Header) {
            self.known().header = Some((header, header.roots()[0]));
        }
        Ok(())
    }

    fn len(&self) -> Done<u64> {
        self.file.len()
    }

    fn set_len(&self, len: u64) -> Done<()> {
        self.file.set_len(len)
    }

    fn sync_data(&self) -> Done<()> {
        self.file.sync_data()
    }

    fn close(&self) -> Done<()> {
        self.file.close()
    }

    fn try_lock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Done<bool> {
        self.file.try_lock_range(start, end)
    }

    fn try_lock_shared_range(&self, start: Bound<u64>, end: Bound<u64>) -> Done<bool> {
        self.file.try_lock_shared_range(start, end)
    }

    fn lock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Done<()> {
        self.file.lock_range(start, end)
    }

    fn lock_shared_range(&self, start: Bound<u64>, end: Bound<u64>) -> Done<()> {
        self.file.lock_shared_range(start, end)
    }

    fn unlock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Done<()> {
        self.file.unlock_range(start, end)
    }

    fn query_lock_range(&self, start: Bound<u64>, end: Bound<u64>) -> Done<bool> {
        self.file.query_lock_range(start, end)
    }
}
