//! What each layout of the table can do.

use crate::Key;
use crate::word::Word;

/// A hashed-address, direct-chained map from keys to words. An absent key has [`Word::NONE`].
pub(super) trait Cells: Sized {
    fn empty() -> Self;

    /// Grows and widens, if it must, so that it takes `entries` as well without doing so again.
    fn prepare_for(&mut self, entries: &[(Key, Word)]);

    fn get(&self, key: Key) -> Word;

    /// Starts loading the key's home.
    fn prefetch(&self, key: Key);

    /// Starts loading the chain behind the key's home, once that has arrived.
    fn prefetch_chain(&self, _: Key) {}

    /// Stores `word` if the key is new and returns [`Word::NONE`]; otherwise returns the word that it has.
    fn insert_new(&mut self, key: Key, word: Word) -> Word;

    /// Changes the word of a key that is in the table.
    fn set(&mut self, key: Key, word: Word);

    /// Takes a key out and returns its word.
    fn remove(&mut self, key: Key) -> Word;

    /// Makes room for `keys` in all.
    fn reserve(&mut self, keys: usize);

    /// Visits every entry, in an order that depends on the hash.
    fn for_each(&self, visit: impl FnMut(Key, Word));

    fn keys(&self) -> usize;

    /// How many cells there are, apart from overflow cells.
    fn cells(&self) -> usize;

    /// For each home, how many cells its overflow chain has.
    fn chain_lengths(&self) -> impl Iterator<Item = usize>;

    fn bytes(&self) -> usize;

    /// The smallest table for these entries, whose keys all differ.
    fn holding(entries: &[(Key, Word)]) -> Self {
        let mut table = Self::empty();
        table.insert_all(entries);
        table
    }

    /// Stores entries whose keys all differ and are new.
    fn insert_all(&mut self, entries: &[(Key, Word)]) {
        self.prepare_for(entries);
        for (at, &(key, word)) in entries.iter().enumerate() {
            if let Some(&(later, _)) = entries.get(at + LEAD) {
                self.prefetch(later);
            }
            self.insert_new(key, word);
        }
    }

    /// Calls `found` with the word of each key, in order, while the cells of later keys are on their way.
    #[inline(always)]
    fn get_each(&self, keys: impl Iterator<Item = Key>, mut found: impl FnMut(Word)) {
        let mut waiting = [Key::NONE; LEAD];
        let mut started = 0;
        for key in keys {
            self.prefetch(key);
            self.prefetch_chain(waiting[(started + LEAD / 2) % LEAD]);
            let oldest = std::mem::replace(&mut waiting[started % LEAD], key);
            if started >= LEAD {
                found(self.get(oldest));
            }
            started += 1;
        }
        (started.saturating_sub(LEAD)..started)
            .for_each(|turn| found(self.get(waiting[turn % LEAD])));
    }
}

/// How many keys ahead a batch starts its loads.
pub(super) const LEAD: usize = 32;
