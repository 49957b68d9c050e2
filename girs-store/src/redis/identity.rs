//! Whether two clients have one graph. A server that was started on a backup has the same header, and is another.

use redis::Value as Reply;

use super::slots::slot_of;
use super::{Redis, keys, locked, setup};
use crate::Result;

impl Redis {
    /// Whether both are clients of one graph, by whatever address. A copy on another server is another graph, unless
    /// that server is a replica. If the servers cannot be asked, a copy counts as the same.
    pub fn is_same_graph(&self, other: &Self) -> bool {
        self.keys.header == other.keys.header
            && self.url.database == other.url.database
            && self.is_same_server(other).unwrap_or(true)
    }

    fn is_same_server(&self, other: &Self) -> Result<bool> {
        match self.replication_id()?.zip(other.replication_id()?) {
            Some((own, others)) => Ok(own == others),
            None => self.is_seen_by(other).or_else(|_| other.is_seen_by(self)),
        }
    }

    /// A primary and its replicas share this.
    fn replication_id(&self) -> Result<Option<String>> {
        let slot = slot_of(self.keys.state(0).as_bytes());
        setup::info(
            &mut locked(&self.link).0,
            slot,
            "replication",
            "master_replid",
        )
    }

    /// For a user who may not ask a server who it is: writes a key, and looks for it through the other client.
    fn is_seen_by(&self, other: &Self) -> Result<bool> {
        let key = format!("{}probe:{}", self.keys.prefixes[0], keys::unique_id());
        let on_key = |verb| redis::cmd(verb).arg(&key).take();
        // It has no time to live, because a full server could then evict it before it is looked for.
        self.ask::<Reply>(on_key("SET").arg(""))?;
        let is_seen = other.ask(&on_key("EXISTS"));
        self.ask::<Reply>(&on_key("UNLINK"))?;
        is_seen
    }
}
