//! One GIRL statement in a `.grs` file.

use girl_compiler::diagnostic::{Diagnostic, Result, Span};
use girl_compiler::statement::{self, Body, Statement};
use girl_compiler::steps::Jump;
use girl_compiler::syntax::{Label, Notation, Operand, Symbol, Target, Token};
use girl_compiler::{parse, pirl};

use crate::lex;

/// How a statement is set among the Rust.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form<'a> {
    /// `G` in column 1, or `P` for PIRL.
    Line,
    /// `girl!<...>`
    Angled {
        /// The path before the macro's name, or nothing.
        path: &'a str,
        /// Whether the name is `try_girl`.
        tries: bool,
        /// Whether it is a Rust statement by itself, and so needs no value.
        is_statement: bool,
    },
}

/// Whether the card at `span` is a `P` line.
pub(crate) fn is_pirl(source: &str, span: Span, form: Form<'_>) -> bool {
    form == Form::Line && source[span.start..].starts_with('P')
}

/// What `G EXECUTE` says.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Execute<'a> {
    pub graph: &'a str,
    /// Whether a fault leaves through `?`.
    pub tries: bool,
    /// Whether its `G` lines are strict. PIRL has no such mode.
    pub is_strict: bool,
}

impl<'a> Execute<'a> {
    /// Reads `source[span]`, if it is `EXECUTE [TRY] [strict] graph`.
    pub fn read(source: &'a str, span: Span) -> Option<Result<Self>> {
        let after = |text: &'a str, word| {
            text.strip_prefix(word)
                .filter(|it| it.is_empty() || it.starts_with(char::is_whitespace))
                .map(str::trim)
        };
        let rest = after(source[span.range()].trim(), "EXECUTE")?;
        let (graph, tries) = after(rest, "TRY").map_or((rest, false), |graph| (graph, true));
        let is_expression = |code| syn::parse_str::<syn::Expr>(code).is_ok();
        // `strict` can be a variable too, so it is a keyword only in what would be no expression otherwise.
        let strict = after(graph, "strict").filter(|_| !is_expression(graph));
        let (graph, is_strict) = (strict.unwrap_or(graph), strict.is_some());
        Some(if graph.contains("//") || !is_expression(graph) {
            Err(
                Diagnostic::new(span, "expected the graph after `EXECUTE`, and nothing more")
                    .help("write `G EXECUTE g` or `G EXECUTE self.graph`"),
            )
        } else {
            Ok(Self {
                graph,
                tries,
                is_strict,
            })
        })
    }
}

pub(crate) struct Card<'a> {
    /// All that its Rust replaces.
    pub span: Span,
    pub form: Form<'a>,
    pub execute: Option<Execute<'a>>,
    pub statement: Statement,
    /// Without those of its labels.
    pub tokens: Vec<Token>,
}

impl<'a> Card<'a> {
    /// Reads the statement at `text`, which is inside `span`.
    pub fn read(
        source: &str,
        span: Span,
        text: Span,
        form: Form<'a>,
        execute: Option<Execute<'a>>,
    ) -> Result<Self> {
        let (statement, tokens) = if is_pirl(source, span, form) {
            pirl::manual(source, text, Some('P'))?
        } else {
            let tokens = parse::g_lines(source, text)?;
            (Statement::from_manual_tokens(&tokens)?, tokens)
        };
        let has_value = matches!(statement.body, Body::Steps(_));
        if matches!(
            form,
            Form::Angled {
                is_statement: false,
                ..
            }
        ) && !has_value
        {
            return Err(Diagnostic::new(span, "this has no value")
                .help("make it a statement of its own, with `;` after the `>`"));
        }
        if execute.is_none() && statement.body != Body::Empty {
            return Err(Diagnostic::new(
                statement.span,
                "no graph has been named for this statement",
            )
            .help("write `G EXECUTE g` before it, where `g` is your `girl::Graph`"));
        }
        let tokens = statement::labels(&tokens, Notation::Manual).1.to_vec();
        Ok(Self {
            span,
            form,
            execute,
            statement,
            tokens,
        })
    }

    /// A card that leaves no Rust: a `G` alone, or `G EXECUTE`.
    pub fn blank(span: Span) -> Self {
        let statement = Statement {
            labels: Vec::new(),
            body: Body::Empty,
            span,
        };
        Self {
            span,
            form: Form::Line,
            execute: None,
            statement,
            tokens: Vec::new(),
        }
    }

    pub fn is_blank(&self) -> bool {
        self.form == Form::Line && self.tokens.is_empty() && self.statement.labels.is_empty()
    }

    /// Each transfer, with its label and the label's place.
    pub fn transfers(&self) -> impl Iterator<Item = (&Jump, &Label, Span)> {
        let steps = if let Body::Steps(steps) = &self.statement.body {
            Some(steps)
        } else {
            None
        };
        steps
            .into_iter()
            .flat_map(|steps| steps.jumps())
            .filter_map(|(jump, span)| match &jump.target {
                Target::Label(label) => Some((jump, label, span)),
                _ => None,
            })
    }

    /// The variables that it may read or assign.
    pub fn variables<'b>(&'b self, source: &'b str) -> Vec<&'b str> {
        let in_code = |code| lex::variables(code).into_iter().map(|(name, _)| name);
        let mut names: Vec<&str> = self
            .execute
            .iter()
            .flat_map(|it| in_code(it.graph))
            .collect();
        // The names after `USE` are declared, and not read.
        let is_use = matches!(self.statement.body, Body::Use(_));
        for token in self.tokens.iter().filter(|_| !is_use) {
            match &token.symbol {
                Symbol::Operand(Operand::Variable(name)) => names.push(name),
                Symbol::Operand(Operand::Expression(code)) => {
                    names.extend(in_code(&source[code.range()]))
                }
                Symbol::Operand(Operand::Call { .. }) => {
                    names.extend(in_code(&source[token.span.range()]))
                }
                Symbol::Transfer(transfer) => {
                    names.extend(transfer.names.iter().map(|name| name.text.as_str()));
                    names.extend(
                        Some(&source[transfer.target_span.range()])
                            .filter(|label| label.starts_with('V')),
                    );
                }
                _ => {}
            }
        }
        names
    }
}
