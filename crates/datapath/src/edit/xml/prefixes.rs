//! Keeps an edit from leaving a name whose prefix is not bound.

use std::collections::HashSet;

use super::markup::unsupported;
use crate::Result;
use crate::error::quoted;
use crate::format::xml::is_name;
use crate::model::node::Role;

/// The names that XML itself gives to attributes.
const ATTRIBUTES: [&str; 4] = ["xml:lang", "xml:space", "xml:base", "xml:id"];

/// The prefix that an attribute of this name binds.
pub(super) fn declared_by(attribute: &[u8]) -> Option<&[u8]> {
    attribute.strip_prefix(b"xmlns:")
}

pub(super) fn is_declaration(attribute: &[u8]) -> bool {
    attribute == b"xmlns" || declared_by(attribute).is_some()
}

/// The prefixes of the open elements.
#[derive(Default)]
pub(super) struct Prefixes {
    bound: HashSet<Vec<u8>>,
    /// Those whose only declaration has been removed.
    lost: HashSet<Vec<u8>>,
    /// How much of the draft has been searched for those.
    searched: usize,
}

/// What one element has done to the [`Prefixes`].
#[derive(Default)]
pub(super) struct Declarations {
    bound: Vec<Vec<u8>>,
    lost: Vec<Vec<u8>>,
}

impl Declarations {
    pub(super) fn has_lost(&self) -> bool {
        !self.lost.is_empty()
    }
}

impl Prefixes {
    pub(super) fn bind(&mut self, prefix: &[u8], element: &mut Declarations) {
        // The outermost declaration lasts longest, so only that one counts.
        if self.bound.insert(prefix.into()) {
            element.bound.push(prefix.into());
        }
    }

    /// A declaration has been removed from the start tag in which `draft` ends.
    pub(super) fn lose(
        &mut self,
        prefix: &[u8],
        element: &mut Declarations,
        draft: &[u8],
    ) -> Result<()> {
        if self.is_bound(prefix) || self.lost.contains(prefix) {
            return Ok(());
        }
        if !element.has_lost() {
            self.search(&draft[..memchr::memrchr(b'<', draft).unwrap_or(0)])?;
        }
        self.lost.insert(prefix.into());
        element.lost.push(prefix.into());
        Ok(())
    }

    pub(super) fn leave(&mut self, element: &Declarations) {
        for prefix in &element.bound {
            self.bound.remove(prefix);
        }
        for prefix in &element.lost {
            self.lost.remove(prefix);
        }
    }

    fn is_bound(&self, prefix: &[u8]) -> bool {
        prefix == b"xml" || self.bound.contains(prefix)
    }

    /// Fails unless something new in the open elements can have this name.
    pub(super) fn check_name(&self, name: &str, role: Role) -> Result<()> {
        let is_part = |part: &str| is_name(part.as_bytes()) && !part.contains(':');
        let (prefix, local) = name.split_once(':').map_or((None, name), |(a, b)| (Some(a), b));
        let why = match prefix {
            _ if !is_part(local) || !prefix.is_none_or(is_part) => {
                "is no XML name, so nothing can be given it".into()
            }
            _ if is_declaration(name.as_bytes()) => {
                "declares a namespace, which an edit does not add".into()
            }
            _ if role == Role::Element && ATTRIBUTES.contains(&name) => {
                "is the name of an attribute, and would be an element here".into()
            }
            Some(prefix) if !self.is_bound(prefix.as_bytes()) => {
                format!("has a prefix that no {} binds here", quoted(format!("xmlns:{prefix}")))
            }
            _ => return Ok(()),
        };
        Err(unsupported(format!("{} {why}", quoted(name))))
    }

    /// Fails if what is new in `draft` spells a name with a lost prefix. The walk passes over
    /// most elements, so their text is all there is to go by.
    pub(super) fn search(&mut self, draft: &[u8]) -> Result<()> {
        let start = self.searched.min(draft.len());
        self.go_on_after(draft);
        if self.lost.is_empty() {
            return Ok(());
        }
        let colons = memchr::memchr_iter(b':', &draft[start..]).map(|at| start + at);
        let mut used = colons.filter_map(|colon| prefix_at(draft, colon));
        used.find(|prefix| self.lost.contains(*prefix)).map_or(Ok(()), |prefix| {
            let prefix = quoted(prefix);
            Err(unsupported(format!("the prefix {prefix} is in use, so its declaration must stay")))
        })
    }

    /// The next search starts where `draft` ends, less the blanks that a removal may take back.
    pub(super) fn go_on_after(&mut self, draft: &[u8]) {
        self.searched = draft.trim_ascii_end().len();
    }
}

/// The prefix before `colon`, if that stands in what is spelled like a tag's or an attribute's name.
fn prefix_at(text: &[u8], colon: usize) -> Option<&[u8]> {
    let ends_name = |byte: &u8| byte.is_ascii_whitespace() || b"<>/=:\"'".contains(byte);
    let before = text[..colon].iter().rposition(ends_name)?;
    let rest = &text[colon + 1..];
    let after = &rest[rest.iter().position(ends_name).unwrap_or(rest.len())..];
    let is_attribute =
        text[before].is_ascii_whitespace() && after.trim_ascii_start().starts_with(b"=");
    (text[before] == b'<' || is_attribute).then(|| &text[before + 1..colon])
}
