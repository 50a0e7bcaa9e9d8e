//! Runs the commands of `cases.jsonl`, whose expected values are model-labelled.

use std::collections::{BTreeMap, HashSet};
use std::fs;

use base64::prelude::{BASE64_STANDARD, Engine};
use serde::Deserialize;

use crate::support::run_in;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    id: String,
    topic: String,
    args: Vec<String>,
    input: Option<String>,
    input_base64: Option<String>,
    /// What the folder holds in which the command runs.
    #[serde(default)]
    files: BTreeMap<String, String>,
    status: i32,
    /// The whole output.
    stdout: Option<String>,
    #[serde(default)]
    stdout_has: Vec<String>,
    #[serde(default)]
    stderr_has: Vec<String>,
    #[serde(default)]
    stderr_lacks: Vec<String>,
    stderr_empty: Option<bool>,
    #[serde(default)]
    files_after: BTreeMap<String, String>,
}

impl Case {
    fn stdin(&self) -> Result<Vec<u8>, String> {
        match (&self.input, &self.input_base64) {
            (Some(_), Some(_)) => Err("it has both `input` and `input_base64`".into()),
            (_, Some(encoded)) => {
                BASE64_STANDARD.decode(encoded).map_err(|error| format!("`input_base64`: {error}"))
            }
            (text, None) => Ok(text.clone().unwrap_or_default().into_bytes()),
        }
    }

    /// Runs the command, and fails with the name of each field that does not hold.
    fn check(&self) -> Result<(), String> {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in &self.files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap())
                .and_then(|()| fs::write(path, text))
                .unwrap();
        }
        let arguments: Vec<_> = self.args.iter().map(String::as_str).collect();
        let run = run_in(folder.path(), &arguments, self.stdin()?);
        let holds = |(name, text): (&String, &String)| {
            fs::read(folder.path().join(name)).is_ok_and(|bytes| bytes == text.as_bytes())
        };
        let fields = [
            ("status", run.status == self.status),
            ("stdout", self.stdout.as_ref().is_none_or(|whole| run.out == *whole)),
            ("stdout_has", self.stdout_has.iter().all(|part| run.out.contains(part))),
            ("stderr_has", self.stderr_has.iter().all(|part| run.err.contains(part))),
            ("stderr_lacks", !self.stderr_lacks.iter().any(|part| run.err.contains(part))),
            ("stderr_empty", self.stderr_empty.is_none_or(|empty| run.err.is_empty() == empty)),
            ("files_after", self.files_after.iter().all(holds)),
        ];
        let broken: Vec<_> =
            fields.iter().filter(|(_, holds)| !holds).map(|(name, _)| *name).collect();
        if broken.is_empty() {
            return Ok(());
        }
        Err(format!("wrong `{}`; {:?} gave {run:?}", broken.join("`, `"), self.args))
    }
}

/// Runs the case of each line, and tells what is wrong.
fn failures(lines: &str) -> Vec<String> {
    let mut ids = HashSet::new();
    let check = |(number, line)| {
        let case: Case =
            serde_json::from_str(line).map_err(|error| format!("line {number}: {error}"))?;
        let id = format!("{}/{}", case.topic, case.id);
        match ids.insert(id.clone()) {
            true => case.check().map_err(|why| format!("{id}: {why}")),
            false => Err(format!("{id}: an earlier case has this id")),
        }
    };
    (1..).zip(lines.lines()).map(check).filter_map(Result::err).collect()
}

#[test]
fn every_case_passes() {
    let failures = failures(include_str!("cases.jsonl"));
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_runner_fails_on_each_field_that_does_not_hold_and_on_a_faulty_case() {
    let sample = |fields: &str| format!(r#"{{"id":"1","topic":"t","args":["get","a"],{fields}}}"#);
    let sound = r#""input_base64":"eyJhIjoxfQ==","status":0,"stdout":"1\n","stderr_empty":true"#;
    assert_eq!(failures(&sample(sound)), [""; 0]);
    assert!(failures(&[sample(sound), sample(sound)].join("\n"))[0].contains("an earlier case"));
    for (why, fields) in [
        ("wrong `status`", r#""input":"{}","status":0"#),
        ("wrong `stdout`", r#""input":"{\"a\":1}","status":0,"stdout":"1""#),
        ("wrong `stdout_has`", r#""input":"{\"a\":1}","status":0,"stdout_has":["1","2"]"#),
        ("wrong `stderr_has`", r#""input":"{","status":2,"stderr_has":["error","no such words"]"#),
        ("wrong `stderr_lacks`", r#""input":"{","status":2,"stderr_lacks":["no such","error"]"#),
        ("wrong `stderr_empty`", r#""input":"{","status":2,"stderr_empty":true"#),
        ("wrong `files_after`", r#""status":2,"files":{"d/f":"1"},"files_after":{"d/f":"2"}"#),
        ("unknown field `stdout_is`", r#""status":0,"stdout_is":"""#),
        ("missing field `status`", r#""stdout":"""#),
        ("it has both", r#""status":0,"input":"","input_base64":"""#),
        ("`input_base64`: ", r#""status":0,"input_base64":"?""#),
    ] {
        let failures = failures(&sample(fields));
        assert!(matches!(&failures[..], [failure] if failure.contains(why)), "{why}: {failures:?}");
    }
}
