//! Cuts the body of `pirl!` into statements.

use proc_macro2::{TokenStream, TokenTree};

use super::{Content, Program, Reader};
use crate::diagnostic::Span;
use crate::parse::tree::{self, Text};
use crate::rust::source::{Origin, Report, Source};
use crate::rust::{host, respell};
use crate::statement::{self, Body, span_of};
use crate::syntax::{Notation, Operand, Symbol, Token};
use crate::{labels::Labels, pirl};

impl Program {
    /// As [`read`](Self::read), for PIRL.
    pub fn read_pirl(statements: TokenStream) -> (Self, Vec<Report>) {
        let (source, masked) = respell::spell(statements);
        let written = source.text.clone();
        let program = Self {
            sources: vec![source],
            items: Vec::new(),
            labels: Labels::default(),
            is_expression: false,
        };
        let mut reader = Reader {
            program,
            strict: None,
            errors: Vec::new(),
        };
        let read = masked.and_then(|masked| {
            let text = Text {
                source: &written,
                masked: &masked,
                offset: 0,
                notation: Notation::Rust,
            };
            for tokens in text
                .tokens()?
                .split(|token| token.symbol == Symbol::Semicolon)
            {
                reader.program.is_expression = reader.pirl_in_rust_notation(text, tokens);
            }
            Ok(())
        });
        match read {
            Err(error) => reader.fail(0, &error),
            Ok(()) if reader.errors.is_empty() => reader.check_transfers(),
            Ok(()) => {}
        }
        (reader.program, reader.errors)
    }
}

/// Each of these says whether what it read last has a value.
impl Reader<'_> {
    fn pirl_in_rust_notation(&mut self, text: Text<'_>, mut tokens: &[Token]) -> bool {
        loop {
            let (labels, rest) = statement::labels(tokens, Notation::Rust);
            let first = rest
                .first()
                .and_then(|first| self.program.sources[0].trees(first.span).next());
            match (rest, first) {
                (
                    [
                        Token {
                            symbol: Symbol::Block,
                            span,
                        },
                        after @ ..,
                    ],
                    Some(TokenTree::Group(block)),
                ) if host::is_statements(block) => {
                    self.add_labels(0, &labels);
                    self.add(0, *span, Content::Host);
                    tokens = after;
                }
                (
                    [
                        Token {
                            symbol: Symbol::Operand(Operand::Text(lines)),
                            span,
                        },
                    ],
                    _,
                ) => {
                    self.add_labels(0, &labels);
                    return self.pirl_in_manual_notation(lines, *span);
                }
                _ => return self.pirl(0, text, tokens),
            }
        }
    }

    fn pirl_in_manual_notation(&mut self, lines: &str, literal: Span) -> bool {
        let (source, origin) = (
            self.program.sources.len(),
            Origin::Literal(self.program.sources[0].span(literal)),
        );
        self.program.sources.push(Source {
            text: lines.to_owned(),
            origin,
        });
        let (mut start, mut has_value) = (0, false);
        while !lines.get(start..).unwrap_or_default().trim().is_empty() {
            let span = pirl::extent(lines, start, None).span;
            start = span.end + 1;
            let read = tree::mask(lines, span, None).and_then(|masked| {
                let text = Text::manual(lines, &masked, span);
                Ok(self.pirl(source, text, &text.tokens()?))
            });
            has_value = read.unwrap_or_else(|error| {
                self.fail(source, &error);
                true
            });
        }
        has_value
    }

    fn pirl(&mut self, source: usize, text: Text<'_>, tokens: &[Token]) -> bool {
        match pirl::read(text, tokens) {
            Ok(statement) => {
                let has_value = matches!(statement.body, Body::Steps(_));
                self.add_labels(source, &statement.labels);
                self.add(source, statement.span, Content::Girl(statement.body));
                has_value
            }
            Err(error) => {
                self.fail(source, &error);
                self.add(source, span_of(tokens), Content::Broken(tokens.to_vec()));
                true
            }
        }
    }
}
