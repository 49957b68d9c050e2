//! What every subcommand shares.

use std::io::Write;

use crate::{command, girl};

#[test]
fn a_wrong_call_gives_2_and_bad_input_gives_1() {
    for arguments in [
        &[][..],
        &["rnu"],
        &["run"],
        &["run", "-", "--layout", "dense"],
    ] {
        let ran = girl(arguments, "");
        assert_eq!((ran.code, ran.out.as_str()), (Some(2), ""), "{arguments:?}");
    }
    girl(&["run", "no-such.girl"], "").fails_with(&["cannot read no-such.girl"]);
}

#[test]
fn every_subcommand_has_examples_and_completes() {
    let (help, completions) = (
        girl(&["--help"], "").output(),
        girl(&["completions", "fish"], "").output(),
    );
    let rows = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.is_empty());
    let names: Vec<&str> = rows
        .filter_map(|row| row.split_whitespace().next())
        .filter(|name| *name != "help")
        .collect();
    assert!(names.contains(&"run"));
    for name in names {
        assert!(
            girl(&[name, "--help"], "").output().contains("Examples:"),
            "{name}"
        );
        assert!(completions.contains(name));
    }
    assert_eq!(
        girl(&["--version"], "").output(),
        concat!("girl ", env!("CARGO_PKG_VERSION"), "\n")
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    for arguments in [&["run", "-"][..], &["shell"]] {
        let mut child = command().args(arguments).spawn().unwrap();
        drop(child.stdout.take());
        child
            .stdin
            .take()
            .unwrap()
            .write_all(b"FOR I = 1 TO 1E18\nPRINT I\nNEXT\n")
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), &output.stderr[..]),
            (Some(0), &b""[..])
        );
    }
}

#[test]
fn check_runs_nothing_and_reads_every_file() {
    assert_eq!(girl(&["check", "-"], "PRINT 1 / 0").output(), "");
    let folder = tempfile::tempdir().unwrap();
    let files = [("one.girl", "GOTO 5"), ("two.grs", "G a b c")].map(|(name, text)| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).display().to_string()
    });
    girl(&["check", &files[0], "none.girl", &files[1]], "").fails_with(&[
        "one.girl:1:6",
        "none.girl",
        "two.grs:1:3",
    ]);
}
