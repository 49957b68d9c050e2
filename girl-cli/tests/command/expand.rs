//! `girl expand`

use crate::girl;

const SOURCE: &str = "\
fn main() {
    let mut g = girl::Graph::new();
G   EXECUTE g
G   DEFINE a, b
G   a b (a,
G        '//x')
    let Some(x) = girl!<a+b.2> else { return };
}
";

#[test]
fn prints_what_the_build_script_makes() {
    let options = girl_build::Options::new().comments(true);
    assert_eq!(
        girl(&["expand", "-", "--comments"], SOURCE).output(),
        options.expand(SOURCE).unwrap()
    );
}

#[test]
fn calls_leaves_no_macro() {
    let rust = girl(&["expand", "-", "--calls"], SOURCE).output();
    assert!(
        !rust.contains("girl!") && rust.contains(".append(") && rust.contains(".item("),
        "{rust}"
    );
    syn::parse_file(&rust).unwrap();
}

#[test]
fn calls_fails_where_the_macro_would() {
    let source = "fn f(g: &mut Graph) {\n    girl! { g; a b; }\n}\n";
    girl(&["expand", "-", "--calls"], source).fails_with(&["line 2: expected a sink"]);
}

#[test]
fn print_lists_the_source_apart_from_the_rust() {
    let ran = girl(&["expand", "-", "--print"], SOURCE);
    assert!(ran.err.contains("     4  G   DEFINE a, b\n"));
    assert_eq!(
        ran.out,
        girl(&["expand", "-"], SOURCE.replace('\n', "\r\n")).output()
    );
}
