//! A graph in memory, to and from a file.

use std::path::Path;

use crate::{Error, ErrorKind, FileError, Graph, Layout, Memory, Result};

impl Graph {
    /// Saves the nodes, names, lists, SEQ blocks, layout and size, by custom in `NAME.girs`.
    ///
    /// The file is replaced in one step and synced: whatever happens, it holds the old graph or the new one.
    /// To keep other writers out from a load until its save, use a [`SnapshotFile`](crate::SnapshotFile).
    ///
    /// ```no_run
    /// # use girl_runtime::Graph;
    /// let mut graph = Graph::new();
    /// let (tea, grams) = (graph.define("tea")?, graph.define("grams")?);
    /// graph.append(tea, grams, 3)?;
    /// graph.save("pantry.girs")?;
    /// assert_eq!(Graph::load("pantry.girs")?.first(tea, grams), Some(3.into()));
    /// # Ok::<(), girl_runtime::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`ErrorKind::File`] if the file cannot be written, or another writer has it.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        Ok(self.store.save(path)?)
    }

    /// Loads a saved graph, in the layout that it had. Nodes keep their numbers; texts get new values.
    ///
    /// # Errors
    /// [`ErrorKind::File`] if the file cannot be read, is no saved graph, or is cut, damaged or of a newer version.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Ok(Memory::load(path)?.into())
    }

    /// As [`load`](Self::load), into `layout`.
    pub fn load_as(path: impl AsRef<Path>, layout: Layout) -> Result<Self> {
        Ok(Memory::load_as(path, layout)?.into())
    }
}

impl From<FileError> for Error {
    fn from(error: FileError) -> Self {
        ErrorKind::File(error).into()
    }
}
