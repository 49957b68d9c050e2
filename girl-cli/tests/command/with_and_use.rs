//! `WITH` and `USE` in scripts, in `.grs` files and in decks.

use crate::girl;

const ROUTES: &str = r#"DEFINE a, r, b, km, line, WITH
a r b WITH km "3"
a r b WITH line "4"
a r b WITH km
a r (b, "7" WITH (line '//red', km "-2.5"),
     WITH WITH WITH WITH)
"#;

const DUMPED: &str = r#"a r (b WITH km "3", b WITH line "4", b, b, "7" WITH (km "-2.5", line '//red'), WITH WITH WITH WITH)
b WITH (km)
"#;

#[test]
fn dump_shows_attributes_as_statements_write_them() {
    assert_eq!(
        girl(&["run", "-"], format!("{ROUTES}DUMP")).output(),
        DUMPED
    );
    let again = format!("DEFINE a, r, b, km, line, WITH\n{DUMPED}DUMP");
    assert_eq!(girl(&["run", "-"], again).output(), DUMPED);
}

#[test]
fn lines_of_one_shape_differ_by_the_word_with() {
    let script = "DEFINE a, b\na b a WITH a b\na b a a a b";
    girl(&["run", "-"], script).fails_with(&[":3:", "expected a sink"]);
    let script = "DEFINE a, b\na b a WITH a b\na b a `WITH` a b";
    girl(&["run", "-"], script).fails_with(&[":3:", "expected a sink"]);
}

#[test]
fn use_binds_a_node_and_makes_none() {
    let script = "DEFINE a\nLET a = 1\nUSE a\nPRINT a\nUSE a, bob";
    let ran = girl(&["run", "-"], script).fails_with(&[":5:8", "no node called `bob`"]);
    assert_eq!(ran.out, "a\n");
}

#[test]
fn a_grs_file_has_attributes_use_and_strict() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.grs");
    let source = "G EXECUTE TRY strict g\nfn f() {\nG x+y/end\nG USE a, r\nG end: a r a WITH (r \"-1\")\nP a r a\n}\n";
    std::fs::write(&path, source).unwrap();
    let rust = girl(&["expand", path.to_str().unwrap()], "").output();
    for part in [
        "try_girl!(strict g; USE a, r;)",
        "try_pirl!(g; a r a;)",
        "a r a WITH (r {-1_i64});",
        "let (mut a, mut r);",
    ] {
        assert!(rust.contains(part), "no {part:?} in:\n{rust}");
    }
}

#[test]
fn a_deck_is_told_that_it_has_neither() {
    let folder = tempfile::tempdir().unwrap();
    let (deck, port) = (folder.path().join("a.deck"), folder.path().join("port"));
    let cards = "G     DEFINE A,B\nG     EXECUTE\nG     A B A WITH B A\nG     USE A\n      END\n";
    std::fs::write(&deck, cards).unwrap();
    girl(
        &[
            "port",
            deck.to_str().unwrap(),
            "--out",
            port.to_str().unwrap(),
        ],
        "",
    )
    .fails_with(&["a deck's edges have no attributes", "a deck has no `USE`"]);
}
