//! Cuts a macro's body into statements, and checks their labels.

mod pirl;

use proc_macro2::{TokenStream, TokenTree};

use super::source::{Origin, Report, Source};
use super::{host, respell};
use crate::diagnostic::{Diagnostic, Span};
use crate::labels::Labels;
use crate::lower::lower_strictly;
use crate::parse;
use crate::statement::{self, Body, Statement, span_of};
use crate::syntax::{Label, Notation, Operand, Symbol, Target, Token};

/// The body of one macro call.
pub(super) struct Program {
    /// The macro's own tokens first, then each string in the manual's notation.
    pub sources: Vec<Source>,
    pub items: Vec<Item>,
    pub labels: Labels,
    /// Whether the last statement gives the macro a value.
    pub is_expression: bool,
}

pub(super) struct Item {
    pub source: usize,
    pub span: Span,
    pub content: Content,
}

pub(super) enum Content {
    Girl(Body),
    /// Host statements in braces.
    Host,
    /// A statement with an error.
    Broken(Vec<Token>),
}

/// Says whether the second token starts on a later line than the first ends.
type StartsLine<'a> = &'a dyn Fn(proc_macro2::Span, proc_macro2::Span) -> bool;

struct Reader<'a> {
    program: Program,
    /// Only a strict body has this, since only there do lines matter.
    strict: Option<StartsLine<'a>>,
    errors: Vec<Report>,
}

impl Program {
    /// Reads every statement that it can, and gives an error for each of the others.
    pub fn read(
        statements: TokenStream,
        is_strict: bool,
        starts_line: StartsLine<'_>,
    ) -> (Self, Vec<Report>) {
        let last = statements.clone().into_iter().last();
        let is_expression =
            !matches!(&last, Some(TokenTree::Punct(punct)) if punct.as_char() == ';');
        let (source, tokens) = respell::parse(statements);
        let program = Self {
            sources: vec![source],
            items: Vec::new(),
            labels: Labels::default(),
            is_expression,
        };
        let mut reader = Reader {
            program,
            strict: is_strict.then_some(starts_line),
            errors: Vec::new(),
        };
        match tokens {
            Ok(tokens) => reader.rust_notation(&tokens),
            Err(error) => reader.fail(0, &error),
        }
        if reader.errors.is_empty() {
            reader.check_transfers();
        }
        (reader.program, reader.errors)
    }
}

