//! `NAME.girs`: a snapshot, worked on in memory.

use std::path::Path;

use anyhow::{Result, anyhow};
use girl_runtime::{Layout, Memory, SnapshotFile};

use super::{Backing, Change, Unsaved, lost_with_the_pipe, note_read_only};

impl Backing for Memory {
    fn memory(&mut self) -> Option<&mut Memory> {
        Some(self)
    }

    fn figures(&self, nodes: usize) -> Result<String> {
        let size = self.size().map(|size| format!("\nsize: {size}"));
        let mut stats = self.stats();
        stats.nodes = nodes;
        Ok(stats.to_string() + &size.unwrap_or_default())
    }
}

pub fn change(path: &Path, layout: Option<Layout>, work: impl Change) -> Result<()> {
    let mut file = SnapshotFile::lock(path)?;
    let memory = file.load(layout)?;
    keep(
        path,
        file,
        memory.unwrap_or_else(|| Memory::new(layout.unwrap_or_default())),
        work,
    )
}

pub fn replace(path: &Path, work: impl Change) -> Result<()> {
    keep(path, SnapshotFile::lock(path)?, Memory::default(), work)
}

fn keep(path: &Path, mut file: SnapshotFile, memory: Memory, work: impl Change) -> Result<()> {
    if !file.is_writable() {
        note_read_only(path);
    }
    match work.change(memory.into()) {
        (mut graph, Ok(())) => file.save(graph.store()).map(drop).map_err(|cause| {
            anyhow!(Unsaved {
                path: path.to_owned(),
                memory: Some(std::mem::take(graph.store_mut())),
                cause: cause.into(),
            })
        }),
        (graph, Err(error)) => Err(lost_with_the_pipe(error, path, || {
            !file.holds(graph.store())
        })),
    }
}
