//! A deck. It is refused with a reason, or what comes out parses as Rust.
#![no_main]

libfuzzer_sys::fuzz_target!(|deck: &[u8]| {
    match girl_fortran::port("fuzz.for", deck) {
        Ok(port) => {
            let error = syn::parse_str::<syn::File>(port.source()).err();
            assert!(error.is_none(), "{error:?}\n{}", port.source());
        }
        Err(refusal) => assert!(!refusal.reasons.is_empty()),
    }
    proc_macro2::extra::invalidate_current_thread_spans();
});
