//! Where a graph on Redis is, and how to reach it.

use std::fmt;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use percent_encoding::percent_decode_str;

use crate::{BackendErrorKind, Error, Result};

const SCHEMES: [(&str, bool, bool); 4] = [
    ("redis", false, false),
    ("rediss", true, false),
    ("redis+cluster", false, true),
    ("rediss+cluster", true, true),
];
const DEFAULT_PORT: u16 = 6379;
const DEFAULT_GRAPH: &str = "default";
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(5);
pub(super) const MOST_SHARDS: usize = 4096;

/// `redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE][?OPTION=VALUE&...]`. It displays without the user and password.
///
/// `rediss://` is TLS. `redis+cluster://` and `rediss+cluster://` take one or more hosts, parted by commas.
///
/// | Option | Is | Default |
/// |---|---|---|
/// | `graph` | the graph's name: letters, digits, `_`, `-` and `.` | `default` |
/// | `timeout` | the seconds, up to 3600, after which a silent or lost server is an error | 5 |
/// | `ca` | a PEM file of the authorities that TLS trusts | the system's |
/// | `shards` | how many parts a new graph has, up to 4096 | 1, or on a cluster 16 for each primary |
#[derive(Clone, PartialEq, Eq)]
pub struct RedisUrl {
    scheme: &'static str,
    pub(super) is_tls: bool,
    pub(super) is_cluster: bool,
    pub(super) user: Option<String>,
    pub(super) password: Option<String>,
    pub(super) hosts: Vec<(String, u16)>,
    pub(super) database: u32,
    pub(super) graph: String,
    pub(super) timeout: Duration,
    pub(super) authorities: Option<PathBuf>,
    pub(super) shards: Option<usize>,
}

/// It repeats no part of the URL, because in a malformed one any part may be the password.
fn bad(what: &str) -> Error {
    BackendErrorKind::BadUrl.error(format_args!("the Redis URL is malformed: {what}"))
}

fn decoded(part: &str) -> Result<String> {
    let text = percent_decode_str(part).decode_utf8();
    Ok(text.map_err(|_| bad("a % escape is not UTF-8"))?.into())
}

fn host(part: &str) -> Result<(String, u16)> {
    let (name, port) = match part.strip_prefix('[').and_then(|it| it.split_once(']')) {
        Some(address) => address,
        None => part.split_at(part.find(':').unwrap_or(part.len())),
    };
    if name.is_empty()
        || !name
            .chars()
            .all(|it| it.is_ascii_alphanumeric() || ".-_:".contains(it))
    {
        return Err(bad("expected a host's name or address"));
    }
    let port = match port {
        "" => Some(DEFAULT_PORT),
        _ => port.strip_prefix(':').and_then(|it| it.parse().ok()),
    };
    Ok((
        name.into(),
        port.ok_or_else(|| bad("the port is not a number up to 65535"))?,
    ))
}

impl RedisUrl {
    /// Sets the password, for a URL that has none: one that is kept out of a command line or a file.
    #[must_use]
    pub fn or_password(mut self, password: impl Into<String>) -> Self {
        self.password.get_or_insert(password.into());
        self
    }

    fn set(&mut self, option: &str) -> Result<()> {
        let (name, value) = option.split_once('=').unwrap_or((option, ""));
        let value = decoded(value)?;
        match name {
            "graph" => {
                let is_plain = |it: char| it.is_alphanumeric() || "_-.".contains(it);
                if value.is_empty() || !value.chars().all(is_plain) {
                    return Err(bad("graph= takes letters, digits, _, - and ."));
                }
                self.graph = value;
            }
            "timeout" => {
                let seconds = value.parse().ok().filter(|it| (0.01..=3600.0).contains(it));
                let seconds =
                    seconds.ok_or_else(|| bad("timeout= takes seconds, from 0.01 to 3600"))?;
                self.timeout = Duration::from_secs_f64(seconds);
            }
            "shards" => {
                let shards = value
                    .parse()
                    .ok()
                    .filter(|it| (1..=MOST_SHARDS).contains(it));
                self.shards =
                    Some(shards.ok_or_else(|| bad("shards= takes a number from 1 to 4096"))?);
            }
            "ca" if self.is_tls => self.authorities = Some(value.into()),
            "ca" => {
                return Err(bad(
                    "ca= is for TLS, which is rediss:// or rediss+cluster://",
                ));
            }
            _ => return Err(bad("the options are graph=, timeout=, ca= and shards=")),
        }
        Ok(())
    }
}

