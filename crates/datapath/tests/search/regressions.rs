//! Inputs on which two ways of reading once disagreed.

use datapath::{Dialect, Document, ReadOptions};

use crate::support::{drip, stream_every_way};

const LENIENT: ReadOptions = ReadOptions::new().dialect(Dialect::Lenient);

#[test]
fn a_quote_after_digits_belongs_to_a_lenient_word() {
    assert_eq!(stream_every_way(r#"[12",3]"#, ".", LENIENT), [r#""12\"""#, "3"]);
    assert_eq!(stream_every_way(r#"{"size":5", "n":1}"#, "size", LENIENT), [r#""5\"""#]);
}

#[test]
fn a_form_feed_does_not_open_xml() {
    let lines =
        stream_every_way(format!("{}\x0C\n<a/>", "\n".repeat(2000)), ".", ReadOptions::new());
    assert!(lines[0].starts_with("bad-document: line 2001, column 1: "), "{lines:?}");
}

#[test]
fn strides_without_a_safe_end_are_read() {
    let text = format!("[{}{}2]", "\t".repeat(40_000), "1;".repeat(20_000));
    let value = Document::from_text(&text).with_options(LENIENT).into_value().unwrap();
    assert_eq!(value.as_array().unwrap().len(), 20_001);
}

#[test]
fn lines_are_counted_through_a_long_lead() {
    let text = format!("{}[1,\n1 2]", "// lead\n".repeat(40_000));
    let expected = "line 40002, column 3: expected `,` or `]`, found `2` \
        (in the value that starts on line 40001)";
    assert_eq!(Document::from_text(&text).into_value().unwrap_err().to_string(), expected);
    assert_eq!(drip(text.as_bytes(), 4096).into_value().unwrap_err().to_string(), expected);
}
