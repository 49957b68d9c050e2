//! The words for a statement that is not whole: what was expected, and the mend.

use super::Lowering;
use super::path::{Phase, Seal, Stage, Test};
use crate::diagnostic::{Diagnostic, Result, Span};
use crate::syntax::{Notation, Operand, Symbol, Target, Transfer};

impl Lowering<'_> {
    fn expected(&self) -> &'static str {
        match (self.path.test, self.path.phase) {
            (Some(Test::Name), _) => "a variable to assign",
            (Some(Test::Compare { .. }), _) => "a value to compare with",
            (_, Phase::Start) => "a node to start from",
            (_, Phase::Whole(_)) => "an operation",
            (_, Phase::Sealed(_)) => "a name, a comparison or a transfer",
            (_, Phase::Signed { .. }) => "a link",
            (_, Phase::Seeking { .. }) => "a value to look for",
            (_, Phase::Indexing(index)) if index.by_content => "a value to look for",
            (_, Phase::Indexing(_)) => "an index",
            (_, Phase::Inserting(insertion)) => match insertion.stage {
                Stage::BeforeHead => "the address of the SEQ block",
                Stage::AfterHead(_) => "`;` and the length of the SEQ block",
                Stage::BeforeCells(_) => "the length of the SEQ block",
                _ => "a sink",
            },
        }
    }

    /// The path ends, after the previous token, before it is whole.
    pub(super) fn unfinished(&self) -> Diagnostic {
        let span = self.previous().unwrap_or(&self.tokens[0]).span;
        let error = Diagnostic::new(span, format!("expected {} after this", self.expected()));
        match (self.path.test, self.path.phase) {
            (None, Phase::Inserting(insertion)) if insertion.stage == Stage::Linked => {
                error.help("an insertion is `source link sink`; to retrieve, write `source+link`")
            }
            (None, Phase::Inserting(insertion)) if !insertion.stage.in_block() => error.help(
                "this is an insertion; to retrieve or delete an item, write `+` before the link",
            ),
            (None, Phase::Indexing(_)) => {
                error.help("an index is like `.2`, `.-1`, `./I` or `.:D`")
            }
            _ => error,
        }
    }

    /// The token being read cannot stand where it does.
    pub(super) fn unexpected(&self) -> Diagnostic {
        let token = &self.tokens[self.at];
        let error = Diagnostic::new(token.span, format!("expected {}", self.expected()));
        let rust = self.notation == Notation::Rust;
        let help = match (&token.symbol, self.path.test, self.path.phase) {
            (Symbol::Equal, Some(Test::Compare { .. }), _) => "GIRL compares with a single `=`",
            (Symbol::Stray('/'), ..) => {
                "a transfer needs a label after its slashes, such as `/DONE` or `/400`"
            }
            (Symbol::Stray('*'), ..) => {
                "`*` calls a function, as in `*F(X)`; arithmetic goes in a host expression"
            }
            (Symbol::Stray('!'), ..) if !rust => "the manual's notation writes not-equal as `#`",
            (Symbol::Stray('{'), ..) if !rust => {
                "the manual's notation puts a host expression in double quotes"
            }
            (Symbol::Stray('<' | '>'), ..) if rust => {
                "a statement compares only with `=` and `!=`: name the value, as in `a+b 'x`, and test `x.as_int()` in Rust"
            }
            (Symbol::Stray(_), ..) if rust => "Rust code goes in braces: `{items[i]}`",
            (Symbol::Define(_), ..) if rust => {
                "`DEFINE` starts a statement: is a `;` missing before it?"
            }
            (Symbol::Define(_), ..) => "`DEFINE` starts a statement of its own",
            (Symbol::Comma, ..) if self.starts_with_word("define") => {
                "`DEFINE` is written in capitals"
            }
            (Symbol::Comma, ..) => {
                "commas separate suffixes, which stand in parentheses: `A B (C, D)`"
            }
            (Symbol::BareNumber(_), None, _) if !rust => {
                "here a number needs double quotes, as in `\"1956\"`"
            }
            (_, Some(_), _) => return error,
            (_, _, Phase::Sealed(Seal::Attributes)) => {
                "`WITH` ends its path, and several attributes go in parentheses: `WITH (km d, line l)`"
            }
            (Symbol::Plus | Symbol::Minus, _, Phase::Sealed(Seal::Literal)) if rust => {
                "a number or text has no links: for the node of a name, write `USE ann;` and then `ann+pay`; arithmetic goes in braces"
            }
            (_, _, Phase::Sealed(Seal::Literal)) if rust => {
                "a number or text has no links: is a `;` missing after it?"
            }
            (_, _, Phase::Sealed(Seal::Literal)) => {
                "a number or text has no links, so the statement cannot go on from it"
            }
            (_, _, Phase::Sealed(Seal::Position)) => {
                "`:` gives a position; to go on from the item, write `.:`"
            }
            (Symbol::Point | Symbol::Colon, _, Phase::Whole(None) | Phase::Signed { .. }) => {
                return self.no_list();
            }
            (Symbol::FromBottom(_) | Symbol::Kind(_), ..) => {
                "an index has at most one direction and one kind"
            }
            (Symbol::Semicolon, _, Phase::Whole(_)) => {
                "here a statement ends with its line; `;H;N` follows a link"
            }
            (Symbol::Point | Symbol::Colon, _, Phase::Inserting(_)) => {
                "an insertion takes one `:D`, then one index"
            }
            _ => return error,
        };
        error.help(help)
    }

    fn starts_with_word(&self, word: &str) -> bool {
        matches!(&self.tokens[0].symbol, Symbol::Operand(Operand::Variable(first)) if first.eq_ignore_ascii_case(word))
    }

    fn no_list(&self) -> Diagnostic {
        let field = matches!(
            self.ahead(1).map(|token| &token.symbol),
            Some(Symbol::Operand(Operand::Variable(_)))
        );
        let error = Diagnostic::new(
            self.tokens[self.at].span,
            "an index or `:` needs a list, and there is none here",
        );
        if self.notation == Notation::Rust && field && self.tokens[self.at].symbol == Symbol::Point
        {
            error.help("it follows `+link` or an insertion's link; a Rust field goes in braces: `{self.root}`")
        } else {
            error.help("it follows `+link` or an insertion's link, once: `X+Y.2` retrieves and `X+Y-.2` deletes")
        }
    }

    pub(super) fn after_close(&self, outermost: bool) -> Diagnostic {
        let span = self.tokens[self.at].span;
        match (outermost, self.notation) {
            (true, Notation::Rust) => Diagnostic::new(span, "expected `;` after `)`"),
            (true, Notation::Manual) => {
                Diagnostic::new(span, "expected the end of the statement after `)`")
            }
            (false, _) => Diagnostic::new(span, "expected `,` or `)` after `)`"),
        }
        .help("each suffix is complete in itself: move this into the suffix that it belongs to")
    }

    /// `-` and a bare number, where the `-` could be an operator.
    pub(super) fn ambiguous_minus(&self, number: &Operand, span: Span) -> Diagnostic {
        let number = match number {
            Operand::Float(float) => format!("{float:?}"),
            Operand::Int(int) => int.to_string(),
            _ => String::new(),
        };
        let (negative, replacing) = match self.notation {
            Notation::Rust => (format!("{{-{number}}}"), format!("-{{{number}}}")),
            Notation::Manual => (format!("\"-{number}\""), format!("-\"{number}\"")),
        };
        match self.path.phase {
            Phase::Inserting(insertion) if matches!(insertion.stage, Stage::Linked | Stage::Sought) => {
                Diagnostic::new(span, format!("`-{number}` could be a negative number or a replacement"))
                    .help(format!("write `{negative}` to append it, or `{replacing}` to replace the list"))
            }
            Phase::Whole(Some(_)) => Diagnostic::new(span, "expected a link or an index after `-`")
                .help(format!("write `-.{number}` to delete that item, or `.-{number}` to count from the bottom")),
            _ => Diagnostic::new(span, format!("expected {}", self.expected()))
                .help(format!("a negative number is written `{negative}`")),
        }
    }

    /// Refuses `/break 'x`, which names the value but reads as a labelled break.
    pub(super) fn check_no_loop_label(&self, transfer: &Transfer) -> Result<()> {
        let (Some(quote), Some(name)) = (self.ahead(1), self.ahead(2)) else {
            return Ok(());
        };
        let (Symbol::Quote, Symbol::Operand(Operand::Variable(x))) = (&quote.symbol, &name.symbol)
        else {
            return Ok(());
        };
        let keyword = if transfer.target == Target::Break {
            "break"
        } else {
            "continue"
        };
        Err(Diagnostic::new(quote.span.to(name.span), format!("`/{keyword} '{x}` reads as a labelled {keyword}"))
            .help(format!("write `'{x} /{keyword}` to name the value, or `/{{ {keyword} '{x} }}` for the loop `'{x}`")))
    }
}
