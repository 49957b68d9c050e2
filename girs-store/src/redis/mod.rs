//! The store on a Redis server or cluster. `docs/redis-format.md` gives the keys.

mod batch;
mod cache;
mod connection;
mod dictionary;
mod edit;
mod forms;
mod keys;
mod merge;
mod read;
mod scripts;
mod session;
mod setup;
mod store;
mod url;

use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64};
use std::sync::{Mutex, MutexGuard, PoisonError};

use redis::{Cmd, FromRedisValue, Value as Reply};

use crate::outside::Dictionary;
use crate::outside::encoding::Decoder;
use crate::{BackendErrorKind, Error, Result};
use cache::Cache;
use keys::Keys;
use session::Session;
pub use url::RedisUrl;

/// A graph on Redis 6.2 or later, which any number of clients share. Its operations are those of [`Store`](crate::Store).
///
/// Each operation on a list is atomic, and is made once even if the connection breaks under it. There are no
/// transactions and no SEQ blocks.
pub struct Redis {
    url: RedisUrl,
    keys: Keys,
    session: Mutex<Session>,
    /// Names this client's receipts.
    client: String,
    /// The number of its last write.
    serial: AtomicU64,
    /// Each [`Dictionary`] has at least this many entries.
    known_entries: [AtomicU32; 2],
    cache: Mutex<Cache>,
    is_changed: bool,
    is_indexed: AtomicBool,
    /// Held while the index is built, which is the only write that two threads can try at once.
    indexing: Mutex<()>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Redis {
    /// Connects to the graph at `url`, and makes it if it is missing.
    pub fn connect(url: &RedisUrl) -> Result<Self> {
        Self::on(url, true)
    }

    /// As [`connect`](Self::connect), but a missing graph is an error.
    pub fn connect_existing(url: &RedisUrl) -> Result<Self> {
        Self::on(url, false)
    }

    fn on(url: &RedisUrl, may_create: bool) -> Result<Self> {
        let mut session = Session::open(url)?;
        Ok(Self {
            url: url.clone(),
            keys: setup::find_graph(&mut session, url, may_create)?,
            session: Mutex::new(session),
            client: keys::unique_id(),
            serial: AtomicU64::new(0),
            known_entries: Default::default(),
            cache: Mutex::default(),
            is_changed: false,
            is_indexed: AtomicBool::new(false),
            indexing: Mutex::default(),
        })
    }

    /// Where it is.
    pub fn url(&self) -> &RedisUrl {
        &self.url
    }

    /// How many parts it has. Each lies whole on one node of a cluster.
    pub fn shards(&self) -> usize {
        self.keys.shards()
    }

    /// Whether this client has sent any write to a list.
    pub fn is_changed(&self) -> bool {
        self.is_changed
    }

    /// Whether both are clients of one graph, by whatever address.
    pub fn is_same_graph(&self, other: &Self) -> bool {
        self.keys.header == other.keys.header
    }

    /// Deletes the graph from the server. No other client may be using it. After an error, part of it is left, and
    /// another call deletes that.
    pub fn delete(self) -> Result<()> {
        let keys = &self.keys;
        let unlink = |key: String| redis::cmd("UNLINK").arg(key).take();
        self.each_page_of_keys(0..self.shards(), 1000, |page| {
            let lists = page
                .iter()
                .map(|&key| redis::cmd("UNLINK").arg(keys.list(key)).take());
            self.ask_all::<Reply>(lists).map(drop)
        })?;
        let mut rest = Vec::from(Dictionary::BOTH.map(|it| keys.counter(it)));
        for shard in 0..self.shards() {
            rest.extend([keys.state(shard), keys.directory(shard), keys.index(shard)]);
            rest.push(keys.receipt(shard, &self.client));
            for dictionary in Dictionary::BOTH {
                rest.extend([
                    keys.numbers(dictionary, shard),
                    keys.strings(dictionary, shard),
                ]);
            }
        }
        self.ask_all::<Reply>(rest.into_iter().map(unlink))?;
        self.ask::<Reply>(&unlink(keys::header_key(&self.url.graph)))
            .map(drop)
    }

    fn ask<T: FromRedisValue>(&self, command: &Cmd) -> Result<T> {
        let reply = locked(&self.session).one(command)?;
        T::from_redis_value(reply).map_err(|_| self.damaged())
    }

    /// Pipelined.
    fn ask_all<T: FromRedisValue>(
        &self,
        commands: impl IntoIterator<Item = Cmd>,
    ) -> Result<Vec<T>> {
        let commands = Vec::from_iter(commands);
        let replies = locked(&self.session).all(&commands)?.into_iter();
        replies
            .map(|reply| T::from_redis_value(reply).map_err(|_| self.damaged()))
            .collect()
    }

    fn decoded<T>(
        &self,
        bytes: &[u8],
        read: impl FnOnce(&mut Decoder<'_>) -> Option<T>,
    ) -> Result<T> {
        Decoder::whole(bytes, read).ok_or_else(|| self.damaged())
    }

    fn damaged(&self) -> Error {
        let url = &self.url;
        BackendErrorKind::Damaged.error(format_args!(
            "the graph at {url} is damaged: something else wrote to its keys"
        ))
    }
}

impl fmt::Debug for Redis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Redis")
            .field("url", &self.url)
            .field("shards", &self.shards())
            .finish_non_exhaustive()
    }
}
