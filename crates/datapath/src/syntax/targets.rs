//! The selection and its grammar.

use std::collections::HashSet;
use std::str::FromStr;

use super::quotes::unquoted;
use super::{Key, SearchPath};
use crate::{Error, Result};

/// What is kept of each surviving object: member names and paths, joined by `,`. The default
/// selection keeps everything.
///
/// ```
/// let selection: datapath::TargetElements = "id,user.name,id".parse()?;
/// assert_eq!(selection.names().collect::<Vec<_>>(), ["user.name", "id"]);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct TargetElements {
    spelling: String,
    nested: Vec<(Target, SearchPath)>,
    plain: Vec<Target>,
}

/// The names under which a selected value is stored.
#[derive(Debug, Clone)]
pub(crate) struct Target {
    pub(crate) name: String,
    /// The name when a result collapses to this one value.
    pub(crate) short_name: String,
    /// `"name":`, ready to print.
    pub(crate) json_label: Vec<u8>,
}

impl Target {
    fn new(name: &str, short_name: String) -> Self {
        let mut json_label = Vec::new();
        crate::model::write::string(name.as_bytes(), &mut json_label);
        json_label.push(b':');
        Self { name: name.into(), short_name, json_label }
    }
}

impl TargetElements {
    /// Whether there is no target.
    pub fn is_empty(&self) -> bool {
        self.nested.is_empty() && self.plain.is_empty()
    }

    /// The member names that a trimmed object can have: paths first, then plain names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.targets().map(|target| &*target.name)
    }

    pub(crate) fn targets(&self) -> impl Iterator<Item = &Target> {
        self.nested.iter().map(|(target, _)| target).chain(&self.plain)
    }

    pub(crate) fn nested(&self) -> &[(Target, SearchPath)] {
        &self.nested
    }

    pub(crate) fn plain(&self) -> &[Target] {
        &self.plain
    }
}

impl FromStr for TargetElements {
    type Err = Error;

    fn from_str(spelling: &str) -> Result<Self> {
        let mut selection = Self { spelling: spelling.into(), ..Self::default() };
        let (mut start, mut seen) = (0, HashSet::new());
        for end in
            unquoted(spelling).filter(|(_, c)| *c == ',').map(|(at, _)| at).chain([spelling.len()])
        {
            let piece = &spelling[std::mem::replace(&mut start, end + 1)..end];
            if piece.is_empty() {
                continue;
            }
            let key = Key::parse(piece)?;
            if !seen.insert((key.as_str().to_owned(), matches!(key, Key::Plain(_)))) {
                continue;
            }
            match key {
                Key::Plain(name) => selection.plain.push(Target::new(&name, name.clone())),
                Key::Nested(path) => {
                    selection.nested.push((Target::new(piece, path.last_step_name()), path))
                }
            }
        }
        // `a.b,["a.b"]` would store two values under one name.
        if let Some(target) =
            selection.plain.iter().find(|target| seen.contains(&(target.name.clone(), false)))
        {
            let message = format!(
                "{} is selected both as a path and as a name",
                crate::error::quoted(&target.name)
            );
            return Err(Error::new(crate::ErrorKind::BadPath, message));
        }
        Ok(if selection.is_empty() { Self::default() } else { selection })
    }
}

crate::spelling::spelled!(TargetElements);
