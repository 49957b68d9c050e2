//! Savepoints, by a journal of what it takes to reverse each change.
//!
//! Every edit of a list is a splice: at some position, some items took the place of some others. While a savepoint is
//! open, a store notes each splice before it makes it, and rolling back makes the opposite splices, newest first.
//! Overwriting the `b` of `(a, b, c)` notes "at 1, one item replaced `b`". So the cost follows the change.
//!
//! Those splices leave SEQ alone. A list's blocks are saved whole before they first change, and put back at the end.

use std::collections::BTreeSet;
use std::ops::Range;

use ahash::AHashMap;

use super::EdgeEditor;
use crate::blocks::{Blocks, SavedBlocks};
use crate::{Attribute, Error, Key, Node, Result, Value};

/// An item as it was: its value and its attributes.
pub(crate) type SavedItem = (Value, Vec<Attribute>);

/// An [`EdgeEditor`] that keeps a [`Journal`], and the steps that only a rollback takes.
pub(crate) trait Journaled: EdgeEditor {
    fn journal(&mut self) -> &mut Journal;
    /// Deletes an item that exists, and leaves the blocks as they are.
    fn delete_item(&mut self, key: Key, at: usize) -> Result<()>;
    /// Reverses what [`Journal::note_removed`] noted. The newest comes first, as it does of the texts.
    fn restore_node(&mut self, node: Node) -> Result<()>;
    /// Reverses what [`Journal::note_text`] noted.
    fn forget_text(&mut self, text: Value) -> Result<()>;
    /// Takes back the nodes after the first `count`, which no list names any longer.
    fn forget_nodes_after(&mut self, count: usize) -> Result<()>;
}

enum Entry {
    Splice {
        key: Key,
        at: u32,
        added: u32,
        removed: Box<[SavedItem]>,
    },
    Blocks(Key, Box<SavedBlocks>),
    /// There were no lists at all.
    NoLists,
    NewText(Value),
    RemovedNode(Node),
}

struct Savepoint {
    /// How many entries came before it.
    start: usize,
    nodes: usize,
    /// If there were no lists, deleting them all reverses any edit, so none is noted. That keeps an import into an
    /// empty graph as small as it would be with no savepoint.
    had_no_lists: bool,
    saved_blocks: BTreeSet<Key>,
}

#[derive(Default)]
pub(crate) struct Journal {
    entries: Vec<Entry>,
    savepoints: Vec<Savepoint>,
}

/// A copy of a store is outside the transactions of the original.
impl Clone for Journal {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Journal {
    #[inline]
    pub fn is_open(&self) -> bool {
        !self.savepoints.is_empty()
    }

    /// How many savepoints are open.
    #[cfg(feature = "disk")]
    pub fn depth(&self) -> usize {
        self.savepoints.len()
    }

    /// Whether edits of lists must be noted.
    #[inline]
    pub fn wants_edits(&self) -> bool {
        self.savepoints.last().is_some_and(|it| !it.had_no_lists)
    }

    /// Notes that `added` items are about to replace `removed`, at position `at`. It must [want](Self::wants_edits) that.
    pub fn note_splice(&mut self, key: Key, at: usize, added: usize, removed: Vec<SavedItem>) {
        self.entries.push(Entry::Splice {
            key,
            at: at as u32,
            added: added as u32,
            removed: removed.into(),
        });
    }

    /// Notes that the blocks of `key` are about to change.
    pub fn note_blocks(&mut self, key: Key, blocks: &Blocks) {
        if let Some(savepoint) = self.savepoints.last_mut()
            && !savepoint.had_no_lists
            && savepoint.saved_blocks.insert(key)
        {
            (self.entries).push(Entry::Blocks(key, blocks.saved(key).into()));
        }
    }

    pub fn note_text(&mut self, new: Value) {
        self.entries
            .extend(self.is_open().then_some(Entry::NewText(new)));
    }

    pub fn note_removed(&mut self, node: Node) {
        self.entries
            .extend(self.is_open().then_some(Entry::RemovedNode(node)));
    }

    /// Every value that a rollback may store again, and whose text must therefore be kept.
    pub fn values(&self) -> Vec<Value> {
        let mut values = Vec::new();
        for entry in &self.entries {
            match entry {
                Entry::Splice { removed, .. } => {
                    for (value, attributes) in removed {
                        values.extend(attributes.iter().map(|it| it.1).chain([*value]));
                    }
                }
                Entry::Blocks(_, blocks) => values.extend(blocks.pieces()),
                Entry::NewText(text) => values.push(*text),
                Entry::NoLists | Entry::RemovedNode(_) => {}
            }
        }
        values
    }

