//! What a client knows of the graph's state, and the check that the server has not gone back behind it.
//!
//! A failover, or a restart from an older save, can take any shard back in time. Numbers that were lost that way are
//! given out again, so a client that still holds one must not use it. Three rules see to that:
//!
//! 1. A shard has *high-water marks*: no node or text on it has a higher number. Shard 0's marks are the counters.
//! 2. A server that takes over shard 0 gives out no number until a new *epoch* has begun (`numbers.rs`). That fences
//!    every shard, so that it refuses writes from earlier epochs, and raises the counters to the highest marks.
//! 3. Every pipeline ends by reading the state of each shard that it used. After a new connection, a new epoch or a
//!    fallen mark, the client uses no reply and sends no command until it has checked that its numbers were kept.

mod check;

use std::borrow::Cow;
use std::time::Instant;

use ahash::AHashMap;
use redis::{Cmd, RedisError, Value as Reply};

use super::keys::Keys;
use super::removal::NAME_LEASE;
use super::router::Router;
use super::session::{Failure, damaged, may_pass, parsed, routed};
use super::slots::first_key;
use super::{RedisUrl, slots};
use crate::outside::Dictionary;
use crate::outside::encoding::Decoder;
use crate::{Key, Result};

/// The fields of a shard's state that every pipeline reads.
#[derive(Clone, Default)]
pub(super) struct ShardState {
    /// `None` in format 1.
    pub epoch: Option<u64>,
    /// For each dictionary.
    pub marks: [u32; 2],
    pub is_indexed: bool,
    /// A deleted list whose items are still in the index.
    pub deleting: Option<Key>,
    /// How many steps of removals it has taken; `None` if no removal was ever announced.
    pub removals: Option<u64>,
}

/// An entry of a dictionary that the client has seen.
pub(super) struct Entry {
    pub dictionary: Dictionary,
    /// The shard that it was seen on.
    pub shard: usize,
    pub number: u32,
    pub field: String,
    pub value: String,
}

pub(super) struct View {
    url: RedisUrl,
    /// A draft is not the graph that the header names.
    pub is_draft: bool,
    pub shards: Vec<ShardState>,
    /// Whether the header or any shard is still in format 1.
    pub is_old: bool,
    /// The highest marks seen. Every number that this client holds is at most this.
    pub known: [u32; 2],
    /// The epoch in which numbers were being given out at the last check.
    open_epoch: Option<u64>,
    /// The latest epoch on any shard when the connections were last made.
    epoch_at_connection: u64,
    /// [`Router::disconnections`] at the last check.
    checked_connections: Option<u64>,
    /// Set to have the next pipeline start with a check.
    pub needs_check: bool,
    /// How often a shard's index was found to have stopped being ready.
    pub index_losses: u64,
    /// Whether any shard has shown that a removal was announced.
    pub has_removals: bool,
    /// How often a shard's count of the steps of removals was found to have changed.
    pub removal_steps: u64,
    /// When the last pipeline whose states were taken in was sent.
    last_sent: Option<Instant>,
    /// The newest entry seen in each hash of the dictionaries. A shard that loses writes loses the newest first.
    newest_entries: AHashMap<String, Entry>,
}

/// An epoch as Redis holds it. All have one width, so that Lua can compare them as strings.
pub(super) fn epoch_text(epoch: u64) -> String {
    format!("{epoch:020}")
}

fn read_state(key: String) -> Cmd {
    let mut command = Cmd::with_capacity(8, 104);
    let fields = ["epoch", "nodes", "texts", "index", "deleting", "removals"];
    command.arg("HMGET").arg(key).arg(&fields);
    command
}

impl View {
    pub fn new(url: &RedisUrl, keys: &Keys, is_draft: bool) -> Self {
        Self {
            url: url.clone(),
            is_draft,
            shards: vec![ShardState::default(); keys.shards()],
            is_old: keys.is_old,
            known: [0; 2],
            open_epoch: None,
            epoch_at_connection: 0,
            checked_connections: None,
            needs_check: true,
            index_losses: 0,
            has_removals: false,
            removal_steps: 0,
            last_sent: None,
            newest_entries: AHashMap::new(),
        }
    }

    pub fn latest_epoch(&self) -> u64 {
        let epochs = self.shards.iter().filter_map(|it| it.epoch);
        epochs.max().unwrap_or(0)
    }

    /// Whether it is certain that no node has been removed; see [`NAME_LEASE`].
    pub fn has_name_lease(&self) -> bool {
        !self.has_removals && self.last_sent.is_some_and(|it| it.elapsed() < NAME_LEASE)
    }

    pub fn saw_entry(&mut self, hash: String, entry: Entry) {
        let newest = self.newest_entries.get(&hash);
        if newest.is_none_or(|it| it.number < entry.number) {
            self.newest_entries.insert(hash, entry);
        }
    }

