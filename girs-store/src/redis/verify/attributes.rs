//! Checking the attribute lists against their items.

use super::Faults;
use super::lists::list_name;
use crate::redis::Redis;
use crate::redis::edges::StoredEdges;
use crate::{Key, Result};

impl Redis {
    /// Checks the attribute lists of these keys, each of which is given with its shard.
    pub(super) fn verify_attributes(
        &self,
        lists: &[(usize, Key)],
        faults: &mut Faults,
    ) -> Result<()> {
        let reads = lists.iter().map(|it| self.reading_edges(it.1));
        let stored: Vec<StoredEdges> = self.ask_all(reads)?;
        let mut checked = Vec::new();
        for (&(shard, key), stored) in lists.iter().zip(stored) {
            let Ok(edges) = self.decode_edges(stored) else {
                let name = list_name(key);
                faults.insert(format!("{name} has attributes that do not fit its items"));
                continue;
            };
            let attributes = edges.iter().flat_map(|it| it.attributes());
            let parts = attributes.flat_map(|(name, value)| [name, value]);
            checked.push((shard, (key, Vec::from_iter(parts))));
        }
        checked.sort_by_key(|it| it.0);
        for group in checked.chunk_by(|a, b| a.0 == b.0) {
            let (shard, lists) = (group[0].0, group.iter().map(|it| it.1.clone()));
            if !self.ask::<bool>(self.on_state("HEXISTS", shard).arg("attributes"))? {
                faults.insert(format!(
                    "shard {shard} has attributes, and its state says that it has none"
                ));
            }
            self.verify_strings(shard, &Vec::from_iter(lists), faults)?;
        }
        Ok(())
    }
}
