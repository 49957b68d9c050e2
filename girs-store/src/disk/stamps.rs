//! The [stamps](crate::outside::Stamps) of a file's texts.
//!
//! A rollback gives the numbers of its texts out again, and so do two copies of one file that are both changed. So a
//! writer starts a run with a new stamp at its first text, and at its first after each rollback.

use std::hash::{BuildHasher, RandomState};
use std::path::Path;

use super::tables::Tables;
use super::trouble::Attempt;
use crate::outside::{Dictionary, Run};

const ROWS: &str = "stamp";

impl Tables<'_> {
    /// Brings the stamps that were known before this transaction in line with a file that has `texts` texts.
    pub(super) fn read_stamps(&mut self, texts: u32, path: &Path) -> Attempt<()> {
        let mut runs = std::mem::take(&mut self.stamps.runs);
        runs.truncate(runs.partition_point(|run| run.first <= texts));
        // If the file has the newest of these runs, it has those before it too, and they need not be read again.
        let from = match runs.pop() {
            Some(run) if self.header.numbered(ROWS, run.first)? == run.id => run.first,
            _ => {
                runs.clear();
                0
            }
        };
        let rows = self.header.all_numbered(ROWS, from)?;
        runs.extend(rows.into_iter().map(|(first, id)| Run { first, id }));
        if runs.is_empty() && texts > 0 {
            let id = self.id_of_unstamped(path)?;
            runs.push(Run { first: 1, id });
        }
        self.stamps.runs = runs;
        Ok(())
    }

    /// For a file whose writer kept no stamps. It must come out the same at each opening, even by a reader.
    fn id_of_unstamped(&self, path: &Path) -> Attempt<u64> {
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let mut bytes = path.into_os_string().into_encoded_bytes();
        let texts = &self.dictionaries[Dictionary::Texts as usize].strings;
        if let Some(first) = texts.get(&1_u32.to_be_bytes())? {
            bytes.extend(first.value());
        }
        Ok(xxhash_rust::xxh3::xxh3_64(&bytes))
    }

    /// Gives a new stamp to the texts from number `first` on.
    pub(super) fn start_run(&mut self, first: u32) -> Attempt<()> {
        let id = RandomState::new().hash_one(first);
        self.stamps.runs.push(Run { first, id });
        // The run before it has no row yet if it is that of an unstamped file.
        let mut newest = self.stamps.runs.iter().rev().take(2);
        newest.try_for_each(|run| self.header.set_numbered(ROWS, run.first, run.id))
    }

    /// Deletes the run that starts at a text which is being taken back, if one does.
    pub(super) fn forget_run_at(&mut self, number: u32) -> Attempt<()> {
        match self.stamps.runs.pop_if(|run| run.first == number) {
            Some(run) => self.header.set_numbered(ROWS, run.first, 0),
            None => Ok(()),
        }
    }
}
