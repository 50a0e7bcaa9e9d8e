//! Runs the JSONPath Compliance Test Suite, for values and for paths.

use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, ensure};
use datapath::{Document, ErrorKind, JsonPath, MatchPath, Value};
use serde_json::Value as Json;

/// Each match's normalized path and value.
type Found = Vec<(String, Json)>;

struct OneByteAtATime<'a>(&'a [u8]);

impl Read for OneByteAtATime<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.by_ref().take(1).read(buffer)
    }
}

pub fn score(dir: &Path) -> anyhow::Result<()> {
    let suite =
        Document::open(dir.join("cts.json")).and_then(Document::into_value).context("cts.json")?;
    let cases = suite.get("tests").and_then(Value::as_array).context("cts.json has no `tests`")?;
    let mut right = 0;
    for case in cases {
        match check(case) {
            Ok(()) => right += 1,
            Err(error) => println!("wrong: {}: {error:#}", case.get("name").unwrap_or(case)),
        }
    }
    println!(
        "JSONPath: {right}/{} on a slice, a reader of single bytes and both owned values",
        cases.len()
    );
    ensure!(right == cases.len() && right > 0, "some cases were answered wrongly");
    Ok(())
}

fn check(case: &Value) -> anyhow::Result<()> {
    let parsed =
        case.get("selector").and_then(Value::as_str).context("no selector")?.parse::<JsonPath>();
    if case.get("invalid_selector").is_some() {
        ensure!(
            parsed.is_err_and(|error| error.kind() == ErrorKind::BadPath),
            "it is not `bad-path`"
        );
        return Ok(());
    }
    let (path, document) = (parsed?, case.get("document").context("no document")?);
    let (text, tree) = (format!("{document:#}"), document.to_typed::<Json>()?);
    let owned = |(path, value): (MatchPath, &Value)| Ok((path.to_string(), value.to_typed()?));
    let ways: [(&str, Found); 4] = [
        ("a slice", streamed(&path, Document::from_slice(text.as_bytes()))?),
        ("a reader", streamed(&path, Document::from_reader(OneByteAtATime(text.as_bytes())))?),
        (
            "our value",
            path.select_with_paths(document)?
                .into_iter()
                .map(owned)
                .collect::<datapath::Result<_>>()?,
        ),
        (
            "serde_json's value",
            path.select_with_paths(&tree)?
                .into_iter()
                .map(|(path, value)| (path.to_string(), value.clone()))
                .collect(),
        ),
    ];
    let allowed = allowed_answers(case)?;
    for (way, found) in &ways {
        ensure!(allowed.contains(found), "{way} gives {found:?}");
    }
    ensure!(
        path.select(&tree)?.into_iter().eq(ways[3].1.iter().map(|(_, value)| value)),
        "paths change the matches"
    );
    Ok(())
}

fn streamed(path: &JsonPath, document: Document<'_, impl Read>) -> datapath::Result<Found> {
    let (mut matches, mut found) = (path.stream(document), Vec::new());
    while let Some(next) = matches.next_match()? {
        found.push((next.path().to_string(), next.to_typed()?));
    }
    Ok(found)
}

/// A case has several where the order of an object's members is open.
fn allowed_answers(case: &Value) -> anyhow::Result<Vec<Found>> {
    let field = |name: &str| case.get(name).with_context(|| format!("no `{name}`"));
    let (paths, values): (Vec<Vec<String>>, Vec<Vec<Json>>) = match case.get("result") {
        Some(result) => (vec![field("result_paths")?.to_typed()?], vec![result.to_typed()?]),
        None => (field("results_paths")?.to_typed()?, field("results")?.to_typed()?),
    };
    let answers = paths.into_iter().zip(values);
    Ok(answers.map(|(paths, values)| paths.into_iter().zip(values).collect()).collect())
}
