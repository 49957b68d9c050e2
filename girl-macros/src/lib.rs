//! The `girl!` and `try_girl!` macros. Use them through the `girl-lang` crate, which documents them.

use girl_compiler::rust::{Invocation, OnFault, expand};
use proc_macro::{Delimiter, Span, TokenStream, TokenTree};

/// A fault panics, with the statement and its place.
#[proc_macro]
pub fn girl(input: TokenStream) -> TokenStream {
    expand_call(input, OnFault::Panic)
}

/// A fault leaves the enclosing function through `?`, as a `girl::Error`.
#[proc_macro]
pub fn try_girl(input: TokenStream) -> TokenStream {
    expand_call(input, OnFault::Return)
}

fn expand_call(input: TokenStream, on_fault: OnFault) -> TokenStream {
    let text = Span::call_site().source_text();
    let token_before = |offset: usize| {
        let before = &text.as_deref().unwrap_or_default()[..offset];
        last_before(input.clone(), line_and_column(before))
            .unwrap_or_else(Span::call_site)
            .into()
    };
    let invocation = text.as_deref().map(|text| Invocation {
        text,
        token_before: &token_before,
    });
    expand(input.clone().into(), on_fault, invocation).into()
}

/// Where in its file the point is that `before` separates from the start of the call.
fn line_and_column(before: &str) -> (usize, usize) {
    let start = Span::call_site();
    match before.rsplit_once('\n') {
        Some((lines, last)) => (
            start.line() + lines.matches('\n').count() + 1,
            last.chars().count() + 1,
        ),
        None => (start.line(), start.column() + before.chars().count()),
    }
}

fn last_before(tokens: TokenStream, point: (usize, usize)) -> Option<Span> {
    let is_before = |span: Span| (span.line(), span.column()) < point;
    match tokens
        .into_iter()
        .take_while(|tree| is_before(tree.span()))
        .last()?
    {
        TokenTree::Group(group)
            if group.delimiter() == Delimiter::Parenthesis && !is_before(group.span_close()) =>
        {
            last_before(group.stream(), point).or(Some(group.span_open()))
        }
        tree => Some(tree.span()),
    }
}
