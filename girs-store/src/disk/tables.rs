//! The file's tables, open in one transaction.

use std::ops::Bound;
use std::sync::{Mutex, MutexGuard, PoisonError};

use redb::{
    AccessGuard, Database, ReadOnlyTable, ReadTransaction, ReadableDatabase, ReadableTable,
    TableDefinition, WriteTransaction,
};

use super::dictionary::utf8;
use super::file::{Access, File};
use super::reverse::Reverse;
use super::trouble::{Attempt, Trouble};
use crate::outside::Stamps;
use crate::outside::encoding::{Bytes, Decoder};

/// The version of a file with attributes or removed nodes. Any other is written as version 1, for older readers.
const NEWEST_FORMAT: u64 = 2;
const HEADER: &str = "girl";

type Slice = &'static [u8];

/// A table whose keys are bytes. Its values are bytes too, or nothing.
pub(super) enum Table<'t, V: redb::Value + 'static = Slice> {
    Writable(redb::Table<'t, Slice, V>),
    ReadOnly(ReadOnlyTable<Slice, V>),
}

impl<'t, V: redb::Value> Table<'t, V> {
    pub fn open(owner: &'t Owner, name: &str) -> Attempt<Self> {
        let definition = TableDefinition::new(name);
        Ok(match owner {
            Owner::Writing(transaction) => Self::Writable(transaction.open_table(definition)?),
            Owner::Reading(transaction) => Self::ReadOnly(transaction.open_table(definition)?),
        })
    }

    pub fn get(&self, key: &[u8]) -> Attempt<Option<AccessGuard<'_, V>>> {
        Ok(match self {
            Self::Writable(table) => table.get(key)?,
            Self::ReadOnly(table) => table.get(key)?,
        })
    }

    pub fn range(
        &self,
        start: Bound<&[u8]>,
        end: Bound<&[u8]>,
    ) -> Attempt<redb::Range<'_, Slice, V>> {
        Ok(match self {
            Self::Writable(table) => table.range((start, end))?,
            Self::ReadOnly(table) => table.range((start, end))?,
        })
    }

    pub fn all(&self) -> Attempt<redb::Range<'_, Slice, V>> {
        self.range(Bound::Unbounded, Bound::Unbounded)
    }

    fn writable(&mut self) -> &mut redb::Table<'t, Slice, V> {
        match self {
            Self::Writable(table) => table,
            Self::ReadOnly(_) => unreachable!("`Disk::change` refuses a reader"),
        }
    }

    /// Says whether the key is new.
    pub fn put(&mut self, key: &[u8], value: V::SelfType<'_>) -> Attempt<bool> {
        Ok(self.writable().insert(key, value)?.is_none())
    }

    pub fn remove(&mut self, key: &[u8]) -> Attempt<Option<AccessGuard<'_, V>>> {
        Ok(self.writable().remove(key)?)
    }
}

impl Table<'_> {
    /// The value under `key`, which `read` must take whole.
    pub fn decoded<T>(
        &self,
        key: &[u8],
        read: impl FnOnce(&mut Decoder<'_>) -> Option<T>,
    ) -> Attempt<Option<T>> {
        self.get(key)?
            .map(|row| decode(row.value(), read))
            .transpose()
    }

    /// A count, which has no row while it is 0.
    pub fn count(&self, key: &[u8]) -> Attempt<u64> {
        Ok(self.decoded(key, |bytes| bytes.u64())?.unwrap_or(0))
    }

    /// Returns the new count.
    pub fn add_to_count(&mut self, key: &[u8], step: i64) -> Attempt<u64> {
        let count = (self.count(key)?.checked_add_signed(step)).ok_or(Trouble::Damaged)?;
        self.set_count(key, count).map(|()| count)
    }

    fn set_count(&mut self, key: &[u8], count: u64) -> Attempt<()> {
        match count {
            0 => self.remove(key).map(drop),
            _ => self.put(key, &count.to_be_bytes()).map(drop),
        }
    }

    /// The [count](Self::count) whose key is a word and a number.
    pub fn numbered(&self, word: &str, number: u32) -> Attempt<u64> {
        self.count(&numbered_key(word, number))
    }

    pub fn set_numbered(&mut self, word: &str, number: u32, count: u64) -> Attempt<()> {
        self.set_count(&numbered_key(word, number), count)
    }

    /// Each number from `first` on that has a row under `word`, with its count.
    pub fn all_numbered(&self, word: &str, first: u32) -> Attempt<Vec<(u32, u64)>> {
        let [start, end] = [first, u32::MAX].map(|number| numbered_key(word, number));
        let mut found = Vec::new();
        for row in self.range(Bound::Included(&start), Bound::Included(&end))? {
            let (key, count) = row?;
            let number = decode(&key.value()[word.len()..], |it| it.array())?;
            found.push((
                u32::from_be_bytes(number),
                decode(count.value(), |it| it.u64())?,
            ));
        }
        Ok(found)
    }
}