    /// One try at the commands that have no reply yet. Each has a key of one of the graph's shards.
    pub fn attempt(
        &mut self,
        router: &mut Router,
        keys: &Keys,
        commands: &[Cmd],
        replies: &mut [Option<Reply>],
    ) -> Result<(), Failure> {
        if self.needs_check || self.checked_connections != Some(router.disconnections) {
            self.check(router, keys)?;
        }
        let pending = Vec::from_iter((0..commands.len()).filter(|&at| replies[at].is_none()));
        let (mut shards, mut pipeline) = (Vec::new(), Vec::new());
        for &at in &pending {
            let (slot, command) = routed(&commands[at]);
            let shard = keys.shard_in_slot(slot).expect("the key is a shard's");
            shards.push((shard, slot));
            pipeline.push((slot, self.completed(keys, shard, command)));
        }
        shards.sort_unstable();
        shards.dedup();
        let state_reads = shards.iter().map(|&(shard, slot)| {
            let key = self.state_key(keys, shard);
            (slot, Cow::Owned(read_state(key)))
        });
        pipeline.extend(state_reads);
        let sent = Instant::now();
        let mut received =
            router.send(&Vec::from_iter(pipeline.iter().map(|it| (it.0, &*it.1))))?;

        for (&(shard, _), state) in shards.iter().zip(received.split_off(pending.len())) {
            match state.extract_error() {
                Ok(state) => self.follow(shard, self.parse_state(state)?),
                // Another client has upgraded the shard.
                Err(error) if self.is_old && error.code() == Some("WRONGTYPE") => {
                    self.needs_check = true;
                    return Err(redis::make_extension_error("STALE".into(), None).into());
                }
                Err(error) => return Err(error.into()),
            }
        }
        if self.needs_check {
            self.check(router, keys)?;
        }
        self.last_sent = shards.first().map(|_| sent);
        let mut refusal: Option<RedisError> = None;
        for (at, reply) in pending.into_iter().zip(received) {
            match reply.extract_error() {
                Ok(reply) => replies[at] = Some(reply),
                // The command is not sent again, because it may have done part of its work.
                Err(error) if !may_pass(&error, self.url.is_cluster) => return Err(error.into()),
                Err(error) => refusal = refusal.or(Some(error)),
            }
        }
        refusal.map_or(Ok(()), |error| Err(error.into()))
    }

    fn state_key(&self, keys: &Keys, shard: usize) -> String {
        match self.shards[shard].epoch {
            Some(_) => keys.state(shard),
            None => keys.old_state(shard),
        }
    }

    /// Adds what may change between two tries: where the state is, and for a script the epochs and the known numbers.
    fn completed<'a>(&self, keys: &Keys, shard: usize, command: &'a Cmd) -> Cow<'a, Cmd> {
        let (epoch, (key_at, key)) = (self.shards[shard].epoch, first_key(command));
        let mut command = Cow::Borrowed(command);
        if epoch.is_none() && key == keys.state(shard).as_bytes() {
            let (old_key, mut old) = (keys.old_state(shard), Cmd::new());
            for (at, word) in slots::words(&command).enumerate() {
                old.arg(if at == key_at {
                    old_key.as_bytes()
                } else {
                    word
                });
            }
            command = Cow::Owned(old);
        }
        if key_at > 1 {
            let epoch = epoch.map_or(String::new(), epoch_text);
            let call = command.to_mut();
            call.arg(epoch_text(self.epoch_at_connection));
            call.arg(epoch).arg(&self.known);
        }
        command
    }

    fn parse_state(&self, reply: Reply) -> Result<ShardState> {
        type Fields = (
            Option<u64>,
            Option<u32>,
            Option<u32>,
            Option<Vec<u8>>,
            Option<Vec<u8>>,
            Option<u64>,
        );
        let (epoch, nodes, texts, index, deleting, removals): Fields = parsed(&self.url, reply)?;
        let key = |it: Vec<u8>| Decoder::whole(&it, Decoder::key).ok_or_else(|| damaged(&self.url));
        Ok(ShardState {
            epoch,
            marks: [nodes, texts].map(|it| it.unwrap_or(0)),
            is_indexed: index.is_some_and(|it| it == b"ready"),
            deleting: deleting.map(key).transpose()?,
            removals,
        })
    }

    /// Takes in the state that ended a pipeline, or asks for a check if it does not follow from the last one.
    fn follow(&mut self, shard: usize, state: ShardState) {
        let before = &self.shards[shard];
        let has_fallen = (0..2).any(|it| state.marks[it] < before.marks[it]);
        let has_news = (0..2).any(|it| state.marks[it] > self.known[it]);
        // While an epoch is beginning, new numbers may be of either epoch.
        let is_unsure = has_news && self.open_epoch < Some(self.latest_epoch());
        self.needs_check |= state.epoch != before.epoch || has_fallen || is_unsure;
        if !self.needs_check {
            self.adopt(shard, state);
        }
    }

    fn adopt(&mut self, shard: usize, state: ShardState) {
        self.known = [0, 1].map(|it| self.known[it].max(state.marks[it]));
        self.index_losses += u64::from(self.shards[shard].is_indexed && !state.is_indexed);
        self.has_removals |= state.removals.is_some();
        self.removal_steps += u64::from(self.shards[shard].removals != state.removals);
        self.shards[shard] = state;
    }
}
