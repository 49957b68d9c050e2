//! A `--graph` argument: which store it names, and how that is opened, held and kept.
//!
//! The store's type is known only here, so a subcommand hands over its work as a [`Read`] or a [`Change`].

mod disk;
mod redis;
mod snapshot;

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Error, Result, anyhow};
use girl_runtime::{Graph, Layout, Memory, Redis, RedisUrl};

use crate::exit;
use crate::script::ScriptStore;

#[derive(Clone)]
pub enum Location {
    Snapshot(PathBuf),
    Disk(PathBuf),
    Redis(Box<RedisUrl>),
}

/// A store that a [`Location`] can name.
pub trait Backing: ScriptStore {
    /// For what only a graph in memory has: a layout and a size.
    fn memory(&mut self) -> Option<&mut Memory> {
        None
    }

    /// What `girl stats` prints: lines of `name: value`. The graph has this many `nodes` that are not removed.
    fn figures(&self, nodes: usize) -> Result<String>;
}

/// Work that leaves the graph as it is.
pub trait Read {
    fn read<S: Backing>(self, graph: Graph<S>) -> Result<()>;
}

/// Work whose changes are kept if it succeeds. It gives the graph back either way.
pub trait Change {
    fn change<S: Backing>(self, graph: Graph<S>) -> (Graph<S>, Result<()>);
}

/// The error for changes that were made, but that their file could not keep.
#[derive(Debug)]
pub struct Unsaved {
    pub path: PathBuf,
    /// The changed graph, if it was held in memory.
    pub memory: Option<Memory>,
    cause: Error,
}

impl fmt::Display for Unsaved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:#}", self.cause)
    }
}

impl std::error::Error for Unsaved {}

/// As [`Location::change`], or with no location on a graph that lasts for this run only.
pub fn change(
    location: Option<&Location>,
    layout: Option<Layout>,
    work: impl Change,
) -> Result<()> {
    match location {
        Some(location) => location.change(layout, work),
        None => {
            work.change(Graph::with_layout(layout.unwrap_or_default()))
                .1
        }
    }
}

impl Location {
    /// Opens a graph that exists. A writer neither stops this nor is stopped by it.
    pub fn read(&self, work: impl Read) -> Result<()> {
        match self {
            Self::Snapshot(path) => work.read(Graph::load(path)?),
            Self::Disk(path) => work.read(Graph::open_read_only(path)?),
            Self::Redis(url) => work.read(Redis::connect_existing(url)?.into()),
        }
    }

    /// Opens the graph, or makes it. Other writers are kept out of a file until the work has ended.
    pub fn change(&self, layout: Option<Layout>, work: impl Change) -> Result<()> {
        self.check_in_memory(layout.map(|_| "--layout"))?;
        match self {
            Self::Snapshot(path) => snapshot::change(path, layout, work),
            Self::Disk(path) => disk::change(path, work),
            Self::Redis(url) => redis::change(url, work),
        }
    }

    /// As [`change`](Self::change), but the work starts from an empty graph, which replaces any that was there
    /// only if the work succeeds.
    pub fn replace(&self, work: impl Change) -> Result<()> {
        match self {
            Self::Snapshot(path) => snapshot::replace(path, work),
            Self::Disk(path) => disk::replace(path, work),
            Self::Redis(url) => redis::replace(url, work),
        }
    }

    /// Refuses a flag, if one was given, that only a graph in memory can follow.
    pub fn check_in_memory(&self, flag: Option<&str>) -> Result<()> {
        match (self, flag) {
            (Self::Snapshot(_), _) | (_, None) => Ok(()),
            (_, Some(flag)) => Err(exit::wrong_call(format_args!(
                "{flag} is for a graph in memory or a .girs file, and not for {self}"
            ))),
        }
    }

    pub fn exists(&self) -> Result<bool> {
        Ok(match self {
            Self::Snapshot(path) | Self::Disk(path) => path.exists(),
            Self::Redis(url) => redis::existing(url)?.is_some(),
        })
    }

    pub fn is_same_as(&self, other: &Self) -> Result<bool> {
        Ok(match (self, other) {
            (Self::Snapshot(one), Self::Snapshot(other)) | (Self::Disk(one), Self::Disk(other)) => {
                matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
            }
            (Self::Redis(one), Self::Redis(other)) => {
                let both = redis::existing(one)?.zip(redis::existing(other)?);
                both.is_some_and(|(one, other)| one.is_same_graph(&other))
            }
            _ => false,
        })
    }
}

fn note_read_only(path: &Path) {
    let path = path.display();
    exit::tell(format_args!(
        "note: {path} is read-only, so no change to it can be kept"
    ));
}

/// A closed pipe ends a run quietly, which must not pass for success if changes are lost by it.
fn lost_with_the_pipe(error: Error, path: &Path, is_changed: impl FnOnce() -> bool) -> Error {
    match exit::is_closed_pipe(&error) && is_changed() {
        true => anyhow!(
            "the output was closed before the end, so {} is as it was",
            path.display()
        ),
        false => error,
    }
}

impl FromStr for Location {
    type Err = String;

    fn from_str(argument: &str) -> Result<Self, Self::Err> {
        if argument.contains("://") {
            return Ok(Self::Redis(
                redis::url(argument).map_err(|it| it.to_string())?.into(),
            ));
        }
        let path = Path::new(argument);
        match path.extension().map(|it| it.to_ascii_lowercase()) {
            Some(ending) if ending == "girs" => Ok(Self::Snapshot(path.into())),
            Some(ending) if ending == "redb" => Ok(Self::Disk(path.into())),
            _ => Err("a graph is NAME.girs, NAME.redb or a redis:// URL; `girl import` makes one from other files".into()),
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Snapshot(path) | Self::Disk(path) => path.display().fmt(f),
            Self::Redis(url) => url.fmt(f),
        }
    }
}
