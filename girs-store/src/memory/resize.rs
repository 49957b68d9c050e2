//! Changing a memory's size and layout, and giving back space.

use super::Memory;
use crate::lists::Lists;
use crate::table::Table;
use crate::{Error, Layout, Result, Value};

impl Memory {
    /// The fixed size, if one is set.
    pub fn size(&self) -> Option<usize> {
        self.size
    }

    /// Fixes the most triples, and the most nodes, that it may hold: the manual's memsize. `None` lifts the limit.
    /// Removed nodes still count. A write past it gives [`Error::MemoryFull`] and changes nothing.
    ///
    /// # Errors
    /// [`Error::MemoryFull`] if it holds more than that already.
    pub fn set_size(&mut self, size: Option<usize>) -> Result<()> {
        for (held, of) in [
            (self.triples, "triples"),
            (self.symbols.nodes.count(), "nodes"),
        ] {
            if let Some(size) = size.filter(|&size| size < held) {
                return Err(Error::MemoryFull { size, of });
            }
        }
        self.size = size;
        Ok(())
    }

    /// Makes room for `lists` lists in all, so that the table need not grow on the way there.
    pub fn expand(&mut self, lists: usize) {
        self.table.reserve(
            lists
                .min(self.size.unwrap_or(usize::MAX))
                .min(Self::MAX_TRIPLES),
        );
    }

    /// Rebuilds the memory in the least space. Every [`Value`] stays valid, so unused texts stay too:
    /// see [`reclaim_texts`](Self::reclaim_texts).
    pub fn compress(&mut self) {
        self.convert(self.layout());
    }

    /// As [`compress`](Self::compress), into `layout`.
    pub fn convert(&mut self, layout: Layout) {
        self.indexes = Default::default();
        let mut entries = self.table.entries();
        // Sorted, so that the result does not depend on the old table's seed.
        entries.sort_unstable_by_key(|(key, _)| key.to_bits());
        let mut lists = Lists::new(self.saved_index());
        // Inside a transaction, a rollback may still bring a removed node back.
        let prunes = !self.journal.is_open();
        self.symbols.repack(prunes, |moved| {
            let mut items = Vec::new();
            for (_, list) in &mut entries {
                items.clear();
                items.extend(self.lists.view(*list).words().map(&mut *moved));
                *list = lists.add(&items);
            }
        });
        lists.shrink();
        self.lists = lists;
        self.table = Table::holding(layout, &[]);
        self.table = Table::holding(layout, &entries);
        if prunes {
            self.symbols.nodes.tidy(true);
        }
        self.symbols.nodes.shrink();
    }

    /// Frees every text that is on no list, in no attribute and not in `keep`, and says how many that was.
    ///
    /// A text outlives its last triple until this call, because the program may still hold its [`Value`].
    /// Afterwards such a value equals no other text, and storing it gives [`Error::UnknownText`].
    pub fn reclaim_texts(&mut self, keep: &[Value]) -> usize {
        let mut used = [keep, &self.journal.values()].concat();
        used.extend(self.blocks.iter().flat_map(|held| &held.pieces));
        self.table.for_each(|_, list| {
            for word in self.lists.view(list).words() {
                let attributes = self.symbols.attributes.chain(word, None).map(|it| it.1);
                let values = attributes.chain([self.symbols.decode(word)]);
                used.extend(values.filter(|value| value.kind() == crate::Kind::Text));
            }
        });
        self.symbols.texts.sweep(used.into_iter())
    }
}
