//! Respells Rust tokens as text that the one grammar reads, keeping the way back to each token.

use proc_macro2::{Delimiter, Group, Literal, Spacing, TokenStream, TokenTree};
use syn::Lit;

use super::host;
use super::source::{Origin, Source};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::parse::tree::Text;
use crate::parse::{self, MAX_NESTING};
use crate::syntax::{Notation, Token};

/// The most in one statement. It is far above what the other limits allow, and spares the work of finding that out.
const MAX_TOKENS: usize = 50_000;

/// The statements as a source, and its tokens.
pub(super) fn parse(statements: TokenStream) -> (Source, Result<Vec<Token>>) {
    let (source, masked) = spell(statements);
    let tokens = masked.and_then(|masked| {
        Text {
            source: &source.text,
            masked: &masked,
            offset: 0,
            notation: Notation::Rust,
        }
        .tokens()
    });
    (source, tokens)
}

/// The statements as a source, and its text with filler inside the strings.
pub(super) fn spell(statements: TokenStream) -> (Source, Result<String>) {
    let mut speller = Speller::default();
    let spelled = speller.stream(statements, 0);
    let source = Source {
        text: speller.text,
        origin: Origin::Tokens(speller.pieces),
    };
    (source, spelled.map(|()| speller.masked))
}

#[derive(Default)]
struct Speller {
    text: String,
    masked: String,
    pieces: Vec<(Span, TokenTree)>,
    /// Whether the tokens so far end in `*` and a path, so that a parenthesis holds arguments.
    in_call: bool,
    /// How many pieces stand before the latest `;`.
    statement_start: usize,
}

impl Speller {
    fn stream(&mut self, stream: TokenStream, depth: usize) -> Result<()> {
        let mut trees = stream.into_iter().map(host::without_wrapping).peekable();
        while let Some(tree) = trees.next() {
            let in_call = std::mem::take(&mut self.in_call);
            if matches!(&tree, TokenTree::Punct(punct) if punct.as_char() == ';') {
                self.statement_start = self.pieces.len();
            } else if self.pieces.len() - self.statement_start > MAX_TOKENS {
                let (first, _) = self.pieces[self.statement_start + 1];
                let message = format!("this statement has more than {MAX_TOKENS} tokens");
                return Err(Diagnostic::new(first, message).help("make several of it"));
            }
            match &tree {
                TokenTree::Ident(ident) => {
                    self.push(ident.to_string().trim_start_matches("r#"), tree.clone());
                    self.in_call = in_call;
                }
                TokenTree::Literal(literal) => self.literal(literal)?,
                TokenTree::Punct(punct) => {
                    let before_equal = matches!(trees.peek(), Some(TokenTree::Punct(next)) if next.as_char() == '=');
                    match punct.as_char() {
                        '!' if before_equal => {
                            self.push("#", tree.clone());
                            trees.next();
                        }
                        '#' => {
                            let error = Diagnostic::new(
                                self.push("#", tree.clone()),
                                "expected an operation",
                            );
                            return Err(error.help(
                                "Rust notation writes not-equal as `!=`, and comments as `// `",
                            ));
                        }
                        ':' if in_call && punct.spacing() == Spacing::Joint => {
                            self.push(":", tree.clone());
                            self.text.pop();
                            self.masked.pop();
                        }
                        other => {
                            self.push(&other.to_string(), tree.clone());
                        }
                    }
                    self.in_call = punct.as_char() == '*' || (in_call && punct.as_char() == ':');
                }
                TokenTree::Group(group) => self.group(group, in_call, depth)?,
            }
        }
        Ok(())
    }

    fn group(&mut self, group: &Group, in_call: bool, depth: usize) -> Result<()> {
        let spelling = match group.delimiter() {
            Delimiter::Parenthesis if !in_call => return self.brackets(['(', ')'], group, depth),
            Delimiter::Parenthesis => "( )",
            Delimiter::Brace => "{}",
            Delimiter::None => "{=}",
            Delimiter::Bracket => return self.brackets(['[', ']'], group, depth),
        };
        self.push(spelling, group.clone().into());
        Ok(())
    }

    fn brackets(&mut self, [open, close]: [char; 2], group: &Group, depth: usize) -> Result<()> {
        // A lone bracket is no Rust token, so a character carries its span. No statement that compiles has one.
        let stand_in = |mark, span| {
            let mut character = Literal::character(mark);
            character.set_span(span);
            TokenTree::from(character)
        };
        let opened = self.push(&open.to_string(), stand_in(open, group.span_open()));
        if depth == MAX_NESTING {
            return Err(parse::too_deep(opened));
        }
        self.stream(group.stream(), depth + 1)?;
        self.push(&close.to_string(), stand_in(close, group.span_close()));
        self.in_call = false;
        Ok(())
    }

    fn literal(&mut self, literal: &Literal) -> Result<()> {
        let tree = TokenTree::from(literal.clone());
        match Lit::new(literal.clone()) {
            Lit::Str(string) => {
                let text = string.value();
                let start = self.masked.len() + "'//".len();
                self.push(&format!("'//{text}'"), tree);
                self.masked
                    .replace_range(start..start + text.len(), &"x".repeat(text.len()));
            }
            Lit::Int(int) if !int.suffix().starts_with('f') => {
                self.push(int.base10_digits(), tree);
            }
            Lit::Int(whole) => {
                self.push(&format!("{}.0", whole.base10_digits()), tree);
            }
            Lit::Float(float) => {
                let digits = float.base10_digits();
                // In PIRL's `.2.-1`, Rust reads `2.` as a float.
                let is_index = self.text.ends_with(". ") || self.text.ends_with(". - ");
                let fraction = if digits.ends_with('.') && !is_index {
                    "0"
                } else if digits.contains(['.', 'e']) {
                    ""
                } else {
                    ".0"
                };
                self.push(&format!("{digits}{fraction}"), tree);
            }
            _ => {
                return Err(
                    Diagnostic::new(self.push("?", tree), "expected a number or a string").help(
                        "a name needs a blank before it, as in `a+b 'x`; a text has double quotes",
                    ),
                );
            }
        }
        Ok(())
    }

    fn push(&mut self, spelling: &str, tree: TokenTree) -> Span {
        let span = Span::new(self.text.len(), self.text.len() + spelling.len());
        for text in [&mut self.text, &mut self.masked] {
            text.push_str(spelling);
            text.push(' ');
        }
        self.pieces.push((span, tree));
        span
    }
}

/// Respelled tokens as GIRL is usually typed.
pub(super) fn readable<'a>(trees: impl Iterator<Item = &'a TokenTree>) -> String {
    let mut text = String::new();
    for tree in trees {
        let word = match tree {
            TokenTree::Punct(punct) => match punct.as_char() {
                '!' => " != ".to_owned(),
                ',' => ", ".to_owned(),
                mark @ ('\'' | '/' | '$' | '*') if !text.ends_with('.') => format!(" {mark}"),
                mark => mark.to_string(),
            },
            TokenTree::Literal(mark) if mark.to_string().starts_with('\'') => mark
                .to_string()
                .replace("'(", " (")
                .replace("'[", " [")
                .replace('\'', ""),
            _ if text.ends_with(|last: char| {
                !last.is_ascii_punctuation() || "_\"})$".contains(last)
            }) =>
            {
                format!(" {tree}")
            }
            _ => tree.to_string(),
        };
        text.push_str(&word);
    }
    text
}
