//! The full check, which reads the header and every shard.

use redis::{Cmd, FromRedisValue};

use super::{Entry, ShardState, View, epoch_text, read_state};
use crate::outside::Dictionary;
use crate::redis::keys::{self, Keys};
use crate::redis::router::Router;
use crate::redis::session::{Failure, answers, damaged, parsed, routed};
use crate::redis::{setup, tombstones, upgrade};
use crate::{BackendErrorKind as Kind, Error, Result};

impl View {
    /// Reads the whole state, and fails unless every number that the client may hold still means what it did.
    pub fn check(&mut self, router: &mut Router, keys: &Keys) -> Result<(), Failure> {
        self.needs_check = true;
        let (states, is_old) = self.read_states(router, keys)?;
        let highest = |it: usize| states.iter().map(|state| state.marks[it]).max();
        let mut given = [0, 1].map(|it| highest(it).unwrap_or(0));
        if is_old {
            let counters = Dictionary::BOTH.map(|it| keys::old_counter(&self.url.graph, it));
            let counters = counters.map(|key| redis::cmd("GET").arg(key).take());
            for (given, counter) in given.iter_mut().zip(self.ask(router, &counters)?) {
                let counter = upgrade::counter_value(counter).ok_or_else(|| damaged(&self.url))?;
                *given = counter.max(*given);
            }
        }

        // This is read after the marks, so they are of this epoch or an earlier one.
        let ended = format!("ended:{}", epoch_text(self.open_epoch.unwrap_or(0)));
        let fields = ["open", &ended, "needs"];
        let read = redis::cmd("HMGET").arg(keys.state(0)).arg(&fields).take();
        let (open, ended, needs): (Option<u64>, Option<String>, Option<Vec<u8>>) =
            self.ask_one(router, read)?;
        if needs.is_some() {
            return Err(setup::unusable(&self.url, Kind::Newer).into());
        }
        let open = Some(open.unwrap_or(0));
        let kept = match ended {
            _ if open == self.open_epoch => Some(given),
            ended => ended.as_deref().and_then(two_numbers),
        };
        let kept = kept.unwrap_or_default();
        if (0..2).any(|it| kept[it] < self.known[it]) || !self.has_newest_entries(router, keys)? {
            return Err(self.lost_numbers().into());
        }

        (self.known, self.open_epoch, self.is_old) = (given, open, is_old);
        for (shard, state) in states.into_iter().enumerate() {
            self.adopt(shard, state);
        }
        if self.checked_connections.replace(router.disconnections) != Some(router.disconnections) {
            self.epoch_at_connection = self.latest_epoch();
        }
        self.needs_check = false;
        Ok(())
    }

    /// Every shard's state, and whether any part of the graph is in format 1.
    fn read_states(
        &self,
        router: &mut Router,
        keys: &Keys,
    ) -> Result<(Vec<ShardState>, bool), Failure> {
        let was_old = self.read_header(router, keys)?;
        let reads = Vec::from_iter((0..keys.shards()).map(|it| read_state(keys.state(it))));
        let states = self.ask(router, &reads)?.into_iter();
        let mut states: Vec<_> = states
            .map(|it| self.parse_state(it))
            .collect::<Result<_>>()?;
        let old = Vec::from_iter((0..keys.shards()).filter(|&it| states[it].epoch.is_none()));
        let reads = Vec::from_iter(old.iter().map(|&it| read_state(keys.old_state(it))));
        let received = router.send(&Vec::from_iter(reads.iter().map(routed)))?;
        for (&shard, reply) in old.iter().zip(received) {
            let state = match reply.extract_error() {
                // The shard has been upgraded: a moment ago, or before it lost its state.
                Err(error) if error.code() == Some("WRONGTYPE") => {
                    let state = self.ask_one(router, read_state(keys.state(shard)))?;
                    Some(self.parse_state(state)?).filter(|it| it.epoch.is_some())
                }
                // In format 1 an empty shard has no state. Under a later header, a failover has undone its upgrade.
                reply => {
                    let exists = redis::cmd("EXISTS").arg(keys.old_state(shard)).take();
                    let is_there = was_old || self.ask_one(router, exists)?;
                    is_there.then_some(self.parse_state(reply?)?)
                }
            };
            let Some(state) = state else {
                // The whole graph may have been deleted since its header was read, which is another error.
                self.read_header(router, keys)?;
                return Err(self.lost_shard(shard).into());
            };
            states[shard] = state;
        }
        Ok((states, was_old || !old.is_empty()))
    }

