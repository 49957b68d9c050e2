//! Commands that get their reply or a clear error within the time-out, over as many connections as that takes.
//!
//! Any command may be sent twice, so each must do no harm the second time.

use std::time::{Duration, Instant};
use std::{fs, thread};

use redis::{Cmd, ErrorKind, FromRedisValue, RedisError, Value as Reply};

use super::RedisUrl;
use super::router::{Routed, Router};
use super::slots::{first_key, slot_of};
use crate::{BackendErrorKind as Kind, Error, Result};

/// A longer pipeline is no faster, and its replies wait in the server's memory.
pub(super) const PIPELINE: usize = 4096;
pub(super) const PAUSE: Duration = Duration::from_millis(20);
const FULL: &str = "refused, because its memory is full";
const REFUSED: &str = "refused:";

/// Why one try failed.
pub(super) enum Failure {
    /// The server or the connection failed, and another try may do better.
    Redis(RedisError),
    /// The server answered, and the answer rules out another try.
    Final(Error),
}

impl From<RedisError> for Failure {
    fn from(error: RedisError) -> Self {
        Self::Redis(error)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Final(error)
    }
}

pub(super) struct Session {
    pub url: RedisUrl,
    router: Router,
}

/// The code of a refusal. One that a script met can come wrapped in a general error.
fn code(error: &RedisError) -> Option<&str> {
    let is_known = |word: &&str| matches!(*word, "OOM" | "READONLY" | "WRONGTYPE");
    let wrapped = || error.detail()?.split([' ', '-']).find(is_known);
    let code = error.code()?;
    Some(wrapped().filter(|_| code == "ERR").unwrap_or(code))
}

fn is_refused_entry(error: &RedisError) -> bool {
    match code(error) {
        Some(code) => code == "NOAUTH",
        None => {
            error.kind() == ErrorKind::AuthenticationFailed
                || error.to_string().to_lowercase().contains("certificate")
        }
    }
}

/// Whether the server's refusal says that it is not, or no longer, the one to ask.
fn is_wrong_server(error: &RedisError) -> bool {
    matches!(
        code(error),
        Some("MOVED" | "READONLY" | "CLUSTERDOWN" | "MASTERDOWN")
    )
}

/// Whether another try may succeed. A command that met such a refusal has changed nothing.
pub(super) fn may_pass(error: &RedisError, is_cluster: bool) -> bool {
    match code(error) {
        Some("MOVED" | "ASK") => is_cluster,
        Some("BUSY" | "LOADING" | "TRYAGAIN" | "NOSCRIPT" | "STALE") => true,
        Some(_) => is_wrong_server(error),
        None => {
            let is_lost = matches!(
                error.kind(),
                ErrorKind::Io | ErrorKind::ClusterConnectionNotFound
            );
            is_lost && !is_refused_entry(error)
        }
    }
}

/// Whether the server refused for lack of memory.
pub(super) fn is_out_of_memory(error: &Error) -> bool {
    matches!(error, Error::Backend(it) if it.kind() == Kind::Refused && it.to_string().contains(FULL))
}

/// Whether the server answered a command, and would not run it.
pub(super) fn is_forbidden(error: &Error) -> bool {
    matches!(error, Error::Backend(it) if it.kind() == Kind::Refused && it.to_string().contains(REFUSED))
}

/// A command with the slot of its first key.
pub(super) fn routed(command: &Cmd) -> Routed<'_> {
    (slot_of(first_key(command).1), command)
}

impl Session {
    /// The first command connects, and fails at once if nothing is there.
    pub fn new(url: &RedisUrl) -> Result<Self> {
        let read = |path| {
            fs::read(path).map_err(|error| {
                Kind::Io.error(format_args!("cannot read the ca= file of {url}: {error}"))
            })
        };
        let authorities = url.authorities.as_ref().map(read).transpose()?;
        Ok(Self {
            url: url.clone(),
            router: Router::new(url, authorities),
        })
    }

    /// See [`Router::disconnections`].
    pub fn disconnections(&self) -> u64 {
        self.router.disconnections
    }

    /// A slot of each primary.
    pub fn primaries(&mut self) -> Result<Vec<u16>> {
        self.retrying(|router| Ok(router.primaries()?))
    }

    /// Runs a command that has a key. Nothing checks that the graph is still there; `View` does that.
    pub fn ask<T: FromRedisValue>(&mut self, command: &Cmd) -> Result<T> {
        self.ask_at(routed(command).0, command)
    }

