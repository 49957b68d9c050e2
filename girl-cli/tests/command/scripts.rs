//! The script host, through `girl run`.

use crate::{Ran, girl};

fn run(script: impl AsRef<[u8]>) -> Ran {
    girl(&["run", "-"], script)
}

#[test]
fn expressions() {
    for (expression, shown) in [
        (
            "2 + 3 * 4, (2 + 3) * 4, -2 ^ 2, 2 ** -1, 10 - 2 - 3",
            "14 20 -4 0.5 5",
        ),
        ("6 / 3, 7 / 2, -7 MOD 3, 6.0 / 3, .5E1", "2 3.5 2 2.0 5.0"),
        (
            "-9223372036854775808, 9007199254740993 > 9007199254740992.0",
            "-9223372036854775808 1",
        ),
        (
            "2 = 2.0, 2 = \"2\", \"a\" < \"b\", NOT 1 > 2 AND 0 OR 3 <> 3",
            "1 0 1 0",
        ),
        (
            "\"say \"\"hi\"\", \" + STR(1) + CHR(33), LEN(\"né\")",
            "say \"hi\", 1! 2",
        ),
        (
            "abs(-3), INT(-2.5), SGN(-0.1), SQR(9), NODE(\"a b\") = `a b`",
            "3 -3 -1 3.0 1",
        ),
    ] {
        assert_eq!(
            run(format!("PRINT {expression}")).output().trim_end(),
            shown
        );
    }
}

#[test]
fn loops_nest_fall_and_may_not_run() {
    let script = "FOR I = 5 TO 1 STEP -2\nFOR J = 3 TO I - 1\nIF J = 4 THEN PRINT I, J\nNEXT J\nnext\nPRINT I";
    assert_eq!(run(script).output(), "5 4\n-1\n");
}

#[test]
fn a_command_word_can_be_a_label_or_a_node() {
    let script = "#!/usr/bin/env -S girl run\nDEFINE print, l\nG print l (l,\nG l)\nG print//next\nSTOP\nnext: DUMP";
    assert_eq!(run(script).output(), "print l (l, l)\n");
    run("DEFINE print, l\nprint l l").fails_with(&["put `G` in column 1"]);
    run("IF 1 THEN END\nEND:").fails_with(&["both a command and a label"]);
}

#[test]
fn a_text_keeps_what_looks_like_lines() {
    assert_eq!(
        run("DEFINE A\nA A ('/11/\nG (\nREM \"'')\nA+A'T\nPRINT T").output(),
        "\nG (\nREM \"'\n"
    );
}

#[test]
fn the_whole_file_is_checked_first() {
    let script = "PRINT \"early\"\nA+B.\nGOTO NOWHERE\nLET = 1\nNEXT\nFOR I = 1 TO 2\nA B \"1 +\"\nA B *F(1)\n5\n5";
    let places = [
        ":2:", ":3:6", ":4:5", ":5:1", ":6:5", ":7:9", ":8:6", ":10:1",
    ];
    let ran = run(script).fails_with(&places);
    assert_eq!(
        (ran.out.as_str(), ran.err.matches("error:").count()),
        ("", places.len())
    );
}

#[test]
fn a_fault_names_its_place_and_stops_the_script() {
    for (line, message) in [
        (
            "A A (A, B)",
            "`B` is neither a variable nor a node\n --> <stdin>:3:9",
        ),
        (
            "A A \"1\"'N\nN A A",
            "the source of an insertion must be a node",
        ),
        ("PRINT 1, 1 / 0", "division by zero\n --> <stdin>:3:12"),
        ("PRINT 9223372036854775807 + 1", "does not fit an i64"),
        ("PRINT SQR(-1)", "NaN"),
        ("IF A < 1 THEN STOP", "found A"),
        ("LET SEQ(3) = 1", "SEQ(3)"),
        ("LET V = 7\nGOTO V", "holds 7"),
        ("GOTO 1\nFOR I = 1 TO 2\n1 NEXT", "was not running"),
        ("FOR I = 1 TO 2 STEP 0\nNEXT", "never end"),
    ] {
        let ran = run(format!(
            "DEFINE A\nPRINT \"before\"\n{line}\nPRINT \"after\""
        ))
        .fails_with(&[message]);
        assert_eq!(ran.out, "before\n");
    }
}

#[test]
fn long_lines_run_and_deep_ones_are_refused() {
    assert_eq!(
        run(format!("PRINT 0{}", "+1".repeat(50_000))).output(),
        "50000\n"
    );
    assert_eq!(
        run(format!("{}PRINT 1", "IF 1 THEN ".repeat(20_000))).output(),
        "1\n"
    );
    for opener in ["(", "-", "NOT ", "ABS("] {
        run(format!("PRINT {}1", opener.repeat(50_000))).fails_with(&["nests more than 128"]);
    }
}

#[test]
fn a_script_is_read_as_it_was_saved() {
    let script = "\u{FEFF}DEFINE café\r\ncafé café '//é'\r\nDUMP\r\n";
    let utf_16: Vec<u8> = script.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin_1: Vec<u8> = script.chars().skip(1).map(|c| c as u8).collect();
    for bytes in [script.as_bytes(), &utf_16, &latin_1] {
        assert_eq!(run(bytes).output(), "café café ('//é')\n");
        assert!(
            girl(&["shell"], bytes)
                .output()
                .ends_with("café café ('//é')\n")
        );
    }
}
