//! Patterns, for `query!` and `MATCH`: text to checked code for the runtime's matching engine.
//!
//! Each variable and constant has a slot, and the host numbers the operands as it evaluates them.
//!
//! | Instruction | Says |
//! |---|---|
//! | `value SLOT OPERAND...` | the slot is the one operand, or ranges over a set of them |
//! | `links SLOT OPERAND...` | as `value`, for the next `chain`, which may take another member at each step |
//! | `in SLOT OPERAND...` | the slot is a member of the set |
//! | `triple S L O`, `chain S L O`, `chain S O` | one step; one or more; one or more by any links |
//! | `edge S L O NAME VALUE...` | one edge of the triple has all these attributes |
//! | `term T S L O` | `T` is `[S L O]` |
//! | `denied T S L O`, `questioned T S L O` | that term has this truth value |
//! | `= A B`, and `#`, `<`, `<=`, `>`, `>=` | a test |
//! | `nth S L O OPERAND` | `O` is the item at that index of the list |
//! | `within S L O OPERAND`, `listed SLOT OPERAND` | if the operand is a PIRL pattern it has the triple; if a list, the value |
//! | `(` ... `not NEEDED...` | the clauses between have no match |
//! | `(` ... `or` ... `any N NEEDED... BOUND...` | one of the branches matches; `N` counts the needed slots |

pub(crate) mod clauses;
mod lower;

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::parse::tree::{self, Rule, Text, Tree};
use crate::syntax::{Operand, Symbol, Target};

/// The most clauses in one pattern. Planning takes time that grows with their square.
pub const MAX_CLAUSES: usize = 1024;

/// A name and its arguments. Code is plain data, so that generated Rust can hold it and name no type.
pub type Instruction = (&'static str, Vec<usize>);

/// Code as the runtime takes it.
pub fn borrowed(code: &[Instruction]) -> Vec<(&str, &[usize])> {
    code.iter()
        .map(|(name, arguments)| (*name, &arguments[..]))
        .collect()
}

/// A checked pattern.
#[derive(Clone, Debug, PartialEq)]
pub struct Query {
    /// What to evaluate first, in order.
    pub operands: Vec<Input>,
    /// The clauses.
    pub code: Vec<Instruction>,
    /// What to call each slot in a plan.
    pub names: Vec<String>,
    /// How many slots, from the first, make a row.
    pub width: usize,
    /// Where to go if there is no row, or some.
    pub arms: Vec<Arm>,
}

/// An operand of a pattern.
#[derive(Clone, Debug, PartialEq)]
pub struct Input {
    /// What to evaluate.
    pub operand: Operand,
    /// Where it is written.
    pub span: Span,
    /// Whether it has `..` before it, and so stands for its members.
    pub spreads: bool,
}

/// One arm of a transfer.
#[derive(Clone, Debug, PartialEq)]
pub struct Arm {
    /// Whether it jumps on success, or on failure.
    pub on_success: bool,
    /// Where it goes.
    pub target: Target,
    /// Where the target is written.
    pub span: Span,
}

impl Query {
    /// Parses and checks `source[span]`, which is a pattern in the manual's notation, and any transfer after it.
    ///
    /// # Errors
    /// The first thing that is wrong with it.
    pub fn manual(source: &str, span: Span) -> Result<Self> {
        Self::read(Text::manual(source, &tree::mask(source, span, None)?, span))
    }

    pub(crate) fn read(text: Text<'_>) -> Result<Self> {
        lower::query(text.source, &text.parse(Rule::pattern)?)
    }
}

/// One piece of a triple without variables, in postfix order.
#[derive(Clone, Debug, PartialEq)]
pub enum FactPiece {
    /// A value.
    Operand(Operand, Span),
    /// The term of the three values before it.
    Term(Span),
}

/// Parses `source[span]` as what follows `AFFIRM`. The pieces leave three values.
///
/// # Errors
/// If it is no triple, or has a variable or a set.
pub fn fact(source: &str, span: Span) -> Result<Vec<FactPiece>> {
    fn add(places: &[Tree], pieces: &mut Vec<FactPiece>) -> Result<()> {
        for place in places {
            if let Some(operand) = place.operand() {
                pieces.push(FactPiece::Operand(operand.clone(), place.span));
            } else if place.rule == Rule::term {
                add(&place.parts, pieces)?;
                pieces.push(FactPiece::Term(place.span));
            } else {
                return Err(
                    place.error("expected one value", "variables and sets belong in `MATCH`")
                );
            }
        }
        Ok(())
    }
    let (masked, mut pieces) = (tree::mask(source, span, None)?, Vec::new());
    add(
        &Text::manual(source, &masked, span).parse(Rule::fact)?.parts,
        &mut pieces,
    )?;
    Ok(pieces)
}

/// The arms of `/F`, `//S` or `/F/S`, from the transfers that stand together among `trees`.
pub(crate) fn arms(trees: &[Tree]) -> Result<Vec<Arm>> {
    let mut arms: Vec<Arm> = Vec::new();
    for tree in trees {
        let Some(Symbol::Transfer(transfer)) = &tree.symbol else {
            continue;
        };
        if let Some(name) = transfer.names.first() {
            return Err(Diagnostic::new(
                name.span,
                "this transfer cannot name a value",
            ));
        }
        if arms.last().is_some_and(|arm| arm.on_success) {
            return Err(tree.error(
                "nothing follows a success transfer",
                "write `/F`, `//S` or `/F/S`",
            ));
        }
        arms.push(Arm {
            on_success: transfer.double || !arms.is_empty(),
            target: transfer.target.clone(),
            span: transfer.target_span,
        });
    }
    Ok(arms)
}
