//! The scanner accepts what serde_json does, with equal values, in any chunks.
#![no_main]

use bytepath_fuzz::{Case, documents};
use datapath::{Dialect, Document, ErrorKind, Format, ReadOptions, Value};
use serde_json::Value as Peer;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some(case) = Case::new(input) {
        check(&case);
    }
});

fn check(case: &Case<'_>) {
    let bytes = [&b" ".repeat(case.setting(5) % 80), &*case.stretch(case.body)].concat();
    let options = ReadOptions::new().dialect(Dialect::Strict).format(Format::Json);
    let value = documents::check(case, &bytes, options, &documents::query(case));

    // serde_json knows neither marks nor UTF-16.
    let Ok(text) = str::from_utf8(&bytes) else { return };
    let ours = Document::from_text(text).with_options(options).validate();
    let text = text.strip_prefix('\u{feff}').unwrap_or(text);
    if ours.as_ref().is_err_and(|error| error.kind() == ErrorKind::LimitExceeded) {
        return assert!(text.matches(['[', '{']).count() > Value::MAX_DEPTH);
    }
    // Ignoring checks the grammar alone: not depth, the range of numbers or surrogate pairs.
    let theirs = serde_json::from_str::<serde::de::IgnoredAny>(text);
    assert_eq!(ours.is_ok(), theirs.is_ok(), "{ours:?} against {theirs:?}");
    if let Ok(theirs) = serde_json::from_str::<Peer>(text) {
        // Strict reading makes no value that would lose a repeated member.
        let relaxed = || Document::from_text(text).into_value().expect("serde_json has a value");
        let ours = value.unwrap_or_else(|| {
            let refusal = Document::from_text(text).with_options(options).into_value().unwrap_err();
            assert_eq!(refusal.kind(), ErrorKind::DuplicateKey);
            relaxed()
        });
        assert!(is_same(&ours, &theirs), "{ours} against {theirs}");
        assert_eq!(serde_json::from_str::<Peer>(&ours.to_string()).unwrap(), theirs);
    }
}

fn is_same(ours: &Value, theirs: &Peer) -> bool {
    match (ours, theirs) {
        (Value::Null, Peer::Null) => true,
        (Value::Bool(ours), Peer::Bool(theirs)) => ours == theirs,
        (Value::String(ours), Peer::String(theirs)) => ours == theirs,
        (Value::Number(ours), Peer::Number(theirs)) => {
            ours.as_f64() == theirs.as_f64()
                && theirs.as_i64().is_none_or(|integer| ours.as_i64() == Some(integer))
                && theirs.as_u64().is_none_or(|integer| ours.as_u64() == Some(integer))
        }
        (Value::Array(ours), Peer::Array(theirs)) => {
            ours.len() == theirs.len() && ours.iter().zip(theirs).all(|(a, b)| is_same(a, b))
        }
        (Value::Object(ours), Peer::Object(theirs)) => {
            ours.len() == theirs.len()
                && theirs.iter().all(|(name, b)| ours.get(name).is_some_and(|a| is_same(a, b)))
        }
        _ => false,
    }
}
