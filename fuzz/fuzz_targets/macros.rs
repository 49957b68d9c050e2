//! The bodies of `girl!`, `pirl!` and `query!`. If the Rust in a body is Rust, so must its expansion be.
#![no_main]

use girl_compiler::rust::{self, Invocation, OnFault};
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use syn::parse::Parser;

libfuzzer_sys::fuzz_target!(|body: &str| {
    expand(body);
    proc_macro2::extra::invalidate_current_thread_spans();
});

fn expand(body: &str) {
    let Ok(tokens) = format!("g; {body}").parse::<TokenStream>() else {
        return;
    };
    let call = Some(Invocation {
        text: &format!("girl! {{ g; {body}\n}}"),
        token_before: &|_| Span::call_site(),
        starts_line: &|_, _| false,
    });
    let on_fault = [OnFault::Panic, OnFault::Return][body.len() % 2];
    let touch = |first: Span, second: Span| first.end() == second.start();
    let mut strict: TokenStream = "strict".parse().unwrap();
    strict.extend(tokens.clone());
    for code in [
        rust::expand(tokens.clone(), on_fault, call),
        rust::expand(strict, on_fault, call),
        rust::expand_pirl(tokens.clone(), on_fault, call),
        rust::expand_query(tokens.clone(), on_fault, &touch),
    ] {
        if let Err(error) = syn::Block::parse_within.parse2(code.clone()) {
            // Beside an error, half-typed code is passed on for the editor.
            let is_refused = code.to_string().contains(":: core :: compile_error");
            assert!(
                is_refused || !has_sound_rust(tokens.clone()),
                "{error}\n{code}"
            );
        }
    }
}

/// Whether the parts that the macros pass on for rustc to check are sure to parse.
fn has_sound_rust(tokens: TokenStream) -> bool {
    let mut in_call = false;
    tokens.into_iter().all(|tree| match &tree {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
            syn::parse2::<syn::Block>(tree.clone().into()).is_ok()
        }
        TokenTree::Group(_) if std::mem::take(&mut in_call) => {
            syn::parse_str::<syn::ExprCall>(&format!("f{tree}")).is_ok()
        }
        TokenTree::Group(group) => has_sound_rust(group.stream()),
        // In a string of the manual's notation, `"` and `*` lead to Rust.
        TokenTree::Literal(_) => match syn::parse2::<syn::LitStr>(tree.clone().into()) {
            Ok(string) => !string.value().contains(['"', '*']),
            Err(_) => true,
        },
        TokenTree::Punct(punct) => {
            in_call |= punct.as_char() == '*';
            true
        }
        TokenTree::Ident(word) => {
            let leaves = ["break", "continue", "return"].iter().any(|it| word == it);
            leaves || syn::parse2::<syn::Ident>(tree.clone().into()).is_ok()
        }
    })
}
