//! Suites that have a case on each line.

use std::path::Path;

use anyhow::Context;
use base64::prelude::{BASE64_STANDARD, Engine};
use datapath::{Document, JsonPath, ReadOptions, Value};

pub(super) struct Case {
    fields: Value,
    pub(super) input: Vec<u8>,
}

pub(super) fn member<'v>(object: &'v Value, name: &str) -> Option<&'v Value> {
    if let Value::Object(members) = object { members.get(name) } else { None }
}

pub(super) fn text<'v>(object: &'v Value, name: &str) -> &'v str {
    if let Some(Value::String(text)) = member(object, name) { text } else { "" }
}

impl Case {
    pub(super) fn get(&self, name: &str) -> Option<&Value> {
        member(&self.fields, name)
    }

    pub(super) fn text(&self, name: &str) -> &str {
        text(&self.fields, name)
    }

    /// The roots of its input, and any error after them.
    pub(super) fn read(&self, options: ReadOptions) -> (Vec<Value>, Option<datapath::Error>) {
        let (mut roots, root) = (Vec::new(), "$".parse::<JsonPath>().expect("it is valid"));
        let mut stream = root.stream(Document::from_slice(&self.input).with_options(options));
        let error = stream.try_for_each(|root| root.map(|root| roots.push(root))).err();
        (roots, error)
    }
}

pub(super) fn read(file: &Path) -> anyhow::Result<Vec<Case>> {
    let lines = std::fs::read_to_string(file).with_context(|| file.display().to_string())?;
    let case = |line: &str| {
        let fields: Value = line.parse()?;
        let input = match member(&fields, "input") {
            Some(_) => text(&fields, "input").into(),
            None => BASE64_STANDARD.decode(text(&fields, "input_base64"))?,
        };
        Ok(Case { fields, input })
    };
    lines.lines().map(case).collect()
}

/// How many cases of one sort have come out right.
#[derive(Default)]
pub(super) struct Tally {
    pub(super) right: usize,
    pub(super) total: usize,
}

impl Tally {
    pub(super) fn add(&mut self, case: &Case, is_right: bool, found: impl std::fmt::Debug) {
        (self.right, self.total) = (self.right + usize::from(is_right), self.total + 1);
        if !is_right {
            println!("wrong: {}: {:.300}", case.text("name"), format!("{found:?}"));
        }
    }

    pub(super) fn is_perfect(&self) -> bool {
        self.total > 0 && self.right == self.total
    }
}

impl std::fmt::Display for Tally {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.right, self.total)
    }
}
