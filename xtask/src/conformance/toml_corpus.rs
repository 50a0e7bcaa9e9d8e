//! Runs the cases of toml-test for version 1.1.

use std::path::Path;

use datapath::{Dialect, Format, ReadOptions, Value};

use super::cases::{self, Case, Tally, member, text};

pub(super) fn cases(dir: &Path) -> anyhow::Result<Vec<Case>> {
    let mut cases = cases::read(&dir.join("toml-test.jsonl"))?;
    cases.retain(|case| matches!(case.get("versions"), Some(Value::Array(all)) if all.contains(&"1.1.0".into())));
    Ok(cases)
}

pub fn score(dir: &Path) -> anyhow::Result<()> {
    let relaxed = ReadOptions::new().format(Format::Toml);
    let (mut valid, mut invalid) = (Tally::default(), Tally::default());
    let mut edits = super::edits::Tally::default();
    for case in cases(dir)? {
        if let Some(expected) = case.get("expected") {
            let reading = case.read(relaxed);
            let is_right =
                matches!(&reading, (roots, None) if roots.len() == 1 && is(&roots[0], expected));
            valid.add(&case, is_right, reading);
            edits.add(case.text("name"), &case.input, Format::Toml, 40);
        } else {
            let (roots, error) = case.read(relaxed.dialect(Dialect::Strict));
            invalid.add(&case, error.is_some(), roots);
        }
    }
    println!("TOML: {valid} read as expected, {invalid} refused");
    anyhow::ensure!(valid.is_perfect() && invalid.is_perfect(), "some cases were read wrongly");
    edits.judge().map(drop)
}

/// Whether `ours` is the value that the suite writes with a type on each scalar.
fn is(ours: &Value, tagged: &Value) -> bool {
    let value = text(tagged, "value");
    match (ours, tagged, text(tagged, "type")) {
        (Value::Array(ours), Value::Array(theirs), _) => {
            ours.len() == theirs.len()
                && ours.iter().zip(theirs).all(|(ours, theirs)| is(ours, theirs))
        }
        (Value::Object(ours), Value::Object(theirs), "") => {
            ours.len() == theirs.len()
                && ours
                    .iter()
                    .all(|(name, ours)| member(tagged, name).is_some_and(|theirs| is(ours, theirs)))
        }
        (Value::String(ours), _, "string") => ours == value,
        (Value::Bool(_), _, "bool") | (Value::Number(_), _, "integer") => {
            ours.to_string().as_str() == value
        }
        (Value::Number(_), _, "float") => match [&ours.to_string(), value].map(str::parse::<f64>) {
            [Ok(ours), Ok(theirs)] => ours == theirs || (ours.is_nan() && theirs.is_nan()),
            _ => false,
        },
        // Ours are as written, and the suite's have one spelling.
        (Value::String(ours), _, "datetime" | "datetime-local" | "date-local" | "time-local") => {
            let parse = |text: &str| {
                let mut time = text.parse::<toml_edit::Datetime>().ok()?;
                time.time.iter_mut().for_each(|it| {
                    (it.second, it.nanosecond) = (it.second.or(Some(0)), it.nanosecond.or(Some(0)))
                });
                Some(time)
            };
            parse(ours).is_some() && parse(ours) == parse(value)
        }
        _ => false,
    }
}
