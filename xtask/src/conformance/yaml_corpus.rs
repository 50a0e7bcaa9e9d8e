//! Runs the YAML test suite.

use std::path::Path;

use datapath::{Dialect, Format, ReadOptions, Value};

use super::cases::{self, Tally};

/// The suite respells numbers.
fn by_value(values: &[Value]) -> Vec<Value> {
    let one = |value: &Value| match value {
        Value::Number(number) => number
            .to_string()
            .parse::<f64>()
            .map_or(Value::Null, |it| it.to_string().parse().unwrap_or_default()),
        Value::Array(entries) => Value::Array(by_value(entries)),
        Value::Object(members) => Value::Object(
            members
                .iter()
                .map(|(name, it)| (name, by_value(std::slice::from_ref(it)).remove(0)))
                .collect(),
        ),
        other => other.clone(),
    };
    values.iter().map(one).collect()
}

/// A case that has a JSON form must read as it in both dialects, and an invalid one must be refused
/// in the strict one.
pub fn score(dir: &Path) -> anyhow::Result<()> {
    let relaxed = ReadOptions::new().format(Format::Yaml);
    let (mut valid, mut invalid) = (Tally::default(), Tally::default());
    let mut edits = super::edits::Tally::default();
    for case in cases::read(&dir.join("yaml-test-suite.jsonl"))? {
        let strict = case.read(relaxed.dialect(Dialect::Strict));
        if let Some(Value::Array(expected)) = case.get("expected") {
            let readings = [case.read(relaxed), strict];
            let is_right = readings
                .iter()
                .all(|(roots, error)| error.is_none() && by_value(roots) == by_value(expected));
            valid.add(&case, is_right, readings);
            edits.add(case.text("name"), &case.input, Format::Yaml, 40);
        } else if case.get("invalid").is_some() {
            invalid.add(&case, strict.1.is_some(), strict.0);
        }
    }
    println!("YAML: {valid} read as their JSON, {invalid} refused");
    anyhow::ensure!(valid.is_perfect() && invalid.is_perfect(), "some cases were read wrongly");
    edits.judge().map(drop)
}
