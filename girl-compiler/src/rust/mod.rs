//! The expansion of `girl!` and `try_girl!`.

mod apart;
mod body;
mod comments;
mod emit;
mod host;
mod jumps;
pub mod notation;
mod query;
mod respell;
mod sharing;
mod source;
mod statement;
mod strict;

use proc_macro2::{Span, TokenStream};

use body::Program;
use host::GraphExpression;
pub use query::expand_query;
use source::Report;

/// The most operands and operations in one statement of a macro. Each is a `let`, and rustc recurses on those.
pub const MAX_STEPS: usize = 4000;
/// The most `?` in one statement, and the most blocks and loops that labels may put around one.
pub const MAX_DEPTH: usize = 256;

/// What generated code does with a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnFault {
    /// `girl!`
    Panic,
    /// `try_girl!`
    Return,
}

/// The macro call as the user typed it, which still has the comments that Rust's lexer dropped.
#[derive(Clone, Copy)]
pub struct Invocation<'a> {
    /// The whole call, from the macro's name on.
    pub text: &'a str,
    /// The span of the last token that starts before a byte of `text`.
    pub token_before: &'a dyn Fn(usize) -> Span,
    /// Whether two tokens are both in `text`, and the second starts on a later line than the first ends.
    pub starts_line: &'a dyn Fn(Span, Span) -> bool,
}

/// Expands `graph; statements`. Errors come out as `compile_error!`, beside a stub that keeps the user's names alive.
pub fn expand(
    input: TokenStream,
    on_fault: OnFault,
    invocation: Option<Invocation<'_>>,
) -> TokenStream {
    let starts_line = |last, next| invocation.is_some_and(|call| (call.starts_line)(last, next));
    let read = |graph: &GraphExpression, statements| {
        Program::read(statements, graph.strict.is_some(), &starts_line)
    };
    expand_body(input, read, on_fault, invocation)
}

/// As [`expand`], for `pirl!` and `try_pirl!`.
pub fn expand_pirl(
    input: TokenStream,
    on_fault: OnFault,
    invocation: Option<Invocation<'_>>,
) -> TokenStream {
    let read = |graph: &GraphExpression, statements| {
        let (program, mut errors) = Program::read_pirl(statements);
        errors.extend(graph.refuse_strict().err());
        (program, errors)
    };
    expand_body(input, read, on_fault, invocation)
}

fn expand_body(
    input: TokenStream,
    read: impl FnOnce(&GraphExpression, TokenStream) -> (Program, Vec<Report>),
    on_fault: OnFault,
    invocation: Option<Invocation<'_>>,
) -> TokenStream {
    let (graph, statements) = match host::split_graph(input) {
        Ok(parts) => parts,
        Err(report) => return report.into_tokens(),
    };
    let (program, mut errors) = read(&graph, statements);
    let swallowed = invocation
        .map(|call| comments::swallowed_transfers(call, &program.labels))
        .unwrap_or_default();
    if !swallowed.is_empty() {
        // Whatever else is wrong most likely follows from the lost line.
        errors = swallowed;
    }
    let emitter = emit::Emitter::new(&program, graph, on_fault);
    if errors.is_empty() {
        match emitter.program() {
            Ok(expansion) => return expansion,
            Err(report) => errors.push(report),
        }
    }
    emitter.stub(errors.into_iter().map(Report::into_tokens).collect())
}
