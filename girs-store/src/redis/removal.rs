//! Removing nodes, beside other clients and in steps that may each be repeated.
//!
//! 1. Every shard gets the node's tombstone, and lists its removal as unfinished. From then on no write can store it.
//! 2. Its lists and items are deleted, by ordinary edits. Since no more can come, this ends with none left.
//! 3. Its name is deleted.
//! 4. Every shard strikes it from the unfinished removals.
//!
//! Until the last step the node still exists, so whoever sees it can remove it again. Every removal also finishes those
//! that are listed, in case their clients have died.

use std::thread;
use std::time::Duration;

use redis::Value as Reply;

use super::entries::FIELDS;
use super::scripts::REMOVAL;
use super::{Redis, locked};
use crate::outside::Dictionary;
use crate::rules::{is_one_pass, unlink};
use crate::{Error, Node, Result, Store};

/// A client answers a look-up of a name from its cache only for this long after a shard showed that the graph has never
/// had a removal. So a graph with none needs no exchange for a cached name, and the first removal waits this long.
pub(super) const NAME_LEASE: Duration = Duration::from_millis(100);

impl Redis {
    /// [`Store::remove_nodes`].
    pub(super) fn remove_all(&mut self, nodes: &[Node]) -> Result<()> {
        let mut numbers = Vec::new();
        for number in nodes.iter().map(|it| it.number()) {
            let was_given_out = self.was_given_out(Dictionary::Nodes, number)?;
            numbers.extend(was_given_out.then_some(number));
        }
        if numbers.is_empty() {
            return Ok(());
        }
        self.prepare_to_write()?;
        let mut going = self.unfinished_removals()?;
        going.extend(numbers);
        let nodes = Vec::from_iter(going.into_iter().filter_map(Node::from_number));
        let numbers = Vec::from_iter(nodes.iter().map(|it| it.number()));
        // The index may not fit, and that must be found out while nothing has changed.
        if self.triple_count()? > 0 && !is_one_pass(self, &nodes)? {
            self.with_index(|| Ok(()))?;
        }
        self.end_name_leases()?;

        self.is_changed = true;
        self.on_every_shard("begin", &numbers)?;
        // A copy removes nodes before it adds any list, and would be much slower if that built the index.
        if self.triple_count()? > 0 {
            unlink(self, &nodes)?;
        }
        self.delete_names(&numbers)?;
        self.on_every_shard("finish", &numbers)
    }

    /// The error for a write that a shard refused because of `node`. The node's remover may have died, so this finishes
    /// for it; otherwise the name would go on giving a node that cannot be stored.
    pub(super) fn refusal_of(&mut self, node: Node) -> Error {
        if self.is_living(node) == Ok(true) {
            // The caller's write was refused whatever happens here.
            let _ = self.remove_all(&[node]);
        }
        Error::UnknownNode(node.number())
    }

    /// Whether any shard that this client has read has had a removal announced.
    pub(super) fn may_have_removed_nodes(&self) -> bool {
        locked(&self.link).1.has_removals
    }

    /// Makes sure that no client still takes names from its cache.
    fn end_name_leases(&self) -> Result<()> {
        // A shard counts a step only after some client has waited.
        let has_waited = (locked(&self.link).1.shards.iter()).all(|it| it.removals > Some(0));
        if !has_waited {
            let announce = |shard| self.on_shard(&REMOVAL, shard, 0).arg("announce").take();
            self.ask_all::<Reply>((0..self.shards()).map(announce))?;
            // The tenth more allows for clocks that run at different rates.
            thread::sleep(NAME_LEASE + NAME_LEASE / 10);
        }
        Ok(())
    }

    fn on_every_shard(&self, operation: &str, numbers: &[u32]) -> Result<()> {
        for numbers in numbers.chunks(FIELDS) {
            self.ask_all::<Reply>((0..self.shards()).map(|shard| {
                let mut call = self.on_shard(&REMOVAL, shard, 1);
                call.arg(self.keys.removing(shard));
                call.arg(operation).arg(numbers).take()
            }))?;
        }
        Ok(())
    }

    /// The direction from number to name goes last, because a client that repeats this finds the name through it.
    fn delete_names(&self, numbers: &[u32]) -> Result<()> {
        let names = self.fetch_strings(Dictionary::Nodes, numbers)?;
        let named = numbers.iter().zip(&names);
        let named = Vec::from_iter(named.filter_map(|it| Some((*it.0, it.1.as_deref()?))));
        self.release_names(&named)?;
        let numbers = Vec::from_iter(named.iter().map(|it| it.0));
        self.remove_strings(Dictionary::Nodes, &numbers)
    }
}