impl FromStr for RedisUrl {
    type Err = Error;

    fn from_str(url: &str) -> Result<Self> {
        let (scheme, rest) = url.split_once("://").unwrap_or_default();
        let known = SCHEMES.iter().find(|it| it.0.eq_ignore_ascii_case(scheme));
        let &(scheme, is_tls, is_cluster) = known.ok_or_else(|| {
            bad("it starts with redis://, rediss://, redis+cluster:// or rediss+cluster://")
        })?;
        // At the last `@`, so that a password may hold any mark unescaped.
        let (login, rest) = rest.rsplit_once('@').unwrap_or(("", rest));
        let (user, password) = login.split_once(':').unwrap_or((login, ""));
        let (rest, options) = rest.split_once('?').unwrap_or((rest, ""));
        let (hosts, database) = rest.split_once('/').unwrap_or((rest, ""));
        let given = |part: &str| (!part.is_empty()).then(|| decoded(part)).transpose();
        let mut url = Self {
            scheme,
            is_tls,
            is_cluster,
            user: given(user)?,
            password: given(password)?,
            hosts: hosts.split(',').map(host).collect::<Result<_>>()?,
            database: match database {
                "" => 0,
                _ => (database.parse()).map_err(|_| {
                    bad("after the / comes a database's number; a graph is named by ?graph=NAME")
                })?,
            },
            graph: DEFAULT_GRAPH.into(),
            timeout: DEFAULT_TIMEOUT,
            authorities: None,
            shards: None,
        };
        match (is_cluster, url.hosts.len(), url.database) {
            (false, 2.., _) => return Err(bad("several hosts need redis+cluster://")),
            (true, _, 1..) => return Err(bad("a cluster has only database 0")),
            _ => {}
        }
        let mut options = options.split('&').filter(|it| !it.is_empty());
        options.try_for_each(|option| url.set(option))?;
        Ok(url)
    }
}

impl fmt::Display for RedisUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let hosts = self
            .hosts
            .iter()
            .map(|(name, port)| match name.contains(':') {
                true => format!("[{name}]:{port}"),
                false => format!("{name}:{port}"),
            });
        write!(f, "{}://{}", self.scheme, Vec::from_iter(hosts).join(","))?;
        if self.database != 0 {
            write!(f, "/{}", self.database)?;
        }
        if self.graph != DEFAULT_GRAPH {
            write!(f, "?graph={}", self.graph)?;
        }
        Ok(())
    }
}

impl fmt::Debug for RedisUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RedisUrl({self})")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_is_read_and_the_login_is_not_shown() {
        let url = "REDISS+cluster://ann:p/a?s@s%21@a.example,[::1]:7001?graph=g.1&timeout=0.5&shards=7&ca=a%40b.pem";
        let url: RedisUrl = url.parse().unwrap();
        assert_eq!(
            (url.user.as_deref(), url.password.as_deref()),
            (Some("ann"), Some("p/a?s@s!"))
        );
        assert_eq!(
            (url.timeout.as_millis(), url.shards, &url.authorities),
            (500, Some(7), &Some("a@b.pem".into()))
        );
        assert_eq!(
            format!("{url:?}"),
            "RedisUrl(rediss+cluster://a.example:6379,[::1]:7001?graph=g.1)"
        );
        assert_eq!(
            "redis://h/3".parse::<RedisUrl>().unwrap().to_string(),
            "redis://h:6379/3"
        );
    }

    #[test]
    fn a_malformed_url_is_not_repeated() {
        for url in [
            "rediz://:hunter2@h",
            "redis://:hunter2",
            "redis://ann:hunter2",
            "redis://:hunter2@",
            "redis://:hunter2@h/hunter2",
            "redis://h?password=hunter2",
            "redis://h?graph={hunter2}",
            "redis://h?timeout=nan&hunter2",
            "redis://h?ca=hunter2",
            "redis://:hunter2@a,b",
            "redis+cluster://:hunter2@a/1",
            "redis://:hunter2%ff@h",
        ] {
            let message = url.parse::<RedisUrl>().unwrap_err().to_string();
            assert!(
                message.contains("malformed") && !message.contains("hunter2"),
                "{url}: {message}"
            );
        }
    }
}
