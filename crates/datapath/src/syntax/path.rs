//! The search path and its grammar.

use std::str::FromStr;

use super::quotes::{quoted_name, spell_name};
use crate::error::quoted;
use crate::model::node::ArrayIndex;
use crate::plan::{Path, Segment, Selector};
use crate::{Error, ErrorKind, Result};

/// The walk recurses at each `[*]`, so this bounds its stack.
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
pub struct SearchPath(pub(crate) Path);

impl SearchPath {
    /// The path `.`: the value itself.
    pub fn root() -> Self {
        Self(Path { spelling: ".".into(), ..Path::default() })
    }

    /// A path of one step to the member with exactly this name, whatever characters it holds.
    pub fn member(name: &str) -> Self {
        let spelling = spell_name(name);
        let segments = vec![Segment::of(Selector::Member(name.into()), spelling.len())];
        Self(Path { spelling, segments, advisor: None })
    }

    /// The last member name on the path, which names the result.
    pub fn last_name(&self) -> Option<&str> {
        self.0.last_name()
    }
}

/// The last name of `path` with the indexes that follow it, such as `tags[1]`.
pub(super) fn last_step_name(path: &Path) -> String {
    let Some(name) = path.last_name() else { return path.spelling.clone() };
    let indexes = path.selectors().rev().take_while(|step| step.name().is_none()).count();
    let named = path.prefix(path.segments.len() - indexes).len();
    format!("{name}{}", &path.prefix(path.segments.len())[named..])
}

impl FromStr for SearchPath {
    type Err = Error;

    fn from_str(spelling: &str) -> Result<Self> {
        if spelling == "." {
            return Ok(Self::root());
        }
        let text = spelling.trim_end_matches('.');
        let (mut steps, mut at) = (Vec::new(), 0);
        while at < text.len() || steps.is_empty() {
            let (step, length) = parse_step(&text[at..], steps.len()).map_err(|why| {
                let column = text[..at].chars().count() + 1;
                Error::new(
                    ErrorKind::BadPath,
                    format!("in the path {}, at character {column}: {why}", quoted(spelling)),
                )
                .spanning(spelling, at..at + step_length(&text[at..]))
            })?;
            at += length;
            steps.push(Segment::of(step, at));
        }
        Ok(Self(Path {
            spelling: spelling.into(),
            segments: steps,
            advisor: Some(super::foreign::for_search_path),
        }))
    }
}

/// How far the misspelt step that starts `text` reaches.
fn step_length(text: &str) -> usize {
    let name = text.trim_start_matches('.');
    let length = match name.starts_with('[') {
        true => name.find(']').map(|close| close + 1),
        false => name.find(['.', '[']),
    };
    length.map_or(text.len(), |length| text.len() - name.len() + length)
}

/// The step that starts `text`, with its dot if it has one, and its length.
fn parse_step(text: &str, earlier_steps: usize) -> Result<(Selector, usize), &'static str> {
    let first = earlier_steps == 0;
    let dot = usize::from(!first && text.starts_with('.'));
    let rest = &text[dot..];
    if earlier_steps == MAX_STEPS {
        return Err("a path has 1024 steps at most");
    }
    if let Some((name, length)) = quoted_name(rest) {
        return Ok((Selector::Member(name), dot + length));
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
            match step {
                // Only after a name does a lone value count as an array of one.
                Selector::EntryOrSelf(index) if first => Ok((Selector::Entry(index), close + 1)),
                step => Ok((step, close + 1)),
            }
        }
        Some(_) if !first && dot == 0 => Err("`.` or `[` must follow `]`"),
        Some(_) => {
            let length = rest.find(['.', '[']).unwrap_or(rest.len());
            Ok((Selector::Member(rest[..length].into()), dot + length))
        }
    }
}

/// What stands between an index's brackets.
pub(super) fn parse_index(text: &str) -> Option<Selector> {
    if text == "*" {
        return Some(Selector::EachOrSelf);
    }
    let digits = text.strip_prefix('-').unwrap_or(text);
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    // No array is as long as a number that overflows.
    let number = digits.parse().unwrap_or(usize::MAX);
    match text.starts_with('-') {
        true => (number > 0).then_some(Selector::EntryOrSelf(ArrayIndex::FromEnd(number))),
        false => Some(Selector::EntryOrSelf(ArrayIndex::FromStart(number))),
    }
}

crate::spelling::spelled!(SearchPath, from_str, 0.spelling);
