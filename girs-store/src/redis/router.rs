//! Sends each command to the server that has its slot. A single server is a cluster of one that has them all.
//!
//! The `redis` crate has a cluster client, but it connects again and repeats commands without saying so. The store
//! must know of each new connection before it is used, because it may lead to a server that has lost writes.

use std::io;
use std::time::{Duration, Instant};

use redis::{Cmd, RedisError, RedisResult, ServerErrorKind, Value as Reply};

use super::connection::{Address, Connection};
use super::slots::{self, SLOTS};
use super::{RedisUrl, scripts};

/// A command, and the slot of its keys.
pub(super) type Routed<'a> = (u16, &'a Cmd);

/// A silent node of a cluster gets this share of the time-out, so that there is time to find its successor.
const CLUSTER_TRIES: u32 = 3;
/// An idle connection gets this share of the time-out to show that it is alive.
const IDLE_TRIES: u32 = 4;
const LEAST_PATIENCE: Duration = Duration::from_millis(20);

struct Server {
    address: Address,
    connection: Option<Connection>,
}

pub(super) struct Router {
    url: RedisUrl,
    authorities: Option<Vec<u8>>,
    /// Whom to ask about the slots: the hosts of the URL, and the nodes that the last answer named.
    contacts: Vec<Address>,
    servers: Vec<Server>,
    /// The first and last slot of each range, and its position in `servers`; in order. Empty when disconnected.
    ranges: Vec<(u16, u16, usize)>,
    /// A server lacked a script, so the next pipeline carries the sources.
    sends_sources: bool,
    /// When a call that has failed once must end. A first try has the whole time-out.
    pub deadline: Option<Instant>,
    /// How often all connections have been dropped. While this stays the same, no server has changed unseen.
    pub disconnections: u64,
    /// Whether any host has ever taken a connection.
    pub has_connected: bool,
    /// Whether any host has ever named the owner of a slot.
    pub has_seen_slots: bool,
}

impl Router {
    pub fn new(url: &RedisUrl, authorities: Option<Vec<u8>>) -> Self {
        Self {
            url: url.clone(),
            authorities,
            contacts: url.hosts.clone(),
            servers: Vec::new(),
            ranges: Vec::new(),
            sends_sources: false,
            deadline: None,
            disconnections: 0,
            has_connected: false,
            has_seen_slots: false,
        }
    }

    /// The next command connects again, and on a cluster reads the slots afresh.
    pub fn disconnect(&mut self) {
        self.servers.clear();
        self.ranges.clear();
        self.disconnections += 1;
    }

