//! Changing lists. Every check comes before the first change, so a refused write leaves all as it was.

use super::Memory;
use super::indexes::Change;
use crate::blocks::Held;
use crate::word::Word;
use crate::{Block, Error, Key, Kind, Place, Result, Value};

/// A [`Place`], found on the list as it is now.
#[derive(Clone, Copy)]
enum Spot {
    WholeList,
    End(usize),
    Gap(usize),
    Item(usize),
    Nowhere,
}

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
    pub(super) fn check_triple_room(&self) -> Result<()> {
        self.check_room(self.triples, Self::MAX_TRIPLES, "triples")
    }

    #[inline(always)]
    pub(super) fn check_triple(&self, key: Key, value: Value) -> Result<()> {
        self.symbols
            .nodes
            .check(key.source.max(key.link).number())?;
        self.symbols.check(value)
    }

    /// Appends a checked value, and says whether the list existed. No block starts after the end, so none moves.
    #[inline(always)]
    pub(super) fn push(&mut self, key: Key, value: Value) -> bool {
        self.will_change(key, Change::Add(value));
        let word = self.symbols.encode(value);
        let list = self.table.insert_new(key, word);
        if !list.is_none() {
            self.push_more(key, list, word);
        }
        self.triples += 1;
        !list.is_none()
    }

    fn push_more(&mut self, key: Key, list: Word, word: Word) {
        let longer = self.lists.insert(list, self.lists.view(list).len(), word);
        self.table.update(key, list, longer);
    }

    pub(super) fn insert_item(
        &mut self,
        key: Key,
        list: Word,
        position: usize,
        value: Value,
        into: Option<i64>,
    ) {
        self.will_change(key, Change::Add(value));
        let longer = self
            .lists
            .insert(list, position, self.symbols.encode(value));
        self.table.update(key, list, longer);
        self.triples += 1;
        if !self.blocks.is_empty() {
            self.blocks.inserted(key, position, into);
        }
    }

    pub(super) fn set_item(&mut self, key: Key, list: Word, position: usize, value: Value) {
        self.will_change(key, Change::Set(position, value));
        let (changed, old) = self.lists.set(list, position, self.symbols.encode(value));
        self.table.update(key, list, changed);
        self.symbols.release(old);
    }

    pub(super) fn remove_item(&mut self, key: Key, list: Word, position: usize) -> Value {
        self.will_change(key, Change::Remove(position));
        let (shorter, word) = self.lists.remove(list, position);
        self.table.update(key, list, shorter);
        let value = self.symbols.decode(word);
        self.symbols.release(word);
        self.triples -= 1;
        if !self.blocks.is_empty() {
            self.blocks.removed(key, position);
        }
        value
    }

    #[inline(always)]
    pub(super) fn remove_list(&mut self, key: Key) -> Option<Value> {
        self.will_change(key, Change::Clear);
        let list = self.table.remove(key);
        let first = self.first_of(list)?;
        if list.is_item() && self.blocks.is_empty() {
            self.symbols.release(list);
            self.triples -= 1;
        } else {
            self.release_list(key, list);
        }
        Some(first)
    }

    /// [`Place::Replace`] with no new block, which is how a graph is used as a map, without the general path's tests.
    pub(super) fn replace(&mut self, key: Key, value: Value) -> Result<bool> {
        self.check_triple(key, value)?;
        let list = self.table.get(key);
        if list.is_none() {
            self.check_triple_room()?;
        }
        self.replace_list(key, list, value);
        Ok(!list.is_none())
    }

    #[inline]
    fn replace_list(&mut self, key: Key, list: Word, value: Value) {
        self.will_change(key, Change::Replace(value));
        self.release_list(key, list);
        self.table.update(key, list, self.symbols.encode(value));
        self.triples += 1;
    }

    /// Frees the items and blocks of a list that has left the table, or is about to.
    fn release_list(&mut self, key: Key, list: Word) {
        let view = self.lists.view(list);
        view.words().for_each(|word| self.symbols.release(word));
        self.triples -= view.len();
        self.lists.free(list);
        if !self.blocks.is_empty() {
            self.blocks.free_list(key);
        }
    }

    fn spot(&self, list: Word, place: Place) -> Spot {
        let view = self.lists.view(list);
        let gap = |index| {
            view.gap(index, &self.symbols)
                .map_or(Spot::Nowhere, Spot::Gap)
        };
        match place {
            Place::Replace if !list.is_none() => Spot::WholeList,
            Place::Append | Place::Replace => Spot::End(view.len()),
            Place::Insert(index) => gap(index),
            Place::Overwrite(index) => view
                .locate(index, &self.symbols)
                .map_or_else(|| gap(index), Spot::Item),
        }
    }

    /// The node or number block that has the item at `position`. A text block is one item, and takes no other.
    fn open_block_at(&self, key: Key, position: usize) -> Option<&Held> {
        self.blocks
            .at_position(key, position)
            .filter(|held| held.kind != Kind::Text)
    }

    /// The block that an indexed insertion at `position` goes into.
    fn block_entered(&self, key: Key, position: usize) -> Option<&Held> {
        self.open_block_at(key, position).or_else(|| {
            self.open_block_at(key, position.checked_sub(1)?)
                .filter(|held| held.has_room())
        })
    }

    /// Whether SEQ allows `value` at `spot`, as a plain item or as the start of a new block.
    fn seq_allows(&self, key: Key, spot: Spot, new_block: bool, value: Value) -> bool {
        match spot {
            Spot::Gap(position) if new_block => self
                .open_block_at(key, position)
                .is_none_or(|held| self.blocks.start(held) == position),
            Spot::Gap(position) => self
                .block_entered(key, position)
                .is_none_or(|held| held.has_room() && held.kind == value.kind()),
            Spot::Item(position) => self
                .open_block_at(key, position)
                .is_none_or(|held| !new_block && held.kind == value.kind()),
            Spot::WholeList | Spot::End(_) | Spot::Nowhere => true,
        }
    }

    pub(super) fn write_at(
        &mut self,
        key: Key,
        place: Place,
        block: Option<Block>,
        value: Value,
    ) -> Result<bool> {
        self.check_triple(key, value)?;
        let list = self.table.get(key);
        let spot = self.spot(list, place);
        let overwritten_text = match spot {
            Spot::Item(position) => self
                .blocks
                .at_position(key, position)
                .filter(|held| held.kind == Kind::Text),
            _ => None,
        }
        .map(|held| held.block.head);
        if let Some(block) = block {
            let replaced = matches!(spot, Spot::WholeList);
            self.blocks.check(block, |held| {
                (replaced && held.key == key) || Some(held.block.head) == overwritten_text
            })?;
            self.check_text_fits(value, block.cells)?;
        }
        if matches!(spot, Spot::Nowhere) || !self.seq_allows(key, spot, block.is_some(), value) {
            return Ok(false);
        }
        if matches!(spot, Spot::End(_) | Spot::Gap(_)) {
            self.check_triple_room()?;
        }
        let pieces = if block.is_some() {
            self.pieces(value)?
        } else {
            Vec::new()
        };

        let position = match spot {
            Spot::End(position) | Spot::Gap(position) => {
                let enters = block.is_none() && matches!(spot, Spot::Gap(_));
                let into = self
                    .block_entered(key, position)
                    .filter(|_| enters)
                    .map(|held| held.block.head);
                self.insert_item(key, list, position, value, into);
                position
            }
            Spot::Item(position) => {
                overwritten_text
                    .into_iter()
                    .for_each(|head| self.blocks.free(head));
                self.set_item(key, list, position, value);
                position
            }
            Spot::WholeList | Spot::Nowhere => {
                self.replace_list(key, list, value);
                0
            }
        };
        if let Some(block) = block {
            self.blocks
                .declare(key, position, block, value.kind(), pieces);
        }
        Ok(!matches!(spot, Spot::End(0)))
    }
}
