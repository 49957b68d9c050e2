//! A `.grs` file. What comes out must be made of Rust's tokens, and keep each line at its number.
#![no_main]

const LIBRARY: &str = "::the_library";

libfuzzer_sys::fuzz_target!(|source: &str| {
    let options = girl_build::Options::new()
        .crate_path(LIBRARY)
        .comments(source.len() % 2 == 1);
    match options.expand(source) {
        Ok(rust) => {
            let lines = |text: &str| text.matches('\n').count();
            assert_eq!(lines(&rust), lines(source), "{rust}");
            // A file without a statement is passed on unread.
            if rust.contains(LIBRARY) && !source.contains(LIBRARY) {
                rust.parse::<proc_macro2::TokenStream>().expect(&rust);
            }
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    proc_macro2::extra::invalidate_current_thread_spans();
});
