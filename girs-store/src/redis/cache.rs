//! Names and texts that this client has met, and its cursors. An entry never changes unless the server loses it,
//! or its node is removed.

use std::sync::Arc;

use ahash::AHashMap;

use super::cursors::Walk;
use crate::outside::Dictionary;

/// Past this it starts afresh.
const MOST_BYTES: usize = 32 << 20;
/// About what an entry takes beside its characters.
const ENTRY_BYTES: usize = 80;

#[derive(Default)]
pub(super) struct Cache {
    numbers: [AHashMap<Arc<str>, u32>; 2],
    /// `None` for a nameless node.
    strings: [AHashMap<u32, Option<Arc<str>>>; 2],
    pub cursors: AHashMap<Walk, String>,
    bytes: usize,
    /// How often the client had disconnected when the entries were made.
    disconnections: u64,
    /// How many steps of removals it had noticed when the names were entered.
    removal_steps: u64,
}

impl Cache {
    /// Forgets all that was learnt over earlier connections, because the server may have lost it since. Forgets the
    /// names after a removal, because it does not know which node that was.
    pub fn keep_for(&mut self, disconnections: u64, removal_steps: u64) {
        if removal_steps != self.removal_steps {
            self.numbers[Dictionary::Nodes as usize] = AHashMap::new();
            self.strings[Dictionary::Nodes as usize] = AHashMap::new();
            self.removal_steps = removal_steps;
        }
        if disconnections != self.disconnections {
            self.clear();
            self.disconnections = disconnections;
        }
    }

    fn clear(&mut self) {
        *self = Self {
            disconnections: self.disconnections,
            removal_steps: self.removal_steps,
            ..Self::default()
        };
    }

    pub fn number(&self, dictionary: Dictionary, string: &str) -> Option<u32> {
        self.numbers[dictionary as usize].get(string).copied()
    }

    pub fn string(&self, dictionary: Dictionary, number: u32) -> Option<Option<&str>> {
        self.strings[dictionary as usize]
            .get(&number)
            .map(Option::as_deref)
    }

    /// For a number that is known to be the string's: one that a look-up by string gave.
    pub fn add(&mut self, dictionary: Dictionary, number: u32, string: Option<&str>) {
        let string = self.add_one_way(dictionary, number, string);
        self.numbers[dictionary as usize].extend(string.map(|it| (it, number)));
    }

    /// For a number from elsewhere. Its claim to the string may never have been made, or may have been lost.
    pub fn add_one_way(
        &mut self,
        dictionary: Dictionary,
        number: u32,
        string: Option<&str>,
    ) -> Option<Arc<str>> {
        if self.bytes > MOST_BYTES {
            self.clear();
        }
        self.bytes += ENTRY_BYTES + string.map_or(0, str::len);
        let string = string.map(Arc::from);
        self.strings[dictionary as usize].insert(number, string.clone());
        string
    }
}
