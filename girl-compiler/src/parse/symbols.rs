//! Gives each match of a token's rule its meaning, whether the grammar or the [`lexer`](super::lexer) found it.

use std::borrow::Cow;

use pest::iterators::Pair;

use super::grammar::Rule;
use super::lexer::{self, Lexeme};
use super::tree::Text;
use super::unescaped;
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::syntax::{Kind, Label, Name, Notation, Operand, Symbol, Target, Transfer};

impl<'a> Text<'a> {
    /// Where in the source the grammar matched `pair`.
    pub(super) fn place(self, pair: &Pair<'_, Rule>) -> Span {
        Span::new(
            self.offset + pair.as_span().start(),
            self.offset + pair.as_span().end(),
        )
    }

    /// The masked text at `span` of the source.
    pub(super) fn spelling(self, span: Span) -> &'a str {
        self.within(span).masked
    }

    fn lexeme(self, pair: &Pair<'_, Rule>) -> Lexeme {
        Lexeme {
            rule: pair.as_rule(),
            span: self.place(pair),
        }
    }

    /// The symbol of a token that the grammar matched.
    pub(super) fn matched(self, pair: Pair<'_, Rule>) -> Result<Symbol> {
        let token = self.lexeme(&pair);
        let parts: Vec<_> = pair.into_inner().map(|it| self.lexeme(&it)).collect();
        self.symbol(token, &parts)
    }

    /// The symbol of a token. Only a call, a transfer and `DEFINE` need their `parts`.
    #[inline]
    pub(super) fn symbol(self, token: Lexeme, parts: &[Lexeme]) -> Result<Symbol> {
        let Lexeme { rule, span } = token;
        Ok(match rule {
            Rule::word | Rule::any_name => {
                Symbol::Operand(Operand::Variable(self.characters(token)?.into()))
            }
            Rule::text => Symbol::Operand(Operand::Text(self.characters(token)?.into())),
            Rule::expression => Symbol::Operand(self.quoted(span)?),
            Rule::call => Symbol::Operand(Operand::Call {
                function: parts[0].span,
                arguments: inside(parts[1].span),
            }),
            Rule::transfer => self.transfer(parts)?,
            Rule::define => Symbol::Define(self.names(&parts[1..])?),
            Rule::new_node => Symbol::Operand(Operand::NewNode),
            Rule::spliced | Rule::block if self.notation == Notation::Manual => Symbol::Stray('{'),
            Rule::spliced => Symbol::Operand(Operand::Expression(span)),
            Rule::block => Symbol::Block,
            Rule::integer | Rule::float => Symbol::BareNumber(number(self.spelling(span), span)?),
            Rule::open => Symbol::Open,
            Rule::comma => Symbol::Comma,
            Rule::close => Symbol::Close,
            Rule::point => Symbol::Point,
            Rule::from_top => Symbol::FromBottom(false),
            Rule::from_bottom => Symbol::FromBottom(true),
            Rule::nodes => Symbol::Kind(Kind::Node),
            Rule::numbers => Symbol::Kind(Kind::Number),
            Rule::texts => Symbol::Kind(Kind::Text),
            Rule::plus => Symbol::Plus,
            Rule::minus => Symbol::Minus,
            Rule::colon => Symbol::Colon,
            Rule::semicolon => Symbol::Semicolon,
            Rule::quote => Symbol::Quote,
            Rule::equal => Symbol::Equal,
            Rule::not_equal => Symbol::NotEqual,
            Rule::stop => Symbol::Stop,
            _ => Symbol::Stray(self.spelling(span).chars().next().unwrap_or(' ')),
        })
    }

    fn names(self, names: &[Lexeme]) -> Result<Vec<Name>> {
        let name = |&name: &Lexeme| {
            Ok(Name {
                text: self.characters(name)?.into(),
                span: name.span,
            })
        };
        names.iter().map(name).collect()
    }

    /// The characters of a name or a text, which has escapes if a backslash leads it.
    #[inline]
    pub(super) fn characters(self, Lexeme { rule, span }: Lexeme) -> Result<Cow<'a, str>> {
        if rule == Rule::word {
            return Ok(self.source[span.range()].into());
        }
        let spelling = self.spelling(span).as_bytes();
        let has_escapes = spelling[0] == b'\\';
        let mut opening = usize::from(has_escapes) + "`".len();
        if rule == Rule::text {
            opening += "//".len() + lexer::digits(&spelling[opening + 1..]);
        }
        let inner = Span::new(span.start + opening, span.end - 1);
        Ok(match has_escapes {
            true => unescaped(self.source, inner)?.into(),
            false => self.source[inner.range()].into(),
        })
    }

    /// What stands between the double quotes of the token at `span`, and the rule of number that it matches, if any.
    pub(super) fn between_quotes(self, span: Span) -> (&'a str, Option<Rule>) {
        let code = self.source[inside(span).range()].trim();
        let digits = code.strip_prefix(['-', '+']).unwrap_or(code);
        let number = lexer::number(digits.as_bytes()).filter(|&(_, it)| it == digits.len());
        (code, number.map(|(rule, _)| rule))
    }

    /// A token in double quotes: a number, or else a host expression.
    pub(super) fn quoted(self, span: Span) -> Result<Operand> {
        match self.between_quotes(span) {
            ("", _) => Err(Diagnostic::new(
                span,
                "expected a number or an expression between the double quotes",
            )
            .help("the empty text is written `'//'`")),
            (code, Some(_)) => number(code, inside(span)),
            (_, None) => Ok(Operand::Expression(inside(span))),
        }
    }

    fn transfer(self, parts: &[Lexeme]) -> Result<Symbol> {
        let (last, before) = parts.split_last().expect("a transfer ends in its target");
        let (rule, target_span) = (last.rule, last.span);
        let double = before.first().is_some_and(|it| it.rule == Rule::double);
        let target = match (rule, self.spelling(target_span), self.notation) {
            (Rule::block, _, Notation::Manual) => return Ok(Symbol::Stray('/')),
            (Rule::block, ..) => Target::Host,
            (Rule::integer, digits, _) => {
                Target::Label(Label::Number(integer(digits, target_span)?))
            }
            (_, "break", Notation::Rust) => Target::Break,
            (_, "continue", Notation::Rust) => Target::Continue,
            (_, "return", Notation::Rust) => Target::Return,
            (_, word, _) => Target::Label(Label::Word(word.to_owned())),
        };
        Ok(Symbol::Transfer(Transfer {
            double,
            names: self.names(&before[usize::from(double)..])?,
            target,
            target_span,
        }))
    }
}

/// Without the delimiter at each end.
fn inside(span: Span) -> Span {
    Span::new(span.start + 1, span.end - 1)
}

pub(super) fn integer(digits: &str, span: Span) -> Result<i64> {
    digits
        .parse()
        .map_err(|_| Diagnostic::new(span, "this integer does not fit an i64"))
}

pub(super) fn number(digits: &str, span: Span) -> Result<Operand> {
    if !digits
        .bytes()
        .any(|byte| matches!(byte, b'.' | b'e' | b'E'))
    {
        return integer(digits, span).map(Operand::Int);
    }
    let float = digits.parse().ok().filter(|float: &f64| float.is_finite());
    float
        .map(Operand::Float)
        .ok_or_else(|| Diagnostic::new(span, "this number does not fit an f64"))
}