fn numbered_key(word: &str, number: u32) -> Bytes {
    (Bytes::default().then(word.as_bytes())).then(&number.to_be_bytes())
}

pub(super) fn decode<T>(
    bytes: &[u8],
    read: impl FnOnce(&mut Decoder<'_>) -> Option<T>,
) -> Attempt<T> {
    Decoder::whole(bytes, read).ok_or(Trouble::Damaged)
}

/// One dictionary, both ways.
pub(super) struct Strings<'t> {
    pub numbers: Table<'t>,
    pub strings: Table<'t>,
}

impl Strings<'_> {
    pub fn put(&mut self, number: u32, string: &str) -> Attempt<()> {
        self.numbers.put(string.as_bytes(), &number.to_be_bytes())?;
        (self.strings.put(&number.to_be_bytes(), string.as_bytes())).map(drop)
    }

    /// Deletes the string of `number`, if it has one, and returns it.
    pub fn take(&mut self, number: u32) -> Attempt<Option<String>> {
        let number = number.to_be_bytes();
        let taken = self.strings.remove(&number)?;
        let Some(string) = taken.map(|row| utf8(row.value())).transpose()? else {
            return Ok(None);
        };
        // A rollback may already have given the name back to the removed node that had it first.
        if (self.numbers.get(string.as_bytes())?).is_some_and(|row| row.value() == number) {
            self.numbers.remove(string.as_bytes())?;
        }
        Ok(Some(string))
    }
}

pub(super) struct Tables<'t> {
    /// The counts, the marks of removed nodes and the stamps.
    pub header: Table<'t>,
    /// A copy of the header's stamps, since every text that is read needs one.
    pub stamps: Stamps,
    /// Indexed by [`Dictionary`](crate::outside::Dictionary).
    pub dictionaries: [Strings<'t>; 2],
    pub lists: Table<'t>,
    pub long_items: Table<'t>,
    pub long_sinks: Table<'t>,
    pub blocks: Table<'t>,
    /// A query, which has only `&self`, first brings these up to date.
    reverse: Mutex<Reverse<'t>>,
}

impl<'t> Tables<'t> {
    fn open(owner: &'t Owner) -> Attempt<Self> {
        let strings = |numbers, strings| -> Attempt<_> {
            Ok(Strings {
                numbers: Table::open(owner, numbers)?,
                strings: Table::open(owner, strings)?,
            })
        };
        // First, because a newer format may have other tables.
        let header = Table::open(owner, HEADER)?;
        if header.count(b"format")? > NEWEST_FORMAT {
            return Err(Trouble::Newer);
        }
        Ok(Self {
            header,
            stamps: Stamps::default(),
            dictionaries: [
                strings("node_numbers", "node_names")?,
                strings("text_numbers", "texts")?,
            ],
            lists: Table::open(owner, "lists")?,
            long_items: Table::open(owner, "long_items")?,
            long_sinks: Table::open(owner, "long_sinks")?,
            blocks: Table::open(owner, "blocks")?,
            reverse: Mutex::new(Reverse::open(owner)?),
        })
    }

    pub fn reverse_mut(&mut self) -> &mut Reverse<'t> {
        self.reverse
            .get_mut()
            .unwrap_or_else(PoisonError::into_inner)
    }

    /// With every change so far in it.
    pub fn reverse(&self) -> Attempt<MutexGuard<'_, Reverse<'t>>> {
        let mut reverse = self.reverse.lock().unwrap_or_else(PoisonError::into_inner);
        reverse.catch_up()?;
        Ok(reverse)
    }
}

