//! Changing lists.

use super::Memory;
use super::indexes::Change;
use crate::blocks::Blocks;
use crate::rules::{Editor, check_triple};
use crate::word::Word;
use crate::{Error, Index, Key, Result, Value};

impl Memory {
    #[inline(always)]
    pub(super) fn check_room(&self, held: usize, most: usize, of: &'static str) -> Result<()> {
        let size = self.size.map_or(most, |size| size.min(most));
        if held < size {
            Ok(())
        } else {
            Err(Error::MemoryFull { size, of })
        }
    }

    #[inline(always)]
    pub(super) fn check_triple(&self, key: Key, value: Value) -> Result<()> {
        check_triple(key, value, |it| self.symbols.check(it))
    }

    /// Appends a checked value, and says whether the list existed. No block starts after the end, so none moves.
    #[inline(always)]
    pub(super) fn push(&mut self, key: Key, value: Value) -> bool {
        self.will_change(key, Change::Append(value));
        let word = self.symbols.encode(value);
        let list = self.table.insert_new(key, word);
        if !list.is_none() {
            self.push_more(key, list, word);
        }
        self.triples += 1;
        !list.is_none()
    }

    fn push_more(&mut self, key: Key, list: Word, word: Word) {
        let longer = self.lists.push(list, word, &self.symbols);
        self.table.update(key, list, longer);
    }

    pub(super) fn remove_item(&mut self, key: Key, list: Word, position: usize) -> Value {
        if self.blocks.has_any_on(key) {
            self.block_map_mut(key).removed(key, position);
        }
        self.take_item(key, list, position)
    }

    /// As [`remove_item`](Self::remove_item), but it leaves the blocks as they are.
    #[inline]
    pub(super) fn take_item(&mut self, key: Key, list: Word, position: usize) -> Value {
        self.will_change(key, Change::Remove(position));
        let (shorter, word) = self.lists.remove(list, position, &self.symbols);
        self.table.update(key, list, shorter);
        let value = self.symbols.decode(word);
        self.symbols.release(word);
        self.triples -= 1;
        value
    }

    #[inline(never)]
    pub(super) fn remove_list(&mut self, key: Key) -> Option<Value> {
        self.will_change(key, Change::Clear);
        let list = self.table.remove(key);
        if (list.is_node() || list.is_small_int()) && self.blocks.is_empty() {
            self.triples -= 1;
            return Some(self.symbols.decode(list));
        }
        self.first_of_released(key, list)
    }

    /// Out of line, because in a large graph the shorter the usual deletion is, the more of their loads overlap.
    #[inline(never)]
    fn first_of_released(&mut self, key: Key, list: Word) -> Option<Value> {
        let first = self.first_of(list)?;
        self.release_list(key, list);
        Some(first)
    }

    /// [`Place::Replace`] with no new block, which is how a graph is used as a map, without the general path's tests.
    pub(super) fn replace(&mut self, key: Key, value: Value) -> Result<bool> {
        self.check_triple(key, value)?;
        let list = self.table.get(key);
        if list.is_none() {
            self.check_triple_room()?;
        }
        self.replace_list(key, list, value)?;
        Ok(!list.is_none())
    }

    /// Frees the items and blocks of a list that has left the table, or is about to.
    fn release_list(&mut self, key: Key, list: Word) {
        let view = self.lists.view(list);
        view.words().for_each(|word| self.symbols.release(word));
        self.triples -= view.len();
        self.lists.free(list);
        if self.blocks.has_any_on(key) {
            self.block_map_mut(key).free_list(key);
        }
    }
}

impl Editor for Memory {
    type List = Word;

    fn list(&self, key: Key) -> Result<Word> {
        Ok(self.table.get(key))
    }

    fn length(&self, list: &Word) -> usize {
        self.lists.view(*list).len()
    }

    fn locate(&self, list: &Word, index: Index) -> Result<Option<usize>> {
        Ok(self.lists.view(*list).locate(index, &self.symbols))
    }

    fn gap(&self, list: &Word, index: Index) -> Result<Option<usize>> {
        Ok(self.lists.view(*list).gap(index, &self.symbols))
    }

    fn check_value(&self, value: Value) -> Result<()> {
        self.symbols.check(value)
    }

    #[inline(always)]
    fn check_triple_room(&self) -> Result<()> {
        self.check_room(self.triples, Self::MAX_TRIPLES, "triples")
    }

    fn insert_item(&mut self, key: Key, list: Word, at: usize, value: Value) -> Result<()> {
        self.will_change(key, Change::Insert(at, value));
        let word = self.symbols.encode(value);
        let longer = self.lists.insert(list, at, word, &self.symbols);
        self.table.update(key, list, longer);
        self.triples += 1;
        Ok(())
    }

    fn set_item(&mut self, key: Key, list: Word, at: usize, value: Value) -> Result<()> {
        self.will_change(key, Change::Set(at, value));
        let word = self.symbols.encode(value);
        let (changed, old) = self.lists.set(list, at, word, &self.symbols);
        self.table.update(key, list, changed);
        self.symbols.release(old);
        Ok(())
    }

    #[inline]
    fn replace_list(&mut self, key: Key, list: Word, value: Value) -> Result<()> {
        self.will_change(key, Change::Replace(value));
        self.release_list(key, list);
        self.table.update(key, list, self.symbols.encode(value));
        self.triples += 1;
        Ok(())
    }

    fn block_map(&self) -> &Blocks {
        &self.blocks
    }

    fn block_map_mut(&mut self, key: Key) -> &mut Blocks {
        self.journal.note_blocks(key, &self.blocks);
        &mut self.blocks
    }
}
