//! JSONPath's parser: it never panics, what it accepts reads back the same, and every spelling that
//! it suggests parses. The whole input is the expression.
#![no_main]

use datapath::{Document, Error, JsonPath, Monitor, Predicate, Remedy, Search};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Ok(text) = str::from_utf8(input) else { return };
    if let Some(path) = checked(text, JsonPath::from_shorthand) {
        assert_eq!(path.as_str().parse::<JsonPath>().ok().as_ref(), Some(&path));
        assert_eq!(serde_json::from_value::<JsonPath>(serde_json::json!(path)).unwrap(), path);
        let (search, monitor) = (Search::from(&path), Monitor::new());
        search
            .stream(Document::from_text(r#"{"a":[{"b":1}]}"#).with_monitor(&monitor))
            .for_each(drop);
        for warning in search.warnings_after([&monitor]) {
            assert!(!warning.to_string().contains(char::is_control), "{warning:?}");
        }
    }
    let is_predicate = checked(text, str::parse::<Predicate>).is_some();
    // Whatever may stand alone after `?` is a predicate.
    let is_alone = !text.contains([',', ']']);
    assert!(is_predicate || !is_alone || format!("$[?{text}]").parse::<JsonPath>().is_err());
});

fn checked<T>(text: &str, parse: fn(&str) -> Result<T, Error>) -> Option<T> {
    let check = |error: &Error| {
        assert!(!error.to_string().contains(char::is_control), "{error:?}");
        if let Some(Remedy::Respell(spelling)) = error.remedy() {
            assert!(parse(spelling).is_ok(), "{error}");
        }
    };
    parse(text).inspect_err(check).ok()
}
