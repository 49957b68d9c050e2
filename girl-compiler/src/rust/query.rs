//! The expansion of `query!` and `try_query!`.

use proc_macro2::{Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote_spanned};

use super::emit::code;
use super::source::{Origin, Report, Source};
use super::{OnFault, host, respell};
use crate::diagnostic::{self, Diagnostic};
use crate::parse::tree::Text;
use crate::pattern::{Input, Instruction, Query};
use crate::syntax::{Notation, Operand};

/// Expands `graph; pattern`. `touch` says whether one token ends where another starts, which is all that tells
/// the variable `?x` from a `?` and then `x`.
pub fn expand_query(
    input: TokenStream,
    on_fault: OnFault,
    touch: &dyn Fn(Span, Span) -> bool,
) -> TokenStream {
    // In a block, so that it can stand where any expression can.
    let stub = |report: Report| {
        let error = report.into_tokens();
        code!({ #error })
    };
    let Ok((graph, pattern)) = host::split_graph(input) else {
        let message = "expected the graph and `;` before the pattern";
        return stub(Report::new(
            Span::call_site(),
            message,
            "write `query!(graph; ?x link ?y)`",
        ));
    };
    if let Err(report) = graph.refuse_strict() {
        return stub(report);
    }
    let (source, query, quotation) = read(pattern, touch);
    let query = query.map_err(|error| source.report(&error));
    query
        .and_then(|query| emit(&graph.code, &source, &query, &quotation, on_fault))
        .unwrap_or_else(stub)
}

fn read(
    pattern: TokenStream,
    touch: &dyn Fn(Span, Span) -> bool,
) -> (Source, diagnostic::Result<Query>, String) {
    let (source, masked) = respell::spell(pattern);
    let mut masked = match masked {
        Ok(masked) => masked,
        Err(error) => return (source, Err(error), String::new()),
    };
    let (Origin::Tokens(pieces), mut quotation) = (&source.origin, String::new()) else {
        unreachable!("`spell` reads tokens");
    };
    for (position, (span, tree)) in pieces.iter().enumerate() {
        let next = pieces.get(position + 1).map(|(_, next)| next);
        let touches = next.is_some_and(|next| touch(tree.span(), next.span()));
        if touches && &masked[span.range()] == "?" && matches!(next, Some(TokenTree::Ident(_))) {
            masked.replace_range(span.start..=span.end, " ?");
        }
        quotation += &match &source.text[span.range()] {
            mark @ ("(" | ")" | "[" | "]") => mark.to_owned(),
            "#" => "!=".to_owned(),
            _ => tree.to_string(),
        };
        quotation.extend((!touches && next.is_some()).then_some(' '));
    }
    let text = Text {
        source: &source.text,
        masked: &masked,
        offset: 0,
        notation: Notation::Rust,
    };
    let query = Query::read(text).and_then(|query| match query.arms.first() {
        Some(arm) => Err(Diagnostic::new(arm.span, "a query has no transfer")
            .help("`non_empty` tells whether there is a row")),
        None => Ok(query),
    });
    (source, query, quotation)
}

fn emit(
    graph: &TokenStream,
    source: &Source,
    query: &Query,
    quotation: &str,
    on_fault: OnFault,
) -> Result<TokenStream, Report> {
    let operands = query
        .operands
        .iter()
        .map(|input| operand(source, input))
        .collect::<Result<TokenStream, _>>()?;
    let (instructions, names, width) = (instructions(&query.code), &query.names, query.width);
    let columns = (0..width).map(Literal::usize_unsuffixed);
    let row = if width == 0 {
        code!(|_| ())
    } else {
        code!(|__girl_row| (#(__girl_row[#columns],)*))
    };
    let handle = match on_fault {
        OnFault::Panic => quote_spanned!(Span::call_site()=> or_panic(#quotation)),
        OnFault::Return => quote_spanned!(Span::call_site()=> or_fault(#quotation)),
    };
    let mutable = (!operands.is_empty()).then(|| code!(mut));
    // A `match` keeps a temporary in the graph's expression alive for as long as the user's statement.
    Ok(code!(match (#graph).girl_query() {
        #mutable __girl_query => {
            #operands
            __girl_query.rows(#instructions, &[#(#names),*], #width, #row).#handle
        }
    }))
}

fn operand(source: &Source, input: &Input) -> Result<TokenStream, Report> {
    let value = match &input.operand {
        Operand::Variable(name) => source.variable(name, input.span)?.into_token_stream(),
        Operand::Expression(span) => source.expression(*span)?.into_token_stream(),
        Operand::Call {
            function,
            arguments,
        } => [source.code(*function)?, source.code(*arguments)?]
            .into_iter()
            .collect(),
        Operand::Int(number) => code!(#number),
        Operand::Float(number) => code!(#number),
        Operand::Text(text) => code!(#text),
        Operand::NewNode => unreachable!("the grammar has no `$` in a pattern"),
    };
    let place = source.span(input.span);
    let call = match (input.spreads, &input.operand) {
        (false, _) => quote_spanned!(host::generated(place)=> operand(&#value)),
        (true, Operand::Variable(_)) => {
            quote_spanned!(host::generated(place)=> spread(#value.iter()))
        }
        (true, _) => quote_spanned!(host::generated(place)=> spread(#value)),
    };
    Ok(code!(__girl_query.#call;))
}

/// Code for the runtime, as a constant slice.
pub(super) fn instructions(code: &[Instruction]) -> TokenStream {
    let each = code
        .iter()
        .map(|(name, arguments)| code!((#name, &[#(#arguments),*])));
    code!(&[#(#each),*])
}