    /// Ends the newest savepoint. Its changes become those of the one around it, if there is one.
    fn release(&mut self) {
        let Some(ended) = self.savepoints.pop() else {
            return;
        };
        if !self.is_open() {
            self.entries.clear();
            self.entries.shrink_to(KEPT_ENTRIES);
        } else if !self.wants_edits() {
            // Later edits will go unnoted, so these could not be reversed by position.
            let own = self.entries.split_off(ended.start).into_iter();
            (self.entries)
                .extend(own.filter(|it| matches!(it, Entry::NewText(_) | Entry::RemovedNode(_))));
        }
    }
}

/// The room that a journal keeps between transactions, so that a small one allocates nothing.
const KEPT_ENTRIES: usize = 64;

/// [`Store::begin_savepoint`](crate::Store::begin_savepoint).
pub(crate) fn begin_savepoint(store: &mut impl Journaled) -> Result<()> {
    let (nodes, had_no_lists) = (store.node_count()?, store.triple_count()? == 0);
    let journal = store.journal();
    journal.savepoints.push(Savepoint {
        start: journal.entries.len(),
        nodes,
        had_no_lists,
        saved_blocks: BTreeSet::new(),
    });
    journal
        .entries
        .extend(had_no_lists.then_some(Entry::NoLists));
    Ok(())
}

/// [`Store::end_savepoint`](crate::Store::end_savepoint).
pub(crate) fn end_savepoint(store: &mut impl Journaled, keep: bool) -> Result<()> {
    if keep {
        store.journal().release();
        return Ok(());
    }
    // While the journal is out of the store, the steps of the rollback go unnoted.
    let mut journal = std::mem::take(store.journal());
    let outcome = journal.savepoints.pop().map_or(Ok(()), |savepoint| {
        reverse(store, journal.entries.split_off(savepoint.start))?;
        store.forget_nodes_after(savepoint.nodes)
    });
    *store.journal() = journal;
    outcome
}

fn reverse(store: &mut impl Journaled, entries: Vec<Entry>) -> Result<()> {
    let (mut blocks, mut texts) = (AHashMap::new(), Vec::new());
    for entry in entries.into_iter().rev() {
        match entry {
            Entry::Splice {
                key,
                at,
                added,
                removed,
            } => splice(store, key, at as usize..(at + added) as usize, &removed)?,
            // The oldest entry for a list comes last, and so stays.
            Entry::Blocks(key, saved) => drop(blocks.insert(key, saved)),
            Entry::NoLists => {
                blocks
                    .values_mut()
                    .for_each(|it| **it = SavedBlocks::default());
                // A block may not outlast its items while lists are deleted in the ordinary way.
                (blocks.keys()).for_each(|&key| store.block_map_mut(key).free_list(key));
                let mut keys = Vec::new();
                store.each_list(|key, _| {
                    keys.push(key);
                    Ok::<_, Error>(())
                })?;
                (keys.into_iter()).try_for_each(|key| store.clear(key).map(drop))?;
            }
            Entry::NewText(text) => texts.push(text),
            Entry::RemovedNode(node) => store.restore_node(node)?,
        }
    }
    // An address may have passed from one list to another, so all are freed before any is taken again.
    (blocks.keys()).for_each(|&key| store.block_map_mut(key).free_list(key));
    for (key, saved) in blocks {
        store.block_map_mut(key).restore(key, *saved);
    }
    (texts.into_iter()).try_for_each(|text| store.forget_text(text))
}

/// Puts `items` in the place of those at `positions`.
fn splice(
    store: &mut impl Journaled,
    key: Key,
    positions: Range<usize>,
    items: &[SavedItem],
) -> Result<()> {
    let overwritten = positions.len().min(items.len());
    for at in positions.clone().skip(overwritten).rev() {
        store.delete_item(key, at)?;
    }
    for (at, (value, attributes)) in (positions.start..).zip(items) {
        let list = store.list(key)?;
        if at < positions.start + overwritten {
            store.set_item(key, list, at, *value)?;
        } else {
            store.insert_item(key, list, at, *value)?;
        }
        if !attributes.is_empty() {
            store.set_attributes(key, at, attributes)?;
        }
    }
    Ok(())
}
