//! The way from a root to a match.

use std::borrow::Cow;
use std::fmt;
use std::io::Write;

use crate::engine::{Location, Step};
use crate::model::{string, write};

/// Where a match is in its root. It displays as a normalized path of RFC 9535, which as a
/// JSONPath selects that match.
///
/// In XML, each element's name is followed by its number among those of that name.
///
/// ```
/// use datapath::{Document, PathStep, Query};
///
/// let query: Query = "stops[-1].town".parse()?;
/// let json = r#"{"stops": [{"town": "Alder"}, {"town": "Birch"}]}"#;
/// let path = query.stream(Document::from_text(json)).next_match()?.unwrap().path();
/// assert_eq!(path.as_str(), "$['stops'][1]['town']");
/// assert_eq!(path.to_pointer(), "/stops/1/town");
/// assert_eq!(path.steps().nth(1), Some(PathStep::Index(1)));
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct MatchPath(String);

/// One step of a [`MatchPath`].
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PathStep<'a> {
    /// To the member of this name. Half of a surrogate pair in it is replaced by U+FFFD.
    Name(Cow<'a, str>),
    /// To the entry at this index.
    Index(usize),
}

impl MatchPath {
    pub(crate) fn of<'a>(steps: impl Iterator<Item = Step<'a>>) -> Self {
        let mut text = Vec::new();
        write(steps, &mut text);
        Self(
            String::from_utf8(text)
                .unwrap_or_else(|text| String::from_utf8_lossy(text.as_bytes()).into()),
        )
    }

    pub(crate) fn from_normalized(path: &str) -> Self {
        Self(path.into())
    }

    /// The normalized path, such as `$['stops'][1]`.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The steps from the root on.
    pub fn steps(&self) -> impl Iterator<Item = PathStep<'_>> {
        let mut rest = &self.0[1..];
        std::iter::from_fn(move || {
            let inside = rest.strip_prefix('[')?;
            let (step, length) = match inside.starts_with('\'') {
                true => {
                    let name = match string::content(inside.as_bytes(), 0) {
                        Cow::Borrowed(name) => String::from_utf8_lossy(name),
                        Cow::Owned(name) => String::from_utf8_lossy(&name).into_owned().into(),
                    };
                    (PathStep::Name(name), string::end(inside.as_bytes(), 0).0)
                }
                false => {
                    let length = inside.find(']')?;
                    (PathStep::Index(inside[..length].parse().ok()?), length)
                }
            };
            rest = &inside[length + 1..];
            Some(step)
        })
    }

    /// The same way as a JSON Pointer (RFC 6901), such as `/stops/1`.
    pub fn to_pointer(&self) -> String {
        let token = |step| match step {
            PathStep::Name(name) => format!("/{}", name.replace('~', "~0").replace('/', "~1")),
            PathStep::Index(index) => format!("/{index}"),
        };
        self.steps().map(token).collect()
    }
}

/// Appends the normalized path of the match at `place`.
pub(super) fn write_of(place: &Location<'_>, out: &mut Vec<u8>) {
    match place.frames.origin.as_ref().and_then(|origin| origin.path.as_ref()) {
        Some(path) => out.extend_from_slice(path.as_bytes()),
        None => write(place.steps(), out),
    }
}

/// Appends the normalized path of `steps`.
fn write<'a>(steps: impl Iterator<Item = Step<'a>>, out: &mut Vec<u8>) {
    out.push(b'$');
    for step in steps {
        out.push(b'[');
        match step {
            Step::Name(name) => write::quoted::<b'\''>(&name, out),
            // Writing to a vector cannot fail.
            Step::Index(index) => _ = write!(out, "{index}"),
        }
        out.push(b']');
    }
}

impl fmt::Display for MatchPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl fmt::Debug for MatchPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("MatchPath").field(&self.0).finish()
    }
}
