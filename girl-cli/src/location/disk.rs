//! `NAME.redb`: a graph on disk, where a run is one transaction.

use std::fs;
use std::path::Path;

use anyhow::Result;
use girl_runtime::{Disk, Graph, Store};

use super::{Backing, Change, lost_with_the_pipe, note_read_only};

impl Backing for Disk {
    fn figures(&self) -> Result<String> {
        let (triples, nodes, bytes) = (
            self.triple_count()?,
            self.node_count()?,
            self.path().metadata()?.len(),
        );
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

pub fn change(path: &Path, from_empty: bool, work: impl Change) -> Result<()> {
    let was_there = path.exists();
    let mut graph = if is_read_only(path) {
        note_read_only(path);
        Graph::open_read_only(path)?
    } else {
        Graph::open(path)?
    };
    // Another process may have made and filled it since the look above.
    let is_new = !was_there && graph.store().node_count()? == 0;
    if from_empty && !is_new {
        graph.store_mut().erase()?;
    }
    let (mut graph, outcome) = work.change(graph);
    let outcome = match outcome {
        Ok(()) => graph.commit().map_err(Into::into),
        Err(error) => Err(lost_with_the_pipe(error, path, || {
            graph.store().is_changed()
        })),
    };
    if outcome.is_err() && is_new {
        // While it is still held, so that no other writer is at work on it.
        let _ = fs::remove_file(path);
    }
    outcome
}
