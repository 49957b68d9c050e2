//! Finding a graph on the server, or making it, and refusing a server that would lose parts of it.

use redis::Value as Reply;

use super::keys::{self, Keys};
use super::session::{self, Session};
use super::{RedisUrl, url::MOST_SHARDS};
use crate::{BackendErrorKind as Kind, Result};

/// Enough that a cluster can grow several times over and still share the graph evenly.
const SHARDS_FOR_EACH_PRIMARY: usize = 16;

/// One section of `INFO` from each primary; from none if the user may not ask.
fn reports(session: &mut Session, section: &str) -> Result<Vec<String>> {
    let replies = match session.one(redis::cmd("INFO").arg(section)) {
        Ok(Reply::Map(nodes)) => nodes.into_iter().map(|(_, report)| report).collect(),
        Ok(report) => vec![report],
        Err(crate::Error::Backend(error)) if error.kind() == Kind::Refused => Vec::new(),
        Err(error) => return Err(error),
    };
    Ok(replies
        .into_iter()
        .filter_map(|it| redis::from_redis_value(it).ok())
        .collect())
}

fn has_line(report: &str, start: &str) -> bool {
    report.lines().any(|line| line.starts_with(start))
}

pub(super) fn find_graph(session: &mut Session, url: &RedisUrl, may_create: bool) -> Result<Keys> {
    if !url.is_cluster
        && reports(session, "cluster")?
            .iter()
            .any(|it| has_line(it, "cluster_enabled:1"))
    {
        return Err(session::not_a_server(url));
    }
    let header_key = keys::header_key(&url.graph);
    let get = redis::cmd("GET").arg(&header_key).take();
    let mut header = session.one(&get)?;
    if may_create {
        let primaries = reports(session, "memory")?;
        let evicts =
            |it: &String| has_line(it, "maxmemory_policy:allkeys") && !has_line(it, "maxmemory:0");
        if primaries.iter().any(evicts) {
            let mend = "set its maxmemory-policy to noeviction";
            return Err(
                Kind::Refused.error(format_args!("{url} drops keys when it is full; {mend}"))
            );
        }
        if header == Reply::Nil {
            let usual = match url.is_cluster {
                true => (primaries.len().max(3) * SHARDS_FOR_EACH_PRIMARY).min(MOST_SHARDS),
                false => 1,
            };
            let new = keys::new_header(url.shards.unwrap_or(usual));
            // Another client may get there first, and then its header stands.
            session.one(redis::cmd("SET").arg(&header_key).arg(new).arg("NX"))?;
            header = session.one(&get)?;
        }
    }
    let keys = match &header {
        Reply::BulkString(bytes) => Keys::of(&url.graph, String::from_utf8_lossy(bytes).into()),
        _ => Err(Kind::Missing),
    };
    session.proof = Some((get, header));
    keys.map_err(|kind| match kind {
        Kind::Missing => kind.error(format_args!("there is no graph at {url}")),
        Kind::Newer => kind.error(format_args!(
            "{url} was written by a newer release of GIRL; upgrade to read it"
        )),
        _ => kind.error(format_args!(
            "{url} has a key {header_key} that is no graph's"
        )),
    })
}
