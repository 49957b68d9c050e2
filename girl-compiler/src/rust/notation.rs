//! Prints a statement of the manual's notation in Rust notation, so that rustc sees the user's names as tokens.

use proc_macro2::{Delimiter, Group, TokenStream};

use super::host;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::syntax::{Kind, Name, Operand, Symbol, Token, Transfer};

struct Parenthesis {
    /// Whether a `'` waits for a name before it.
    quoted: bool,
    /// Whether its suffixes join those of the parenthesis around it.
    merges: bool,
}

/// The Rust notation of `tokens`, which are those of a checked statement in `source`, without its labels.
/// Each token stays on its line, counted from the first. `target` spells where a transfer goes.
///
/// # Errors
/// A name that cannot be a Rust variable, a host expression that Rust cannot read, or an error of `target`.
pub fn rust_notation(
    source: &str,
    tokens: &[Token],
    target: &mut dyn FnMut(&Transfer) -> Result<String>,
) -> Result<String> {
    let (mut text, mut previous) = (String::new(), None::<&Token>);
    // Rust has no `'` without a name, so that of `'(A, B)` goes to the start of each suffix.
    let (mut quoted, mut open) = (false, Vec::new());
    for token in tokens {
        let piece = match &token.symbol {
            Symbol::Quote => {
                quoted = true;
                continue;
            }
            Symbol::Open => {
                // Without its quote, it would have no prefix: `X('(A, B), C)` is `X('A, 'B, C)`.
                let merges =
                    previous.is_some_and(|it| matches!(it.symbol, Symbol::Open | Symbol::Comma));
                open.push(Parenthesis { quoted, merges });
                if merges {
                    continue;
                }
                "(".to_owned()
            }
            Symbol::Comma => {
                quoted = open.last().is_some_and(|it| it.quoted);
                ",".to_owned()
            }
            Symbol::Close => {
                if open.pop().is_some_and(|it| it.merges) {
                    continue;
                }
                ")".to_owned()
            }
            Symbol::Operand(Operand::Variable(name)) if std::mem::take(&mut quoted) => {
                format!("'{}", variable(name, token.span)?)
            }
            // Rust has no backquotes, and braces keep it from being a keyword as well.
            Symbol::Operand(Operand::Variable(name)) if name == "WITH" && !token.is_word(name) => {
                "{WITH}".to_owned()
            }
            // Alone, a string would be read as statements in the manual's notation.
            Symbol::Operand(Operand::Text(alone)) if tokens.len() == 1 => format!("{{{alone:?}}}"),
            Symbol::Operand(it) => operand(source, it, token.span, previous)?,
            Symbol::BareNumber(it) => operand(source, it, token.span, None)?,
            Symbol::Transfer(transfer) => {
                let names = variables(&transfer.names)?
                    .into_iter()
                    .map(|name| format!("'{name} "));
                let slashes = if transfer.double { "/ /" } else { "/" };
                format!(
                    "{slashes}{}{}",
                    names.collect::<String>(),
                    target(transfer)?
                )
            }
            Symbol::Define(names) => format!("DEFINE {}", variables(names)?.join(", ")),
            Symbol::Stray(of_pirl) => of_pirl.to_string(),
            symbol => mark(symbol).to_owned(),
        };
        if let Some(previous) = previous {
            let lines = source[previous.span.start..token.span.start]
                .matches('\n')
                .count();
            if lines > 0 {
                text += &"\n".repeat(lines);
                text += "        ";
            } else if needs_blank(&previous.symbol, &token.symbol) {
                text.push(' ');
            }
        }
        text += &piece;
        previous = Some(token);
    }
    Ok(text)
}

fn needs_blank(before: &Symbol, after: &Symbol) -> bool {
    use Symbol::{Close, Colon, Comma, FromBottom, Open, Plus, Point, Semicolon};
    let leads = matches!(
        before,
        Open | Plus
            | Symbol::Minus
            | Point
            | FromBottom(_)
            | Symbol::Kind(Kind::Number | Kind::Node)
            | Colon
            | Semicolon
    );
    !leads && !matches!(after, Comma | Close | Plus | Symbol::Stop)
}

fn mark(symbol: &Symbol) -> &'static str {
    match symbol {
        Symbol::Plus | Symbol::FromBottom(false) => "+",
        Symbol::Minus | Symbol::FromBottom(true) => "-",
        Symbol::Point | Symbol::Kind(Kind::Number) => ".",
        Symbol::Equal | Symbol::Kind(Kind::Node) => "=",
        Symbol::Kind(Kind::Text) => "/",
        Symbol::Colon => ":",
        Symbol::Semicolon => ";",
        Symbol::NotEqual => "!=",
        Symbol::Stop => "?",
        _ => unreachable!("a checked statement in the manual's notation has no {symbol:?}"),
    }
}

/// `name` as Rust spells a variable: raw, if it is a keyword.
///
/// # Errors
/// If no variable can have that name.
pub fn variable(name: &str, span: Span) -> Result<String> {
    let identifier = host::identifier(name, proc_macro2::Span::call_site());
    identifier
        .map(|it| it.to_string())
        .ok_or_else(|| host::no_variable(name, span))
}

fn variables(names: &[Name]) -> Result<Vec<String>> {
    names
        .iter()
        .map(|name| variable(&name.text, name.span))
        .collect()
}

fn operand(
    source: &str,
    operand: &Operand,
    span: Span,
    previous: Option<&Token>,
) -> Result<String> {
    let after_minus = previous.is_some_and(|token| token.symbol == Symbol::Minus);
    Ok(match operand {
        Operand::Variable(name) => variable(name, span)?,
        Operand::Int(number) if after_minus || *number < 0 => format!("{{{number}_i64}}"),
        Operand::Float(number) if after_minus || number.is_sign_negative() => {
            format!("{{{number:?}_f64}}")
        }
        Operand::Int(number) => number.to_string(),
        Operand::Float(number) => format!("{number:?}"),
        Operand::Text(text) => format!("{text:?}"),
        Operand::NewNode => "$".to_owned(),
        Operand::Call {
            function,
            arguments,
        } => {
            let function: String = source[function.range()].split_whitespace().collect();
            format!(
                "*{function}({})",
                one_line(source, *arguments, |code| code)?.0
            )
        }
        Operand::Expression(code) => {
            let (code, tokens) = one_line(source, *code, host::giving_assigned)?;
            if previous.is_some() || host::is_place(&Group::new(Delimiter::Brace, tokens)) {
                format!("{{{code}}}")
            } else {
                // Braces at the start could be read as host statements.
                format!("*core::convert::identity({{{code}}})")
            }
        }
    })
}

/// The Rust at `span`, after `change`: as it was typed, if that is the same and has no line end or comment.
fn one_line(
    source: &str,
    span: Span,
    change: fn(TokenStream) -> TokenStream,
) -> Result<(String, TokenStream)> {
    let typed = &source[span.range()];
    let tokens = host::lex(
        &typed.replace("\nG ", "\n").replace("\nP ", "\n"),
        proc_macro2::Span::call_site(),
    )
    .ok_or_else(|| Diagnostic::new(span, "expected a Rust expression"))?;
    let changed = change(tokens.clone());
    let printed = changed.to_string();
    let as_typed = printed == tokens.to_string() && !typed.contains('\n') && !typed.contains("//");
    // What line ends are left stand in strings.
    Ok((
        if as_typed {
            typed.to_owned()
        } else {
            printed.replace('\n', "\\n")
        },
        changed,
    ))
}