impl Reader<'_> {
    fn fail(&mut self, source: usize, error: &Diagnostic) {
        self.errors.push(self.program.sources[source].report(error));
    }

    fn add_labels(&mut self, source: usize, labels: &[(Label, Span)]) {
        for (label, span) in labels {
            if let Err(error) = self
                .program
                .labels
                .define(label, *span, self.program.items.len())
            {
                self.fail(source, &error);
            }
        }
    }

    fn add(&mut self, source: usize, span: Span, content: Content) {
        if !matches!(content, Content::Girl(Body::Empty)) {
            self.program.items.push(Item {
                source,
                span,
                content,
            });
        }
    }

    fn rust_notation(&mut self, mut tokens: &[Token]) {
        let mut ends_in_label = false;
        while !tokens.is_empty() {
            let (labels, rest) = statement::labels(tokens, Notation::Rust);
            self.add_labels(0, &labels);
            ends_in_label = rest.is_empty();
            let taken = match rest {
                [] => 0,
                [
                    Token {
                        symbol: Symbol::Operand(Operand::Text(text)),
                        span,
                    },
                    after @ ..,
                ] if after
                    .first()
                    .is_none_or(|next| next.symbol == Symbol::Semicolon) =>
                {
                    ends_in_label = self.manual_notation(text, *span);
                    1
                }
                [first, ..] if self.starts_with_host_statements(rest) => {
                    self.add(0, first.span, Content::Host);
                    1
                }
                _ => self.statement(rest),
            };
            tokens = &rest[taken..];
            if tokens
                .first()
                .is_some_and(|next| next.symbol == Symbol::Semicolon)
            {
                tokens = &tokens[1..];
            }
        }
        let gives_value = |item: &Item| {
            matches!(
                item.content,
                Content::Girl(Body::Steps(_)) | Content::Broken(_)
            )
        };
        self.program.is_expression &=
            !ends_in_label && self.program.items.last().is_some_and(gives_value);
    }

    /// A block where a statement starts is host statements, unless it only reads a place, or it has a value and the
    /// tokens after it need it as their first operand.
    fn starts_with_host_statements(&self, tokens: &[Token]) -> bool {
        let block = self.program.sources[0].trees(tokens[0].span).next();
        let (Symbol::Block, Some(TokenTree::Group(block))) = (&tokens[0].symbol, block) else {
            return false;
        };
        let (labels, after) = statement::labels(&tokens[1..], Notation::Rust);
        let operand_follows = matches!(
            after.first().map(|next| &next.symbol),
            Some(Symbol::Operand(_) | Symbol::Block)
        );
        let has_keyword = |tokens| {
            let read = statement::body(tokens, Notation::Rust).ok();
            read.map(|(body, _)| body.has_contextual_keyword())
        };
        let stands_alone = || match has_keyword(after) {
            // In `{f()} USE x;` the word is a link, because that makes a statement too.
            Some(true) => has_keyword(tokens) != Some(false),
            Some(false) => true,
            None => (!labels.is_empty() || operand_follows) && has_keyword(tokens).is_none(),
        };
        host::is_statements(block) || (!host::is_place(block) && stands_alone())
    }

    /// Reads one statement, and says how many tokens it took.
    fn statement(&mut self, tokens: &[Token]) -> usize {
        let (content, length) = match statement::body(tokens, Notation::Rust) {
            Ok((body, length)) => (self.in_mode(0, &tokens[..length], body), length),
            Err(error) => {
                self.fail(0, &error);
                let length = end_of_broken(tokens, error.span);
                (Content::Broken(tokens[..length].to_vec()), length)
            }
        };
        self.add(0, span_of(&tokens[..length]), content);
        length
    }

    /// What the statement that is all of `tokens` does in this body's mode, given what it does in the plain one.
    fn in_mode(&mut self, source: usize, tokens: &[Token], body: Body) -> Content {
        let (Some(starts_line), Body::Steps(plain)) = (self.strict, &body) else {
            return Content::Girl(body);
        };
        let text = &self.program.sources[source];
        let strict = match text.origin {
            Origin::Tokens(_) => lower_strictly(tokens, Notation::Rust, plain, &|last, next| {
                let last = text.trees(last).next_back();
                last.is_some_and(|last| starts_line(last.span(), text.span(next)))
            }),
            // There the end of a line ends a whole statement.
            Origin::Literal(_) => lower_strictly(tokens, Notation::Manual, plain, &|_, _| false),
        };
        Content::Girl(strict.map(Body::Steps).unwrap_or_else(|error| {
            self.fail(source, &error);
            body
        }))
    }

    /// Reads the statements in a string, and says whether a label stands after the last.
    fn manual_notation(&mut self, text: &str, literal: Span) -> bool {
        let source = self.program.sources.len();
        let origin = Origin::Literal(self.program.sources[0].span(literal));
        self.program.sources.push(Source {
            text: text.to_owned(),
            origin,
        });
        let (mut start, mut ends_in_label) = (0, false);
        while start < text.len() {
            let span = parse::extent(text, start).span;
            start = span.end + 1;
            let read = parse::manual(text, span)
                .and_then(|tokens| Ok((Statement::from_manual_tokens(&tokens)?, tokens)));
            match read {
                Ok((Statement { labels, body, span }, tokens)) => {
                    ends_in_label = body == Body::Empty && (ends_in_label || !labels.is_empty());
                    self.add_labels(source, &labels);
                    let (_, tokens) = statement::labels(&tokens, Notation::Manual);
                    let content = self.in_mode(source, tokens, body);
                    self.add(source, span, content);
                }
                Err(error) => {
                    self.fail(source, &error);
                    self.add(
                        source,
                        span,
                        Content::Broken(parse::manual(text, span).unwrap_or_default()),
                    );
                }
            }
        }
        ends_in_label
    }

    fn check_transfers(&mut self) {
        let Program {
            sources,
            items,
            labels,
            ..
        } = &self.program;
        for item in items {
            let Content::Girl(Body::Steps(steps)) = &item.content else {
                continue;
            };
            for (jump, span) in steps.jumps() {
                if let Target::Label(label) = &jump.target
                    && let Err(error) = labels.resolve(label, span)
                {
                    self.errors.push(sources[item.source].report(&error));
                }
            }
        }
    }
}

/// Where to go on after a statement with an error at `error`: at the next `;` that cannot be part of `;H;N`.
fn end_of_broken(tokens: &[Token], error: Span) -> usize {
    let is_semicolon = |at: usize| {
        tokens
            .get(at)
            .is_some_and(|token| token.symbol == Symbol::Semicolon)
    };
    let mut depth = 0_usize;
    let ends = |&at: &usize| {
        match tokens[at].symbol {
            Symbol::Open => depth += 1,
            Symbol::Close => depth = depth.saturating_sub(1),
            _ => {}
        }
        let in_block = is_semicolon(at + 2) || (at >= 2 && is_semicolon(at - 2));
        depth == 0 && is_semicolon(at) && tokens[at].span.start >= error.start && !in_block
    };
    (0..tokens.len()).find(ends).unwrap_or(tokens.len())
}
