//! JSON Pointer (RFC 6901).

use super::JsonPath;
use crate::error::quoted;
use crate::model::write;
use crate::{Error, ErrorKind, Result};

pub(crate) fn check(pointer: &str) -> Result<()> {
    let is_stray = |&(at, _): &(usize, &str)| !pointer[at + 1..].starts_with(['0', '1']);
    let (why, span) = match (pointer.chars().next(), pointer.match_indices('~').find(is_stray)) {
        (Some(first), _) if first != '/' => ("it must start with `/`", 0..first.len_utf8()),
        (_, Some((at, _))) => ("a `~` is written `~0`, and a `/` in a name `~1`", at..at + 1),
        _ => return Ok(()),
    };
    let why = format!("{} is no JSON Pointer: {why}", quoted(pointer));
    Err(Error::new(ErrorKind::BadPath, why).spanning(pointer, span))
}

/// The steps of a pointer that has been checked.
pub(crate) fn names(pointer: &str) -> impl Iterator<Item = String> {
    pointer.split('/').skip(1).map(|name| name.replace("~1", "/").replace("~0", "~"))
}

/// The entry that a step stands for in an array.
pub(crate) fn index(name: &str) -> Option<usize> {
    name.parse().ok().filter(|index: &usize| index.to_string() == name)
}

impl JsonPath {
    /// The path that selects what a JSON Pointer (RFC 6901) does. In that, a number is an index or
    /// a name.
    ///
    /// ```
    /// let path = datapath::JsonPath::from_pointer("/stops/1/a~1b")?;
    /// assert_eq!(path.as_str(), "$['stops']['1',1]['a/b']");
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `bad-path`; `limit-exceeded`.
    pub fn from_pointer(pointer: &str) -> Result<Self> {
        const LARGEST_INDEX: u64 = (1 << 53) - 1;
        check(pointer)?;
        let mut path = b"$".to_vec();
        for name in names(pointer) {
            path.push(b'[');
            write::quoted::<b'\''>(name.as_bytes(), &mut path);
            if index(&name).is_some_and(|index| index as u64 <= LARGEST_INDEX) {
                path.extend([b",", name.as_bytes()].concat());
            }
            path.push(b']');
        }
        String::from_utf8_lossy(&path).parse()
    }
}
