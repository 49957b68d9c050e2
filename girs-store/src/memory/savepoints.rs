//! What a memory notes in its journal, and how it takes each step back.

use std::ops::Range;

use super::Memory;
use super::indexes::Change;
use crate::rules::{Journal, Journaled};
use crate::{Key, Node, Result, Value};

impl Memory {
    #[cold]
    pub(super) fn note_change(&mut self, key: Key, change: Change) {
        let (leaving, arriving) = change.splice(self.view(key).len());
        self.note_splice(key, leaving, usize::from(arriving.is_some()));
    }

    /// Notes that `added` items are about to take the place of those at `leaving`, if a savepoint needs to know.
    pub(super) fn note_splice(&mut self, key: Key, leaving: Range<usize>, added: usize) {
        if !self.journal.wants_edits() {
            return;
        }
        let list = self.view(key);
        let saved = leaving.clone().filter_map(|at| list.get(at)).map(|word| {
            // An attribute that names a removed node is saved too, since the removal may be rolled back.
            let attributes = self.symbols.attributes.chain(word, None);
            (self.symbols.decode(word), attributes.collect())
        });
        let removed = saved.collect();
        self.journal.note_splice(key, leaving.start, added, removed);
    }
}

impl Journaled for Memory {
    fn journal(&mut self) -> &mut Journal {
        &mut self.journal
    }

    fn delete_item(&mut self, key: Key, at: usize) -> Result<()> {
        self.take_item(key, self.table.get(key), at);
        Ok(())
    }

    fn restore_node(&mut self, node: Node) -> Result<()> {
        self.symbols.nodes.restore(node);
        Ok(())
    }

    fn forget_text(&mut self, text: Value) -> Result<()> {
        self.symbols.texts.forget(text);
        Ok(())
    }

    fn forget_nodes_after(&mut self, count: usize) -> Result<()> {
        self.symbols.nodes.truncate(count);
        Ok(())
    }
}