    /// Fails unless the header still names this graph, and says whether it is that of format 1.
    pub fn read_header(&self, router: &mut Router, keys: &Keys) -> Result<bool, Failure> {
        if self.is_draft {
            return Ok(false);
        }
        let url = &self.url;
        let read = redis::cmd("GET").arg(keys::header_key(&url.graph)).take();
        let header: Option<Vec<u8>> = self.ask_one(router, read)?;
        match header.map(|it| Keys::of(&url.graph, &it)) {
            Some(Ok(found)) if found.header == keys.header => Ok(found.is_old),
            Some(Err(kind)) => Err(setup::unusable(url, kind).into()),
            _ => {
                let why = "it was deleted or replaced, or the server restarted without its data";
                let gone = Kind::Missing.error(format_args!("the graph at {url} is gone: {why}"));
                Err(gone.into())
            }
        }
    }

    /// A name may be missing because its node was removed. Then its shard has the tombstone, which was written later than
    /// the name, and so shows just as well that nothing before it was lost.
    fn has_newest_entries(&self, router: &mut Router, keys: &Keys) -> Result<bool, Failure> {
        let read =
            |(hash, entry): (_, &Entry)| redis::cmd("HGET").arg(hash).arg(&entry.field).take();
        let reads = Vec::from_iter(self.newest_entries.iter().map(read));
        let stored: Vec<Option<String>> = self.ask(router, &reads)?;
        let entries = self.newest_entries.values().zip(stored);
        let missing = entries.filter(|(entry, stored)| stored.as_ref() != Some(&entry.value));
        let missing = Vec::from_iter(missing.map(|it| it.0));
        let read = |it: &&Entry| tombstones::read_row(keys, it.shard, it.number);
        let rows = self.ask(router, &Vec::from_iter(missing.iter().map(read)))?;
        Ok(missing.iter().zip(rows).all(|(entry, row)| {
            entry.dictionary == Dictionary::Nodes && tombstones::has_tombstone(&row, entry.number)
        }))
    }

    fn ask<T: FromRedisValue>(
        &self,
        router: &mut Router,
        commands: &[Cmd],
    ) -> Result<Vec<T>, Failure> {
        let replies = answers(router, &Vec::from_iter(commands.iter().map(routed)))?.into_iter();
        replies.map(|it| Ok(parsed(&self.url, it)?)).collect()
    }

    fn ask_one<T: FromRedisValue>(&self, router: &mut Router, command: Cmd) -> Result<T, Failure> {
        Ok(self.ask(router, &[command])?.remove(0))
    }

    fn lost_numbers(&self) -> Error {
        Kind::RolledBack.error(format_args!(
            "the server of {} has lost its last writes, and with them nodes or texts that this client may hold; \
             connect again, and use no value from before",
            self.url
        ))
    }

    fn lost_shard(&self, shard: usize) -> Error {
        let url = &self.url;
        match self.is_draft {
            true => setup::draft_is_gone(url),
            false => setup::part_is_gone(url, format_args!("shard {shard}")),
        }
    }
}

fn two_numbers(text: &str) -> Option<[u32; 2]> {
    let (first, second) = text.split_once(' ')?;
    Some([first.parse().ok()?, second.parse().ok()?])
}
