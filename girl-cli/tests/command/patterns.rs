//! `MATCH`, the truth values and `PIRL` in scripts.

use crate::girl;

const GRAPH: &str = "DEFINE a, b, c, r, age, `is-a`\na (r (b, c, b), age \"40\", `is-a` '//some text')\nb age \"12.5\"\n";

#[track_caller]
fn prints(script: &str, expected: &str) {
    for layout in ["packed", "unpacked"] {
        let ran = girl(
            &["run", "-", "--layout", layout],
            format!("{GRAPH}{script}"),
        );
        assert_eq!(ran.output(), expected, "{script}");
    }
}

#[test]
fn match_prints_distinct_sorted_rows() {
    prints("match a ?l ?v", "age 40\nis-a some text\nr b\nr c\n");
    prints(
        "LET N = 20\nMATCH ?x age ?n,\n  ?n > \"N + 1\", ?x `is-a` '//some text'",
        "a 40\n",
    );
    prints("MATCH NOT (?y r ?x), ?x r ?y", "b a\nc a\n");
    prints("MATCH a r b\nMATCH b r ?", "true\nfalse\n");
    prints(
        "MATCH c r ?x /NONE/SOME\nSOME: PRINT 1\nNONE: MATCH ?x r c //END\nPRINT 2\nEND:",
        "a\n",
    );
    prints("PIRL a+r'L\nMATCH (..L) age ?n", "12.5\n");
    prints(
        "EXPLAIN ?x r b",
        "find ?x r b by link and sink: gives ?x, about 1.0 rows\n",
    );
}

#[test]
fn truth_values_replace_each_other() {
    let ask = "MATCH [a r c] age 1\nMATCH DENIED ?t age 1\nMATCH QUESTIONED [?x r ?] age ?\n";
    prints(&format!("DENY [a r c] age 1\n{ask}"), "false\n[a r c]\n");
    prints(
        &format!("DENY [a r c] age 1\nQUESTION [a r c] age 1\n{ask}"),
        "false\na\n",
    );
    prints(
        &format!("DENY a r c\nQUESTION [a r c] age 1\nAFFIRM [a r c] age 1\n{ask}MATCH a r c"),
        "true\ntrue\n",
    );
    prints("AFFIRM a r b\nPIRL a+r", "<b, c>\n");
}

#[test]
fn pirl_prints_what_only_asks_and_stores_none_of_it() {
    let dump = girl(&["run", "-"], format!("{GRAPH}DUMP")).output();
    prints(
        "PIRL a+r\nPIRL <a+r+age>\nPIRL EXIST X <X+age>\nDUMP",
        &format!("<b, c, b>\n<a r b, b age 12.5>\n2\n{dump}"),
    );
    prints(
        "10 PIRL EXIST 1 X <a+r=X> /20 ->\n  a+r-.:X, c r X //10\n20 PIRL c+r'L\nPRINT L\nP: DEFINE P\nP r a\nMATCH ?x r a",
        "<b, b, c>\nP\n",
    );
}

#[test]
fn errors_come_before_anything_runs_and_faults_name_their_place() {
    let fails = |script: &str, parts: &[&str]| {
        girl(&["run", "-"], format!("{GRAPH}PRINT 1\n{script}"))
            .fails_with(parts)
            .out
    };
    assert_eq!(
        fails("MATCH ?x r b, ?y > 1", &["nothing binds `?y`", ":5:15"]),
        ""
    );
    assert_eq!(
        fails("MATCH ?x r b, not (?x r c)", &["keywords are in capitals"]),
        ""
    );
    assert_eq!(fails("PIRL EXIST X <a+r>", &["nothing binds `X`"]), "");
    assert_eq!(
        fails("MATCH ?x r nobody", &["`nobody` is neither", ":5:12"]),
        "1\n"
    );
    assert_eq!(fails("MATCH (..a) r ?x", &["expected a PIRL list"]), "1\n");
    assert_eq!(
        fails("AFFIRM a r [1 r b]", &["must be a node", ":5:12"]),
        "1\n"
    );
}
