//! A `redis://` URL: a shared graph, where each change stands at once.

use anyhow::{Result, bail};
use girl_runtime::{BackendErrorKind, Redis, RedisUrl, Store, StoreError};

use super::{Backing, Change};
use crate::exit;

/// For a URL without one. Other users of a machine can read a command line.
const PASSWORD_VARIABLE: &str = "GIRL_REDIS_PASSWORD";

impl Backing for Redis {
    fn figures(&self, nodes: usize) -> Result<String> {
        let (triples, shards) = (self.triple_count()?, self.shards());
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

/// Something under a graph's name: the graph, or `None` for what is too damaged to open.
pub struct Existing(Option<Redis>);

impl Existing {
    pub fn is_same_graph(&self, other: &Self) -> bool {
        let both = self.0.as_ref().zip(other.0.as_ref());
        both.is_some_and(|(one, other)| one.is_same_graph(other))
    }
}

pub fn existing(url: &RedisUrl) -> Result<Option<Existing>> {
    use BackendErrorKind::{Damaged, Missing, NotAGraph};
    match Redis::connect_existing(url) {
        Err(StoreError::Backend(error)) if error.kind() == Missing => Ok(None),
        Err(StoreError::Backend(error)) if matches!(error.kind(), Damaged | NotAGraph) => {
            Ok(Some(Existing(None)))
        }
        connected => Ok(Some(Existing(Some(connected?)))),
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

/// The new graph is built beside the old one, which stays until the new one is whole.
pub fn replace(url: &RedisUrl, work: impl Change) -> Result<()> {
    let (graph, outcome) = work.change(Redis::draft(url)?.into());
    let mut draft = graph.into_store();
    let (outcome, cleaning) = match outcome.and_then(|()| Ok(draft.install()?)) {
        Ok(cleaning) => (Ok(()), cleaning),
        Err(error) => (Err(error), draft.discard()),
    };
    if cleaning.is_err() {
        exit::tell(format_args!(
            "note: unused keys are left at {url}; a later command that writes there deletes them"
        ));
    }
    outcome
}
