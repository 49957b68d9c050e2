//! PIRL: a statement's text to [`Steps`], with one step that holds its code for the runtime.
//!
//! Code works on registers, numbered in the order they are filled, and on cells, which are the variables that the
//! statement names, then its value, then its free identifiers. An instruction marked * fills the next register.
//!
//! | Instruction | Does |
//! |---|---|
//! | `start CELL OPERAND`, `set CELL R` | assigns a cell; content is stored and its name assigned |
//! | `operand N`*, `get CELL`*, `new`* | an operand, a cell's value, `$` |
//! | `list R...`*, `@ R`* | `<a, b>`, and the reference operator |
//! | `+ S L`*, `- S L`*, `-. S L I`*, `-.: S L D`* | retrieval and the deletions |
//! | `link S L O MIRROR REPLACES`* | insertion |
//! | `. R I`*, `: R D`*, `= A B`*, `# A B`* | index, position and comparison |
//! | `\| A B`*, `& A B`*, `~ A B`* | union, intersection and complement |
//! | `give R`, `give@ R` | makes the register, or what it names, the next form's next operand |
//! | `form LENGTH SLOTS` | the next `LENGTH` instructions are a [pattern](crate::pattern) |
//! | `trace SLOT...`* | the pattern that the form traces from these slots |
//! | `search COUNT SLOT...`, `range SLOT...` | finds the form's matches; `range` only after a success, and keeps the flag |
//! | `values SLOT`*, `instances SLOT...`*, `count`* | of the matches: one slot's values, their patterns, their number |
//! | `each CELL...` | runs the rest once for each match |

mod forms;
mod paths;

use crate::diagnostic::{Diagnostic, Result, Span};
use crate::parse::tree::{self, Rule, Text, Tree};
use crate::parse::{self, Extent};
use crate::pattern::{Instruction, arms};
use crate::statement::{self, Body, Statement, span_of};
use crate::steps::{Action, Flag, Jump, Slot, Step, Steps};
use crate::syntax::{Label, Symbol, Token};
use paths::Lowerer;

/// All of a PIRL statement that happens in the runtime. Its step leaves the statement's value and flag.
#[derive(Clone, Debug, PartialEq)]
pub struct Pirl {
    code: Vec<Instruction>,
    /// Whether the last instruction only stores the statement's value.
    stores_value: bool,
    /// What the code calls its operands.
    pub operands: Vec<Slot>,
    /// Where the values of the first cells go.
    pub names: Vec<Slot>,
}

impl Pirl {
    /// The code. With `keeps_value`, the cell after the names gets the statement's value, which may store a list.
    pub fn code(&self, keeps_value: bool) -> &[Instruction] {
        &self.code[..self.code.len() - usize::from(self.stores_value && !keeps_value)]
    }

    /// Whether it neither changes a list nor names anything.
    pub fn only_asks(&self) -> bool {
        let writes =
            |(name, _): &Instruction| ["link", "-", "-.", "-.:", "new", "each"].contains(name);
        self.names.is_empty() && !self.code.iter().any(writes)
    }
}

/// The PIRL statement that starts at byte `start` of `source`. It goes on past a line that leaves a bracket open,
/// or ends in `,`, `->`, `AND` or `OR`. With a `mark`, only lines that have it in column 1 can go on with it.
pub fn extent(source: &str, start: usize, mark: Option<char>) -> Extent {
    let (mut line, mut open) = (parse::extent(source, start), 0_isize);
    let mut length = 0;
    loop {
        length += line.length;
        let masked = tree::mask(source, line.span, None).unwrap_or_default();
        let count = |marks: &[char]| masked.matches(marks).count() as isize;
        open += count(&['<', '[']) - count(&['>', ']']) + masked.matches("->").count() as isize;
        let written = masked.trim_end();
        let last_word = written
            .rsplit(|it: char| it != '_' && !it.is_alphanumeric())
            .next();
        let goes_on = open > 0
            || written.ends_with(',')
            || written.ends_with("->")
            || matches!(last_word, Some("AND" | "OR"));
        let next = source.get(line.span.end + 1..);
        if !goes_on
            || length > parse::MAX_LENGTH
            || next.is_none_or(|next| mark.is_some_and(|mark| !next.starts_with(mark)))
        {
            return Extent {
                span: Span::new(start, line.span.end),
                unfinished: line.unfinished || goes_on,
                length,
                ..line
            };
        }
        length += "\n".len();
        line = parse::extent(source, line.span.end + 1);
    }
}

