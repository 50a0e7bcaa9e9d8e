//! Where two values differ.

use std::fmt;

use super::compare::Likeness;
use super::revision::{Changes, Key, Revision};
use crate::engine::Step;
use crate::syntax::foreign::json_path_step;
use crate::{MatchPath, PathStep, Value};

/// One place where two values differ, from [`Value::diff`].
///
/// It displays as one line: `~` for a change, `-` for a removal or `+` for an addition, the path,
/// and the values.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Difference {
    path: MatchPath,
    /// The path once the earlier differences have been applied.
    pub(super) pointer: String,
    pub(super) old: Option<Value>,
    pub(super) new: Option<Value>,
}

impl Difference {
    /// Where it is in the first value or, for an addition, in the second.
    pub fn path(&self) -> &MatchPath {
        &self.path
    }

    /// What the first value has there.
    pub fn before(&self) -> Option<&Value> {
        self.old.as_ref()
    }

    /// What the second value has there.
    pub fn after(&self) -> Option<&Value> {
        self.new.as_ref()
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |step| match step {
            PathStep::Name(name) => json_path_step(&name),
            PathStep::Index(index) => format!("[{index}]"),
        };
        let path: String = self.path.steps().map(spell).collect();
        match (&self.old, &self.new) {
            (Some(old), Some(new)) => write!(f, "~ ${path}: {old} -> {new}"),
            (Some(old), None) => write!(f, "- ${path}: {old}"),
            (None, new) => write!(f, "+ ${path}: {}", new.as_ref().unwrap_or(&Value::Null)),
        }
    }
}

impl Value {
    /// Where `other` differs from this by value: the order of members and the spelling of numbers do
    /// not count. An entry that is put into an array is one difference, however many follow it.
    ///
    /// ```
    /// let old: datapath::Value = r#"{"km": 18.0, "stops": ["a", "c"], "via": "b"}"#.parse()?;
    /// let new = r#"{"stops": ["a", "b", "c"], "km": 18}"#.parse()?;
    /// let lines = Vec::from_iter(old.diff(&new).iter().map(ToString::to_string));
    /// assert_eq!(lines, [r#"+ $.stops[1]: "b""#, r#"- $.via: "b""#]);
    /// # Ok::<(), datapath::Error>(())
    /// ```
    pub fn diff(&self, other: &Self) -> Vec<Difference> {
        let Some(revision) = Likeness::Value.revision(self, other) else { return Vec::new() };
        let mut listing = Listing::default();
        listing.revision(self, &revision);
        listing.differences
    }
}

#[derive(Default)]
struct Listing<'v> {
    /// Each step in the first value, and in the second.
    way: Vec<[Step<'v>; 2]>,
    differences: Vec<Difference>,
}

impl<'v> Listing<'v> {
    fn note(&mut self, old: Option<&Value>, new: Option<&Value>) {
        let path = |side: usize| MatchPath::of(self.way.iter().map(|steps| steps[side].clone()));
        let (path, pointer) = (path(old.is_none().into()), path(1).to_pointer());
        self.differences.push(Difference { path, pointer, old: old.cloned(), new: new.cloned() });
    }

    fn note_at(&mut self, steps: [Step<'v>; 2], old: Option<&Value>, new: Option<&Value>) {
        self.way.push(steps);
        self.note(old, new);
        self.way.pop();
    }

    fn revision(&mut self, old: &Value, revision: &'v Revision) {
        match revision {
            Revision::Replace(stored) => self.note(Some(old), Some(&stored.value)),
            Revision::Inside(changes) => self.changes(old, changes),
        }
    }

    fn changes(&mut self, old: &Value, changes: &'v Changes) {
        let (mut fates, mut added) =
            (changes.fates.iter().peekable(), changes.added.iter().peekable());
        let (mut gained, mut lost) = (0, 0);
        let steps = |key: &'v Key, gained: usize, lost: usize| match key {
            Key::Name(name) | Key::Repeat(name, _) => {
                [(); 2].map(|()| Step::Name(name.as_bytes().into()))
            }
            Key::Index(index) => [*index, index + gained - lost].map(Step::Index),
        };
        loop {
            let next = fates.peek().map(|(key, _)| key.index());
            if let Some(new) =
                added.next_if(|new| next.is_none_or(|it| it.is_some() && new.key.index() <= it))
            {
                self.note_at(steps(&new.key, gained, lost), None, Some(&new.stored.value));
                gained += 1;
                continue;
            }
            let Some((key, fate)) = fates.next() else { return };
            let child = match key {
                Key::Name(name) | Key::Repeat(name, _) => old.get(name),
                Key::Index(index) => old.as_array().and_then(|entries| entries.get(*index)),
            };
            match (child, &fate.inner) {
                (Some(child), Some(inner)) => {
                    self.way.push(steps(key, gained, lost));
                    self.revision(child, inner);
                    self.way.pop();
                }
                _ => {
                    self.note_at(steps(key, gained, lost), child, None);
                    lost += 1;
                }
            }
        }
    }
}
