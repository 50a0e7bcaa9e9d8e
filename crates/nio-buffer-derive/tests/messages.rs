//! Pins the derive's messages. What it generates is tested in `nio-buffer`.

#[test]
fn misuse_is_reported_where_it_is() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
