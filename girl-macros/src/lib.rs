//! The `girl!`, `query!` and `pirl!` macros. Use them through the `girl-lang` crate, which documents them.

use girl_compiler::rust::{Invocation, OnFault, expand, expand_pirl, expand_query};
use proc_macro::{Delimiter, Span, TokenStream, TokenTree};

/// A fault panics, with the statement and its place.
#[proc_macro]
pub fn girl(input: TokenStream) -> TokenStream {
    expand_call(input, expand, OnFault::Panic)
}

/// A fault leaves the enclosing function through `?`, as a `girl::Error`.
#[proc_macro]
pub fn try_girl(input: TokenStream) -> TokenStream {
    expand_call(input, expand, OnFault::Return)
}

/// A fault panics, with the statement and its place.
#[proc_macro]
pub fn pirl(input: TokenStream) -> TokenStream {
    expand_call(input, expand_pirl, OnFault::Panic)
}

/// A fault leaves the enclosing function through `?`, as a `girl::Error`.
#[proc_macro]
pub fn try_pirl(input: TokenStream) -> TokenStream {
    expand_call(input, expand_pirl, OnFault::Return)
}

/// A fault panics, with the pattern and its place.
#[proc_macro]
pub fn query(input: TokenStream) -> TokenStream {
    expand_query(input.into(), OnFault::Panic, &|a, b| {
        touch(a.unwrap(), b.unwrap())
    })
    .into()
}

/// Each item is a `girl::Result`, and a fault is the last.
#[proc_macro]
pub fn try_query(input: TokenStream) -> TokenStream {
    expand_query(input.into(), OnFault::Return, &|a, b| {
        touch(a.unwrap(), b.unwrap())
    })
    .into()
}

/// Tokens that another macro made may all have one place, and count as touching.
fn touch(first: Span, second: Span) -> bool {
    let place = |span: Span| (span.line(), span.column());
    place(first.end()) == place(second) || place(first) == place(second)
}

fn expand_call<T: From<TokenStream> + Into<TokenStream>>(
    input: TokenStream,
    expand: fn(T, OnFault, Option<Invocation<'_>>) -> T,
    on_fault: OnFault,
) -> TokenStream {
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
        starts_line: &|last, next| starts_line(last.unwrap(), next.unwrap()),
    });
    expand(input.clone().into(), on_fault, invocation).into()
}

/// A token that another macro put into the call has its place elsewhere, which says nothing of the call's lines.
fn starts_line(last: Span, next: Span) -> bool {
    let call = Span::call_site();
    let is_in_call = |span: Span| {
        (call.line()..=call.end().line()).contains(&span.line()) && span.file() == call.file()
    };
    next.line() > last.end().line() && is_in_call(last) && is_in_call(next)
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
