//! Changing lists.

use std::ops::Range;

use super::Disk;
use super::list::{List, Searched};
use super::tables::Tables;
use super::trouble::Attempt;
use crate::blocks::Blocks;
use crate::outside::Dictionary;
use crate::rules::{Editor, Positions, check_triple};
use crate::{Index, Key, Result, Store, Triple, Value};

impl Disk {
    /// Makes an edit that puts any number of items in the place of those at `leaving`, and changes no other.
    pub(super) fn edit<T>(
        &mut self,
        mut list: List,
        leaving: Range<usize>,
        edit: impl FnOnce(&mut List, &mut Tables<'_>) -> Attempt<T>,
    ) -> Result<T> {
        self.saved_index.forget_from(list.key, leaving.start);
        let before = list.len();
        // An attribute that names a removed node is saved too, since the removal may be rolled back.
        let saved = (self.journal.wants_edits())
            .then(|| self.read(|tables| list.items_at(tables, leaving.clone())))
            .transpose()?;
        let result = self.change(|tables| {
            let result = edit(&mut list, tables)?;
            list.write(tables).map(|()| result)
        })?;
        self.counts.triples =
            (self.counts.triples + list.len() as u64).saturating_sub(before as u64);
        let edges = &mut self.counts.edges_with_attributes;
        *edges = edges.saturating_add_signed(list.attributes_gained);
        if let Some(saved) = saved {
            let added = list.len() + leaving.len() - before;
            (self.journal).note_splice(list.key, leaving.start, added, saved);
        }
        Ok(result)
    }

    /// Deletes an item that exists, and leaves the blocks as they are.
    pub(super) fn take_item(&mut self, list: List, at: usize) -> Result<Value> {
        self.edit(list, at..at + 1, |list, tables| list.remove(tables, at))
    }

    pub(super) fn free_blocks(&mut self, key: Key) {
        if self.block_map().has_any_on(key) {
            self.block_map_mut(key).free_list(key);
        }
    }

    /// Appends list by list in the order of their keys, which touches each page once. Returns how many it added.
    pub(super) fn append_sorted(&mut self, triples: &[Triple], only_absent: bool) -> Result<usize> {
        for triple in triples {
            check_triple(triple.key(), triple.sink, |it| self.check_value(it))?;
        }
        let (mut triples, before) = (triples.to_vec(), self.counts.triples);
        triples.sort_by_key(|triple| triple.key());
        for triples in triples.chunk_by(|a, b| a.key() == b.key()) {
            let list = self.list(triples[0].key())?;
            let mut absent = triples;
            // So that loading what is there already is no change.
            while only_absent
                && let [first, rest @ ..] = absent
                && self.read(|tables| list.holds(tables, first.sink))?
            {
                absent = rest;
            }
            if absent.is_empty() {
                continue;
            }
            let end = list.len();
            self.edit(list, end..end, |list, tables| {
                for triple in absent {
                    if !(only_absent && list.holds(tables, triple.sink)?) {
                        list.insert(tables, list.len(), triple.sink)?;
                    }
                }
                Ok(())
            })?;
        }
        Ok((self.counts.triples - before) as usize)
    }

    fn search<T>(
        &self,
        list: &List,
        search: impl FnOnce(Searched<'_, '_>) -> Attempt<T>,
    ) -> Result<T> {
        let saved = &self.saved_index;
        self.read(|tables| {
            search(Searched {
                list,
                tables,
                saved,
            })
        })
    }
}

impl Editor for Disk {
    type List = List;

    fn list(&self, key: Key) -> Result<List> {
        self.read(|tables| List::read(tables, key))
    }

    fn length(&self, list: &List) -> usize {
        list.len()
    }

    fn locate(&self, list: &List, index: Index) -> Result<Option<usize>> {
        self.search(list, |list| list.locate(index))
    }

    fn gap(&self, list: &List, index: Index) -> Result<Option<usize>> {
        self.search(list, |list| list.gap(index))
    }

    fn check_value(&self, value: Value) -> Result<()> {
        let Some((dictionary, number)) = Dictionary::entry(value) else {
            return Ok(());
        };
        let is_ours = match value.as_node() {
            Some(node) => self.has_node(node)?,
            None => {
                (1..=self.counts.texts).contains(&number)
                    && !self.read(|tables| Ok(tables.stamps.is_foreign(value)))?
            }
        };
        is_ours
            .then_some(())
            .ok_or_else(|| dictionary.unknown(number))
    }

    fn check_triple_room(&self) -> Result<()> {
        Ok(())
    }

    fn insert_item(&mut self, _: Key, list: List, at: usize, value: Value) -> Result<()> {
        self.edit(list, at..at, |list, tables| list.insert(tables, at, value))
    }

    fn set_item(&mut self, _: Key, list: List, at: usize, value: Value) -> Result<()> {
        self.edit(list, at..at + 1, |list, tables| list.set(tables, at, value))
    }

    fn replace_list(&mut self, key: Key, list: List, value: Value) -> Result<()> {
        let all = 0..list.len();
        self.edit(list, all, |list, tables| {
            list.clear(tables)?;
            list.insert(tables, 0, value)
        })?;
        self.free_blocks(key);
        Ok(())
    }

    fn block_map(&self) -> &Blocks {
        self.directory.blocks()
    }

    fn block_map_mut(&mut self, key: Key) -> &mut Blocks {
        self.journal.note_blocks(key, self.directory.blocks());
        self.directory.blocks_mut(key)
    }
}
