//! Reading items: one, a list, a batch, or all.

use super::{Items, Memory};
use crate::index::Target;
use crate::lists::List;
use crate::word::Word;
use crate::{Index, Key, Value};

impl Memory {
    #[inline]
    pub(super) fn view(&self, key: Key) -> List<'_> {
        self.lists.view(self.table.get(key))
    }

    #[inline(always)]
    pub(super) fn first_of(&self, list: Word) -> Option<Value> {
        self.item_or_first_of(list, Index::nth(1)).0
    }

    /// The addressed item and `true`, or else the first item and `false`.
    /// Only a lone node or small integer is read in line, so that a retrieval stays short.
    #[inline(always)]
    pub(super) fn item_or_first_of(&self, list: Word, index: Index) -> (Option<Value>, bool) {
        match index.plain_count() {
            Some(n) if list.is_node() => (Some(self.symbols.decode(list)), n == 1),
            _ if list.is_none() => (None, false),
            Some(n) if list.is_small_int() => (Some(self.symbols.decode(list)), n == 1),
            Some(n) => self.decoded(self.counted(list, n, index.from_bottom)),
            None => self.decoded(self.located(list, index)),
        }
    }

    #[inline(always)]
    fn decoded(&self, (item, found): (Word, bool)) -> (Option<Value>, bool) {
        (Some(self.symbols.decode(item)), found)
    }

    /// [`Self::located`] for a plain count, whose arguments fit in registers.
    #[cold]
    #[inline(never)]
    fn counted(&self, list: Word, n: u64, from_bottom: bool) -> (Word, bool) {
        let index = Index {
            target: Target::Nth(n),
            from_bottom,
            kind: None,
        };
        self.lists.view(list).item_or_first(index, &self.symbols)
    }

    #[inline(never)]
    fn located(&self, list: Word, index: Index) -> (Word, bool) {
        self.lists.view(list).item_or_first(index, &self.symbols)
    }

    #[inline(always)]
    pub(super) fn items_of(&self, list: Word) -> Items<'_> {
        Items::new(self.lists.view(list), &self.symbols)
    }

    /// The items of one list, from either end; none for a list that does not exist, or for no key.
    #[inline(always)]
    pub fn items(&self, key: impl Into<Option<Key>>) -> Items<'_> {
        self.items_of(match key.into() {
            Some(key) => {
                let list = self.table.get(key);
                self.read_ahead(key, list);
                list
            }
            None => Word::NONE,
        })
    }

    /// Every list with its key, by source and then link, in the order those nodes were made.
    /// It sorts the keys first, which takes 12 bytes a list.
    pub fn lists(&self) -> impl ExactSizeIterator<Item = (Key, Items<'_>)> {
        let mut entries = self.table.entries();
        entries.sort_unstable_by_key(|(key, _)| key.to_bits());
        entries
            .into_iter()
            .map(|(key, list)| (key, self.items_of(list)))
    }

    /// Calls `found` with the first item of each key's list, in order. On a large graph this is faster than
    /// one find after another, because the memory reads overlap.
    #[inline]
    pub fn first_of_each(
        &self,
        keys: impl IntoIterator<Item = Option<Key>>,
        mut found: impl FnMut(Option<Value>),
    ) {
        let keys = keys.into_iter().map(|key| key.unwrap_or(Key::NONE));
        self.table.get_each(
            keys,
            #[inline(always)]
            |list| found(self.first_of(list)),
        );
    }
}
