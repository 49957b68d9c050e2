//! Input past the limits of `docs/limits.md`.

use crate::{Ran, girl};

const LENGTH: usize = 256 << 10;

fn run(script: String) -> Ran {
    girl(&["run", "-"], format!("DEFINE a\n{script}\n"))
}

#[test]
fn a_statement_of_any_kind_is_refused_past_its_length() {
    let long =
        |start: &str, part: &str| format!("{start}{}a", part.repeat(LENGTH.div_ceil(part.len())));
    let line = format!("a{},\n", " ".repeat(10_000));
    for statement in [
        long("a", "+a"),
        long("a a (", &line),
        long("a a \"", "1+") + "\"",
        long("PRINT ", "1+"),
        long("CREATE ", "x ) "),
        long("MATCH ", &line),
        long("PIRL <", &line),
    ] {
        let ran = run(statement).fails_with(&["longer than 256 KiB", "<stdin>:2:"]);
        assert!(ran.err.len() < 5000);
    }
}

#[test]
fn texts_and_backquoted_names_may_be_longer() {
    let long = "x".repeat(LENGTH + 1);
    let script = format!("DEFINE `{long}`\na a '//{long}''T\nPRINT LEN(T)");
    assert_eq!(run(script).output(), format!("{}\n", long.len()));
}

#[test]
fn an_error_far_along_a_line_has_its_column() {
    run(format!("PRINT \"{}\" )", "é".repeat(10_000))).fails_with(&["<stdin>:2:10010"]);
}

#[test]
fn a_text_cannot_double_for_ever() {
    run("LET S = \"x\"\n1 LET S = S + S\nGOTO 1".into()).fails_with(&["at most 64 MiB", ":3:"]);
}

#[test]
fn a_line_of_an_outline_is_refused_past_its_length() {
    let folder = tempfile::tempdir().unwrap();
    let graph = folder.path().join("graph.girs");
    let arguments = [
        "import",
        "-",
        "--format",
        "outline",
        "--graph",
        graph.to_str().unwrap(),
    ];
    girl(&arguments, format!("a\n{}b", "b ".repeat(1 << 19)))
        .fails_with(&["2: the line is longer than 1 MiB"]);
}

/// To read the statement again after each line would take very long.
#[test]
fn the_shell_refuses_a_statement_that_never_ends() {
    for (start, line) in [
        ("a a (a", "REM (text)\n"),
        ("MATCH a a a,", "a a (a | a),\n"),
    ] {
        let line = format!("{line:>200}");
        let input = format!(
            "DEFINE a\n{start}\n{}",
            line.repeat(LENGTH / line.len() + 2)
        );
        girl(&["shell"], input).fails_with(&["longer than 256 KiB"]);
    }
}
