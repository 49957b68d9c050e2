//! Whole statements: their labels, and what they do.

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::lower::lower;
use crate::parse;
use crate::steps::Steps;
use crate::syntax::{Label, Name, Notation, Operand, Symbol, Token};

/// A checked statement.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    /// The labels before it.
    pub labels: Vec<(Label, Span)>,
    /// What it does.
    pub body: Body,
    /// Where it is written, without its labels.
    pub span: Span,
}

/// What a statement does.
#[derive(Clone, Debug, PartialEq)]
pub enum Body {
    /// Nothing: a blank line, or labels alone.
    Empty,
    /// `DEFINE`
    Define(Vec<Name>),
    /// `USE`
    Use(Vec<Name>),
    /// Operations on the graph.
    Steps(Steps),
}

impl Body {
    /// The variables that it declares.
    pub fn declared(&self) -> &[Name] {
        match self {
            Self::Define(names) | Self::Use(names) => names,
            Self::Empty | Self::Steps(_) => &[],
        }
    }

    /// Whether it reads `USE` or `WITH` as a keyword.
    pub(crate) fn has_contextual_keyword(&self) -> bool {
        match self {
            Self::Use(_) => true,
            Self::Steps(steps) => steps.first_attributes().is_some(),
            Self::Empty | Self::Define(_) => false,
        }
    }
}

impl Statement {
    /// Parses and checks `source[span]`, which is one statement in the manual's notation.
    /// [`parse::extent`] finds where one ends.
    ///
    /// # Errors
    /// The first thing that is wrong with it. Its transfers' labels are for [`Labels`](crate::labels::Labels) to check.
    pub fn manual(source: &str, span: Span) -> Result<Self> {
        Self::from_manual_tokens(&parse::manual(source, span)?)
    }

    /// As [`manual`](Self::manual), for a host that needs the tokens too.
    ///
    /// # Errors
    /// The first thing that is wrong with the statement.
    pub fn from_manual_tokens(tokens: &[Token]) -> Result<Self> {
        let (labels, rest) = labels(tokens, Notation::Manual);
        let (body, _) = body(rest, Notation::Manual)?;
        Ok(Self {
            labels,
            body,
            span: span_of(rest),
        })
    }
}

pub(crate) fn span_of(tokens: &[Token]) -> Span {
    tokens
        .first()
        .zip(tokens.last())
        .map(|(first, last)| first.span.to(last.span))
        .unwrap_or_default()
}

/// The labels that `tokens` start with, and the tokens after them.
pub fn labels(mut tokens: &[Token], notation: Notation) -> (Vec<(Label, Span)>, &[Token]) {
    let mut labels = Vec::new();
    while let Some((first, rest)) = tokens.split_first() {
        let colon = rest
            .first()
            .is_some_and(|next| next.symbol == Symbol::Colon);
        let label = match &first.symbol {
            Symbol::BareNumber(Operand::Int(number)) if colon || notation == Notation::Manual => {
                Label::Number(*number)
            }
            Symbol::Operand(Operand::Variable(word)) if colon => Label::Word(word.clone()),
            _ => break,
        };
        labels.push((label, first.span));
        tokens = &rest[usize::from(colon)..];
    }
    (labels, tokens)
}

/// The statement that `tokens` start with, and how many of them it takes.
pub(crate) fn body(tokens: &[Token], notation: Notation) -> Result<(Body, usize)> {
    let ends = |token: Option<&Token>| {
        token.is_none_or(|it| notation == Notation::Rust && it.symbol == Symbol::Semicolon)
    };
    let bad_define = |span| {
        Diagnostic::new(
            span,
            "expected names with commas between them after `DEFINE`",
        )
        .help("write `DEFINE A, B`")
    };
    match tokens.first().map(|token| &token.symbol) {
        _ if ends(tokens.first()) => Ok((Body::Empty, 0)),
        Some(Symbol::Define(names)) if ends(tokens.get(1)) => Ok((Body::Define(names.clone()), 1)),
        Some(Symbol::Define(_)) => Err(bad_define(tokens[1].span)),
        _ if tokens[0].is_word("DEFINE") => Err(bad_define(tokens[0].span)),
        _ => match lower(tokens, notation) {
            Ok((steps, length)) => Ok((Body::Steps(steps), length)),
            // `USE` can be a variable, so it is a keyword only in what would be no statement otherwise.
            Err(_) if tokens[0].is_word("USE") => used_names(tokens, ends),
            Err(error) => Err(error),
        },
    }
}

/// Reads `USE a, b`, which may have a last comma as `DEFINE` may.
fn used_names(tokens: &[Token], ends: impl Fn(Option<&Token>) -> bool) -> Result<(Body, usize)> {
    let (mut names, mut at) = (Vec::new(), 1);
    while let Some(Token {
        symbol: Symbol::Operand(Operand::Variable(text)),
        span,
    }) = tokens.get(at)
    {
        names.push(Name {
            text: text.clone(),
            span: *span,
        });
        let has_comma = (tokens.get(at + 1)).is_some_and(|next| next.symbol == Symbol::Comma);
        at += 1 + usize::from(has_comma);
        if ends(tokens.get(at)) {
            return Ok((Body::Use(names), at));
        } else if !has_comma {
            break;
        }
    }
    let span = tokens.get(at).unwrap_or(&tokens[0]).span;
    let message = "expected names with commas between them after `USE`";
    Err(Diagnostic::new(span, message).help("write `USE A, B`"))
}
