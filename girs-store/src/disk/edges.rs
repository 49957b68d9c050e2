//! Reading and changing the attributes of edges.

use std::ops::Range;

use super::Disk;
use super::list::List;
use crate::rules::{EdgeEditor, Editor, SavedItem};
use crate::{Attribute, Key, Result};

impl Disk {
    /// The items at `positions`, without the attributes that name a removed node. No index leads from a node to such
    /// attributes, so they stay in the file until their edge is next changed.
    pub(super) fn live_items(
        &self,
        list: &List,
        positions: Range<usize>,
    ) -> Result<Vec<SavedItem>> {
        self.read(|tables| {
            let mut items = list.items_at(tables, positions)?;
            if self.counts.removed_nodes == 0 {
                return Ok(items);
            }
            for (_, attributes) in &mut items {
                for (name, value) in std::mem::take(attributes) {
                    let is_gone = tables.is_removed(name)?
                        || (value.as_node()).map_or(Ok(false), |node| tables.is_removed(node))?;
                    attributes.extend((!is_gone).then_some((name, value)));
                }
            }
            Ok(items)
        })
    }
}

impl EdgeEditor for Disk {
    fn attributes_at(&self, list: &List, at: usize) -> Result<Vec<Attribute>> {
        let item = self.live_items(list, at..at + 1)?.pop();
        Ok(item.map(|(_, attributes)| attributes).unwrap_or_default())
    }

    fn check_attribute_room(&self, _: usize) -> Result<()> {
        Ok(())
    }

    fn set_attributes(&mut self, key: Key, at: usize, attributes: &[Attribute]) -> Result<()> {
        self.edit(self.list(key)?, at..at + 1, |list, tables| {
            list.set_attributes(tables, at, attributes)
        })
    }
}
