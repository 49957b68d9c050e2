//! From format 1 to format 2. A client reads format 1 as it is, and upgrades it before its first write.
//!
//! No list, name or index row changes, so the time taken follows the number of shards. Any number of clients may
//! upgrade at once, and the next writer finishes for one that died.

use redis::Value as Reply;

use super::keys::{self, Keys};
use super::scripts::UPGRADE;
use super::session::{Session, damaged};
use super::view::epoch_text;
use super::{Redis, drafts, locked};
use crate::Result;
use crate::outside::Dictionary;

/// What a counter of format 1 starts with once it may no longer be used.
const FROZEN: &str = "upgraded ";
/// How far past a counter to look for names that outlived it.
const LOOK_AHEAD: u32 = 256;

/// The number in a counter of format 1, frozen or not.
pub(super) fn counter_value(counter: Option<String>) -> Option<u32> {
    let number = |it: String| it.trim_start_matches(FROZEN).parse::<u64>().ok();
    let number = counter.map_or(Some(0), number)?;
    Some(u32::try_from(number).unwrap_or(u32::MAX))
}

impl Redis {
    pub(super) fn upgrade_if_old(&self) -> Result<()> {
        let (session, view) = &mut *locked(&self.link);
        if !view.is_old {
            return Ok(());
        }
        session.retrying(|router| view.check(router, &self.keys))?;
        if view.is_old {
            view.needs_check = true;
            upgrade(session, &self.keys)?;
            session.retrying(|router| view.check(router, &self.keys))?;
        }
        Ok(())
    }
}

/// Clients of format 1 read the header only when they connect, so those that are open are shut out first: from the
/// counters, and then from each shard.
fn upgrade(session: &mut Session, keys: &Keys) -> Result<()> {
    let (graph, mut marks) = (session.url.graph.clone(), Vec::new());
    for dictionary in Dictionary::BOTH {
        let (counter, mut freeze) = (keys::old_counter(&graph, dictionary), UPGRADE.call(2));
        freeze.arg(&counter);
        freeze.arg(format!("{}{{{counter}}}absent", keys::prefix(&graph)));
        let counter = counter_value(session.ask(freeze.arg("freeze").arg(FROZEN))?);
        let counter = counter.ok_or_else(|| damaged(&session.url))?;
        marks.push(last_entry(session, keys, dictionary, counter)?);
    }
    session.ask_all::<Reply>((0..keys.shards()).map(|shard| {
        let mut call = UPGRADE.call(3);
        call.arg(&[keys.state(shard), keys.absent(shard), keys.old_state(shard)]);
        call.arg("shard").arg(epoch_text(0)).arg(&marks).take()
    }))?;
    session.ask::<Reply>(drafts::on_header(&graph, "upgrade").arg(&keys.header))?;
    drafts::set_markers(session)
}

/// The highest number in use. In format 1 a failover can have left the counter below it.
fn last_entry(
    session: &mut Session,
    keys: &Keys,
    dictionary: Dictionary,
    mut last: u32,
) -> Result<u32> {
    loop {
        let next = (1..=LOOK_AHEAD).filter_map(move |it| last.checked_add(it));
        let strings: Vec<Option<Vec<u8>>> = session.ask_all(next.clone().map(|number| {
            let hash = keys.strings(dictionary, keys.shard_of_number(number));
            redis::cmd("HGET").arg(hash).arg(number).take()
        }))?;
        match next.zip(strings).filter(|it| it.1.is_some()).last() {
            Some((number, _)) => last = number,
            None => return Ok(last),
        }
    }
}
