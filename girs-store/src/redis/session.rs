//! Commands that get their reply or a clear error within the time-out, over as many connections as that takes.
//!
//! Any command may be sent twice, so each must do no harm the second time.

use std::time::{Duration, Instant};
use std::{fs, thread};

use redis::{Cmd, ErrorKind, RedisError, RedisResult, ServerErrorKind, Value as Reply};

use super::connection::Connection;
use super::{RedisUrl, scripts};
use crate::{BackendErrorKind as Kind, Error, Result};

/// A longer pipeline is no faster, and its replies wait in the server's memory.
const PIPELINE: usize = 4096;
const PAUSE: Duration = Duration::from_millis(20);

pub(super) struct Session {
    url: RedisUrl,
    authorities: Option<Vec<u8>>,
    connection: Option<Connection>,
    /// A command and its reply. A new connection that gives another has reached a server that lost the graph.
    pub proof: Option<(Cmd, Reply)>,
}

/// The cluster client hides the kind of a failed login or handshake, and keeps its words.
fn is_refused_entry(error: &RedisError) -> bool {
    let words = error.to_string().to_lowercase();
    error.kind() == ErrorKind::AuthenticationFailed
        || ["authentication", "noauth", "wrongpass", "certificate"]
            .iter()
            .any(|it| words.contains(it))
}

fn may_pass(error: &RedisError, is_cluster: bool) -> bool {
    use ServerErrorKind::{Ask, BusyLoading, ClusterDown, MasterDown, Moved, ReadOnly, TryAgain};
    match error.kind() {
        ErrorKind::Server(BusyLoading | TryAgain | ClusterDown | MasterDown) => true,
        ErrorKind::Server(Moved | Ask | ReadOnly) => is_cluster,
        ErrorKind::Io | ErrorKind::ClusterConnectionNotFound | ErrorKind::Client => {
            !is_refused_entry(error)
        }
        _ => error.code() == Some("BUSY"),
    }
}

impl Session {
    /// Fails at once if nothing is there.
    pub fn open(url: &RedisUrl) -> Result<Self> {
        let read = |path| {
            fs::read(path).map_err(|error| {
                Kind::Io.error(format_args!("cannot read the ca= file of {url}: {error}"))
            })
        };
        let mut session = Self {
            url: url.clone(),
            authorities: url.authorities.as_ref().map(read).transpose()?,
            connection: None,
            proof: None,
        };
        let opened = Connection::open(url, session.authorities.as_deref(), url.timeout);
        session.connection = Some(opened.map_err(|error| session.explained(&error))?);
        Ok(session)
    }

    pub fn one(&mut self, command: &Cmd) -> Result<Reply> {
        self.until(Instant::now() + self.url.timeout, command, None)
    }

    /// Commands for different keys may run in any order.
    pub fn all(&mut self, commands: &[Cmd]) -> Result<Vec<Reply>> {
        let mut replies = Vec::with_capacity(commands.len());
        for commands in commands.chunks(PIPELINE) {
            let deadline = Instant::now() + self.url.timeout;
            let connection = self.connection.take_if(|_| commands.len() > 1);
            match connection.map(|it| it.pipelined(commands, self.url.timeout)) {
                Some(Ok((connection, answered))) => {
                    self.connection = Some(connection);
                    for (command, reply) in commands.iter().zip(answered) {
                        replies.push(match reply {
                            Reply::ServerError(_) => self.one(command)?,
                            reply => reply,
                        });
                    }
                }
                unanswered => {
                    replies.push(self.until(
                        deadline,
                        &commands[0],
                        unanswered.and_then(Result::err),
                    )?);
                    for command in &commands[1..] {
                        replies.push(self.one(command)?);
                    }
                }
            }
        }
        Ok(replies)
    }

    fn until(
        &mut self,
        deadline: Instant,
        command: &Cmd,
        mut failure: Option<RedisError>,
    ) -> Result<Reply> {
        loop {
            if let Some(error) = failure {
                if error.code().is_none() {
                    self.connection = None;
                }
                let is_late = Instant::now() + PAUSE >= deadline;
                if is_late
                    || self.found_no_cluster(&error)
                    || !may_pass(&error, self.url.is_cluster)
                {
                    // A cluster's map of slots may be stale, and a new connection reads it afresh.
                    self.connection.take_if(|_| is_late);
                    return Err(self.explained(&error));
                }
                thread::sleep(PAUSE);
            }
            match self.attempt(deadline, command) {
                Ok(Some(reply)) => return Ok(reply),
                Ok(None) => {
                    let what = "is gone: it was deleted, or the server restarted without its data";
                    return Err(
                        Kind::Missing.error(format_args!("the graph at {} {what}", self.url))
                    );
                }
                Err(error) => failure = Some(error),
            }
        }
    }

    /// `None` if the proof fails.
    fn attempt(&mut self, deadline: Instant, command: &Cmd) -> RedisResult<Option<Reply>> {
        let connection = match &mut self.connection {
            Some(connection) => connection,
            lost => {
                let wait = deadline
                    .saturating_duration_since(Instant::now())
                    .max(PAUSE);
                let mut connection =
                    Connection::open(&self.url, self.authorities.as_deref(), wait)?;
                if let Some((question, answer)) = &self.proof
                    && connection.one(question)? != *answer
                {
                    return Ok(None);
                }
                lost.insert(connection)
            }
        };
        match connection.one(command) {
            Err(error) if error.kind() == ErrorKind::Server(ServerErrorKind::NoScript) => {
                connection.one(&scripts::with_source(command))
            }
            reply => reply,
        }
        .map(Some)
    }

    /// The first host answered, and named no nodes.
    fn found_no_cluster(&self, error: &RedisError) -> bool {
        self.proof.is_none() && error.kind() == ErrorKind::ClusterConnectionNotFound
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
        } else if may_pass(error, url.is_cluster) {
            Kind::Connection.error(format_args!("cannot reach {url}: {words}"))
        } else {
            Kind::Refused.error(format_args!("{url} refused: {words}"))
        }
    }
}

pub(super) fn not_a_server(url: &RedisUrl) -> Error {
    Kind::BadUrl.error(format_args!(
        "{url} is a node of a cluster, which is redis+cluster:// or rediss+cluster://"
    ))
}
