//! One connection to one server.

use std::time::{Duration, Instant};

use redis::io::tcp::TcpSettings;
use redis::{
    Client, Cmd, ConnectionAddr, ErrorKind, IntoConnectionInfo, RedisConnectionInfo, RedisResult,
    TlsCertificates, Value as Reply,
};

use super::RedisUrl;

/// A host and a port.
pub(super) type Address = (String, u16);

/// A firewall may have forgotten a connection that was idle for this long, without a word to either end.
const IDLE: Duration = Duration::from_secs(1);

pub(super) struct Connection {
    socket: redis::Connection,
    /// How long a read or a write may wait. It is remembered because setting it takes two system calls.
    patience: Duration,
    last_used: Instant,
}

impl Connection {
    /// Connects, and sends nothing.
    pub fn open(
        url: &RedisUrl,
        (host, port): Address,
        authorities: Option<&[u8]>,
        patience: Duration,
    ) -> RedisResult<Self> {
        let address = match url.is_tls {
            true => {
                // rustls panics if a build has two providers and none is chosen. One that is chosen already stays.
                // The provider that rustls prefers takes minutes to build, and on some systems needs CMake.
                #[allow(deprecated)]
                let _ = rustls::crypto::ring::default_provider().install_default();
                ConnectionAddr::TcpTls {
                    host,
                    port,
                    insecure: false,
                    tls_params: None,
                }
            }
            false => ConnectionAddr::Tcp(host, port),
        };
        // The crate is given no greeting to send. It would wait the whole time-out for each of its replies, and
        // would hide whether a refusal is one that passes.
        let info = (address.into_connection_info()?)
            .set_redis_settings(RedisConnectionInfo::default().set_skip_set_lib_name())
            .set_tcp_settings(TcpSettings::default().set_nodelay(true));
        let client = match authorities {
            Some(pem) => {
                let certificates = TlsCertificates {
                    client_tls: None,
                    root_cert: Some(pem.into()),
                };
                Client::build_with_tls(info, certificates)?
            }
            None => Client::open(info)?,
        };
        Ok(Self {
            socket: client.get_connection_with_timeout(patience)?,
            patience: Duration::ZERO,
            last_used: Instant::now(),
        })
    }

    /// Gives the password and chooses the database, if the URL has them.
    pub fn log_in(&mut self, url: &RedisUrl, patience: Duration) -> RedisResult<()> {
        if let Some(password) = &url.password {
            let log_in = redis::cmd("AUTH").arg(&url.user).arg(password).take();
            if let Reply::ServerError(refusal) = self.ask(&log_in, patience)? {
                let kind = ErrorKind::AuthenticationFailed;
                return Err((kind, "authentication failed", refusal.to_string()).into());
            }
        }
        if url.database != 0 {
            self.ask(redis::cmd("SELECT").arg(url.database), patience)?
                .extract_error()?;
        }
        Ok(())
    }

    /// Tries a connection that has been idle, with a command that a live server answers at once. A real command may
    /// be slow, so its silence would tell nothing until the whole time-out had passed.
    pub fn check_if_idle(&mut self, patience: Duration) -> RedisResult<()> {
        if self.last_used.elapsed() >= IDLE {
            self.ask(&redis::cmd("PING"), patience)?;
        }
        Ok(())
    }

    /// A refusal is a reply. After an error, the connection is of no more use.
    pub fn ask(&mut self, command: &Cmd, patience: Duration) -> RedisResult<Reply> {
        self.send(&command.get_packed_command(), patience)?;
        Ok(self.receive(1)?.remove(0))
    }

    pub fn send(&mut self, packed_commands: &[u8], patience: Duration) -> RedisResult<()> {
        if patience != self.patience {
            self.socket.set_read_timeout(Some(patience))?;
            self.socket.set_write_timeout(Some(patience))?;
            self.patience = patience;
        }
        self.socket.send_packed_command(packed_commands)
    }

    pub fn receive(&mut self, count: usize) -> RedisResult<Vec<Reply>> {
        let replies = (0..count).map(|_| self.socket.recv_response()).collect();
        self.last_used = Instant::now();
        replies
    }
}
