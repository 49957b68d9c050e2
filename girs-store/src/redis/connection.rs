//! One connection of the `redis` crate, to a server or to a cluster.

use std::sync::mpsc;
use std::time::Duration;
use std::{io, thread};

use redis::cluster::{ClusterClient, ClusterConnection, ClusterPipeline};
use redis::io::tcp::TcpSettings;
use redis::{
    Client, Cmd, ConnectionAddr, ConnectionInfo, ConnectionLike, IntoConnectionInfo,
    RedisConnectionInfo, RedisResult, TlsCertificates, Value as Reply,
};

use super::RedisUrl;

/// Enough for a MOVED and then an ASK. The crate spends them on silence too, so each try has a share of the time-out.
const CLUSTER_TRIES: u32 = 3;

pub(super) enum Connection {
    Server(Box<redis::Connection>),
    Cluster(Box<ClusterConnection>),
}

fn tcp_settings() -> TcpSettings {
    TcpSettings::default().set_nodelay(true)
}

fn info(url: &RedisUrl, (host, port): (String, u16)) -> RedisResult<ConnectionInfo> {
    let address = match url.is_tls {
        true => ConnectionAddr::TcpTls {
            host,
            port,
            insecure: false,
            tls_params: None,
        },
        false => ConnectionAddr::Tcp(host, port),
    };
    let mut login = RedisConnectionInfo::default().set_db(url.database.into());
    login = url
        .user
        .iter()
        .fold(login, RedisConnectionInfo::set_username);
    login = url
        .password
        .iter()
        .fold(login, RedisConnectionInfo::set_password);
    Ok((address.into_connection_info()?)
        .set_redis_settings(login)
        .set_tcp_settings(tcp_settings()))
}

impl Connection {
    pub fn open(url: &RedisUrl, authorities: Option<&[u8]>, wait: Duration) -> RedisResult<Self> {
        if url.is_tls {
            // rustls panics if a build has two providers and none is chosen. One that is chosen already stays.
            // The provider that rustls prefers takes minutes to build, and on some systems needs CMake.
            #[allow(deprecated)]
            let _ = rustls::crypto::ring::default_provider().install_default();
        }
        let certificates = authorities.map(|pem| TlsCertificates {
            client_tls: None,
            root_cert: Some(pem.into()),
        });
        let nodes = url.hosts.iter().map(|host| info(url, host.clone()));
        let mut nodes: Vec<_> = nodes.collect::<RedisResult<_>>()?;
        if url.is_cluster {
            let builder = ClusterClient::builder(nodes)
                .retries(CLUSTER_TRIES - 1)
                .min_retry_wait(2)
                .max_retry_wait(20)
                .tcp_settings(tcp_settings())
                .connection_timeout(url.timeout / CLUSTER_TRIES)
                .response_timeout(url.timeout / CLUSTER_TRIES);
            let builder = certificates
                .into_iter()
                .fold(builder, |builder, it| builder.certs(it));
            let connection = builder.build()?.get_connection()?;
            connection.set_write_timeout(Some(url.timeout / CLUSTER_TRIES))?;
            return Ok(Self::Cluster(Box::new(connection)));
        }
        let client = match certificates {
            Some(certificates) => Client::build_with_tls(nodes.remove(0), certificates)?,
            None => Client::open(nodes.remove(0))?,
        };
        // The crate waits this long for each of up to four replies to its greeting.
        let connection = client.get_connection_with_timeout(wait / 4)?;
        connection.set_read_timeout(Some(url.timeout))?;
        connection.set_write_timeout(Some(url.timeout))?;
        Ok(Self::Server(Box::new(connection)))
    }

    /// Follows a cluster's redirections.
    pub fn one(&mut self, command: &Cmd) -> RedisResult<Reply> {
        match self {
            Self::Server(connection) => connection.req_command(command),
            Self::Cluster(connection) => connection.req_command(command),
        }?
        .extract_error()
    }

    /// Sends all before it reads any reply. A refusal or a redirection is one of the replies.
    pub fn pipelined(self, commands: &[Cmd], timeout: Duration) -> RedisResult<(Self, Vec<Reply>)> {
        match self {
            Self::Server(mut connection) => {
                let mut bytes = Vec::new();
                commands
                    .iter()
                    .for_each(|it| it.write_packed_command(&mut bytes));
                connection.send_packed_command(&bytes)?;
                let replies = commands
                    .iter()
                    .map(|_| connection.recv_response())
                    .collect::<RedisResult<_>>()?;
                Ok((Self::Server(connection), replies))
            }
            Self::Cluster(mut connection) => {
                let mut pipeline = ClusterPipeline::with_capacity(commands.len());
                for command in commands {
                    pipeline.add_command(command.clone());
                }
                // The crate waits out a time-out for each reply of a silent node, so it does that where it can be left.
                let (sender, receiver) = mpsc::channel();
                thread::Builder::new().spawn(move || {
                    let replies: RedisResult<Vec<Reply>> = pipeline.query(&mut connection);
                    let _ = sender.send((connection, replies));
                })?;
                let (connection, replies) = (receiver.recv_timeout(timeout))
                    .map_err(|_| io::Error::from(io::ErrorKind::TimedOut))?;
                let replies = replies.or_else(|error| {
                    // The crate keeps no reply of a pipeline that had a refusal, so that one stands for all.
                    let refusals = error.clone().into_server_errors().unwrap_or_default();
                    let (_, refusal) = refusals.first().ok_or(error)?;
                    RedisResult::Ok(vec![Reply::ServerError(refusal.clone()); commands.len()])
                })?;
                Ok((Self::Cluster(connection), replies))
            }
        }
    }
}
