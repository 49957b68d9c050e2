//! The way back from a place in GIRL text to the user's Rust tokens.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::quote_spanned;

use super::host;
use crate::diagnostic::{Diagnostic, Span};

/// How much of a statement its fault message quotes.
const QUOTED_CHARACTERS: usize = 120;

/// An error, ready for rustc.
pub(super) struct Report {
    first: proc_macro2::Span,
    last: proc_macro2::Span,
    message: String,
}

impl Report {
    pub fn new(span: proc_macro2::Span, message: &str, help: &str) -> Self {
        Self {
            first: span,
            last: span,
            message: format!("{message}\nhelp: {help}"),
        }
    }

    /// rustc underlines from the macro's path to its braces, which gives a range without `Span::join`.
    pub fn into_tokens(self) -> TokenStream {
        let mut message = proc_macro2::Literal::string(&self.message);
        message.set_span(self.last);
        let arguments = quote_spanned!(self.last=> { #message });
        quote_spanned!(self.first=> ::core::compile_error! #arguments)
    }
}

/// A text that was parsed, and where it came from.
pub(super) struct Source {
    pub text: String,
    pub origin: Origin,
}

pub(super) enum Origin {
    /// Rust notation: each token, in order, with the bytes that stand for it.
    Tokens(Vec<(Span, TokenTree)>),
    /// The manual's notation, in a string literal.
    Literal(proc_macro2::Span),
}

impl Source {
    /// The tokens that overlap `span`; none for a literal.
    pub fn trees(&self, span: Span) -> impl DoubleEndedIterator<Item = &TokenTree> {
        let pieces = match &self.origin {
            Origin::Tokens(pieces) => {
                &pieces[pieces.partition_point(|(piece, _)| piece.end <= span.start)..]
            }
            Origin::Literal(_) => &[],
        };
        pieces[..pieces.partition_point(|(piece, _)| piece.start < span.end)]
            .iter()
            .map(|(_, tree)| tree)
    }

    pub fn span(&self, span: Span) -> proc_macro2::Span {
        match self.origin {
            Origin::Literal(literal) => literal,
            Origin::Tokens(_) => self
                .trees(span)
                .next()
                .map_or_else(proc_macro2::Span::call_site, TokenTree::span),
        }
    }

    pub fn report(&self, error: &Diagnostic) -> Report {
        let first = self.span(error.span);
        let last = self
            .trees(error.span)
            .next_back()
            .map_or(first, TokenTree::span);
        let message = match self.origin {
            Origin::Literal(_) => error.with_line(&self.text),
            Origin::Tokens(_) => error.to_string(),
        };
        Report {
            first,
            last,
            message,
        }
    }

    /// The user's variable `name`, written at `span`.
    pub fn variable(&self, name: &str, span: Span) -> Result<Ident, Report> {
        if let Some(TokenTree::Ident(ident)) = self.trees(span).next() {
            return Ok(ident.clone());
        }
        host::identifier(name, self.span(span))
            .ok_or_else(|| self.report(&host::no_variable(name, span)))
    }

    /// The user's Rust code at `span`.
    pub fn code(&self, span: Span) -> Result<TokenStream, Report> {
        match self.origin {
            Origin::Tokens(_) => Ok(self.trees(span).cloned().collect()),
            Origin::Literal(literal) => host::lex(&self.text[span.range()], literal)
                .ok_or_else(|| self.report(&Diagnostic::new(span, "expected a Rust expression"))),
        }
    }

    /// The host expression at `span`, as one token that can follow `&`.
    pub fn expression(&self, span: Span) -> Result<Group, Report> {
        let code = self.code(span)?;
        let code = match (&self.origin, code.clone().into_iter().next()) {
            (Origin::Tokens(_), Some(TokenTree::Group(group))) => group.stream(),
            _ => host::giving_assigned(code),
        };
        let mut group = Group::new(
            if host::needs_block(&code) {
                Delimiter::Brace
            } else {
                Delimiter::Parenthesis
            },
            code,
        );
        group.set_span(host::generated(self.span(span)));
        Ok(group)
    }

    /// The statement at `span`, for its fault messages.
    pub fn quotation(&self, span: Span) -> String {
        let mut quotation = String::new();
        match &self.origin {
            Origin::Literal(_) => quotation.push_str(&self.text[span.range()]),
            Origin::Tokens(_) => {
                quotation = super::respell::readable(self.trees(span).take(QUOTED_CHARACTERS))
            }
        }
        let mut quotation = quotation.split_whitespace().collect::<Vec<_>>().join(" ");
        if let Some((cut, _)) = quotation.char_indices().nth(QUOTED_CHARACTERS) {
            quotation.replace_range(cut.., "...");
        }
        quotation
    }
}
