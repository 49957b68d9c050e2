//! Which nodes have been removed.
//!
//! A removed node leaves a *tombstone*, which is one bit of a bitmap. Every shard has the whole bitmap, because a list
//! on any shard could be given the node, and the script that writes it can read no other shard. A node with a
//! tombstone cannot be stored. It counts as removed once every shard has the tombstone, and none has it as unfinished.

use std::collections::BTreeSet;

use redis::Cmd;

use super::Redis;
use super::keys::Keys;
use crate::outside::Dictionary;
use crate::{Node, Result};

/// As `tombstones.lua` has it.
const NODES_IN_A_ROW: u32 = 512;

/// One row of the bitmap, as Redis gives it. It may end early, or be missing, where its bits are all clear.
pub(super) type Row = Option<Vec<u8>>;

/// The command for the row of a shard's bitmap that has the bit of node `number`.
pub(super) fn read_row(keys: &Keys, shard: usize, number: u32) -> Cmd {
    let field = format!("removed:{}", number / NODES_IN_A_ROW);
    redis::cmd("HGET").arg(keys.state(shard)).arg(field).take()
}

/// Whether `row`, which is that of node `number`, has its tombstone.
pub(super) fn has_tombstone(row: &Row, number: u32) -> bool {
    let at = (number % NODES_IN_A_ROW / 8) as usize;
    let byte = row.as_ref().and_then(|it| it.get(at));
    byte.is_some_and(|it| it >> (number % 8) & 1 == 1)
}

impl Redis {
    /// Those of `numbers` that have a tombstone on `shard`. Neighbours in one row share a command.
    pub(super) fn with_tombstones(&self, shard: usize, numbers: &[u32]) -> Result<Vec<u32>> {
        let groups = numbers.chunk_by(|a, b| a / NODES_IN_A_ROW == b / NODES_IN_A_ROW);
        let reads = groups.clone().map(|it| read_row(&self.keys, shard, it[0]));
        let mut found = Vec::new();
        for (group, row) in groups.zip(self.ask_all::<Row>(reads)?) {
            found.extend(group.iter().filter(|&&it| has_tombstone(&row, it)));
        }
        Ok(found)
    }

    /// The numbers of the nodes whose removal has begun on some shard, and has not finished there.
    pub(super) fn unfinished_removals(&self) -> Result<BTreeSet<u32>> {
        let read = |shard| redis::cmd("SMEMBERS").arg(self.keys.removing(shard)).take();
        let sets: Vec<Vec<u32>> = self.ask_all((0..self.shards()).map(read))?;
        Ok(sets.into_iter().flatten().collect())
    }

    /// Those of `numbers` whose removal has finished.
    fn finished_among(&self, mut numbers: Vec<u32>) -> Result<Vec<u32>> {
        for shard in 0..self.shards() {
            numbers = self.with_tombstones(shard, &numbers)?;
        }
        // These are read last, so that a removal which begins between the two reads is not taken for a finished one.
        if !numbers.is_empty() {
            let unfinished = self.unfinished_removals()?;
            numbers.retain(|it| !unfinished.contains(it));
        }
        Ok(numbers)
    }

    /// [`Store::has_node`](crate::Store::has_node).
    pub(super) fn is_living(&self, node: Node) -> Result<bool> {
        Ok(self.was_given_out(Dictionary::Nodes, node.number())?
            && self.finished_among(vec![node.number()])?.is_empty())
    }

    /// [`Store::removed_nodes`](crate::Store::removed_nodes).
    pub(super) fn all_removed(&self) -> Result<Vec<Node>> {
        let last = self.entries(Dictionary::Nodes)?;
        if !self.may_have_removed_nodes() {
            return Ok(Vec::new());
        }
        let starts = (0..=last).step_by(NODES_IN_A_ROW as usize);
        let rows: Vec<Row> = self.ask_all(starts.clone().map(|it| read_row(&self.keys, 0, it)))?;
        let mut candidates = Vec::new();
        for (start, row) in starts.zip(rows).filter(|it| it.1.is_some()) {
            let numbers = start..=last.min(start + (NODES_IN_A_ROW - 1));
            candidates.extend(numbers.filter(|&it| has_tombstone(&row, it)));
        }
        let removed = self.finished_among(candidates)?.into_iter();
        Ok(removed.filter_map(Node::from_number).collect())
    }
}
