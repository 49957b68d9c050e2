//! What ports print.

use crate::random;
use crate::workshop::{build, checkout, command, files, port_of, succeed};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Once;
use tempfile::tempdir;

fn plain_programs() -> Vec<PathBuf> {
    files("girl-fortran/tests/fortran", "f")
}

fn build_all() {
    static BUILT: Once = Once::new();
    let decks = [
        plain_programs(),
        files("examples/decks", "for"),
        files("girl-fortran/tests/decks", "for"),
    ];
    BUILT.call_once(|| build("ports", &decks.concat()));
}

fn check(deck: &Path, folder: &Path) {
    build_all();
    let expected = fs::read_to_string(deck.with_extension("out")).unwrap();
    assert_eq!(
        succeed(&mut port_of(deck, folder)),
        expected,
        "{}",
        deck.display()
    );
}

fn example(name: &str) -> PathBuf {
    checkout().join(format!("examples/decks/{name}.for"))
}

fn own_deck(name: &str) -> PathBuf {
    checkout().join(format!("girl-fortran/tests/decks/{name}.for"))
}

fn fault(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(!output.status.success());
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn plain_programs_print_what_is_recorded() {
    for program in plain_programs() {
        check(&program, tempdir().unwrap().path());
    }
}

#[test]
fn the_example_decks_print_what_is_recorded() {
    for name in ["parser", "sparse", "network", "library"] {
        check(&example(name), tempdir().unwrap().path());
    }
}

#[test]
fn the_rules_of_1973_hold() {
    check(&own_deck("rules"), tempdir().unwrap().path());
}

#[test]
fn a_graph_is_saved_expanded_and_read_again() {
    let folder = tempdir().unwrap();
    let folder = folder.path();
    check(&example("parts"), folder);
    fs::rename(folder.join("TAPE17"), folder.join("TAPE99")).unwrap();
    succeed(&mut port_of(&example("expand"), folder));
    check(&example("explode"), folder);

    let mut tape = fs::read(folder.join("TAPE27")).unwrap();
    let middle = tape.len() / 2;
    tape[middle] ^= 1;
    fs::write(folder.join("TAPE27"), tape).unwrap();
    assert!(fault(&mut port_of(&example("explode"), folder)).contains("TAPE27"));
    fs::remove_file(folder.join("TAPE27")).unwrap();
    assert!(fault(&mut port_of(&example("explode"), folder)).contains("unit 27: TAPE27"));
}

#[test]
fn a_fault_stops_the_port_with_its_cause() {
    build_all();
    let causes = [
        "subscript [4] is outside the array",
        "SEQ(11) is outside SEQ",
        "memory full",
        "the source of an insertion must be a node",
        "77 is not a label",
        "READ met the end of the file",
        "declare it REAL",
    ];
    for (number, cause) in (1..).zip(causes) {
        let folder = tempdir().unwrap();
        fs::write(folder.path().join("TAPE1"), format!("{number}\n")).unwrap();
        let message = fault(&mut port_of(&own_deck("faults"), folder.path()));
        assert!(
            message.contains(cause) && message.contains("src/main.rs"),
            "{number}: {message}"
        );
    }
}

fn by_gfortran(program: &Path) -> String {
    let folder = tempdir().unwrap();
    let binary = folder.path().join("program");
    // The second option keeps locals between calls, as the compilers of the period did.
    succeed(
        Command::new("gfortran")
            .args(["-std=legacy", "-fno-automatic", "-w", "-o"])
            .arg(&binary)
            .arg(program),
    );
    succeed(&mut command(&binary, program, folder.path()))
}

#[test]
#[ignore = "needs gfortran"]
fn what_is_recorded_is_what_gfortran_prints() {
    for program in plain_programs() {
        let recorded = fs::read_to_string(program.with_extension("out")).unwrap();
        assert_eq!(by_gfortran(&program), recorded, "{}", program.display());
    }
}

#[test]
#[ignore = "needs gfortran"]
fn random_programs_print_what_gfortran_prints() {
    let folder = tempdir().unwrap();
    let count = std::env::var("GIRL_RANDOM_PROGRAMS").map_or(2, |count| count.parse().unwrap());
    let write = |seed| {
        let path = folder.path().join(format!("random{seed}.f"));
        fs::write(&path, random::program(seed)).unwrap();
        path
    };
    let programs: Vec<_> = (0..count).map(write).collect();
    build("random-ports", &programs);
    for program in &programs {
        let (ours, theirs) = (
            succeed(&mut port_of(program, folder.path())),
            by_gfortran(program),
        );
        for (ours, theirs) in ours.lines().zip(theirs.lines()) {
            assert_eq!(ours, theirs, "{}", program.display());
        }
        assert_eq!(ours.len(), theirs.len());
    }
}
