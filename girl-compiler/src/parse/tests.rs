//! Holds the fast paths, which are the lexer and the templates, to the grammar.

use super::{Templates, Text, extent, lexer, scan};
use crate::diagnostic::Span;
use crate::statement::Statement;
use crate::syntax::Notation;

/// Whole tokens, parts of tokens and characters that start none, with `~` between them.
const PIECES: &str = "a~b2~_~é~名~·~\u{301}~٣~e~E~DEFINE~DEFINE a~DEFINE a, `b c`~break~0~12~2.5~1e3~1e+~1e999~\
    99999999999999999999~+~-~.~.~.-~=~#~:~;~?~$~/~//~/'x~'~,~,~(~)~.(~\"7\"~\" -2.5e3 \"~\"j+1\"~\"\"~\"~`a b`~`~\
    \\`a\\n`~\\`\\q`~\\~'//tea'~'/4/it's'~\\'//a\\tb'~'/~{}~{=}~{~*f(x)~*~%~\t~\n~\u{A0}~\u{B}~\u{1C}";

/// Says whether the lexer read the text, after checking that the grammar reads the same if it did.
fn agrees(source: &str, masked: &str, notation: Notation) -> bool {
    let text = Text {
        source,
        masked,
        offset: source.len() - masked.len(),
        notation,
    };
    let Some(lexed) = lexer::tokens(text) else {
        return false;
    };
    assert_eq!(Ok(lexed), text.tokens_by_grammar(), "{masked:?}");
    true
}

fn agrees_when_masked(source: &str, start: usize) -> bool {
    scan::masked(source, Span::new(start, source.len()))
        .is_ok_and(|masked| agrees(source, &masked, Notation::Manual))
}

#[test]
fn random_statements_get_the_tokens_of_the_grammar() {
    let pieces: Vec<&str> = PIECES.split('~').collect();
    let mut random = fastrand::Rng::with_seed(1973);
    let mut read = 0;
    for _ in 0..30_000 {
        let mut source = String::from("\n");
        for _ in 0..random.usize(..10) {
            source += pieces[random.usize(..pieces.len())];
            source += &" "[random.usize(..2)..];
        }
        let unclosed = source.matches('(').count();
        source += &")".repeat(unclosed.saturating_sub(source.matches(')').count()));
        read += usize::from(agrees_when_masked(&source, 1));
        read += usize::from(agrees(&source, &source[1..], Notation::Rust));
    }
    assert!(read > 15_000, "the lexer read only {read}");
}

#[test]
fn the_usual_statements_are_not_left_to_the_grammar() {
    for statement in [
        "DEFINE a, `b c`, thé",
        r#"a b (c, "1", "-2.5", '//tea', \'//a\n', ;1;3 d, .-1 e)"#,
        r#"10 a+b.-=2'x/done//'y 20"#,
        "a+b.(1, -2(+c, .3), /1)=x?",
    ] {
        assert!(agrees_when_masked(statement, 0), "{statement}");
    }
}

#[test]
fn any_depth_of_parentheses_agrees_or_is_left_to_the_grammar() {
    let read = (0..100).filter(|&depth| {
        let (opening, closing) = ("+b.(1".repeat(depth), ", -2)".repeat(depth));
        agrees_when_masked(&format!("a{opening}{closing}, -2"), 0)
    });
    assert_eq!(read.count(), 64);
}

/// Says whether the templates gave the statement, after checking that reading it in full gives the same if they did.
fn is_given(templates: &mut Templates, source: &str, start: usize) -> bool {
    let line = Span::new(start, source.len());
    let Some(given) = templates.statement(source, line) else {
        return false;
    };
    assert_eq!(extent(source, start).span, line, "{source:?}");
    let read = Statement::manual(source, line);
    assert_eq!(Ok(&*given), read.as_ref(), "{source:?}");
    true
}

#[test]
fn a_template_gives_what_reading_in_full_gives() {
    // In a form, `N` stands for a name, `I` for a number, `L` for a label and `O` for any operand.
    let forms = "DEFINE N~DEFINE N, N,~DEFINE N N~N+N/L N N N~N+N/'N L N N~N N O~N N (O, O)~N+N.I'N~N+N.O=O~N+N/L'N//'N L~N+N/'N L/L~N N -O~N N ;I;I O~\
        N N .-I O~N+N:O?+N~N+N=-I~O'N~L: N+N~I N-N~N N :O/L O~N+N.(I, -.I)~N N (O,\nG O)~";
    let names = "a~b2~é~`a b`~`(`~`'`~\\`a\\n`~\\`\\q`~DEFINE~`DEFINE`~break";
    let numbers = "0~1~12~2.5~1e3~99999999999999999999";
    let literals = "\"7\"~\" -8 \"~\"2.5\"~\"1e999\"~\"j+1\"~\"\"~'//tea'~'//'~'//\"('~'/4/it's'~'/2/abc'~'/3/abc'~\
        \\'//a\\tb'~\\'//\\q'~$~*f(x)";
    let mut random = fastrand::Rng::with_seed(1973);
    let mut pick = |choices: &[&'static str]| {
        let choices = choices[random.usize(..choices.len())];
        let choices: Vec<_> = choices.split('~').collect();
        choices[random.usize(..choices.len())]
    };
    let (mut templates, mut given) = (Templates::default(), 0);
    for _ in 0..20_000 {
        let mut source = String::from(pick(&["~\n~REM\n"]));
        let start = source.len();
        for character in pick(&[forms]).chars() {
            match character {
                'N' if !source.ends_with("DEFI") => source += pick(&[names, "a~b~c"]),
                'I' if !source.ends_with("DEF") => source += pick(&[numbers]),
                'L' => source += pick(&[names, numbers]),
                'O' => source += pick(&[names, numbers, literals, literals]),
                ' ' => source += pick(&[" ~ ~ ~  ~\t~", " ", " "]),
                _ => source.push(character),
            }
        }
        source += pick(&["", "", "", " ", PIECES]);
        given += usize::from(is_given(&mut templates, &source, start));
    }
    assert!(given > 4000, "the templates gave only {given}");
}

#[test]
fn templates_go_on_when_there_are_more_shapes_than_they_keep() {
    let mut templates = Templates::default();
    for shape in (0..3000).chain(0..10) {
        let sink = |bit| if shape >> bit & 1 == 1 { "c" } else { "\"1\"" };
        let sinks: Vec<_> = (0..12).map(sink).collect();
        let statement = format!("a b ({})", sinks.join(", "));
        assert!(is_given(&mut templates, &statement, 0));
    }
}
