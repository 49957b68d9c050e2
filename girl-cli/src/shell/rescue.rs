//! Keeps a session's work somewhere else when its graph's file could not be written.

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::exit;
use crate::location::Unsaved;

/// Writes the whole graph if it is in memory and fits somewhere, or else the `typed` lines, and says where.
pub fn rescue(unsaved: &Unsaved, typed: &str) {
    let (original, graph) = (&unsaved.path, unsaved.path.display());
    if let Some(memory) = &unsaved.memory
        && let Some(copy) = write_somewhere(original, "girs", &memory.to_snapshot())
    {
        let copy = copy.display();
        exit::tell(format_args!(
            "note: the graph as you left it is in {copy}; \
             `girl convert --graph {copy} --to {graph} --force` puts it in place"
        ));
    } else if let Some(copy) = write_somewhere(original, "txt", typed.as_bytes()) {
        let copy = copy.display();
        exit::tell(format_args!(
            "note: what you typed is in {copy}; `girl shell --graph {graph} < {copy}` does it again"
        ));
    } else {
        exit::tell(format_args!(
            "note: no file could be written, so here is what you typed:\n{typed}"
        ));
    }
}

/// Tries the graph's own folder, the home folder and the folder for temporary files, which may be on different disks.
fn write_somewhere(original: &Path, ending: &str, content: &[u8]) -> Option<PathBuf> {
    let stem = original.file_stem()?.to_string_lossy();
    let own = original.parent().map(Path::to_owned);
    let folders = [own, env::home_dir(), Some(env::temp_dir())];
    folders.into_iter().flatten().find_map(|folder| {
        let paths = (1..).map(|nth| folder.join(format!("{stem}.unsaved-{nth}.{ending}")));
        let mut tries = paths.map(|path| write_new(&path, content).map(|()| path));
        let is_taken = |error: &io::Error| error.kind() == ErrorKind::AlreadyExists;
        (tries.find(|tried| !tried.as_ref().is_err_and(is_taken)))?.ok()
    })
}

fn write_new(path: &Path, content: &[u8]) -> io::Result<()> {
    let mut options = fs::File::options();
    // The graph may be private, and the folder may not be.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.write(true).create_new(true).open(path)?;
    let written = file.write_all(content).and_then(|()| file.sync_all());
    written.inspect_err(|_| drop(fs::remove_file(path)))
}
