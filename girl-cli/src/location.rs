//! A `--graph` argument: which store it names, and how that is opened, held and kept.
//!
//! The store's type is known only here, so a subcommand hands over its work as a [`Read`] or a [`Change`].

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Result, bail};
use girl_runtime::{Graph, Layout, Memory, SnapshotFile};

use crate::exit;
use crate::script::ScriptStore;

#[derive(Clone)]
pub enum Location {
    /// `NAME.girs`, worked on in memory.
    Snapshot(PathBuf),
}

/// A store that a [`Location`] can name.
pub trait Backing: ScriptStore {
    /// For what only a graph in memory has: a layout and a size.
    fn memory(&mut self) -> Option<&mut Memory>;

    /// What `girl stats` prints: lines of `name: value`.
    fn figures(&self) -> Result<String>;
}

impl Backing for Memory {
    fn memory(&mut self) -> Option<&mut Memory> {
        Some(self)
    }

    fn figures(&self) -> Result<String> {
        let size = self.size().map(|size| format!("\nsize: {size}"));
        Ok(self.stats().to_string() + &size.unwrap_or_default())
    }
}

/// Work that leaves the graph as it is.
pub trait Read {
    fn read<S: Backing>(self, graph: Graph<S>) -> Result<()>;
}

/// Work whose changes are kept if it succeeds. It gives the graph back either way.
pub trait Change {
    fn change<S: Backing>(self, graph: Graph<S>) -> (Graph<S>, Result<()>);
}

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
        let Self::Snapshot(path) = self;
        work.read(Graph::load(path)?)
    }

    /// Opens the graph, or makes it, and keeps other writers out until the work has ended.
    pub fn change(&self, layout: Option<Layout>, work: impl Change) -> Result<()> {
        let Self::Snapshot(path) = self;
        let mut file = SnapshotFile::lock(path)?;
        let memory = file.load(layout)?;
        self.keep(
            file,
            memory.unwrap_or_else(|| Memory::new(layout.unwrap_or_default())),
            work,
        )
    }

    /// As [`change`](Self::change), but the work starts from an empty graph, which then replaces any that was there.
    pub fn replace(&self, work: impl Change) -> Result<()> {
        let Self::Snapshot(path) = self;
        self.keep(SnapshotFile::lock(path)?, Memory::default(), work)
    }

    pub fn exists(&self) -> bool {
        let Self::Snapshot(path) = self;
        path.exists()
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        let (Self::Snapshot(one), Self::Snapshot(other)) = (self, other);
        matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
    }

    fn keep(&self, mut file: SnapshotFile, memory: Memory, work: impl Change) -> Result<()> {
        if !file.is_writable() {
            exit::tell(format_args!(
                "note: {self} is read-only, so no change to it can be kept"
            ));
        }
        match work.change(memory.into()) {
            (graph, Ok(())) => Ok(file.save(graph.store()).map(drop)?),
            // A closed pipe ends a run quietly, which must not pass for success if changes are lost by it.
            (graph, Err(error)) if exit::is_closed_pipe(&error) && !file.holds(graph.store()) => {
                bail!("the output was closed before the end, so {self} is as it was")
            }
            (_, failure) => failure,
        }
    }
}

impl FromStr for Location {
    type Err = &'static str;

    fn from_str(argument: &str) -> Result<Self, Self::Err> {
        let path = Path::new(argument);
        if path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("girs"))
        {
            Ok(Self::Snapshot(path.into()))
        } else {
            Err("a graph's name ends in .girs; `girl import` makes one from other files")
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Snapshot(path) = self;
        path.display().fmt(f)
    }
}
