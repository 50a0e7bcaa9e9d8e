//! How the text is cut, and when rows are dropped, changes nothing.

use super::*;

#[test]
fn any_chunking_gives_the_same_rows_errors_and_warnings() {
    let mut rng = seeded();
    for case in 0..1500 {
        let text = if case % 3 == 0 { draw_document(&mut rng) } else { draw_damaged(&mut rng) };
        let options = match rng.usize(..6) {
            0 => STRICT,
            1 => DEFAULT.max_record(rng.usize(..300)),
            2 => DEFAULT.max_depth(rng.usize(..5)),
            _ => DEFAULT,
        };
        let whole = transcript(&text, options, usize::MAX, usize::MAX);
        for (size, kept) in [(1, 0), (rng.usize(2..90), rng.usize(..9))] {
            assert_eq!(transcript(&text, options, size, kept), whole, "{size}, {kept}: {text:?}");
        }
    }
}

#[test]
fn the_strict_mode_fails_where_the_default_warns() {
    let mut rng = seeded();
    for _ in 0..1500 {
        let text = draw_damaged(&mut rng);
        let default = transcript(&text, DEFAULT, usize::MAX, usize::MAX);
        let has_flaw = default.warnings.iter().any(|it| it.starts_with("not-well-formed"));
        match tape_of(&text, STRICT) {
            Ok(tape) => {
                assert!(!has_flaw, "{text:?}");
                assert_eq!(json_of(root(&tape)), read(&text, DEFAULT));
            }
            Err(error) => assert!(
                default.error.is_some()
                    || !default.warnings.is_empty()
                    || error.message().contains("second top element"),
                "{error}: {text:?}"
            ),
        }
    }
}
