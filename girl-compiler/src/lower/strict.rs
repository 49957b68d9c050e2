//! What `strict` adds to the rules: no path goes on from a failure that nothing tested, or past the end of a line.
//!
//! An operation that can fail is noted on its path. A transfer or `?` takes the note away. If anything else comes to
//! use the value, a test goes in before it. So `a+b+c` has the steps of `a+b?+c`, and `a+b+c /none` has those of
//! `a+b /none +c /none`: a path that says where to go on failure never falls through on one.

use super::attributes::With;
use super::path::{Phase, Test, Untested};
use super::{Inserting, Lowering};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::steps::{Action, Flag, Insertion, Operation, Slot, Steps, Way};
use crate::syntax::{Notation, Operand, Symbol, Token, Transfer};

/// Says whether the token at the second place starts on a later line than the one at the first ends.
type StartsLine<'a> = &'a dyn Fn(Span, Span) -> bool;

pub(super) struct Strict<'a> {
    starts_line: StartsLine<'a>,
    /// For each token, the next transfer on failure along its path.
    handlers: Vec<Option<&'a Transfer>>,
}

/// The steps under `strict` of the statement that is all of `tokens`, and whose steps are otherwise `plain`.
pub(crate) fn lower_strictly(
    tokens: &[Token],
    notation: Notation,
    plain: &Steps,
    starts_line: StartsLine<'_>,
) -> Result<Steps> {
    let with = (plain.first_attributes()).map_or(With::Variable, |_| With::Keyword);
    let mut lowering = Lowering::new(tokens, notation, with);
    lowering.strict = Some(Strict {
        starts_line,
        handlers: handlers(tokens),
    });
    lowering.walk()?;
    Ok(lowering.finish())
}

fn handlers(tokens: &[Token]) -> Vec<Option<&Transfer>> {
    let (mut handlers, mut next) = (vec![None; tokens.len()], None);
    // For each parenthesis, from the outermost, the handler after it if it holds attributes, which end no path.
    let mut after_attributes = Vec::new();
    for (at, token) in tokens.iter().enumerate().rev() {
        match &token.symbol {
            Symbol::Transfer(transfer) if !transfer.double => next = Some(transfer),
            Symbol::Close => after_attributes.push(next.take()),
            Symbol::Open => next = after_attributes.pop().flatten().or(next),
            Symbol::Comma | Symbol::Stop => next = None,
            _ => {}
        }
        handlers[at] = next;
    }
    handlers
}

impl Lowering<'_> {
    /// Notes that `operation` has just set the path's value and flag.
    pub(super) fn note_operation(&mut self, operation: Operation) {
        if self.strict.is_none() {
            return;
        }
        self.path.untested = match operation {
            Operation::Delete => Some(Untested::Change),
            Operation::Insert(Insertion {
                way: Way::Append | Way::Replace,
                guard,
                ..
            }) => guard.map(|_| Untested::Change),
            _ => Some(Untested::Find),
        };
    }

    /// Tests an untested failure, if the operand being read would go on from it.
    pub(super) fn test_before_operand(&mut self, span: Span) {
        if self.path.untested.is_none() {
            return;
        }
        let goes_on = match (self.path.test, self.path.phase) {
            (Some(Test::Name), _) => !self.names_lead_to_transfer(),
            (Some(Test::Compare { .. }), _) => true,
            // An index or `:` fails by itself where there is no list.
            (None, phase) => !matches!(phase, Phase::Indexing(_) | Phase::Seeking { .. }),
        };
        if goes_on {
            let handler = self.strict.as_ref().and_then(|it| it.handlers[self.at]);
            match handler {
                Some(transfer) => self.jump(transfer, false),
                None => self.stop(span),
            }
        }
    }

    /// A find that fails at the end of a suffix keeps the later suffixes from running.
    pub(super) fn end_suffix(&mut self) {
        if self.path.untested == Some(Untested::Find) {
            self.stop(self.tokens[self.at].span);
        }
    }

    pub(super) fn stop(&mut self, span: Span) {
        self.emit(Action::Stop(self.path.value, self.path.flag), span);
        (self.path.flag, self.path.untested) = (Flag::Known(true), None);
    }

    /// Whether only further names stand between the name being read and a transfer.
    fn names_lead_to_transfer(&self) -> bool {
        let mut pairs = self.tokens[self.at + 1..].chunks(2);
        let next = pairs.find(|pair| pair[0].symbol != Symbol::Quote);
        next.is_some_and(|pair| matches!(pair[0].symbol, Symbol::Transfer(_)))
    }

    /// Notes the sink being read, which is in `slot`, if it is a variable straight after the `-` of a replacement.
    pub(super) fn note_sink(&mut self, insertion: Inserting, slot: Slot) {
        let is_variable = matches!(
            self.steps[slot.0].action,
            Action::Evaluate(Operand::Variable(_))
        );
        if self.strict.is_some() && is_variable && insertion.minus == Some(self.at - 1) {
            self.after_minus.push(slot);
        }
    }

    /// Refuses the token being read, which is outside all brackets, if a whole statement ends on the line before it.
    pub(super) fn check_line_break(&self) -> Result<()> {
        let token = &self.tokens[self.at];
        match (&self.strict, self.previous()) {
            (Some(strict), Some(last))
                if self.path.is_whole() && (strict.starts_line)(last.span, token.span) =>
            {
                let message = "this ends a whole statement, and the next line would go on from it";
                Err(Diagnostic::new(last.span, message).help(
                    "add `;` after it; to go on over lines, break after a link or inside parentheses",
                ))
            }
            _ => Ok(()),
        }
    }
}
