//! A statement in the manual's notation. One that is accepted must be accepted in Rust notation too.
#![no_main]

use girl_compiler::rust::{self, OnFault, notation::rust_notation};
use girl_compiler::statement::{self, Statement};
use girl_compiler::syntax::Notation;
use girl_compiler::{diagnostic, parse};

libfuzzer_sys::fuzz_target!(|source: &str| {
    // proc-macro2 reads this comment as a literal: it is what rustc prints for a broken one.
    if source.contains("/*ERROR*/") {
        return;
    }
    match respelled(source) {
        Ok(statement) => {
            let tokens = format!("g; {statement};").parse().expect(&statement);
            let code = rust::expand(tokens, OnFault::Panic, None).to_string();
            // A macro has limits of size that a script has not.
            let is_too_large = code.contains("this statement has more than");
            assert!(
                is_too_large || !code.contains(":: core :: compile_error"),
                "{statement}\n{code}"
            );
        }
        Err(error) => drop(error.with_line(source)),
    }
    proc_macro2::extra::invalidate_current_thread_spans();
});

fn respelled(source: &str) -> diagnostic::Result<String> {
    let tokens = parse::g_lines(source, parse::extent(source, 0).span)?;
    Statement::from_manual_tokens(&tokens)?;
    let (_, tokens) = statement::labels(&tokens, Notation::Manual);
    rust_notation(source, tokens, &mut |_| Ok("return".to_owned()))
}
