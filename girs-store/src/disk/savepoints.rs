//! How a graph on disk takes each step of its journal back.
//!
//! redb has savepoints of its own, but gives one only to a transaction that has changed nothing yet.

use super::Disk;
use crate::outside::Dictionary;
use crate::rules::{self, Editor, Journal, Journaled};
use crate::{Key, Node, Result, Value};

impl Disk {
    /// Moves every open savepoint to the present, since nothing before a commit or a rollback can be taken back.
    pub(super) fn restart_savepoints(&mut self) -> Result<()> {
        let depth = std::mem::take(&mut self.journal).depth();
        self.removed_names.clear();
        (0..depth).try_for_each(|_| rules::begin_savepoint(self))
    }
}

impl Journaled for Disk {
    fn journal(&mut self) -> &mut Journal {
        &mut self.journal
    }

    fn delete_item(&mut self, key: Key, at: usize) -> Result<()> {
        self.take_item(self.list(key)?, at).map(drop)
    }

    fn restore_node(&mut self, node: Node) -> Result<()> {
        let name = self.removed_names.pop().flatten();
        self.change(|tables| {
            tables.toggle_removed(node)?;
            let names = &mut tables.dictionaries[Dictionary::Nodes as usize];
            name.map_or(Ok(()), |name| names.put(node.number(), &name))
        })?;
        self.counts.removed_nodes -= 1;
        Ok(())
    }

    /// Texts are taken back newest first, so it is the last of the dictionary.
    fn forget_text(&mut self, text: Value) -> Result<()> {
        let number = self.counts.texts;
        debug_assert_eq!(Dictionary::entry(text), Some((Dictionary::Texts, number)));
        self.change(|tables| {
            tables.dictionaries[Dictionary::Texts as usize].take(number)?;
            tables.forget_run_at(number)
        })?;
        (self.counts.texts, self.has_own_stamp) = (number - 1, false);
        Ok(())
    }

    fn forget_nodes_after(&mut self, count: usize) -> Result<()> {
        while self.counts.nodes as usize > count {
            let number = self.counts.nodes;
            self.change(|tables| tables.dictionaries[Dictionary::Nodes as usize].take(number))?;
            self.counts.nodes -= 1;
        }
        Ok(())
    }
}
