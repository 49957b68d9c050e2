//! The preprocessor's text and its errors. `compiled/` has the tests that run its output.

use girl_build::Options;

/// Expands `body` as that of a function, from line 3 on.
fn expand(body: &str) -> Result<String, girl_build::Error> {
    let source = format!("G EXECUTE g\nfn f() {{\n{body}\n}}\n");
    let rust = Options::new().expand(&source)?;
    assert_eq!(rust.lines().count(), source.lines().count());
    Ok(rust
        .lines()
        .skip(2)
        .take(body.lines().count())
        .collect::<Vec<_>>()
        .join("\n"))
}

#[test]
fn statements_become_rust_notation() {
    for (manual, rust) in [
        ("G a+b.2'x#c", "  ::girl::girl!(g; a+b .2 'x != c;);"),
        ("G a b -\"3\"", "  ::girl::girl!(g; a b -{3_i64};);"),
        ("G a b '/3/\"'\\'", r#"  ::girl::girl!(g; a b "\"'\\";);"#),
        ("G $'(x,y)", "  ::girl::girl!(g; $ ('x, 'y););"),
        (
            "x = try_girl!<a+b.\"i>>1\"=*f(j>2)>;",
            "x = ::girl::try_girl!(g; a+b .{i>>1} = *f(j>2));",
        ),
        (
            "my::girl!<\na+b\n>.is_some()",
            "my::girl!(g; \na+b)\n.is_some()",
        ),
        (
            "Graph::new(); girl!(g; a+b); not_girl!<x>",
            "Graph::new(); girl!(g; a+b); not_girl!<x>",
        ),
    ] {
        assert_eq!(expand(manual).unwrap(), rust);
    }
}

#[test]
fn options() {
    let options = Options::new().comments(true).crate_path("crate::lang");
    let rust = options.expand("G EXECUTE self.g\nG a b '//*/'").unwrap();
    assert_eq!(
        rust.lines().last(),
        Some(r#"  crate::lang::girl!(self.g; a b "*/";); /* G a b '// * /' */"#)
    );
}

#[test]
fn each_mistake_has_its_place_and_its_cause() {
    for (body, message) in [
        ("G a+b.", "3:6: "),
        ("G a b `c-d`", "3:7: `c-d` cannot be a Rust variable"),
        ("G a b \"c)\"", "3:8: expected a Rust expression"),
        ("G EXECUTE", "3:2: expected the graph"),
        ("G a+b/done", "3:7: there is no label `done`"),
        ("G a+b/Vanished", "3:7: there is no label `Vanished`"),
        ("G a b \"\u{feff}1\"", "3:8: expected a Rust expression"),
        ("G 1\nG 1", "4:3: the label `1` is used twice"),
        (
            "G a+b/inner\n{\nG inner:\n}",
            "3:7: the label `inner` is out of reach",
        ),
        (
            "G top:\nlet f = || girl!<a/top>;",
            "4:20: the label `top` is out of reach",
        ),
        ("f(girl!<top: a>);", "3:9: a label can only stand"),
        ("let x = 1\nG top: a", "4:1: a `G` line can only stand"),
        ("G top: a\nlet = 1;", "4:5: this is not Rust"),
        ("G top: a\nf(];", "this is not Rust: a bracket"),
        ("let x = girl!<DEFINE a>;", "3:9: this has no value"),
        ("girl!<a+b;\nlet c = '\"';", "3:6: this `<` is never closed"),
        (
            "girl!<a b c\na b d>;",
            "3:6: expected `>` after one statement",
        ),
        ("let s = \"", "3:9: this string or comment is never closed"),
        (
            "G a+b/on\nlet x = x + 1;\nG on: a b x",
            "4:1: this hides another `x`",
        ),
        (&"(".repeat(10_000), "brackets nest more than 256"),
    ] {
        let error = expand(body).unwrap_err().to_string();
        assert!(error.contains(message), "{body}\n{error}");
    }
    assert!(
        Options::new()
            .expand("G a b c")
            .unwrap_err()
            .to_string()
            .contains("G EXECUTE g")
    );
}

#[test]
fn long_chains_of_rust_do_not_overflow_the_stack() {
    assert!(
        expand(&format!(
            "G top: a+b/top\nlet x = 0{};",
            " + 1".repeat(5000)
        ))
        .is_ok()
    );
}
