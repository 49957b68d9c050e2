//! A fault stops the statement, names its place, and changes nothing.

use std::panic;

use girl::{ErrorKind, Graph, StoreError, Value, girl, try_girl};

use super::list;

/// The fault's message, once it is sure that `x y` is still `1`.
fn fault(statement: impl FnOnce(&mut Graph, Value, Value) -> girl::Result<()>) -> String {
    let mut g = Graph::new();
    girl! { g; DEFINE x, y; x y ;5;2 1; }
    let error = statement(&mut g, x, y).unwrap_err();
    assert_eq!((list(&g, x, y).as_str(), g.len()), ("1", 1));
    error.kind().to_string()
}

macro_rules! assert_fault {
    (|$x:ident, $y:ident| $({ $($statement:tt)* } => $words:literal;)*) => {$(
        let message = fault(|g, $x, $y| {
            try_girl! { g; $($statement)*; }
            Ok(())
        });
        assert!(message.contains($words), "{}: {message}", stringify!($($statement)*));
    )*};
}

#[test]
fn each_fault_says_what_it_is() {
    #[allow(non_snake_case)]
    let (word, Vlabel) = ("word", 7);
    assert_fault! { |x, y|
        { x+y y x } => "source of an insertion";
        { word y :x x } => "source of an insertion";
        { x word y } => "link of an insertion";
        { x y -{f64::NAN} } => "NaN";
        { x+y = {f32::NAN} } => "NaN";
        { x y {u64::MAX} } => "does not fit";
        { x+y.{1.0} } => "must be integers";
        { x+y-.x } => "must be integers";
        { x y ;word;1 2 } => "must be integers";
        { x y ;0;1 2 } => "at least 1";
        { x y ;9;0 2 } => "at least 1";
        { x y ;7;1 2 } => "overlaps block ;5;2";
        { x y -;9;1 "eleven long" } => "11 characters";
        { 1: x+y / /Vlabel } => "holds 7";
    }
}

#[test]
fn an_error_has_the_statement_and_the_offending_token() {
    fn fill(g: &mut Graph) -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
        try_girl! { g;
            DEFINE x, y;
            x y (1, 2,
                 "third");
        }
        Ok(())
    }
    let mut g = Graph::new();
    g.set_size(Some(2)).unwrap();
    let error = fill(&mut g).unwrap_err().downcast::<girl::Error>().unwrap();
    let (line, column) = (line!() - 7, 18);
    assert!(matches!(
        error.kind(),
        ErrorKind::Store(StoreError::MemoryFull { size: 2, .. })
    ));
    let expected = format!(
        "{}:{line}:{column}: in `x y (1, 2, \"third\")`: memory full: it has room for 2 triples",
        file!()
    );
    assert_eq!((error.to_string(), g.len()), (expected, 2));
}

#[test]
fn girl_panics_with_the_statement() {
    let payload = panic::catch_unwind(|| {
        let mut g = Graph::new();
        girl! { g; DEFINE x; x x 1; x+x.1 'x x x; }
    });
    let message = *payload.unwrap_err().downcast::<String>().unwrap();
    assert_eq!(
        message,
        "GIRL fault in `x+x.1 'x x x`: the source of an insertion must be a node"
    );
}

#[test]
fn a_body_that_only_reads_interns_nothing() {
    let mut g = Graph::new();
    girl! { g; DEFINE x, y; x y "held"; }
    let (g, word) = (&g, String::from("new"));
    assert_eq!(
        [
            girl!(g; x+y = word),
            girl!(g; x+y:"new"),
            girl!(g; x+y.:word),
            girl!(g; word+y)
        ],
        [None; 4]
    );
    assert!(girl!(g; word = "new").is_some());
    let name = || -> girl::Result<Value> {
        let named;
        try_girl! { g; word 'named; }
        Ok(named)
    };
    assert!(matches!(
        name().unwrap_err().kind(),
        ErrorKind::TextNotStored
    ));
    assert_eq!(g.stats().texts, 1);
}
