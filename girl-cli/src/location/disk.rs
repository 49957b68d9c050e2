//! `NAME.redb`: a graph on disk, where a run is one transaction.

use std::fs;
use std::path::Path;

use anyhow::{Result, bail};
use girl_runtime::{Disk, Graph, Store};

use super::{Backing, Change, Unsaved, lost_with_the_pipe, note_read_only};

impl Backing for Disk {
    fn figures(&self, nodes: usize) -> Result<String> {
        let (triples, bytes) = (self.triple_count()?, self.path().metadata()?.len());
        Ok(format!(
            "store: disk\ntriples: {triples}\nnodes: {nodes}\nbytes: {bytes}"
        ))
    }
}

fn is_read_only(path: &Path) -> bool {
    let is_marked = |it: fs::Metadata| it.permissions().readonly();
    path.is_file()
        && (path.metadata().is_ok_and(is_marked)
            || fs::File::options().write(true).open(path).is_err())
}

pub fn change(path: &Path, work: impl Change) -> Result<()> {
    let was_there = path.exists();
    let graph = if is_read_only(path) {
        note_read_only(path);
        Graph::open_read_only(path)?
    } else {
        Graph::open(path)?
    };
    // Another process may have made and filled it since the look above.
    let is_new = !was_there && graph.store().node_count()? == 0;
    let (mut graph, outcome) = work.change(graph);
    let outcome = keep(path, &mut graph, outcome);
    if outcome.is_err() && is_new {
        // While it is still held, so that no other writer is at work on it.
        let _ = fs::remove_file(path);
    }
    outcome
}

pub fn replace(path: &Path, work: impl Change) -> Result<()> {
    if is_read_only(path) {
        bail!("cannot write {}: it is read-only", path.display());
    }
    let (mut graph, outcome) = work.change(Disk::replacing(path)?.into());
    keep(path, &mut graph, outcome)
}

/// Commits if the work went well.
fn keep(path: &Path, graph: &mut Graph<Disk>, outcome: Result<()>) -> Result<()> {
    let is_changed = graph.store().is_changed();
    outcome.map_err(|error| lost_with_the_pipe(error, path, || is_changed))?;
    match graph.commit() {
        Err(cause) if is_changed => bail!(Unsaved {
            path: path.to_owned(),
            memory: None,
            cause: cause.into(),
        }),
        committed => Ok(committed?),
    }
}