    /// One try at a pipeline. A refusal is one of the replies. The commands of a slot run in order, unless it is moving.
    pub fn send(&mut self, commands: &[Routed<'_>]) -> RedisResult<Vec<Reply>> {
        let replies = self.send_and_follow(commands);
        // Replies may still be on their way, and would be taken for those of later commands.
        replies.inspect_err(|_| self.disconnect())
    }

    /// A slot of each primary.
    pub fn primaries(&mut self) -> RedisResult<Vec<u16>> {
        self.send(&[])?;
        let mut ranges = self.ranges.clone();
        ranges.sort_by_key(|it| it.2);
        ranges.dedup_by_key(|it| it.2);
        Ok(ranges.iter().map(|it| it.0).collect())
    }

    fn send_and_follow(&mut self, commands: &[Routed<'_>]) -> RedisResult<Vec<Reply>> {
        if self.ranges.is_empty() {
            self.find_servers()?;
        }
        let owners = commands.iter().map(|it| self.owner(it.0));
        let owners: Vec<usize> = owners.collect::<RedisResult<_>>()?;
        let mut replies = vec![Reply::Nil; commands.len()];
        let direct = Vec::from_iter(owners.iter().copied().enumerate());
        self.exchange(commands, &direct, false, &mut replies)?;

        // A key of a moving slot may be on its next owner already.
        let mut redirected = Vec::new();
        for (at, reply) in replies.iter().enumerate() {
            let address = self.asked_for(reply, owners[at]);
            redirected.extend(address.map(|it| (at, self.server_at(it))));
        }
        self.exchange(commands, &redirected, true, &mut replies)?;
        self.sends_sources = replies.iter().any(
            |it| matches!(it, Reply::ServerError(it) if it.kind() == Some(ServerErrorKind::NoScript)),
        );
        Ok(replies)
    }

    /// Where an `ASK` reply of `server` points.
    fn asked_for(&self, reply: &Reply, server: usize) -> Option<Address> {
        let Reply::ServerError(refusal) = reply else {
            return None;
        };
        let is_ask = self.url.is_cluster && refusal.kind() == Some(ServerErrorKind::Ask);
        let (_, place) = refusal.details().filter(|_| is_ask)?.split_once(' ')?;
        let (host, port) = place.rsplit_once(':')?;
        slots::address(host, port.parse().ok()?, &self.servers[server].address.0)
    }

    /// Each route is a position in `commands` and one in `servers`. Every server gets its share before any is waited for.
    fn exchange(
        &mut self,
        commands: &[Routed<'_>],
        routes: &[(usize, usize)],
        is_asking: bool,
        replies: &mut [Reply],
    ) -> RedisResult<()> {
        let share = |server| routes.iter().filter(move |it| it.1 == server);
        let used = (0..self.servers.len()).filter(|&it| share(it).next().is_some());
        let used = Vec::from_iter(used);
        for &server in &used {
            let (mut bytes, mut sent_sources) = (Vec::new(), Vec::new());
            for &(at, _) in share(server) {
                if is_asking {
                    redis::cmd("ASKING").write_packed_command(&mut bytes);
                }
                let command = commands[at].1;
                let full = self
                    .sends_sources
                    .then(|| scripts::with_source(command, &mut sent_sources));
                let command = full.as_ref().and_then(Option::as_ref).unwrap_or(command);
                command.write_packed_command(&mut bytes);
            }
            let (patience, idle_patience) = (self.patience(), self.patience_among(IDLE_TRIES));
            let connection = self.connection(server)?;
            connection.check_if_idle(idle_patience)?;
            connection.send(&bytes, patience)?;
        }
        for server in used {
            let step = 1 + usize::from(is_asking);
            let received = (self.connection(server)?).receive(share(server).count() * step)?;
            let answers = received.into_iter().skip(step - 1).step_by(step);
            for (&(at, _), answer) in share(server).zip(answers) {
                replies[at] = answer;
            }
        }
        Ok(())
    }

    fn patience(&self) -> Duration {
        self.patience_among(if self.url.is_cluster {
            CLUSTER_TRIES
        } else {
            1
        })
    }

    /// The time for one of `tries` equal tries, or what is left until the deadline if that is less.
    fn patience_among(&self, tries: u32) -> Duration {
        let left = |deadline: Instant| deadline.saturating_duration_since(Instant::now());
        let left = self.deadline.map_or(Duration::MAX, left);
        (self.url.timeout / tries).min(left).max(LEAST_PATIENCE)
    }

    fn owner(&self, slot: u16) -> RedisResult<usize> {
        let range = self
            .ranges
            .get(self.ranges.partition_point(|it| it.1 < slot));
        let range = range.filter(|it| it.0 <= slot);
        let unserved = || io::Error::other(format!("no node serves slot {slot}")).into();
        range.map(|it| it.2).ok_or_else(unserved)
    }

    fn server_at(&mut self, address: Address) -> usize {
        let known = self.servers.iter().position(|it| it.address == address);
        known.unwrap_or_else(|| {
            let connection = None;
            self.servers.push(Server {
                address,
                connection,
            });
            self.servers.len() - 1
        })
    }

    fn connection(&mut self, server: usize) -> RedisResult<&mut Connection> {
        let connection = match self.servers[server].connection.take() {
            Some(connection) => connection,
            None => self.connect(self.servers[server].address.clone())?,
        };
        Ok(self.servers[server].connection.insert(connection))
    }

    fn connect(&mut self, address: Address) -> RedisResult<Connection> {
        let authorities = self.authorities.as_deref();
        let mut connection = Connection::open(&self.url, address, authorities, self.patience())?;
        self.has_connected = true;
        connection.log_in(&self.url, self.patience())?;
        Ok(connection)
    }

    fn find_servers(&mut self) -> RedisResult<()> {
        if !self.url.is_cluster {
            let server = self.server_at(self.url.hosts[0].clone());
            self.ranges.push((0, SLOTS as u16 - 1, server));
            return Ok(());
        }
        let mut outcome = Ok(());
        for _ in 0..self.contacts.len() {
            // The next search starts with another node, in case this one's view of the cluster is out of date.
            let contact = self.contacts[0].clone();
            self.contacts.rotate_left(1);
            outcome = self.read_slots(contact);
            if outcome.is_ok() || self.deadline.is_some_and(|it| it <= Instant::now()) {
                break;
            }
        }
        outcome
    }

    fn read_slots(&mut self, contact: Address) -> RedisResult<()> {
        let mut connection = self.connect(contact.clone())?;
        let reply = connection.ask(redis::cmd("CLUSTER").arg("SLOTS"), self.patience())?;
        let is_no_cluster = matches!(&reply, Reply::ServerError(it) if it.code() == "ERR");
        let ranges = match is_no_cluster {
            true => Vec::new(),
            false => slots::slot_ranges(&reply.extract_error()?, &contact.0),
        };
        if ranges.is_empty() {
            let kind = redis::ErrorKind::ClusterConnectionNotFound;
            return Err(RedisError::from((kind, "no node has slots")));
        }
        self.has_seen_slots = true;
        let mut nodes = self.url.hosts.clone();
        for range in ranges {
            nodes.extend(range.replicas.into_iter().chain([range.primary.clone()]));
            let server = self.server_at(range.primary);
            self.ranges.push((range.first, range.last, server));
        }
        self.ranges.sort_unstable();
        self.contacts.retain(|it| nodes.contains(it));
        for node in nodes {
            if !self.contacts.contains(&node) {
                self.contacts.push(node);
            }
        }
        let server = self.server_at(contact);
        self.servers[server].connection = Some(connection);
        Ok(())
    }
}
