//! As much of redb's file format as it takes to check one page. redb's `docs/design.md` specifies it, as version 3.
//!
//! The file is a Merkle tree. Its header holds the checksums of two catalogs, a catalog holds the checksum of each of
//! its tables' roots, and a branch holds those of its children. All numbers are little-endian.

use xxhash_rust::xxh3::xxh3_128;

pub(super) const HEADER_BYTES: usize = 320;
const PAGE_BYTES: u64 = 4096;
const REGION_PAGES: u64 = 1 << 20;

/// Where the header has its flags, which redb calls the god byte.
const FLAGS: usize = 9;
const SECOND_SLOT_IS_PRIMARY: u8 = 1;
/// Set while a writer has the file open, and so also after one was killed.
const RECOVERY_REQUIRED: u8 = 2;
/// Set while the primary slot's commit is being synced. Readers then take the commit before it.
const PRIMARY_UNFLUSHED: u8 = 8;

const LEAF: u8 = 1;
const BRANCH: u8 = 2;

/// The low 32 bits of the hash that redb stores. One is held in memory for each page, so the rest is let go.
pub(super) type Checksum = u32;

pub(super) fn checksum(bytes: &[u8]) -> Checksum {
    xxh3_128(bytes) as Checksum
}

/// The number of `width` bytes at `at`.
fn number(bytes: &[u8], at: usize, width: usize) -> Option<u64> {
    let mut wide = [0; 8];
    wide[..width].copy_from_slice(bytes.get(at..at + width)?);
    Some(u64::from_le_bytes(wide))
}

/// The start of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Header(pub [u8; HEADER_BYTES]);

/// The catalogs of one commit.
#[derive(Clone, Copy, Debug)]
pub(super) struct Roots {
    /// The graph's tables.
    pub data: Option<Pointer>,
    /// redb's own tables, which say what pages are free. Only a writer reads them.
    pub system: Option<Pointer>,
}

impl Header {
    /// How long the file is at least. `None` if its pages are not laid out as redb lays out every file that it makes.
    pub fn file_length(&self) -> Option<u64> {
        let field = |nth: usize| number(&self.0, 12 + 4 * nth, 4);
        let is_usual = [field(0)?, field(1)?, field(2)?] == [PAGE_BYTES, 0, REGION_PAGES];
        let pages = 1 + field(3)? * REGION_PAGES + field(4)?;
        pages.checked_mul(PAGE_BYTES).filter(|_| is_usual)
    }

    /// The roots of the commit that a reader takes, and of the other one. A slot that fails its checksum has none.
    pub fn roots(&self) -> [Roots; 2] {
        let is_set = |flag| self.0[FLAGS] & flag != 0;
        let takes_second = is_set(SECOND_SLOT_IS_PRIMARY) != is_set(PRIMARY_UNFLUSHED);
        [takes_second, !takes_second].map(|second| {
            let (slot, sum) = self.0[64 + 128 * usize::from(second)..][..128].split_at(112);
            let is_sound = xxh3_128(slot).to_le_bytes() == sum;
            let root = |is_there: usize, at: usize| {
                Pointer::read(slot, at, at + 8, Tree::Catalog)
                    .filter(|_| is_sound && slot[is_there] != 0)
            };
            Roots {
                data: root(1, 8),
                system: root(2, 40),
            }
        })
    }

    /// Makes it say that the file needs no recovery, which for a reader is always so. Each commit is synced before
    /// the header points to it, and all that a killed writer leaves undone is the list of free pages.
    pub fn clear_recovery(&mut self) {
        self.0[FLAGS] &= !RECOVERY_REQUIRED;
    }

    pub fn is_unflushed(&self) -> bool {
        self.0[FLAGS] & PRIMARY_UNFLUSHED != 0
    }

    pub fn clear_unflushed(&mut self) {
        self.0[FLAGS] &= !PRIMARY_UNFLUSHED;
    }
}

/// What a page is part of. A page does not say so itself, and its layout depends on it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Tree {
    /// A tree from the names of tables to their definitions.
    Catalog,
    /// With the width of its keys and of its values, where all have the same.
    Table(Option<u8>, Option<u8>),
}

/// What a parent knows of a page.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pointer {
    pub offset: u64,
    pub length: u64,
    pub checksum: Checksum,
    pub tree: Tree,
}

impl Pointer {
    fn read(bytes: &[u8], page_at: usize, checksum_at: usize, tree: Tree) -> Option<Self> {
        // A page number is 20 bits of index, 20 of region, and at the top the logarithm of the page's size.
        let page = number(bytes, page_at, 8)?;
        let (order, region) = (page >> 59, (page >> 20) % REGION_PAGES);
        let index = page & ((REGION_PAGES - 1) >> order);
        Some(Self {
            offset: (1 + region * REGION_PAGES + (index << order)) * PAGE_BYTES,
            length: PAGE_BYTES << order,
            checksum: number(bytes, checksum_at, 4)? as Checksum,
            tree,
        })
    }

    /// The root in a table's definition. An empty table has none.
    fn of_table(definition: &[u8]) -> Option<Self> {
        let width = |at: usize| match *definition.get(at)? {
            0 => Some(None),
            _ => u8::try_from(number(definition, at + 1, 4)?).ok().map(Some),
        };
        Self::read(definition, 10, 18, Tree::Table(width(42)?, width(47)?))
            .filter(|_| definition[9] != 0)
    }
}

/// Checks a page against its checksum. If it passes, `child` is given each page that it points to, with the table's
/// name if that page is a table's root.
pub(super) fn check(
    page: &[u8],
    tree: Tree,
    expected: Checksum,
    mut child: impl FnMut(Pointer, Option<&[u8]>),
) -> Option<()> {
    let count = number(page, 2, 2).filter(|&count| count > 0)? as usize;
    let (key_width, value_width) = match tree {
        Tree::Catalog => (None, None),
        Tree::Table(key, value) => (key.map(usize::from), value.map(usize::from)),
    };
    // Keys or values of varying width have an array of the offsets at which they end.
    let ends_bytes = |width: Option<usize>| width.map_or(4 * count, |_| 0);
    let end = |ends_at: usize, nth: usize| Some(number(page, ends_at + 4 * nth, 4)? as usize);
    let last_end = |width: Option<usize>, ends_at, start| match width {
        Some(width) => Some(start + width * count),
        None => end(ends_at, count - 1),
    };
    // The checksum covers the page as far as it is used.
    let passes = |used: usize| (checksum(page.get(..used)?) == expected).then_some(());
    match page[0] {
        BRANCH => {
            let (pages_at, ends_at) = (8 + 16 * (count + 1), 8 + 24 * (count + 1));
            passes(last_end(key_width, ends_at, ends_at)?)?;
            for nth in 0..=count {
                let pointer = Pointer::read(page, pages_at + 8 * nth, 8 + 16 * nth, tree)?;
                child(pointer, None);
            }
        }
        LEAF => {
            let value_ends_at = 4 + ends_bytes(key_width);
            let mut key_at = value_ends_at + ends_bytes(value_width);
            let mut value_at = last_end(key_width, 4, key_at)?;
            passes(last_end(value_width, value_ends_at, value_at)?)?;
            if let Tree::Catalog = tree {
                for nth in 0..count {
                    let (key_end, value_end) = (end(4, nth)?, end(value_ends_at, nth)?);
                    if let Some(root) = Pointer::of_table(page.get(value_at..value_end)?) {
                        child(root, Some(page.get(key_at..key_end)?));
                    }
                    (key_at, value_at) = (key_end, value_end);
                }
            }
        }
        _ => return None,
    }
    Some(())
}
