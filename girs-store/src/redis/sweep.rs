//! Deleting the keys of retired graphs and drafts. They are found by `SCAN`, so no damage can hide one.

use ahash::AHashSet;
use redis::{ToRedisArgs, Value as Reply};

use super::drafts::{drafts_key, on_header};
use super::keys::{self, Keys};
use super::session::Session;
use crate::outside::Dictionary;
use crate::{BackendErrorKind as Kind, Result};

pub(super) fn unlink(
    session: &mut Session,
    keys: impl IntoIterator<Item = impl ToRedisArgs>,
) -> Result<()> {
    let unlinks = keys
        .into_iter()
        .map(|it| redis::cmd("UNLINK").arg(it).take());
    session.ask_all::<Reply>(unlinks).map(drop)
}

/// A walk over the keys that have the graph's name and a hash tag, on every primary.
pub(super) struct Scan {
    /// A slot of each primary that is still to be finished.
    slots: Vec<u16>,
    cursor: u64,
}

impl Scan {
    pub fn start(session: &mut Session) -> Result<Self> {
        let slots = session.primaries()?;
        Ok(Self { slots, cursor: 0 })
    }

    /// Some more keys, or `None` at the end.
    pub fn next_page(&mut self, session: &mut Session) -> Result<Option<Vec<Vec<u8>>>> {
        let Some(&slot) = self.slots.last() else {
            return Ok(None);
        };
        // A graph's name has none of the characters that mean something in a pattern.
        let pattern = keys::prefix(&session.url.graph) + "{*";
        let mut scan = redis::cmd("SCAN");
        scan.arg(self.cursor).arg("MATCH").arg(pattern);
        let (cursor, found) = session.ask_at(slot, scan.arg("COUNT").arg(2000))?;
        self.cursor = cursor;
        self.slots.pop_if(|_| cursor == 0);
        Ok(Some(found))
    }
}

/// A key up to the end of its hash tag.
fn prefix_of(key: &[u8]) -> &[u8] {
    let mut parts = key.split_inclusive(|&it| it == b'}');
    parts.next().unwrap_or_default()
}

/// Retires the drafts whose leases end before `time`, and deletes all that is retired. It writes nothing if there is none.
pub(super) fn sweep(session: &mut Session, time: i64) -> Result<()> {
    let graph = session.url.graph.clone();
    let leases: Vec<i64> = session.ask(redis::cmd("HVALS").arg(drafts_key(&graph)))?;
    if leases.iter().all(|&lease| lease >= time) {
        return Ok(());
    }
    let retired: Vec<Vec<u8>> = session.ask(on_header(&graph, "expire").arg(time))?;
    // A shard with no state takes no write, so no open client can add a key behind the scan.
    for keys in retired.iter().filter_map(|it| Keys::of(&graph, it).ok()) {
        unlink(session, (0..keys.shards()).map(|it| keys.state(it)))?;
    }

    let (mut scan, mut living) = (Scan::start(session)?, Living::default());
    let connections = session.disconnections();
    while let Some(mut found) = scan.next_page(session)? {
        // A draft is listed before it has keys, so a list that is read after the keys has every owner.
        if found.iter().any(|it| !living.owns(it)) {
            living = Living::read(session)?;
        }
        found.retain(|it| !living.owns(it));
        unlink(session, found)?;
    }
    if !Living::read(session)?.is_old {
        unlink(
            session,
            Dictionary::BOTH.map(|it| keys::old_counter(&graph, it)),
        )?;
    }
    // A scan that went on at another server may have missed keys, so then the next sweep looks again.
    if session.disconnections() == connections && !retired.is_empty() {
        session.ask::<Reply>(redis::cmd("HDEL").arg(drafts_key(&graph)).arg(retired))?;
    }
    Ok(())
}

/// The keys that must stay.
#[derive(Default)]
struct Living {
    prefixes: AHashSet<Vec<u8>>,
    owns_all: bool,
    /// Whether the graph has format 1, or once had. Then its counters stay, in use or to shut out old clients.
    is_old: bool,
}

impl Living {
    fn read(session: &mut Session) -> Result<Self> {
        let graph = session.url.graph.clone();
        let mut living = Self::default();
        let own = keys::beside_header(&graph, "");
        living.prefixes.insert(own.into_bytes());
        for header in session.ask::<Vec<Vec<u8>>>(&on_header(&graph, "living"))? {
            match Keys::of(&graph, &header) {
                Ok(keys) => {
                    living.is_old |= !keys.has_own_tags();
                    let prefixes = keys.prefixes.into_iter().map(String::into_bytes);
                    living.prefixes.extend(prefixes);
                }
                Err(Kind::Newer) => return Err(super::setup::unusable(&session.url, Kind::Newer)),
                // Any key may be that of a graph whose header is damaged, and it stays until the graph is replaced.
                Err(_) => (living.owns_all, living.is_old) = (true, true),
            }
        }
        Ok(living)
    }

    fn owns(&self, key: &[u8]) -> bool {
        self.owns_all || self.prefixes.contains(prefix_of(key))
    }
}