/// Parses and checks `source[span]`, which is one PIRL statement in the manual's notation, and gives its tokens too.
/// Its further lines may have `mark` in column 1.
///
/// # Errors
/// The first thing that is wrong with it.
pub fn manual(source: &str, span: Span, mark: Option<char>) -> Result<(Statement, Vec<Token>)> {
    let masked = tree::mask(source, span, mark)?;
    let text = Text::manual(source, &masked, span);
    text.check_nesting(Rule::pirl)?;
    let tokens = text.tokens()?;
    Ok((read(text, &tokens)?, tokens))
}

/// The statement that `tokens` of `text` are.
pub(crate) fn read(text: Text<'_>, tokens: &[Token]) -> Result<Statement> {
    let (labels, rest) = statement::labels(tokens, text.notation);
    let span = span_of(rest);
    let body = match rest.first().map(|first| &first.symbol) {
        None | Some(Symbol::Define(_)) => statement::body(rest, text.notation)?.0,
        Some(_) => {
            let tree = text.within(span).parse(Rule::pirl)?;
            if let Some((Label::Word(word), label)) = labels.last()
                && is_lone_operand(&tree.parts[0])
            {
                let help = format!("for a position on the list `{word}`, write `{word}@:`");
                return Err(Diagnostic::new(*label, "this reads as a label").help(help));
            }
            Body::Steps(steps(text.source, &tree)?)
        }
    };
    Ok(Statement { labels, body, span })
}

/// Whether a statement is what `:D` would be without its colon.
fn is_lone_operand(tree: &Tree) -> bool {
    tree.rule == Rule::paths
        && matches!(&tree.parts[..], [path] if path.parts[0].operand().is_some()
            && path.parts[1..].iter().all(|piece| piece.rule == Rule::naming))
}

fn steps(source: &str, tree: &Tree) -> Result<Steps> {
    let (body, mut lowerer) = (&tree.parts[0], Lowerer::new(source, tree));
    let mut transfers = arms(&body.parts)?;
    if let Some(arm) = transfers.iter().find(|arm| arm.on_success) {
        let error = Diagnostic::new(arm.span, "only a failure transfer stands before `->`");
        return Err(error.help("put it after the transformation"));
    }
    for arm in arms(&tree.parts)? {
        if transfers
            .iter()
            .any(|other| other.on_success == arm.on_success)
        {
            let error = Diagnostic::new(arm.span, "the statement has a failure transfer already");
            return Err(error.help("write `/F/S` after the transformation"));
        }
        transfers.push(arm);
    }
    if body.rule == Rule::search {
        lowerer.search(body)?;
    } else {
        let value = lowerer.paths(body)?;
        lowerer.set_value(value);
    }

    let step = |action, slot, span| Step {
        action,
        slot: Slot(slot),
        span,
    };
    let own = lowerer.operands.len();
    let names: Vec<Slot> = (1..=lowerer.names.len())
        .map(|name| Slot(own + name))
        .collect();
    let operands = lowerer.operands.into_iter().enumerate();
    let mut steps: Vec<Step> = operands
        .map(|(slot, (operand, span))| step(Action::Evaluate(operand), slot, span))
        .collect();
    let pirl = Pirl {
        code: lowerer.code,
        stores_value: body.rule != Rule::search,
        operands: (0..own).map(Slot).collect(),
        names: names.clone(),
    };
    steps.push(step(Action::Pirl(Box::new(pirl)), own, body.span));
    for (&slot, name) in names.iter().zip(lowerer.names) {
        let span = name.span;
        steps.push(step(Action::Name(slot, name), own, span));
    }
    let mut flag = Flag::Of(Slot(own));
    for arm in transfers {
        let jump = Jump {
            flag,
            on_success: arm.on_success,
            value: Slot(own),
            names: Vec::new(),
            target: arm.target,
        };
        steps.push(step(Action::Jump(jump), own, arm.span));
        flag = Flag::Known(!arm.on_success);
    }
    Ok(Steps {
        steps,
        slots: own + names.len() + 1,
        value: Slot(own),
        flag,
        after_minus: Vec::new(),
    })
}
