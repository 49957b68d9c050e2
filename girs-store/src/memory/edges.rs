//! Reading and changing the attributes of a memory's edges.

use super::Memory;
use crate::rules::EdgeEditor;
use crate::word::Word;
use crate::{Attribute, Edge, Key, Result};

impl Memory {
    /// The edges of one list, from either end; none for a list that does not exist, or for no key.
    #[doc(hidden)]
    #[inline]
    pub fn edges_of(
        &self,
        key: Option<Key>,
    ) -> impl DoubleEndedIterator<Item = Edge<'_>> + ExactSizeIterator + Clone {
        let list = key.map_or(Word::NONE, |key| self.table.get(key));
        (self.lists.view(list).words()).map(|word| self.symbols.edge(word))
    }
}

impl EdgeEditor for Memory {
    fn attributes_at(&self, list: &Word, at: usize) -> Result<Vec<Attribute>> {
        let item = self.lists.view(*list).get(at).unwrap_or_default();
        Ok(self.symbols.edge(item).named_attributes().collect())
    }

    fn check_attribute_room(&self, more: usize) -> Result<()> {
        self.symbols.attributes.check_room(more)
    }

    fn set_attributes(&mut self, key: Key, at: usize, attributes: &[Attribute]) -> Result<()> {
        self.note_splice(key, at..at + 1, 1);
        let list = self.table.get(key);
        let old = self.lists.view(list).get(at).expect("the item exists");
        let sink = self.symbols.attributes.detach(old);
        let new = self.symbols.attributes.attach(sink, attributes);
        let changed = self.lists.respell(list, at, new);
        self.table.update(key, list, changed);
        Ok(())
    }
}
