//! The Cargo project that holds a port.

use crate::remark::Remark;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

pub(crate) const DATA_FILE: &str = "data.txt";

/// A deck in Rust.
#[derive(Clone, Debug)]
pub struct Port {
    pub(crate) package: String,
    pub(crate) source: String,
    pub(crate) data: String,
    pub(crate) listing: String,
    pub(crate) is_library: bool,
    pub(crate) uses_graph: bool,
    pub(crate) notes: Vec<Remark>,
}

/// A name that Cargo accepts, made from the deck's file name.
pub(crate) fn package_name(deck: &str) -> String {
    const TAKEN: &str = "build deps examples incremental test std core alloc fortran girl girl-lang self crate super";
    let stem = Path::new(deck)
        .file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase();
    let words: Vec<_> = stem
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|it| !it.is_empty())
        .collect();
    match words.join("-") {
        name if name.is_empty() => "deck".into(),
        name if name.starts_with(|c: char| c.is_ascii_digit())
            || TAKEN.split(' ').any(|it| it == name) =>
        {
            format!("deck-{name}")
        }
        name => name,
    }
}

fn toml_string(text: &str) -> String {
    let escape = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        c if c.is_control() => format!("\\u{:04X}", u32::from(c)),
        c => c.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn rustfmt(source: &str) -> Option<String> {
    let mut command = Command::new("rustfmt");
    command
        .args(["--edition", "2024"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null());
    let mut child = command.spawn().ok()?;
    let sent = child.stdin.take()?.write_all(source.as_bytes());
    let output = child.wait_with_output().ok()?;
    String::from_utf8(output.stdout)
        .ok()
        .filter(|it| sent.is_ok() && output.status.success() && !it.is_empty())
}

impl Port {
    /// The Rust source, indented but not yet through rustfmt.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// What the deck's owner should know: cards that were skipped, text that was cut.
    pub fn notes(&self) -> &[Remark] {
        &self.notes
    }

    fn manifest(&self, checkout: Option<&Path>) -> io::Result<String> {
        let origin = |folder: &str| match checkout {
            None => Ok(format!("version = \"{}\"", env!("CARGO_PKG_VERSION"))),
            Some(checkout) => match checkout.join(folder).to_str() {
                Some(path) => Ok(format!(
                    "path = {}",
                    toml_string(path.trim_end_matches('/'))
                )),
                None => Err(io::Error::other(
                    "Cargo needs the path of the checkout to be UTF-8",
                )),
            },
        };
        let mut dependencies = format!(
            "fortran = {{ package = \"girl-fortran-rt\", {}",
            origin("girl-fortran-rt")?
        );
        dependencies += &match self.uses_graph {
            true => format!(
                ", features = [\"graph\"] }}\ngirl-lang = {{ {} }}",
                origin("")?
            ),
            false => " }".into(),
        };
        Ok(format!(
            "[package]\nname = \"{}\"\nversion = \"0.1.0\"\nedition = \"2024\"\n\n\
             [dependencies]\n{dependencies}\n\n\
             [profile.dev]\n\
             # FORTRAN's integers wrap round, and old random number generators count on it.\n\
             overflow-checks = false\n\
             # Without this, a loop over an array is slower by far than it was in FORTRAN.\n\
             opt-level = 2\n\n\
             [profile.dev.package.\"*\"]\nopt-level = 0\n\n[workspace]\n",
            self.package
        ))
    }

    /// Writes the Cargo project into `folder`, through rustfmt if that is installed.
    ///
    /// With `checkout`, the project uses the GIRL crates in that folder instead of the published ones.
    ///
    /// # Errors
    ///
    /// If `checkout` is not a checkout of GIRL, if `folder` already has other text in one of the
    /// project's files, or if a file cannot be written.
    pub fn write(&self, folder: &Path, checkout: Option<&Path>) -> io::Result<()> {
        let at = |path: &Path, error: io::Error| {
            io::Error::new(error.kind(), format!("{}: {error}", path.display()))
        };
        let checkout = checkout
            .map(|path| path.canonicalize().map_err(|error| at(path, error)))
            .transpose()?;
        if let Some(path) = checkout
            .as_ref()
            .filter(|it| !it.join("girl-fortran-rt/Cargo.toml").is_file())
        {
            return Err(at(path, io::Error::other("this is not a checkout of GIRL")));
        }
        let source = rustfmt(&self.source).unwrap_or_else(|| self.source.clone());
        let mut files = vec![
            (
                folder.join("Cargo.toml"),
                self.manifest(checkout.as_deref())?,
            ),
            (
                folder
                    .join("src")
                    .join(if self.is_library { "lib.rs" } else { "main.rs" }),
                source,
            ),
        ];
        for (name, text) in [(DATA_FILE, &self.data), ("listing.txt", &self.listing)] {
            files.extend((!text.is_empty()).then(|| (folder.join(name), text.clone())));
        }
        for (path, text) in &files {
            if std::fs::read(path).is_ok_and(|old| old != text.as_bytes()) {
                let message =
                    "it exists and differs from the port; remove it, or choose another folder";
                return Err(at(
                    path,
                    io::Error::new(io::ErrorKind::AlreadyExists, message),
                ));
            }
        }
        std::fs::create_dir_all(folder.join("src")).map_err(|error| at(folder, error))?;
        files.iter().try_for_each(|(path, text)| {
            std::fs::write(path, text).map_err(|error| at(path, error))
        })
    }
}
