//! Building the index, which the first query does.
//!
//! Any number of clients may do this at once, beside writers, and the next one takes over from one that died.

use redis::{Cmd, Value as Reply};

use super::scripts::INDEX;
use super::session::is_out_of_memory;
use super::{Redis, keys, locked};
use crate::{BackendErrorKind as Kind, Error, Key, Result};

/// The most lists that one script is given.
const LISTS_AT_ONCE: usize = 200;

impl Redis {
    /// Runs `read` on a whole index. A failover can take a shard back to before its index was built, and the client
    /// learns that only with the replies, so it may have to build and read again.
    pub(super) fn with_index<T>(&self, mut read: impl FnMut() -> Result<T>) -> Result<T> {
        loop {
            let losses = locked(&self.link).1.index_losses;
            if self.unindexed_shards().is_empty() {
                let answer = read()?;
                if locked(&self.link).1.index_losses == losses {
                    return Ok(answer);
                }
            } else {
                self.build_index()?;
            }
        }
    }

    fn unindexed_shards(&self) -> Vec<usize> {
        let (_, view) = &*locked(&self.link);
        Vec::from_iter((0..self.shards()).filter(|&it| !view.shards[it].is_indexed))
    }

    fn build_index(&self) -> Result<()> {
        let _alone = locked(&self.indexing);
        self.check_now()?;
        let shards = self.unindexed_shards();
        match shards.iter().try_for_each(|&it| self.build_shard(it)) {
            Err(error) if is_out_of_memory(&error) => {
                // Part of an index is of no use, and would leave the server too full for any write.
                shards.iter().try_for_each(|&it| self.take_down(it))?;
                Err(self.no_room_for_index())
            }
            outcome => outcome,
        }
    }

    fn no_room_for_index(&self) -> Error {
        Kind::Refused.error(format_args!(
            "{} has too little memory for the index that a query needs; the graph is as it was",
            self.url
        ))
    }

    /// It stops early if another client takes the index down.
    fn build_shard(&self, shard: usize) -> Result<()> {
        let build: String = self.ask(&self.on_index(shard, "begin", &keys::unique_id(), &[]))?;
        self.each_list_in_steps(shard, "add", &build)?;
        let finish = self.on_index(shard, "finish", &build, &[]);
        self.ask::<Reply>(&finish).map(drop)
    }

    fn take_down(&self, shard: usize) -> Result<()> {
        self.ask::<Reply>(&self.on_index(shard, "abandon", "", &[]))?;
        self.each_list_in_steps(shard, "remove", "")
    }

    fn each_list_in_steps(&self, shard: usize, operation: &str, build: &str) -> Result<()> {
        // A step says how many lists it dealt with, or nothing if another client has overruled the operation.
        let walk = self.each_page_of_keys(shard..shard + 1, LISTS_AT_ONCE, |mut lists| {
            while !lists.is_empty() {
                let done: Option<usize> =
                    self.ask(&self.on_index(shard, operation, build, lists))?;
                lists = done.and_then(|it| lists.get(it..)).ok_or(None)?;
            }
            Ok::<_, Option<Error>>(())
        });
        walk.or_else(|error| error.map_or(Ok(()), Err))
    }

    fn on_index(&self, shard: usize, operation: &str, build: &str, lists: &[Key]) -> Cmd {
        let keys = &self.keys;
        let mut call = self.on_shard(&INDEX, shard, 3 + lists.len());
        call.arg(&[
            keys.receipts(shard),
            keys.directory(shard),
            keys.index(shard),
        ]);
        lists.iter().for_each(|&it| _ = call.arg(keys.list(it)));
        call.arg(operation).arg(build).take()
    }
}
