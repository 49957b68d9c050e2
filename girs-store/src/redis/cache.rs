//! Names and texts that this client has met. An entry never changes, so none goes stale.

use std::sync::Arc;

use ahash::AHashMap;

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
    bytes: usize,
}

impl Cache {
    pub fn number(&self, dictionary: Dictionary, string: &str) -> Option<u32> {
        self.numbers[dictionary as usize].get(string).copied()
    }

    pub fn string(&self, dictionary: Dictionary, number: u32) -> Option<Option<&str>> {
        self.strings[dictionary as usize]
            .get(&number)
            .map(Option::as_deref)
    }

    /// For a number that is known to be the string's: one that a look-up by string or a list gave.
    pub fn add(&mut self, dictionary: Dictionary, number: u32, string: Option<&str>) {
        let string = self.add_one_way(dictionary, number, string);
        self.numbers[dictionary as usize].extend(string.map(|it| (it, number)));
    }

    /// For a number from elsewhere, which may be one whose client died before it could claim the string.
    pub fn add_one_way(
        &mut self,
        dictionary: Dictionary,
        number: u32,
        string: Option<&str>,
    ) -> Option<Arc<str>> {
        if self.bytes > MOST_BYTES {
            *self = Self::default();
        }
        self.bytes += ENTRY_BYTES + string.map_or(0, str::len);
        let string = string.map(Arc::from);
        self.strings[dictionary as usize].insert(number, string.clone());
        string
    }
}
