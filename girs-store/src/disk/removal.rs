//! Removing nodes. A number is never used again, so each leaves one bit behind, in a row for 64 neighbours.

use super::Disk;
use super::tables::Tables;
use super::trouble::Attempt;
use crate::outside::Dictionary;
use crate::rules::unlink;
use crate::{Node, Result, Store};

const ROWS: &str = "removed";

/// The number of the node's row, and its bit there.
fn place(node: Node) -> (u32, u64) {
    (node.number() / 64, 1 << (node.number() % 64))
}

impl Tables<'_> {
    pub(super) fn is_removed(&self, node: Node) -> Attempt<bool> {
        let (row, bit) = place(node);
        Ok(self.header.numbered(ROWS, row)? & bit != 0)
    }

    /// Marks a node as removed, or takes its mark away.
    pub(super) fn toggle_removed(&mut self, node: Node) -> Attempt<()> {
        let (row, bit) = place(node);
        let bits = self.header.numbered(ROWS, row)?;
        self.header.set_numbered(ROWS, row, bits ^ bit)
    }

    /// In ascending order.
    pub(super) fn removed_nodes(&self) -> Attempt<Vec<Node>> {
        let mut nodes = Vec::new();
        for (row, bits) in self.header.all_numbered(ROWS, 0)? {
            let set = (0..64).filter(|bit| bits >> bit & 1 == 1);
            nodes.extend(set.filter_map(|bit| Node::from_number(row.checked_mul(64)? + bit)));
        }
        Ok(nodes)
    }
}

impl Disk {
    /// [`Store::remove_nodes`].
    pub(super) fn remove_all(&mut self, nodes: &[Node]) -> Result<()> {
        let mut going = Vec::new();
        for &node in nodes {
            going.extend(self.has_node(node)?.then_some(node));
        }
        going.dedup();
        unlink(self, &going)?;
        for node in going {
            let name = self.change(|tables| {
                tables.toggle_removed(node)?;
                tables.dictionaries[Dictionary::Nodes as usize].take(node.number())
            })?;
            self.counts.removed_nodes += 1;
            if self.journal.is_open() {
                self.journal.note_removed(node);
                self.removed_names.push(name);
            }
        }
        Ok(())
    }
}
