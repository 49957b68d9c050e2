//! The GIRL source preprocessor. A `.grs` file is Rust in which a line with `G` in column 1, or `girl!<...>`, holds
//! a statement in the 1973 manual's notation, and transfers reach their labels across Rust statements.
//!
//! In `build.rs`:
//!
//! ```no_run
//! girl_build::preprocess("src");
//! ```
//!
//! Then, to use `src/tour.grs`:
//!
//! ```text
//! include!(concat!(env!("OUT_DIR"), "/src/tour.rs"));
//! ```
//!
//! Each line of the output is the line of the same number in the source:
//!
//! ```
//! let source = "G EXECUTE g\nfn marry(g: &mut Graph, a: Value, wife: Value, b: Value) {\nG a wife b\n}";
//! let rust = girl_build::Options::new().expand(source)?;
//! assert_eq!(rust.lines().nth(2), Some("  ::girl::girl!(g; a wife b;);"));
//! # Ok::<(), girl_build::Error>(())
//! ```

mod card;
mod cargo;
mod edits;
mod emit;
mod error;
mod hoist;
mod lex;
mod link;
mod outline;
mod scan;

use std::path::Path;
use std::thread;

pub use error::Error;

/// syn recurses as deep as the Rust nests, and once for each operand of a chain. Only the pages in use take memory.
const STACK_BYTES: usize = 256 << 20;

/// For `build.rs`: turns a `.grs` file, or each one under a folder, into Rust. See [`Options::preprocess`].
pub fn preprocess(path: impl AsRef<Path>) {
    Options::new().preprocess(path);
}

/// How to preprocess.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Options {
    comments: bool,
    print: bool,
    crate_path: String,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// No comments, no listing, and the library at `::girl`.
    pub fn new() -> Self {
        Self {
            comments: false,
            print: false,
            crate_path: "::girl".to_owned(),
        }
    }

    /// The manual's COMMENTS: keeps each GIRL statement as a comment beside its Rust.
    pub fn comments(self, comments: bool) -> Self {
        Self { comments, ..self }
    }

    /// The manual's PRINT: [`preprocess`](Self::preprocess) writes a [`listing`] beside each output, as `NAME.lst`.
    pub fn print(self, print: bool) -> Self {
        Self { print, ..self }
    }

    /// Where the `girl` library is, for a crate that renames the dependency or gets it through a re-export.
    pub fn crate_path(self, path: impl Into<String>) -> Self {
        Self {
            crate_path: path.into(),
            ..self
        }
    }

    /// For `build.rs`: turns a `.grs` file, or each one under a folder, into Rust for `include!`.
    /// `src/a/b.grs` becomes `$OUT_DIR/src/a/b.rs`.
    ///
    /// Cargo is told to run the build script again when anything at `path` changes. Errors go to Cargo too,
    /// which shows them and fails the build.
    ///
    /// # Panics
    /// Outside a build script, where `OUT_DIR` is not set.
    pub fn preprocess(&self, path: impl AsRef<Path>) {
        cargo::preprocess(self, path.as_ref());
    }

    /// The Rust for the text of one `.grs` file.
    ///
    /// # Errors
    /// What is wrong with its GIRL statements and their labels. The Rust around them is for rustc to check.
    pub fn expand(&self, source: &str) -> Result<String, Error> {
        self.expand_for(source, scan::Use::Alone)
    }

    fn expand_for(&self, source: &str, used: scan::Use) -> Result<String, Error> {
        let expand = || {
            let scanned = scan::scan(source, used)?;
            let linked = link::link(&scanned)?;
            emit::rust(source, &scanned.cards, linked, self)
        };
        with_deep_stack(expand).map_err(|diagnostics| Error::new(source, diagnostics))
    }
}

/// Runs `work`, which parses Rust, on a stack that is deep enough for that.
#[doc(hidden)]
pub fn with_deep_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| {
        match thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, &work)
        {
            Ok(thread) => thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(_) => work(),
        }
    })
}

/// `source` with its line numbers, as the manual's PRINT option lists a program.
pub fn listing(source: &str) -> String {
    let numbered = source
        .lines()
        .zip(1..)
        .map(|(line, number)| format!("{number:6}  {line}"));
    numbered
        .map(|line| line.trim_end().to_owned() + "\n")
        .collect()
}
