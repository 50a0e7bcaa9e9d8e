//! The selection and its grammar.

use std::collections::HashSet;
use std::str::FromStr;

use super::key;
use super::path::last_step_name;
use super::quotes::unquoted;
use crate::error::quoted;
use crate::plan::{Key, Target};
use crate::{Error, ErrorKind, Result};

/// What is kept of each matching object: member names and paths, joined by `,`. The default
/// selection keeps everything.
///
/// ```
/// let selection: datapath::TargetElements = "id,user.name,id".parse()?;
/// assert_eq!(selection.names().collect::<Vec<_>>(), ["id", "user.name"]);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct TargetElements {
    spelling: String,
    pub(super) selection: Vec<Target>,
}

impl TargetElements {
    /// Whether there is no target.
    pub fn is_empty(&self) -> bool {
        self.selection.is_empty()
    }

    /// The member names that a trimmed object can have, in written order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.selection.iter().map(|target| &*target.name)
    }
}

impl FromStr for TargetElements {
    type Err = Error;

    fn from_str(spelling: &str) -> Result<Self> {
        let mut selection = Vec::new();
        let (mut start, mut seen) = (0, HashSet::new());
        for end in
            unquoted(spelling).filter(|(_, c)| *c == ',').map(|(at, _)| at).chain([spelling.len()])
        {
            let piece = spelling[std::mem::replace(&mut start, end + 1)..end].trim();
            if piece.is_empty() {
                continue;
            }
            let key = key::parse(piece).map_err(|error| error.in_part(spelling, piece))?;
            let (name, short_name) = match &key {
                Key::Plain(name) => (name.clone(), name.clone()),
                Key::Nested(path) => (piece.to_owned(), last_step_name(path)),
            };
            let is_plain = matches!(key, Key::Plain(_));
            // `a.b,["a.b"]` would store two values under one name.
            if seen.contains(&(name.clone(), !is_plain)) {
                let message = format!("{} is selected both as a path and as a name", quoted(&name));
                return Err(Error::new(ErrorKind::BadPath, message).in_part(spelling, piece));
            }
            if seen.insert((name.clone(), is_plain)) {
                selection.push(Target::new(key, name, short_name));
            }
        }
        Ok(if selection.is_empty() {
            Self::default()
        } else {
            Self { spelling: spelling.into(), selection }
        })
    }
}

crate::spelling::spelled!(TargetElements);
