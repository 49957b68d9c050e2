//! What the compiler refuses, and where it points.

use girl_compiler::diagnostic::{Diagnostic, Span};
use girl_compiler::pattern::{self, Query};
use girl_compiler::pirl;

fn of_pattern(text: &str) -> Option<Diagnostic> {
    Query::manual(text, Span::new(0, text.len())).err()
}

fn of_pirl(text: &str) -> Option<Diagnostic> {
    pirl::manual(text, Span::new(0, text.len()), None).err()
}

#[track_caller]
fn check(read: fn(&str) -> Option<Diagnostic>, cases: &[(&str, &str, &str)]) {
    for (text, place, message) in cases {
        let error = read(text).unwrap_or_else(|| panic!("no error in {text}"));
        assert_eq!(
            (&text[error.span.range()], error.message.as_str()),
            (*place, *message),
            "{text}"
        );
    }
}

#[test]
fn patterns() {
    check(
        of_pattern,
        &[
            ("?x # a", "?x", "nothing binds `?x`"),
            ("?x = a", "?x", "nothing binds `?x`"),
            ("?x r a, ?x < ?y", "?y", "nothing binds `?y`"),
            ("?x r a, NOT (?x r ?y)", "?y", "nothing binds `?y`"),
            ("NOT (DENIED ?y r a)", "?y", "nothing binds `?y`"),
            (
                "(?x r a OR ?y r a)",
                "?x",
                "`?x` is not bound on every side of its OR",
            ),
            (
                "(?_h r a OR NOT (?_h r ?_h))",
                "?_h",
                "`?_h` is not bound on every side of its OR",
            ),
            (
                "(?x r a, ?y > 1 OR ?x r b), (?y r a, ?x > 1 OR ?y r b)",
                "?y",
                "nothing binds `?y`",
            ),
            (
                "?x r a, ?x # (a | b)",
                "(a | b)",
                "a test compares variables and values",
            ),
            ("a IN (a | b)", "a", "expected a variable before `IN`"),
            ("?x r", "r", "expected a value or a variable after this"),
            ("?x r a ?more", "?more", "expected the end or `,`"),
            ("?x r a b", "b", "expected the end or `,`"),
            ("?x r [a b c", "c", "expected `]` after this"),
            ("?x r a OR ?x r b", "OR", "expected the end or `,`"),
            ("?x r a //S /F", "/F", "nothing follows a success transfer"),
            ("", "", "expected a triple, such as `?x link ?y`"),
        ],
    );
    assert_eq!(
        pattern::fact("a r ?x", Span::new(0, 6))
            .unwrap_err()
            .message,
        "expected one value"
    );
}

#[test]
fn pirl_statements() {
    check(
        of_pirl,
        &[
            ("EXIST X <A+R>", "X", "nothing binds `X`"),
            ("EXIST X NOT <X+R>", "X", "nothing binds `X`"),
            ("EXIST X, X <X+R>", "X", "`X` is free already"),
            ("EXIST X <X-R>", "-", "this cannot be matched"),
            ("EXIST X <X+R, [A R B]>", "B", "a form only reads"),
            (
                "EXIST X <A+R=<X>>",
                "X",
                "`X` has no value until the search finds one",
            ),
            (
                "EXIST X <X+R> AND NOT <X+S'N>",
                "'N",
                "nothing can be named under NOT, OR or an inner ALL",
            ),
            (
                "EXIST X <X+R> AND EXIST 2 Y <X+R=Y>",
                "2",
                "only a statement's first EXIST has a count",
            ),
            ("EXIST X <X+R> -> A'X", "X", "`X` is a free identifier"),
            (
                "EXIST X <X+R> //S -> X-R",
                "S",
                "only a failure transfer stands before `->`",
            ),
            (
                "EXIST X <X+R> /F -> X-R /S",
                "S",
                "the statement has a failure transfer already",
            ),
            ("A R", "R", "expected a sink after this"),
            (
                "A R -3",
                "3",
                "this may be a negative number, or a replacement",
            ),
            ("A+", "+", "expected a value after this"),
            ("A(+R, +S)+T", "+", "a path ends at its `)`"),
            ("L:D'N", "L", "this reads as a label"),
            (
                "<A, B",
                "B",
                "expected `,`, a value, `>` or an operation after this",
            ),
        ],
    );
}

#[test]
fn depth_and_size_have_limits_that_are_reached_safely() {
    let nested = |open: &str, inside: &str, close: &str, depth| {
        open.repeat(depth) + inside + &close.repeat(depth)
    };
    for (read, open, inside, close) in [
        (of_pattern as fn(&str) -> _, "NOT (", "a r b", ")"),
        (of_pattern, "(a r b OR ", "a r b", ")"),
        (of_pirl, "<", "A", ">"),
        (of_pirl, "[A+", "A", "]"),
        (of_pirl, "NOT ", "<A+R>", ""),
    ] {
        assert_eq!(read(&nested(open, inside, close, 127)), None);
        assert!(
            read(&nested(open, inside, close, 10_000))
                .unwrap()
                .message
                .contains("more than 128 deep")
        );
        assert!(read(&nested(open, "", "", 127)).is_some());
    }
    assert_eq!(
        of_pattern(&(nested("[", "a", " r b]", 128) + " r ?x")),
        None
    );
    assert!(
        of_pattern(&vec!["?x r ?y"; 1025].join(", "))
            .unwrap()
            .message
            .contains("more than 1024")
    );
}
