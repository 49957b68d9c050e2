//! Making, replacing and deleting a graph, each in one step as other clients see it.
//!
//! A new graph is built as a *draft*, under hash tags of its own, and one write to the header then installs it. The
//! graph that it replaces is *retired*, as is a draft whose lease has run out. `sweep.rs` deletes what is retired.

use redis::{Cmd, Value as Reply};

use super::keys::{self, Keys};
use super::scripts::HEADER;
use super::session::Session;
use super::setup::{self, Clock};
use super::view::epoch_text;
use super::{Redis, RedisUrl, locked, sweep};
use crate::{BackendErrorKind as Kind, Error, Result, Store};

/// A draft that is not written to for this many seconds is taken for that of a client that died.
const LEASE: i64 = 600;
/// The seconds between renewals of a lease.
const RENEWAL: i64 = 60;

/// What the client of a draft keeps track of.
pub(super) struct Draft {
    renewed: i64,
    /// How many triples it has added. A count that is lower at the end shows that the server lost some.
    pub added: usize,
}

pub(super) fn drafts_key(graph: &str) -> String {
    keys::beside_header(graph, "drafts")
}

/// The start of a call of `header.lua`.
pub(super) fn on_header(graph: &str, operation: &str) -> Cmd {
    let mut call = HEADER.call(3);
    call.arg(keys::header_key(graph));
    call.arg(keys::beside_header(graph, "absent"));
    call.arg(drafts_key(graph)).arg(operation).take()
}

/// Makes an empty draft. It is listed before it has any key, so nothing of it can be overlooked.
pub(super) fn make(session: &mut Session, clock: Clock) -> Result<Keys> {
    let graph = session.url.graph.clone();
    let keys = keys::new_keys(&graph, setup::shards_of_new_graph(session)?);
    let mut list = redis::cmd("HSETNX");
    list.arg(drafts_key(&graph)).arg(&keys.header);
    session.ask::<Reply>(list.arg(clock.now() + LEASE))?;
    let epoch = epoch_text(0);
    let fields = [
        ("epoch", &*epoch),
        ("open", &epoch),
        ("nodes", "0"),
        ("texts", "0"),
    ];
    // A command that comes late and twice must not undo later writes.
    let set = |shard, field| {
        redis::cmd("HSETNX")
            .arg(keys.state(shard))
            .arg(field)
            .take()
    };
    let sets = (0..keys.shards()).flat_map(|shard| fields.map(|field| set(shard, field)));
    session.ask_all::<Reply>(sets)?;
    Ok(keys)
}

/// Says whether the draft is now the graph.
pub(super) fn install(session: &mut Session, draft: &Keys, may_replace: bool) -> Result<bool> {
    let mut call = on_header(&session.url.graph, "install");
    let is_installed = session.ask(call.arg(&draft.header).arg(u8::from(may_replace)))?;
    if is_installed {
        // The graph is whole without them, and the next replacement sets them again.
        let _ = set_markers(session);
    }
    Ok(is_installed)
}

/// Deletes a draft that is still empty.
pub(super) fn withdraw(session: &mut Session, draft: &Keys) -> Result<()> {
    sweep::unlink(session, (0..draft.shards()).map(|it| draft.state(it)))?;
    let mut unlist = redis::cmd("HDEL");
    unlist
        .arg(drafts_key(&session.url.graph))
        .arg(&draft.header);
    session.ask::<Reply>(&unlist).map(drop)
}

pub(super) fn set_markers(session: &mut Session) -> Result<()> {
    let markers = keys::markers(&session.url.graph).filter(|_| session.url.is_cluster);
    let sets = Vec::from_iter(markers.map(|key| redis::cmd("SET").arg(key).arg("").take()));
    session.ask_all::<Reply>(sets).map(drop)
}

impl Redis {
    /// Makes an empty graph that no other client sees until [`install`](Self::install). The graph at `url` stays as it
    /// is meanwhile, and may be missing or damaged. Any earlier draft for `url` is deleted.
    #[doc(hidden)]
    pub fn draft(url: &RedisUrl) -> Result<Self> {
        let (mut session, clock) = setup::open(url)?;
        if let Err(Error::Backend(error)) = setup::find_graph(&mut session)
            && !matches!(error.kind(), Kind::Damaged | Kind::NotAGraph)
        {
            return Err(Error::Backend(error));
        }
        setup::refuse_eviction(&mut session)?;
        sweep::sweep(&mut session, i64::MAX)?;
        let keys = make(&mut session, clock)?;
        let draft = Draft {
            renewed: clock.now(),
            added: 0,
        };
        Self::with(session, clock, keys, Some(draft))
    }

    /// Makes a [draft](Self::draft), to which triples were only added, the graph at its URL. Then it deletes the graph
    /// that was there. The inner error is from that deletion, which the next writer to connect takes up again.
    #[doc(hidden)]
    pub fn install(&mut self) -> Result<Result<()>> {
        locked(&self.link).1.needs_check = true;
        let added = self.draft.as_ref().map(|it| locked(it).added);
        let is_whole = added == Some(self.triple_count()?);
        let (session, view) = &mut *locked(&self.link);
        if !is_whole || !install(session, &self.keys, true)? {
            return Err(setup::draft_is_gone(&self.url));
        }
        (self.draft, view.is_draft) = (None, false);
        Ok(sweep::sweep(session, self.clock.now()))
    }

    /// Deletes a [draft](Self::draft), unless it has been installed.
    #[doc(hidden)]
    pub fn discard(self) -> Result<()> {
        let (session, _) = &mut *locked(&self.link);
        let mut end_lease = on_header(&self.url.graph, "renew");
        session.ask::<Reply>(end_lease.arg(&self.keys.header).arg(0))?;
        sweep::sweep(session, self.clock.now())
    }

    /// Deletes the graph from the server. Its other clients get errors from then on. After an error some of its keys may
    /// be left, which the next [`connect`](Self::connect) to that URL deletes.
    pub fn delete(self) -> Result<()> {
        let (session, view) = &mut *locked(&self.link);
        // The markers may be those of a graph that has replaced this one.
        if session
            .retrying(|router| view.read_header(router, &self.keys))
            .is_ok()
        {
            sweep::unlink(session, keys::markers(&self.url.graph))?;
        }
        session.ask::<Reply>(on_header(&self.url.graph, "retire").arg(&self.keys.header))?;
        sweep::sweep(session, i64::MAX)
    }

    pub(super) fn renew_lease(&self) -> Result<()> {
        let now = self.clock.now();
        let draft = self.draft.as_ref().map(locked);
        if let Some(mut draft) = draft.filter(|it| it.renewed + RENEWAL <= now) {
            let mut renew = on_header(&self.url.graph, "renew");
            renew.arg(&self.keys.header).arg(now + LEASE);
            locked(&self.link).0.ask::<Reply>(&renew)?;
            draft.renewed = now;
        }
        Ok(())
    }
}
