//! Builds many ports as the binaries of one Cargo project, in which a warning is an error.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The files of a folder of the checkout that end in `extension`, by name.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(checkout().join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut paths: Vec<_> = entries
        .filter(|path| path.extension().is_some_and(|it| it == extension))
        .collect();
    paths.sort();
    assert!(!paths.is_empty(), "{folder} has no .{extension} file");
    paths
}

fn binary_name(deck: &Path) -> String {
    format!("ported-{}", deck.file_stem().unwrap().to_str().unwrap())
}

/// The workspace's own target folder, so that what it has built is not built again.
fn target() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}

pub fn build(project: &str, decks: &[PathBuf]) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(project);
    let _ = fs::remove_dir_all(&folder);
    let (root, runtime) = (checkout(), checkout().join("girl-fortran-rt"));
    let mut manifest = format!(
        "[package]\nname = {project:?}\nedition = '2024'\n[workspace]\n[lints.rust]\nwarnings = 'deny'\n\
         [dependencies]\ngirl-lang.path = {root:?}\n\
         fortran = {{ package = 'girl-fortran-rt', path = {runtime:?}, features = ['graph'] }}\n\
         [profile.dev]\ndebug = 'line-tables-only'\n\
         [profile.dev.package.{project}]\noverflow-checks = false\nincremental = false\ndebug = false\n"
    );
    for deck in decks {
        let name = binary_name(deck);
        let port = girl_fortran::port(&name, &fs::read(deck).unwrap());
        let port = port.unwrap_or_else(|refusal| panic!("{}: {refusal}", deck.display()));
        port.write(&folder.join(&name), Some(root)).unwrap();
        manifest += &format!("[[bin]]\nname = '{name}'\npath = '{name}/src/main.rs'\n");
    }
    fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    succeed(
        cargo
            .current_dir(folder)
            .args(["build", "--offline", "--target-dir"])
            .arg(target()),
    );
}

/// What a command prints, which must succeed.
pub fn succeed(command: &mut Command) -> String {
    let Output {
        status,
        stdout,
        stderr,
    } = command.output().unwrap();
    assert!(
        status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&stderr)
    );
    String::from_utf8(stdout).unwrap()
}

/// A program that runs in `folder`, and reads the `.in` file beside its deck.
pub fn command(program: &Path, deck: &Path, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command
        .current_dir(folder)
        .stdin(fs::File::open(deck.with_extension("in")).map_or(Stdio::null(), Stdio::from));
    command
}

pub fn port_of(deck: &Path, folder: &Path) -> Command {
    command(
        &target().join("debug").join(binary_name(deck)),
        deck,
        folder,
    )
}
