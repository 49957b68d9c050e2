//! What rustc prints for programs that must not compile. `TRYBUILD=overwrite` renews the expected output.

#[test]
fn errors_point_at_the_token_and_offer_the_mend() {
    trybuild::TestCases::new().compile_fail("tests/compile_errors/*.rs");
}
