//! Input that is huge, deep, unbalanced or garbled gets an answer, on a small stack.

use girl_compiler::diagnostic::{Result, Span};
use girl_compiler::parse::{MAX_NESTING, extent};
use girl_compiler::rust::{self, MAX_DEPTH, MAX_STEPS, OnFault};
use girl_compiler::statement::{Body, Statement};

fn manual(source: &str) -> Result<Statement> {
    Statement::manual(source, Span::new(0, source.len()))
}

fn expanded(body: &str) -> String {
    rust::expand(format!("g; {body}").parse().unwrap(), OnFault::Panic, None).to_string()
}

fn nested(opening: &str, depth: usize, core: &str) -> String {
    format!("a{}{core}{}", opening.repeat(depth), ")".repeat(depth))
}

#[test]
fn nesting_is_accepted_up_to_the_limit_and_refused_past_it() {
    for opening in ["+b(", "+b.(1"] {
        assert!(manual(&nested(opening, MAX_NESTING, "+c")).is_ok());
        assert!(!expanded(&nested(opening, MAX_NESTING, "+c")).contains("compile_error"));
        assert!(
            manual(&nested(opening, 100_000, "+c"))
                .unwrap_err()
                .message
                .contains("128 deep")
        );
        assert!(expanded(&nested(opening, MAX_NESTING + 1, "+c")).contains("128 deep"));
    }
}

/// A parser that backtracked would take 2^128 steps on these.
#[test]
fn an_error_deep_inside_parentheses_does_not_backtrack() {
    assert!(
        manual(&format!("a{}", "+b.(1".repeat(MAX_NESTING)))
            .unwrap_err()
            .message
            .contains("never closed")
    );
    for garbage in ["%", "/", "*", "'", "DEFINE"] {
        assert!(manual(&nested("+b.(1", MAX_NESTING, garbage)).is_err());
    }
}

#[test]
fn a_very_long_chain_is_walked_and_dropped_without_recursion() {
    let Body::Steps(steps) = manual(&format!("a{}", "+b".repeat(30_000))).unwrap().body else {
        panic!("no steps")
    };
    assert_eq!(steps.steps.len(), 60_001);
}

#[test]
fn a_macro_refuses_what_would_overflow_rustc() {
    assert!(expanded(&format!("a{};", "+b".repeat(MAX_STEPS))).contains("operands and operations"));
    assert!(expanded(&format!("a{};", "+b".repeat(25_001))).contains("50000 tokens"));
    assert!(expanded(&format!("a{};", "+b?".repeat(MAX_DEPTH + 1))).contains("of `?`"));
    let fan: String = (0..=MAX_DEPTH)
        .map(|label| format!("a+b /{label};"))
        .collect();
    let labels: String = (0..=MAX_DEPTH)
        .map(|label| format!("{label}: a+b;"))
        .collect();
    assert!(expanded(&format!("{fan}{labels}")).contains("transfers overlap"));
}

#[test]
fn garbled_statements_get_an_error_inside_their_text() {
    let words = "a b V 1 2.5 + - . : ; ' = # != ? / // ( ) , $ * *f() \"j\" '//é' '/2/ ` {} {j} {j;} DEFINE break \n é";
    let (words, mut random) = (
        words.split(' ').collect::<Vec<_>>(),
        fastrand::Rng::with_seed(1973),
    );
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..10_000 {
        let words = (0..random.usize(1..8)).flat_map(|_| {
            [
                words[random.usize(..words.len())],
                &" "[random.usize(..2)..],
            ]
        });
        let source: String = ["a "].into_iter().chain(words).collect();
        match Statement::manual(&source, extent(&source, 0).span) {
            Ok(_) => accepted += 1,
            Err(error) => refused += usize::from(error.with_line(&source).contains('^')),
        }
        if source.parse::<proc_macro2::TokenStream>().is_ok() {
            assert!(!expanded(&source).is_empty(), "{source}");
        }
    }
    assert!(
        accepted > 100 && accepted + refused == 10_000,
        "{accepted} accepted, {refused} refused"
    );
}

#[test]
fn half_typed_code_keeps_its_names_for_the_editor() {
    let stub = expanded("DEFINE known; known+lin 'target .; {items.} known");
    assert_eq!(stub.matches("compile_error").count(), 1);
    for kept in ["let mut known", "& lin", "target =", "items ."] {
        assert!(stub.contains(kept), "`{kept}` is not in {stub}");
    }
}

#[test]
fn a_statement_is_one_call_for_each_operation_and_names_no_crate() {
    let code = expanded("a+b.2 c d;");
    let calls = |method: &str| code.matches(&format!(". {method} (")).count();
    assert_eq!(
        [calls("item"), calls("append"), calls("retrieve")],
        [1, 1, 0],
        "{code}"
    );
    assert!(!code.contains("::"), "{code}");
}
