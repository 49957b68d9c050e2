//! `girl shell`, fed by a pipe. `.ci/checks/scripts.sh` tries it on a terminal.

use crate::girl;

#[test]
fn shows_each_value_and_flag() {
    let typed = "DEFINE A, L\nA+L\nA L (\"2\",\n\nG '//two')\nA+L.-1\nFOR I = 1 TO 2\nA L I\nNEXT\nA+L:2\nquit\nPRINT 0";
    assert_eq!(
        girl(&["shell"], typed).output(),
        "A  failure\n'//two'  success\n'//two'  success\n\"1\"  success\n"
    );
}

#[test]
fn an_error_keeps_the_graph_and_the_variables() {
    let typed = "DEFINE mother, ada\nada mother $'her\nada+mothre\nada mother)\nPRNT ada\nPRINT her\nDUMP\nada (";
    let ran = girl(&["shell"], typed).fails_with(&[
        "did you mean `mother`?",
        ":4:11",
        "the command `PRINT`?",
        "never closed",
    ]);
    assert_eq!(ran.out, "$3  failure\n$3\nada mother ($3)\n");
}

#[test]
fn help_explains_girl_and_each_command() {
    let help = girl(&["shell"], "help").output();
    assert!(help.contains("X+Y:Z") && help.contains("DUMP"));
    assert_eq!(girl(&["shell"], "HELP goto").output().lines().count(), 1);
}

#[test]
fn a_mistake_in_a_loop_runs_none_of_it() {
    let typed = "FOR I = 1 TO 2\nLET\nPRINT \"inside\"\nNEXT\nDEFINE A\n1: A A (A,\nA)";
    let ran = girl(&["shell"], typed).fails_with(&[":2:4"]);
    assert_eq!(
        (ran.out.as_str(), ran.err.matches("error:").count()),
        ("A  success\n", 1)
    );
}

#[test]
fn the_graph_is_saved_in_spite_of_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let graph = folder.path().join("kept.girs").display().to_string();
    girl(&["shell", "--graph", &graph], "DEFINE A\nA A (A, B)").fails_with(&["`B`"]);
    assert_eq!(
        girl(&["shell", "--graph", &graph], "DUMP").output(),
        "A A (A)\n"
    );
}
