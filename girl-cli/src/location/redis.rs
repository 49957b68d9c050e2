//! A `redis://` URL: a shared graph, where each change stands at once.

use anyhow::{Result, bail};
use girl_runtime::{BackendErrorKind, Redis, RedisUrl, Store, StoreError};

use super::{Backing, Change};
use crate::exit;

/// For a URL without one. Other users of a machine can read a command line.
const PASSWORD_VARIABLE: &str = "GIRL_REDIS_PASSWORD";

impl Backing for Redis {
    fn figures(&self) -> Result<String> {
        let (triples, nodes, shards) = (self.triple_count()?, self.node_count()?, self.shards());
        Ok(format!(
            "store: Redis\ntriples: {triples}\nnodes: {nodes}\nshards: {shards}"
        ))
    }
}

pub fn url(argument: &str) -> Result<RedisUrl, StoreError> {
    let password = std::env::var(PASSWORD_VARIABLE)
        .ok()
        .filter(|it| !it.is_empty());
    Ok(password
        .into_iter()
        .fold(argument.parse()?, RedisUrl::or_password))
}

pub fn existing(url: &RedisUrl) -> Result<Option<Redis>> {
    match Redis::connect_existing(url) {
        Err(StoreError::Backend(error)) if error.kind() == BackendErrorKind::Missing => Ok(None),
        connected => Ok(Some(connected?)),
    }
}

pub fn change(url: &RedisUrl, work: impl Change) -> Result<()> {
    let (graph, outcome) = work.change(Redis::connect(url)?.into());
    if let Err(error) = &outcome
        && graph.store().is_changed()
    {
        let stays = "Redis has no transactions, so the changes until then stay";
        if exit::is_closed_pipe(error) {
            bail!("the output was closed before the end; {stays}");
        }
        exit::show(error);
        exit::tell(format_args!("note: {stays}"));
        bail!(exit::Reported);
    }
    outcome
}

pub fn replace(url: &RedisUrl, work: impl Change) -> Result<()> {
    let delete = || existing(url)?.map_or(Ok(()), |old| anyhow::Ok(old.delete()?));
    delete()?;
    let (_, outcome) = work.change(Redis::connect(url)?.into());
    if outcome.is_err() && delete().is_err() {
        exit::tell(format_args!(
            "note: part of the graph is left at {url}; --force replaces it"
        ));
    }
    outcome
}