    /// Runs a command on the server that has `slot`.
    pub fn ask_at<T: FromRedisValue>(&mut self, slot: u16, command: &Cmd) -> Result<T> {
        let reply = self.retrying(|router| Ok(answers(router, &[(slot, command)])?.remove(0)))?;
        parsed(&self.url, reply)
    }

    /// As [`ask`](Self::ask), pipelined.
    pub fn ask_all<T: FromRedisValue>(
        &mut self,
        commands: impl IntoIterator<Item = Cmd>,
    ) -> Result<Vec<T>> {
        let mut replies = Vec::new();
        for commands in Vec::from_iter(commands).chunks(PIPELINE) {
            let commands = Vec::from_iter(commands.iter().map(routed));
            replies.extend(self.retrying(|router| answers(router, &commands))?);
        }
        let replies = replies.into_iter();
        replies.map(|reply| parsed(&self.url, reply)).collect()
    }

    /// Calls `attempt` until it succeeds, fails in a way that does not pass, or runs out of time.
    pub fn retrying<T>(
        &mut self,
        mut attempt: impl FnMut(&mut Router) -> Result<T, Failure>,
    ) -> Result<T> {
        let deadline = Instant::now() + self.url.timeout;
        self.router.deadline = None;
        loop {
            let error = match attempt(&mut self.router) {
                Ok(outcome) => return Ok(outcome),
                Err(Failure::Final(error)) => return Err(error),
                Err(Failure::Redis(error)) => error,
            };
            if is_wrong_server(&error) {
                self.router.disconnect();
            }
            if Instant::now() + PAUSE >= deadline && code(&error) != Some("NOSCRIPT")
                || Instant::now() >= deadline + self.url.timeout
                || !self.router.has_connected && !error.is_timeout()
                || self.found_no_cluster(&error)
                || !may_pass(&error, self.url.is_cluster)
            {
                return Err(self.explained(&error));
            }
            // The first retry comes at once, because a redirection or a new connection usually mends the fault.
            if self.router.deadline.replace(deadline).is_some() {
                thread::sleep(PAUSE);
            }
        }
    }

    fn found_no_cluster(&self, error: &RedisError) -> bool {
        !self.router.has_seen_slots && error.kind() == ErrorKind::ClusterConnectionNotFound
    }

    fn explained(&self, error: &RedisError) -> Error {
        let (url, mut words) = (&self.url, error.to_string());
        if let Some(password) = &url.password {
            words = words.replace(password, "***");
        }
        if is_refused_entry(error) {
            Kind::Refused.error(format_args!("cannot log in to {url}: {words}"))
        } else if error.is_timeout() {
            Kind::Connection.error(format_args!(
                "{url} did not answer in time; ?timeout=SECONDS allows more"
            ))
        } else if error.redirect_node().is_some() && !url.is_cluster {
            not_a_server(url)
        } else if self.found_no_cluster(error) {
            Kind::BadUrl.error(format_args!("{url} is no cluster, or one with no slots; a single server is redis:// or rediss://"))
        } else if code(error) == Some("OOM") {
            Kind::Refused.error(format_args!("{url} {FULL}: {words}"))
        } else if code(error) == Some("WRONGTYPE") {
            damaged(url)
        } else if may_pass(error, url.is_cluster) && code(error) != Some("READONLY") {
            Kind::Connection.error(format_args!("cannot reach {url}: {words}"))
        } else {
            Kind::Refused.error(format_args!("{url} {REFUSED} {words}"))
        }
    }
}

/// One try at a pipeline, which fails if any command is refused.
pub(super) fn answers(router: &mut Router, commands: &[Routed<'_>]) -> Result<Vec<Reply>, Failure> {
    let replies = router.send(commands)?.into_iter();
    replies.map(|it| Ok(it.extract_error()?)).collect()
}

pub(super) fn parsed<T: FromRedisValue>(url: &RedisUrl, reply: Reply) -> Result<T> {
    T::from_redis_value(reply).map_err(|_| damaged(url))
}

pub(super) fn damaged(url: &RedisUrl) -> Error {
    Kind::Damaged.error(format_args!(
        "the graph at {url} is damaged: something else wrote to its keys"
    ))
}

pub(super) fn not_a_server(url: &RedisUrl) -> Error {
    Kind::BadUrl.error(format_args!(
        "{url} is a node of a cluster, which is redis+cluster:// or rediss+cluster://"
    ))
}
