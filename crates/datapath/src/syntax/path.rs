//! The search path and its grammar.

use std::str::FromStr;

use super::quotes::{quoted_name, spell_name};
use crate::error::quoted;
use crate::model::node::ArrayIndex;
use crate::{Error, ErrorKind, Kind, Result};

/// The walk recurses at each `[*]`.
const MAX_STEPS: usize = 1024;

/// Where a search looks: `store.books[0].title`, `rows[*].cells[-1]`, `["a.b"]`, or `.` for the
/// root.
///
/// ```
/// let path: datapath::SearchPath = "line.stops[-1]".parse()?;
/// assert_eq!(path.last_name(), Some("stops"));
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone)]
pub struct SearchPath {
    spelling: String,
    steps: Vec<Step>,
    /// Where each step ends in the spelling.
    ends: Vec<usize>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Member(String),
    /// `[N]` after a name or another index. Any value but an array is its own only entry.
    Entry(ArrayIndex),
    /// `[N]` at the start, which needs an array.
    BareEntry(ArrayIndex),
    Each,
}

impl SearchPath {
    /// The path `.`: the value itself.
    pub fn root() -> Self {
        Self { spelling: ".".into(), steps: Vec::new(), ends: Vec::new() }
    }

    /// A path of one step to the member with exactly this name, whatever characters it holds.
    pub fn member(name: &str) -> Self {
        let spelling = spell_name(name);
        Self { ends: vec![spelling.len()], steps: vec![Step::Member(name.into())], spelling }
    }

    /// The last member name on the path, which names the result.
    pub fn last_name(&self) -> Option<&str> {
        self.steps
            .iter()
            .rev()
            .find_map(|step| if let Step::Member(name) = step { Some(&**name) } else { None })
    }

    /// What the result is called when the document's root is of the kind `root`.
    pub(crate) fn result_name(&self, root: Kind) -> &str {
        let anonymous = root == Kind::Array || !self.steps.is_empty();
        self.last_name().unwrap_or(if anonymous { "anonymousArray" } else { "root" })
    }

    pub(crate) fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub(crate) fn fans_out(&self) -> bool {
        self.steps.contains(&Step::Each)
    }

    /// The spelling of the first `count` steps.
    pub(crate) fn prefix(&self, count: usize) -> &str {
        &self.spelling[..count.checked_sub(1).map_or(0, |last| self.ends[last])]
    }

    /// The last name with the indexes that follow it, such as `tags[1]`.
    pub(crate) fn last_step_name(&self) -> String {
        let Some(name) = self.last_name() else { return self.spelling.clone() };
        let indexes =
            self.steps.iter().rev().take_while(|step| !matches!(step, Step::Member(_))).count();
        let named = self.prefix(self.steps.len() - indexes).len();
        format!("{name}{}", &self.prefix(self.steps.len())[named..])
    }

    /// This path with `[*]` put before step `step`.
    pub(crate) fn with_each_before(&self, step: usize) -> String {
        let (head, tail) = self.spelling.split_at(self.prefix(step).len());
        let dot = if tail.starts_with(['.', '[']) { "" } else { "." };
        format!("{head}[*]{dot}{tail}")
    }
}

impl FromStr for SearchPath {
    type Err = Error;

    fn from_str(spelling: &str) -> Result<Self> {
        if spelling == "." {
            return Ok(Self::root());
        }
        let text = spelling.trim_end_matches('.');
        let (mut steps, mut ends, mut at) = (Vec::new(), Vec::new(), 0);
        while at < text.len() || steps.is_empty() {
            let (step, length) = parse_step(&text[at..], steps.len()).map_err(|why| {
                let column = text[..at].chars().count() + 1;
                Error::new(
                    ErrorKind::BadPath,
                    format!("in the path {}, at character {column}: {why}", quoted(spelling)),
                )
            })?;
            at += length;
            steps.push(step);
            ends.push(at);
        }
        Ok(Self { spelling: spelling.into(), steps, ends })
    }
}

/// The step that starts `text`, with its dot if it has one, and its length.
fn parse_step(text: &str, earlier_steps: usize) -> Result<(Step, usize), &'static str> {
    let first = earlier_steps == 0;
    let dot = usize::from(!first && text.starts_with('.'));
    let rest = &text[dot..];
    if earlier_steps == MAX_STEPS {
        return Err("a path has 1024 steps at most");
    }
    if let Some((name, length)) = quoted_name(rest) {
        return Ok((Step::Member(name), dot + length));
    }
    match rest.bytes().next() {
        None => Err("the path is empty; `.` is the root"),
        Some(b'.') if first => Err("a path starts with a name or an index, without a dot"),
        Some(b'.') => Err("a name is missing between two dots"),
        Some(b'[') if rest.starts_with("[\"") => {
            Err("a quoted name is a JSON string followed by `]`")
        }
        Some(b'[') if dot == 1 => Err("an index follows its name without a dot"),
        Some(b'[') => {
            let close = rest.find(']').ok_or("`[` is not closed")?;
            let step = parse_index(&rest[1..close])
                .ok_or("an index is a number such as 0 or -1, `*`, or a name in double quotes")?;
            Ok((
                if let (true, Step::Entry(index)) = (first, &step) {
                    Step::BareEntry(*index)
                } else {
                    step
                },
                close + 1,
            ))
        }
        Some(_) if !first && dot == 0 => Err("`.` or `[` must follow `]`"),
        Some(_) => {
            let length = rest.find(['.', '[']).unwrap_or(rest.len());
            Ok((Step::Member(rest[..length].into()), dot + length))
        }
    }
}

/// What stands between an index's brackets.
pub(super) fn parse_index(text: &str) -> Option<Step> {
    if text == "*" {
        return Some(Step::Each);
    }
    let digits = text.strip_prefix('-').unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // No array is as long as a number that overflows.
    let number = digits.parse().unwrap_or(usize::MAX);
    match text.starts_with('-') {
        true => (number > 0).then_some(Step::Entry(ArrayIndex::FromEnd(number))),
        false => Some(Step::Entry(ArrayIndex::FromStart(number))),
    }
}

crate::spelling::spelled!(SearchPath);
