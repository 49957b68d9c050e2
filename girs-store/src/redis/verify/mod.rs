//! Checking what the store derives from its lists against the lists: counts, directories, indexes and dictionaries.

mod attributes;
mod dictionaries;
mod lists;

use std::collections::BTreeSet;

use redis::{Cmd, Value as Reply};

use super::Redis;
use crate::outside::Dictionary;
use crate::{BackendErrorKind as Kind, Result};

/// How many lists, rows or entries are asked about in one command or pipeline.
const PAGE: usize = 1000;
/// How often the check is made before it gives up on a graph that changes under it.
const TRIES: usize = 3;

/// A sentence for each fault, once.
type Faults = BTreeSet<String>;

impl Redis {
    /// The check takes many commands, so a writer can make a sound graph look faulty. Faults are reported only from a
    /// check during which no list changed.
    pub(super) fn verify(&self, report: &mut dyn FnMut(String)) -> Result<()> {
        for _ in 0..TRIES {
            self.check_now()?;
            let (before, mut faults) = (self.last_writes()?, Faults::new());
            for shard in 0..self.shards() {
                self.verify_lists(shard, &mut faults)?;
                for dictionary in Dictionary::BOTH {
                    self.verify_numbers(dictionary, shard, &mut faults)?;
                }
            }
            self.verify_directories(&mut faults)?;
            if faults.is_empty() || self.last_writes()? == before {
                faults.into_iter().for_each(report);
                return Ok(());
            }
        }
        Err(Kind::Locked.error(format_args!(
            "the graph at {} changed during each of {TRIES} checks; stop its writers, or check a copy of the server",
            self.url
        )))
    }

    fn on_state(&self, verb: &str, shard: usize) -> Cmd {
        redis::cmd(verb).arg(self.keys.state(shard)).take()
    }

    fn last_writes(&self) -> Result<Vec<Reply>> {
        let count_rows = |shard| redis::cmd("ZCARD").arg(self.keys.index(shard)).take();
        let fields = ["last_write", "triples", "index", "removals"];
        let read = |shard| {
            [
                self.on_state("HMGET", shard).arg(&fields).take(),
                count_rows(shard),
            ]
        };
        self.ask_all((0..self.shards()).flat_map(read))
    }

    fn each_page_of_hash(
        &self,
        hash: &str,
        mut visit: impl FnMut(Vec<(Vec<u8>, Vec<u8>)>) -> Result<()>,
    ) -> Result<()> {
        let mut cursor = 0_u64;
        loop {
            let (next, fields) = self.ask(
                redis::cmd("HSCAN")
                    .arg(hash)
                    .arg(cursor)
                    .arg("COUNT")
                    .arg(PAGE),
            )?;
            visit(fields)?;
            cursor = next;
            if cursor == 0 {
                return Ok(());
            }
        }
    }
}
