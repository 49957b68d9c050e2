//! Keeps the generated parser in step with the grammars.

use std::{env, fs};

const GENERATED: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/parse/grammar.generated");

#[test]
fn the_parser_is_that_of_the_grammars() {
    let parser = quote::quote! {
        #[grammar = "parse/girl.pest"]
        #[grammar = "parse/patterns.pest"]
        pub(super) struct Grammar;
    };
    let code = pest_generator::derive_parser(parser, false).to_string();
    // A line for each rule keeps a change to one rule a small diff.
    let code = code.replace(" pub fn ", "\npub fn ");
    let fresh = format!(
        "// @generated from the `.pest` files by `tests/compiler/grammar.rs`. Do not edit.\n{code}\n"
    );
    if env::var_os("GIRL_REGENERATE").is_some() {
        fs::write(GENERATED, &fresh).unwrap();
    }
    assert!(
        fs::read_to_string(GENERATED)
            .unwrap()
            .lines()
            .eq(fresh.lines()),
        "the parser is out of date: run `GIRL_REGENERATE=1 cargo test -p girl-compiler grammar`"
    );
}
