//! A `.grs` file. What comes out must keep each line at its number, and be Rust's tokens if the Rust around was.
#![no_main]

use proc_macro2::TokenStream;

libfuzzer_sys::fuzz_target!(|source: &str| {
    let options = girl_build::Options::new().comments(source.len() % 2 == 1);
    match options.expand(source) {
        Ok(rust) => {
            let lines = |text: &str| text.matches('\n').count();
            assert_eq!(lines(&rust), lines(source), "{rust}");
            if let Err(error) = rust.parse::<TokenStream>() {
                assert!(!has_sound_rust(source, &rust), "{error}\n{rust}");
            }
        }
        Err(error) => assert!(!error.to_string().is_empty()),
    }
    proc_macro2::extra::invalidate_current_thread_spans();
});

/// Whether the lines that were passed on, and the Rust on the others, are sure to be tokens.
fn has_sound_rust(source: &str, rust: &str) -> bool {
    let mut passed_on = String::new();
    for (before, after) in source.split_inclusive('\n').zip(rust.split_inclusive('\n')) {
        if before == after {
            passed_on += before;
        } else if !before.starts_with(['G', 'P']) {
            return false;
        }
    }
    passed_on.parse::<TokenStream>().is_ok()
}
