//! `WITH name value` and `WITH (name value, ...)`, which follow an insertion's sink.

use super::Lowering;
use super::path::{Inserting, Stage};
use crate::diagnostic::{Diagnostic, Result};
use crate::steps::{Action, Slot};
use crate::syntax::{Notation, Operand, Symbol};

const FORM: &str = "write `WITH name value`, or `WITH (name value, name value)`";

/// What the word `WITH` is taken for after a sink.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum With {
    /// The link of the next triple.
    Variable,
    Keyword,
}

impl Lowering<'_> {
    /// Whether `WITH` is among the tokens that have been read.
    pub(super) fn has_met_with(&self) -> bool {
        (self.tokens.iter().take(self.at + 1)).any(|token| token.is_word("WITH"))
    }

    /// Reads the attributes after the sink being read, if it has any, and stays on their last token.
    pub(super) fn attributes(&mut self, insertion: Inserting) -> Result<Option<Slot>> {
        let keyword = (self.ahead(1)).filter(|it| self.with == With::Keyword && it.is_word("WITH"));
        let Some(keyword) = keyword else {
            return Ok(None);
        };
        if matches!(insertion.stage, Stage::AfterCells(..)) {
            let message = "an item of a SEQ block cannot have attributes";
            return Err(
                Diagnostic::new(keyword.span, message).help("leave out `;H;N`, or the attributes")
            );
        }
        self.at += 1;
        let in_parentheses = self.pass_over(&Symbol::Open);
        let mut pairs = vec![self.attribute()?];
        while in_parentheses && !self.pass_over(&Symbol::Close) {
            if !self.pass_over(&Symbol::Comma) {
                return Err(self.expected_next("`,` or `)`").help(FORM));
            }
            pairs.push(self.attribute()?);
        }
        self.attributes_end = Some(self.at);
        Ok(Some(self.emit(Action::Attributes(pairs), keyword.span)))
    }

    fn attribute(&mut self) -> Result<(Slot, Slot)> {
        if let Some(token) = self.ahead(1)
            && let Symbol::Operand(name) | Symbol::BareNumber(name) = &token.symbol
            && name.is_literal()
        {
            let message = "expected an attribute's name, which is a node, and found a literal";
            return Err(Diagnostic::new(token.span, message)
                .help("`DEFINE` a node for the name, and write `WITH name value`"));
        }
        let name = self.next_operand("an attribute's name")?;
        Ok((name, self.next_operand("the attribute's value")?))
    }

    fn next_operand(&mut self, what: &str) -> Result<Slot> {
        let rust = self.notation == Notation::Rust;
        let Some(token) = self.ahead(1) else {
            return Err(self.expected_next(what).help(FORM));
        };
        let operand = match &token.symbol {
            Symbol::Operand(operand) => operand.clone(),
            Symbol::BareNumber(number) if rust => number.clone(),
            Symbol::Block => Operand::Expression(token.span),
            other => {
                return Err(self.expected_next(what).help(match other {
                    Symbol::Minus if rust => "a negative number is written `{-3}`",
                    Symbol::Minus | Symbol::BareNumber(_) => {
                        "here a number needs double quotes, as in `\"1956\"`"
                    }
                    _ => FORM,
                }));
            }
        };
        self.at += 1;
        Ok(self.emit(Action::Evaluate(operand), token.span))
    }

    /// Moves on to the next token if it is `symbol`, and says whether it was.
    fn pass_over(&mut self, symbol: &Symbol) -> bool {
        let is_next = self.ahead(1).is_some_and(|next| next.symbol == *symbol);
        self.at += usize::from(is_next);
        is_next
    }

    fn expected_next(&self, what: &str) -> Diagnostic {
        let span = self.tokens[self.at].span;
        Diagnostic::new(span, format!("expected {what} after this"))
    }
}
