//! A build script's side: finding the sources, writing the outputs, and talking to Cargo.

use std::path::{Component, Path, PathBuf};
use std::{env, fs, io};

use walkdir::{DirEntry, WalkDir};

use crate::scan::Use;
use crate::{Options, listing};

pub(crate) fn preprocess(options: &Options, root: &Path) {
    let out_dir = env::var_os("OUT_DIR")
        .expect("`preprocess` is for build.rs; elsewhere use `Options::expand`");
    println!("cargo::rerun-if-changed={}", root.display());
    let mut build = Build {
        options,
        out_dir: out_dir.into(),
        written: Vec::new(),
        errors: Vec::new(),
    };
    build.all(root);
    for line in build.errors.iter().flat_map(|error| error.lines()) {
        println!("cargo::error={line}");
    }
}

struct Build<'a> {
    options: &'a Options,
    out_dir: PathBuf,
    written: Vec<PathBuf>,
    errors: Vec<String>,
}

impl Build<'_> {
    fn all(&mut self, root: &Path) {
        let entries = WalkDir::new(root)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter();
        for entry in entries.filter_entry(|entry| entry.depth() == 0 || !is_not_source(entry)) {
            match entry {
                Ok(entry) if entry.file_type().is_file() && is_grs(entry.path()) => {
                    if let Err(error) = self.one(entry.path()) {
                        self.errors
                            .push(format!("{}: {error}", entry.path().display()));
                    }
                }
                Err(error) if error.path().is_none_or(|path| path == root || is_grs(path)) => {
                    self.errors.push(error.to_string());
                }
                _ => {}
            }
        }
        if self.errors.is_empty() && self.written.is_empty() {
            self.errors
                .push(format!("{}: there is no .grs file here", root.display()));
        } else if let Err(error) = self.remove_stale(root) {
            self.errors
                .push(format!("{}: {error}", self.out_dir.display()));
        }
    }

    fn one(&mut self, path: &Path) -> io::Result<()> {
        let source = girl_text::read(path)?;
        let output = self.mirrored(path);
        if self.options.print {
            let listed = output.with_extension("lst");
            println!(
                "cargo::warning={} is listed in {}",
                path.display(),
                listed.display()
            );
            self.write(listed, &listing(&source))?;
        }
        match self.options.expand_for(&source, Use::Included) {
            Ok(rust) => self.write(output.with_extension("rs"), &rust)?,
            Err(error) => self.errors.extend(
                error
                    .messages
                    .iter()
                    .map(|it| format!("{}:{it}", path.display())),
            ),
        }
        Ok(())
    }

    /// The place under `OUT_DIR` that `path` has in the package. No `..` leads out of `OUT_DIR`.
    fn mirrored(&self, path: &Path) -> PathBuf {
        let in_package =
            env::var_os("CARGO_MANIFEST_DIR").and_then(|package| path.strip_prefix(package).ok());
        let parts = in_package.unwrap_or(path).components();
        self.out_dir.join(
            parts
                .filter(|part| matches!(part, Component::Normal(_)))
                .collect::<PathBuf>(),
        )
    }

    fn write(&mut self, path: PathBuf, text: &str) -> io::Result<()> {
        if !fs::read(&path).is_ok_and(|old| old == text.as_bytes()) {
            fs::create_dir_all(path.parent().unwrap_or(&self.out_dir))?;
            fs::write(&path, text)?;
        }
        self.written.push(path);
        Ok(())
    }

    /// Cargo keeps `OUT_DIR`, so the output of a source that was deleted or renamed would go on being included.
    fn remove_stale(&self, root: &Path) -> io::Result<()> {
        let folder = self.mirrored(root);
        if !folder.is_dir() {
            return Ok(());
        }
        let record = folder.join(".girl-outputs");
        let in_folder = self
            .written
            .iter()
            .filter_map(|path| path.strip_prefix(&folder).ok()?.to_str());
        let now: Vec<&str> = in_folder.collect();
        for stale in fs::read_to_string(&record)
            .unwrap_or_default()
            .lines()
            .filter(|old| !now.contains(old))
        {
            fs::remove_file(folder.join(stale)).or_else(|error| match error.kind() {
                io::ErrorKind::NotFound => Ok(()),
                _ => Err(error),
            })?;
        }
        fs::write(record, now.join("\n"))
    }
}

fn is_grs(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("grs"))
        && !is_hidden(path)
}

fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

/// What editors and Cargo leave among the sources.
fn is_not_source(entry: &DirEntry) -> bool {
    is_hidden(entry.path()) || entry.path().join("CACHEDIR.TAG").exists()
}
