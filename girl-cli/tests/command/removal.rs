//! `REMOVE` in scripts and the shell.

use crate::girl;

const GRAPH: &str = "DEFINE a, b, c, r, km\na r (b, c WITH (km b, r \"1\"))\nb r c\n";

#[test]
fn a_node_goes_with_all_that_names_it() {
    let run = |lines| girl(&["run", "-"], format!("{GRAPH}{lines}\nDUMP"));
    assert_eq!(run("REMOVE b").output(), "a r (c WITH r \"1\")\n");
    assert_eq!(run("a+r.2'V\nIF 1 THEN remove V, `a`, a").output(), "");
    assert_eq!(run("REMOVE r\nDEFINE r\nc r c").output(), "c r (c)\n");
    run("REMOVE b\na r b").fails_with(&["`b` is neither a variable nor a node"]);
    run("b'V\nREMOVE b\nREMOVE V").fails_with(&["`V` holds a node that has been removed"]);
}

#[test]
fn a_bad_name_removes_nothing() {
    let lines = "LET N = 1\nREMOVE a, N\nREMOVE a, nobody\nREMOVE a,, b\nMATCH a r ?x\n";
    let ran = girl(&["shell"], format!("{GRAPH}{lines}"));
    let ran = ran.fails_with(&[
        "`N` holds no node",
        "`nobody` is neither",
        "write `REMOVE A, B`",
    ]);
    assert!(ran.out.ends_with("b\nc\n"), "{}", ran.out);
}

#[test]
fn the_word_still_starts_a_girl_statement() {
    let script = "DEFINE REMOVE, a, b\nREMOVE a b\nREMOVE b (a, b)\nREMOVE+a\nREMOVE\nIF 1 THEN REMOVE\nSTOP\nREMOVE: DUMP";
    assert_eq!(
        girl(&["run", "-"], script).output(),
        "REMOVE a (b)\nREMOVE b (a, b)\n"
    );
    assert!(
        girl(&["run", "-"], "HELP remove")
            .output()
            .contains("removes nodes")
    );
}
