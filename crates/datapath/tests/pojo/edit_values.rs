//! What typed text means to an edit.

use datapath::pojo::{Edit, EditValue};
use datapath::{Dialect, ErrorKind, JsonPath, ReadOptions, Remedy, Result};

use crate::support::LENIENT;

const STRICT: ReadOptions = ReadOptions::new().dialect(Dialect::Strict);
const DEFAULT: ReadOptions = ReadOptions::new();

/// What stands in place of `old` afterwards, by a PojoPath and by a JSONPath alike.
fn stored(text: &str, old: &str, options: ReadOptions) -> Result<String> {
    let (value, json) = (EditValue::from_text(text, options)?, format!("[{old}]"));
    let all = Edit::set_all("$[0]".parse::<JsonPath>()?, value.clone()).apply_to_text(&json);
    let one = Edit::set("0".parse()?, value).apply_to_text(&json);
    assert_eq!(format!("{one:?}"), format!("{all:?}"));
    one.map(|json| json[1..json.len() - 1].into())
}

#[test]
fn the_old_value_decides_the_kind_of_a_bare_word() {
    for (text, old, new) in [
        ("1.10", r#""1.9""#, r#""1.10""#),
        ("48213e7", r#""""#, r#""48213e7""#),
        (" -0 ", r#""a""#, r#"" -0 ""#),
        ("true", r#""a""#, r#""true""#),
        ("False", r#""a""#, r#""False""#),
        ("NaN", r#""a""#, r#""NaN""#),
        ("null", r#""a""#, "null"),
        (r#""\u0062""#, r#""a""#, r#""\u0062""#),
        ("[1]", r#""a""#, "[1]"),
        ("False", "true", "false"),
        (" TRUE", "false", "true"),
        ("0", "true", "0"),
        ("auto", "true", r#""auto""#),
        ("True", "1", r#""True""#),
        ("1.10", "2", "1.10"),
        ("-Infinity", "2", "-Infinity"),
        ("5//2", "2", r#""5//2""#),
        ("1.10", "null", "1.10"),
        ("Infinity", "null", r#""Infinity""#),
        ("true", "{}", "true"),
    ] {
        assert_eq!(stored(text, old, DEFAULT).unwrap(), new, "{text} over {old}");
    }
    assert_eq!(stored("NaN", "2", STRICT).unwrap(), r#""NaN""#);
}

#[test]
fn each_match_is_judged_alone_and_what_is_added_is_json() {
    let value = || EditValue::from_text("1.10", DEFAULT).unwrap();
    let path = |text: &str| text.parse::<JsonPath>().unwrap();
    let set = Edit::set_all(path("$[*].v"), value()).create(true);
    assert_eq!(
        set.apply_to_text(r#"[{"v":"a"},{"v":1},{}]"#).unwrap(),
        r#"[{"v":"1.10"},{"v":1.10},{"v":1.10}]"#
    );
    assert_eq!(Edit::append_to_all(path("$"), value()).apply_to_text("[1]").unwrap(), "[1,1.10]");
}

#[test]
fn a_container_is_read_as_documents_are_and_stored_as_json() {
    for (text, options, new) in [
        ("[1, 2,]", DEFAULT, "[1, 2]"),
        (r#"{"a": [1.50,], /* b */ "c": "//",} // d"#, DEFAULT, r#"{"a": [1.50], "c": "//"}"#),
        ("[ // one\n  1,\n]", DEFAULT, "[1]"),
        (r"{a = b; 'c\'': [True,,2]}", LENIENT, r#"{"a" : "b", "c'": [true,null,2]}"#),
    ] {
        assert_eq!(stored(text, "{}", options).unwrap(), new);
        assert_eq!(
            EditValue::from_json(text, options).unwrap(),
            EditValue::from_json(text, LENIENT).unwrap()
        );
    }
    let lines = EditValue::from_text("[ // one\n  1, // two\n]", DEFAULT).unwrap();
    let edited = Edit::set("0".parse().unwrap(), lines).apply_to_text("[\n  0\n]");
    assert_eq!(edited.unwrap(), "[\n  [\n    1\n  ]\n]");
    assert_eq!(stored("[WIP]", r#""a""#, LENIENT).unwrap(), r#""[WIP]""#);
    assert_eq!(stored("[WIP]", "[]", LENIENT).unwrap(), r#"["WIP"]"#);
}

#[test]
fn mistyped_json_is_refused_and_text_in_brackets_is_not() {
    for (text, old, options) in [
        (r#"{"x":1"#, "0", DEFAULT),
        (r#" [ {"x":1}"#, r#""a""#, DEFAULT),
        ("{'x': 1}", "null", DEFAULT),
        ("[“x”]", "0", DEFAULT),
        (r#"{\"x\":1}"#, "0", DEFAULT),
        (r#"{"x":1} {"y":2}"#, "0", DEFAULT),
        ("{x: 1}", "{}", DEFAULT),
        ("[1, 2", "[0]", DEFAULT),
        ("[1,]", "[0]", STRICT),
    ] {
        let error = stored(text, old, options).unwrap_err();
        assert_eq!(
            (error.kind(), error.remedy()),
            (ErrorKind::BadDocument, Some(&Remedy::StoreAsString)),
            "{text}"
        );
    }
    for text in ["[WIP] ramp", "{name}", "[1] note", "{{ a }}", "[::1]:80"] {
        for old in [r#""a""#, "null", "0"] {
            assert_eq!(stored(text, old, DEFAULT).unwrap(), format!("\"{text}\""));
        }
    }
    assert_eq!(EditValue::from_json("ramp", DEFAULT).unwrap_err().kind(), ErrorKind::BadDocument);
}

#[test]
#[cfg(feature = "xml")]
fn in_xml_it_is_text_as_typed() {
    for text in ["1.10", "False", "[WIP] ramp"] {
        let edit = Edit::set("a".parse().unwrap(), EditValue::from_text(text, DEFAULT).unwrap());
        assert_eq!(edit.apply_to_text("<a>true</a>").unwrap(), format!("<a>{text}</a>"));
    }
}
