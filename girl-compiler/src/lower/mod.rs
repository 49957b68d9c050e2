//! Checks that every path through a statement's tree is a whole statement, and turns it into steps.
//!
//! This file walks the tree; `operations` has the rules for each token, and `explain` the words for each error.
//! `attributes` reads what follows `WITH`, and `strict` has what that mode adds.

mod attributes;
mod explain;
mod operations;
mod path;
mod prune;
mod strict;

use std::collections::BTreeSet;

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::steps::{Action, Slot, Step, Steps};
use crate::syntax::{Notation, Operand, Symbol, Token};
use attributes::With;
use path::{Inserting, Path, Phase, Stage};
pub(crate) use prune::each_input;
pub(crate) use strict::lower_strictly;

/// Room for the steps of most statements.
const USUAL_STEPS: usize = 8;

/// Lowers the statement at the start of `tokens`, which are not empty, and says how many of them it took.
/// In Rust notation it ends before a `;` that is no part of `;H;N`.
pub(crate) fn lower(tokens: &[Token], notation: Notation) -> Result<(Steps, usize)> {
    // `WITH` can be a variable, so it is a keyword only in what would be no statement otherwise.
    let mut lowering = Lowering::new(tokens, notation, With::Variable);
    let mut outcome = lowering.walk();
    if outcome.is_err() && lowering.has_met_with() {
        lowering = Lowering::new(tokens, notation, With::Keyword);
        outcome = lowering.walk();
    }
    outcome?;
    let length = lowering.at;
    Ok((lowering.finish(), length))
}

struct Lowering<'a> {
    tokens: &'a [Token],
    notation: Notation,
    /// The token being read.
    at: usize,
    path: Path,
    steps: Vec<Step>,
    /// The `-` tokens whose list a sink has already replaced.
    cleared: BTreeSet<usize>,
    with: With,
    /// The last token of the latest attributes. If it is a `)`, it closes no suffixes.
    attributes_end: Option<usize>,
    strict: Option<strict::Strict<'a>>,
    /// Becomes [`Steps::after_minus`].
    after_minus: Vec<Slot>,
}

impl<'a> Lowering<'a> {
    fn new(tokens: &'a [Token], notation: Notation, with: With) -> Self {
        Self {
            tokens,
            notation,
            at: 0,
            path: Path::start(),
            steps: Vec::with_capacity(USUAL_STEPS),
            cleared: BTreeSet::new(),
            with,
            attributes_end: None,
            strict: None,
            after_minus: Vec::new(),
        }
    }

    fn finish(self) -> Steps {
        prune::pruned(Steps {
            slots: self.steps.len(),
            steps: self.steps,
            value: self.path.value,
            flag: self.path.flag,
            after_minus: self.after_minus,
        })
    }

    fn walk(&mut self) -> Result<()> {
        let mut forks: Vec<Path> = Vec::new();
        while let Some(token) = self.tokens.get(self.at) {
            let previous = self.previous().map(|token| &token.symbol);
            let suffix_is_empty = matches!(previous, None | Some(Symbol::Open | Symbol::Comma));
            if forks.is_empty() {
                self.check_line_break()?;
            }
            match token.symbol {
                Symbol::Semicolon if forks.is_empty() && self.ends_statement() => break,
                Symbol::Comma | Symbol::Close => {
                    let Some(&fork) = forks.last() else {
                        return Err(self.unexpected());
                    };
                    if suffix_is_empty {
                        return Err(Diagnostic::new(token.span, "expected a suffix before this")
                            .help("no suffix may be empty: remove the `,`, or the parentheses"));
                    }
                    self.check_whole()?;
                    self.end_suffix();
                    if token.symbol == Symbol::Comma {
                        self.path = fork;
                    } else {
                        forks.pop();
                    }
                }
                _ if previous == Some(&Symbol::Close)
                    && self.attributes_end != Some(self.at - 1) =>
                {
                    return Err(self.after_close(forks.is_empty()));
                }
                Symbol::Open if suffix_is_empty => {
                    return Err(Diagnostic::new(
                        token.span,
                        "a parenthesis needs a prefix before it",
                    )
                    .help("remove this pair of parentheses"));
                }
                Symbol::Open if matches!(self.path.phase, Phase::Inserting(it) if it.stage.in_block()) =>
                {
                    return Err(Diagnostic::new(
                        token.span,
                        "a statement cannot break inside `;H;N Z`",
                    )
                    .help("open the parenthesis before the block: `X Y (;1;3 A, .2 B)`"));
                }
                Symbol::Open => forks.push(self.path),
                _ => self.take(token)?,
            }
            self.at += 1;
        }
        self.check_whole()
    }

    fn previous(&self) -> Option<&'a Token> {
        self.tokens.get(self.at.checked_sub(1)?)
    }

    fn ahead(&self, by: usize) -> Option<&'a Token> {
        self.tokens.get(self.at + by)
    }

    /// Whether the `;` being read ends a statement. It starts a block only if all of `;H;N Z` follows,
    /// so that a forgotten sink is reported as that.
    fn ends_statement(&self) -> bool {
        let symbol = |by| self.ahead(by).map(|token| &token.symbol);
        let operand = |by| {
            matches!(
                symbol(by),
                Some(Symbol::Operand(_) | Symbol::BareNumber(_) | Symbol::Block)
            )
        };
        let in_block = matches!(
            self.path.phase,
            Phase::Inserting(Inserting {
                stage: Stage::AfterHead(_),
                ..
            })
        );
        let starts_block = operand(1) && symbol(2) == Some(&Symbol::Semicolon) && operand(3);
        self.notation == Notation::Rust
            && !(self.path.takes_semicolon() && (in_block || starts_block))
    }

    fn check_whole(&self) -> Result<()> {
        if self.path.is_whole() {
            Ok(())
        } else {
            Err(self.unfinished())
        }
    }

    fn take(&mut self, token: &Token) -> Result<()> {
        match &token.symbol {
            Symbol::Operand(operand) => self.operand(operand.clone(), token.span),
            Symbol::Block => self.operand(Operand::Expression(token.span), token.span),
            Symbol::BareNumber(_)
                if self.notation == Notation::Manual && !self.path.takes_bare_number() =>
            {
                Err(self.unexpected())
            }
            Symbol::BareNumber(number) => self.operand(number.clone(), token.span),
            Symbol::Minus => match self.ahead(1) {
                Some(Token {
                    symbol: Symbol::BareNumber(number),
                    span,
                }) => self.negative(number, token.span.to(*span)),
                _ => self.operator(token),
            },
            Symbol::Transfer(transfer) => self.transfer(transfer),
            _ => self.operator(token),
        }
    }

    fn negative(&mut self, number: &Operand, span: Span) -> Result<()> {
        if !self.path.takes_signed_number() {
            return Err(self.ambiguous_minus(number, span));
        }
        self.at += 1;
        match *number {
            Operand::Int(int) => self.operand(Operand::Int(-int), span),
            Operand::Float(float) => self.operand(Operand::Float(-float), span),
            _ => Err(self.unexpected()),
        }
    }

    fn emit(&mut self, action: Action, span: Span) -> Slot {
        let slot = Slot(self.steps.len());
        self.steps.push(Step { action, slot, span });
        slot
    }
}