/// The header's numbers.
#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub nodes: u32,
    pub texts: u32,
    pub triples: u64,
    pub removed_nodes: u32,
    /// It counts an edge even if each of its attributes names a removed node.
    pub edges_with_attributes: u64,
}

impl Counts {
    pub fn read(Tables { header, .. }: &Tables<'_>) -> Attempt<Self> {
        if header.count(b"format")? == 0 {
            return Err(Trouble::NotAGraph);
        }
        let small = |name: &[u8]| u32::try_from(header.count(name)?).map_err(|_| Trouble::Damaged);
        Ok(Self {
            nodes: small(b"nodes")?,
            texts: small(b"texts")?,
            triples: header.count(b"triples")?,
            removed_nodes: small(b"nodes_removed")?,
            edges_with_attributes: header.count(b"edges_with_attributes")?,
        })
    }

    pub fn write(self, tables: &mut Tables<'_>) -> Attempt<()> {
        let (nodes, texts) = (self.nodes.into(), self.texts.into());
        let is_version_1 = self.removed_nodes == 0 && self.edges_with_attributes == 0;
        for (name, number) in [
            ("format", if is_version_1 { 1 } else { NEWEST_FORMAT }),
            ("nodes", nodes),
            ("texts", texts),
            ("triples", self.triples),
        ] {
            tables.header.put(name.as_bytes(), &number.to_be_bytes())?;
        }
        (tables.header).set_count(b"nodes_removed", self.removed_nodes.into())?;
        (tables.header).set_count(b"edges_with_attributes", self.edges_with_attributes)
    }
}

pub(super) enum Owner {
    Writing(Box<WriteTransaction>),
    Reading(ReadTransaction),
}

impl Owner {
    fn writing(database: &Database) -> Attempt<Self> {
        let mut transaction = database.begin_write()?;
        // Otherwise the first open after a kill reads the whole file.
        transaction.set_quick_repair(true);
        Ok(Self::Writing(Box::new(transaction)))
    }
}

self_cell::self_cell! {
    /// Opening a table costs more than a look-up in it, so they stay open beside the transaction that they borrow.
    pub(super) struct Transaction {
        owner: Owner,
        #[not_covariant]
        dependent: Tables,
    }
}

impl Transaction {
    pub fn begin(file: &File, stamps: Stamps) -> Attempt<Self> {
        let mut transaction = Self::of(match &file.access {
            Access::Writable(database) => Owner::writing(database)?,
            Access::ReadOnly(database) => Owner::Reading(database.begin_read()?),
        })?;
        transaction.change(|tables| tables.stamps = stamps);
        Ok(transaction)
    }

    /// For the transaction that follows this one.
    pub fn take_stamps(&mut self) -> Stamps {
        self.change(|tables| std::mem::take(&mut tables.stamps))
    }

    fn of(owner: Owner) -> Attempt<Self> {
        Self::try_new(owner, |owner| Tables::open(owner))
    }

    pub fn read<T>(&self, read: impl FnOnce(&Tables<'_>) -> T) -> T {
        self.with_dependent(|_, tables| read(tables))
    }

    pub fn change<T>(&mut self, change: impl FnOnce(&mut Tables<'_>) -> T) -> T {
        self.with_dependent_mut(|_, tables| change(tables))
    }

    pub fn commit(mut self) -> Attempt<()> {
        self.change(|tables| tables.reverse_mut().catch_up())?;
        if let Owner::Writing(transaction) = self.into_owner() {
            transaction.commit()?;
        }
        Ok(())
    }

    /// The same transaction, with every table empty.
    pub fn erased(self) -> Attempt<Self> {
        let owner = self.into_owner();
        if let Owner::Writing(transaction) = &owner {
            for table in Vec::from_iter(transaction.list_tables()?) {
                transaction.delete_table(table)?;
            }
        }
        Self::of(owner)
    }
}

/// Makes an empty graph of a database that has no tables.
pub(super) fn prepare(database: &Database) -> Attempt<()> {
    let found = database.begin_read()?;
    if found.list_tables()?.count() + found.list_multimap_tables()?.count() > 0 {
        return Ok(());
    }
    let mut transaction = Transaction::of(Owner::writing(database)?)?;
    transaction.change(|tables| Counts::default().write(tables))?;
    transaction.commit()
}
