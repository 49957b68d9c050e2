//! The store on a Redis server or cluster. `docs/redis-format.md` gives the keys.

mod batch;
mod cache;
mod connection;
mod cursors;
mod dictionary;
mod drafts;
mod edges;
mod edit;
mod entries;
mod forms;
mod identity;
mod indexing;
mod keys;
mod merge;
mod numbers;
mod read;
mod removal;
mod router;
mod scripts;
mod session;
mod setup;
mod slots;
mod store;
mod sweep;
mod tombstones;
mod upgrade;
mod url;
mod verify;
mod view;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::{fmt, slice};

use redis::{Cmd, FromRedisValue};

use crate::outside::encoding::Decoder;
use crate::outside::{Run, Stamps};
use crate::{BackendErrorKind, Error, Result, Value};
use cache::Cache;
use drafts::Draft;
use keys::Keys;
use scripts::Script;
use session::Session;
use setup::Clock;
pub use url::RedisUrl;
use view::View;

/// A graph on Redis 6.2 or later, which any number of clients share. Its operations are those of [`Store`](crate::Store).
///
/// Each operation on a list is atomic, and is made once even if the connection breaks under it. There are no
/// transactions and no SEQ blocks.
pub struct Redis {
    url: RedisUrl,
    keys: Keys,
    /// Tells this graph's texts from those of any other.
    stamps: Stamps,
    /// The connections, and what has been learnt over them. Whoever needs the cache too locks it second.
    link: Mutex<(Session, View)>,
    clock: Clock,
    /// Names this client's receipts.
    client: String,
    /// The number of its last write.
    serial: AtomicU64,
    cache: Mutex<Cache>,
    is_changed: bool,
    /// Held while the index is built, which is the only write that two threads can try at once.
    indexing: Mutex<()>,
    /// `None` unless the graph is still being built aside.
    draft: Option<Mutex<Draft>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Redis {
    /// Connects to the graph at `url`, and makes it if it is missing.
    pub fn connect(url: &RedisUrl) -> Result<Self> {
        let (mut session, clock) = setup::open(url)?;
        let keys = setup::find_or_make_graph(&mut session, clock)?;
        // What a killed client left behind is no reason to refuse this one, which may not even be allowed to delete it.
        let _ = sweep::sweep(&mut session, clock.now());
        Self::with(session, clock, keys, None)
    }

    /// As [`connect`](Self::connect), but a missing graph is an error.
    pub fn connect_existing(url: &RedisUrl) -> Result<Self> {
        let (mut session, clock) = setup::open(url)?;
        let keys = setup::find_graph(&mut session)?;
        let keys = keys.ok_or_else(|| setup::unusable(url, BackendErrorKind::Missing))?;
        Self::with(session, clock, keys, None)
    }

    fn with(session: Session, clock: Clock, keys: Keys, draft: Option<Draft>) -> Result<Self> {
        let view = View::new(&session.url, &keys, draft.is_some());
        let (first, id) = (1, keys.id());
        let store = Self {
            url: session.url.clone(),
            stamps: Stamps {
                runs: vec![Run { first, id }],
            },
            keys,
            link: Mutex::new((session, view)),
            clock,
            client: keys::unique_id(),
            serial: AtomicU64::new(0),
            cache: Mutex::default(),
            is_changed: false,
            indexing: Mutex::default(),
            draft: draft.map(Mutex::new),
        };
        store.check_now().map(|()| store)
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

    /// Brings the whole view up to date.
    fn check_now(&self) -> Result<()> {
        let (session, view) = &mut *locked(&self.link);
        session.retrying(|router| view.check(router, &self.keys))
    }

    fn prepare_to_write(&self) -> Result<()> {
        self.upgrade_if_old()?;
        self.renew_lease()
    }

    /// Runs a command whose first key is one of a shard's.
    fn ask<T: FromRedisValue>(&self, command: &Cmd) -> Result<T> {
        Ok(self.ask_each(slice::from_ref(command))?.remove(0))
    }

    /// As [`ask`](Self::ask), pipelined. Commands may run in any order.
    fn ask_all<T: FromRedisValue>(
        &self,
        commands: impl IntoIterator<Item = Cmd>,
    ) -> Result<Vec<T>> {
        self.ask_each(&Vec::from_iter(commands))
    }

    fn ask_each<T: FromRedisValue>(&self, commands: &[Cmd]) -> Result<Vec<T>> {
        let mut replies = vec![None; commands.len()];
        let pipelines = commands.chunks(session::PIPELINE);
        for (commands, replies) in pipelines.zip(replies.chunks_mut(session::PIPELINE)) {
            let (session, view) = &mut *locked(&self.link);
            let outcome =
                session.retrying(|router| view.attempt(router, &self.keys, commands, replies));
            locked(&self.cache).keep_for(session.disconnections(), view.removal_steps);
            outcome?;
        }
        let replies = replies.into_iter().flatten();
        replies.map(|it| session::parsed(&self.url, it)).collect()
    }

    /// One numeric field of every shard's state, or 0 where it is missing.
    fn state_fields(&self, field: &str) -> Result<Vec<usize>> {
        let read = |shard| {
            let state = self.keys.state(shard);
            redis::cmd("HGET").arg(state).arg(field).take()
        };
        let fields: Vec<Option<usize>> = self.ask_all((0..self.shards()).map(read))?;
        Ok(fields.into_iter().map(|it| it.unwrap_or(0)).collect())
    }

    /// The start of a call of a script that begins with `shard.lua`. It takes `more_keys` further keys.
    fn on_shard(&self, script: &Script, shard: usize, more_keys: usize) -> Cmd {
        let mut call = script.call(2 + more_keys);
        call.arg(self.keys.state(shard));
        call.arg(self.keys.absent(shard)).take()
    }

    /// The start of a call of a script that has `receipts.lua`, up to its operation. A shard keeps one receipt for a
    /// client, so the call must have its answer before the next one for that shard is sent.
    fn receipted(&self, script: &Script, shard: usize, more_keys: &[Vec<u8>]) -> Cmd {
        let mut call = self.on_shard(script, shard, 1 + more_keys.len());
        call.arg(self.keys.receipts(shard));
        more_keys.iter().for_each(|key| _ = call.arg(key));
        let serial = self.serial.fetch_add(1, Ordering::Relaxed) + 1;
        call.arg(&self.client).arg(serial);
        call.arg(self.clock.now()).take()
    }

    /// A caller's value, fit to be looked for. A text of another graph becomes one whose number no list has.
    fn own(&self, value: Value) -> Value {
        match self.stamps.is_foreign(value) {
            true => Value::UNSTORED_TEXT,
            false => value,
        }
    }

    fn decoded<T>(
        &self,
        bytes: &[u8],
        read: impl FnOnce(&mut Decoder<'_>) -> Option<T>,
    ) -> Result<T> {
        Decoder::whole(bytes, read).ok_or_else(|| self.damaged())
    }

    fn damaged(&self) -> Error {
        session::damaged(&self.url)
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
