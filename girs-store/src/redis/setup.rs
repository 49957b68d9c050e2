//! Finding a graph on the server, or making it, and refusing a server that would lose parts of it.

use std::fmt::Display;
use std::time::SystemTime;

use redis::{Cmd, FromRedisValue};

use super::keys::{self, Keys};
use super::session::{self, Session};
use super::{RedisUrl, drafts, url::MOST_SHARDS};
use crate::{BackendErrorKind as Kind, Error, Result};

/// Enough that a cluster can grow several times over and still share the graph evenly.
const SHARDS_FOR_EACH_PRIMARY: usize = 16;

/// The reply of the server that has `slot`, or `None` if the user may not ask.
fn if_allowed<T: FromRedisValue>(
    session: &mut Session,
    slot: u16,
    command: &Cmd,
) -> Result<Option<T>> {
    match session.ask_at(slot, command) {
        Err(error) if session::is_forbidden(&error) => Ok(None),
        reply => reply.map(Some),
    }
}

/// One field of `INFO` on the server that has `slot`, if the user may ask.
pub(super) fn info(
    session: &mut Session,
    slot: u16,
    section: &str,
    field: &str,
) -> Result<Option<String>> {
    let report: Option<String> = if_allowed(session, slot, redis::cmd("INFO").arg(section))?;
    let value = |line: &str| Some(line.strip_prefix(field)?.strip_prefix(':')?.to_owned());
    Ok(report.unwrap_or_default().lines().find_map(value))
}

/// The server's time, for leases and receipts. Clients' own clocks may disagree by hours.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    seconds_ahead: i64,
}

impl Clock {
    fn local_seconds() -> i64 {
        let elapsed = SystemTime::UNIX_EPOCH.elapsed();
        elapsed.map_or(0, |it| it.as_secs() as i64)
    }

    /// Seconds since 1970.
    pub fn now(self) -> i64 {
        Self::local_seconds() + self.seconds_ahead
    }
}

/// Connects to the server or cluster.
pub(super) fn open(url: &RedisUrl) -> Result<(Session, Clock)> {
    let mut session = Session::new(url)?;
    let is_node = |enabled: Option<String>| enabled.is_some_and(|it| it == "1");
    if !url.is_cluster && is_node(info(&mut session, 0, "cluster", "cluster_enabled")?) {
        return Err(session::not_a_server(url));
    }
    let time: Option<(i64, i64)> = if_allowed(&mut session, 0, &redis::cmd("TIME"))?;
    let seconds_ahead = time.map_or(0, |it| it.0 - Clock::local_seconds());
    Ok((session, Clock { seconds_ahead }))
}

pub(super) fn refuse_eviction(session: &mut Session) -> Result<()> {
    for slot in session.primaries()? {
        let mut setting =
            |field| info(session, slot, "memory", field).map(Option::unwrap_or_default);
        if setting("maxmemory_policy")?.starts_with("allkeys") && setting("maxmemory")? != "0" {
            let (url, mend) = (&session.url, "noeviction or a volatile-* policy");
            return Err(Kind::Refused.error(format_args!(
                "{url} drops keys when it is full; set its maxmemory-policy to {mend}"
            )));
        }
    }
    Ok(())
}

pub(super) fn shards_of_new_graph(session: &mut Session) -> Result<usize> {
    let usual = match session.url.is_cluster {
        true => (session.primaries()?.len().max(3) * SHARDS_FOR_EACH_PRIMARY).min(MOST_SHARDS),
        false => 1,
    };
    Ok(session.url.shards.unwrap_or(usual))
}

/// The keys of the graph that the header names, or `None` if there is no graph.
pub(super) fn find_graph(session: &mut Session) -> Result<Option<Keys>> {
    let url = session.url.clone();
    let get = redis::cmd("GET").arg(keys::header_key(&url.graph)).take();
    let mut header: Option<Vec<u8>> = session.ask(&get)?;
    if header.is_none() && url.is_cluster {
        let exists = |key| redis::cmd("EXISTS").arg(key).take();
        let markers = session.ask_all(keys::markers(&url.graph).map(exists))?;
        if markers.contains(&true) {
            // Another client may have made the graph since the first look.
            header = session.ask(&get)?;
            header = Some(header.ok_or_else(|| part_is_gone(&url, "the header"))?);
        }
    }
    let keys = header.map(|it| Keys::of(&url.graph, &it));
    keys.transpose().map_err(|kind| unusable(&url, kind))
}

pub(super) fn find_or_make_graph(session: &mut Session, clock: Clock) -> Result<Keys> {
    let found = find_graph(session)?;
    refuse_eviction(session)?;
    if let Some(keys) = found {
        return Ok(keys);
    }
    let keys = drafts::make(session, clock)?;
    if drafts::install(session, &keys, false)? {
        return Ok(keys);
    }
    // Another client got there first, and its graph stands.
    drafts::withdraw(session, &keys)?;
    find_graph(session)?.ok_or_else(|| draft_is_gone(&session.url))
}

pub(super) fn unusable(url: &RedisUrl, kind: Kind) -> Error {
    match kind {
        Kind::Missing => kind.error(format_args!("there is no graph at {url}")),
        Kind::Newer => kind.error(format_args!(
            "{url} was written by a newer release of GIRL; upgrade to read it"
        )),
        _ => kind.error(format_args!(
            "{url} has a key {} that is no graph's",
            keys::header_key(&url.graph)
        )),
    }
}

pub(super) fn part_is_gone(url: &RedisUrl, part: impl Display) -> Error {
    Kind::Damaged.error(format_args!(
        "the graph at {url} is damaged: {part} is gone, as when a node comes back without its data; \
         restore that node, or replace the graph with `girl convert --force`"
    ))
}

pub(super) fn draft_is_gone(url: &RedisUrl) -> Error {
    Kind::Missing.error(format_args!(
        "the new graph for {url} is not whole: another client began to replace that graph, or the server lost writes"
    ))
}
