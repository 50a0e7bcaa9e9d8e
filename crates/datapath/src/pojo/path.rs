//! The dotted path and its grammar.

use std::borrow::Cow;
use std::str::FromStr;

use smallvec::SmallVec;

use super::Pojo;
use super::shorthand::{from_pointer, without_brackets};
use crate::error::quoted;
use crate::syntax::foreign;
use crate::syntax::quotes::json_string;
use crate::{Error, ErrorKind, Remedy, Result, Value};

/// A parsed path: segments joined by `.`, such as `server.ports.0` or `hosts."a.example".@toString`.
///
/// | A segment that starts with | Is |
/// |---|---|
/// | `@` | a function |
/// | a digit | an index, or a map's key |
/// | `"` | a property or key of exactly that name, written as a JSON string |
/// | anything else | a property or key |
///
/// A map's key is converted to its key type, and a set is indexed in its iteration order.
/// `@toString` is built in. A string has the property `bytes`, and an error has `message` and
/// `cause`. Every Rust value but a map has `class`, with `name` and `simpleName`.
///
/// ```
/// let path: datapath::PojoPath = "server.ports.0".parse()?;
/// assert_eq!((path.segment(), path.index()), ("0", Some(0)));
/// assert_eq!(path.parent().unwrap().as_str(), "server.ports");
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone)]
pub struct PojoPath {
    spelling: String,
    /// Never empty.
    segments: Vec<Segment<'static>>,
}

/// One segment of a path.
#[derive(Debug, Clone)]
pub struct Segment<'p> {
    /// Without its quotes or its `@`.
    name: Cow<'p, str>,
    role: Role,
    /// Where it ends in the path.
    end: usize,
}

#[derive(Debug, Clone, Copy)]
enum Role {
    Property,
    Index(usize),
    IndexInBrackets(usize),
    Function,
}

const LARGEST_INDEX: usize = i32::MAX as usize;

/// A walk that writes recurses at each segment, so its length is limited to protect the stack.
pub(super) const MAX_WRITTEN_SEGMENTS: usize = 256;

impl<'p> Segment<'p> {
    pub(crate) fn property(name: impl Into<Cow<'p, str>>) -> Self {
        Self { name: name.into(), role: Role::Property, end: 0 }
    }

    pub(crate) fn entry(index: usize) -> Self {
        Self { name: index.to_string().into(), role: Role::Index(index), end: 0 }
    }

    /// A member's name, which is an index if it spells one.
    pub(super) fn of_name(name: &'p str) -> Self {
        match parse_index(name.as_bytes()) {
            Ok(index) if !name.is_empty() => {
                Self { role: Role::Index(index), ..Self::property(name) }
            }
            _ => Self::property(name),
        }
    }

    /// The text, without quotes or `@`.
    #[inline]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number, if this is an index.
    #[inline]
    pub fn index(&self) -> Option<usize> {
        if let Role::Index(index) | Role::IndexInBrackets(index) = self.role {
            Some(index)
        } else {
            None
        }
    }

    #[inline]
    pub(crate) fn is_function(&self) -> bool {
        matches!(self.role, Role::Function)
    }

    pub(crate) fn into_owned(self) -> Segment<'static> {
        Segment { name: self.name.into_owned().into(), role: self.role, end: self.end }
    }

    /// The segment at `start`, which has no quotes.
    #[inline(always)]
    fn parse_bare(path: &'p str, start: usize) -> Result<Self, &'static str> {
        let rest = &path[start..];
        let length = rest.bytes().position(|byte| byte == b'.').unwrap_or(rest.len());
        let text = &rest[..length];
        let (name, role) = match text.as_bytes() {
            [] if path.is_empty() => return Err("the path is empty"),
            [] => return Err("a segment is empty"),
            [b'@'] => return Err("a function's name follows `@`"),
            [b'@', ..] => (&text[1..], Role::Function),
            digits @ [b'0'..=b'9', ..] => (text, Role::Index(parse_index(digits)?)),
            [b'"', ..] => return Err("a quoted segment is a JSON string, up to a `.` or the end"),
            _ => (text, Role::Property),
        };
        Ok(Self { name: Cow::Borrowed(name), role, end: start + length })
    }

    fn parse(path: &'p str, start: usize) -> Result<Self> {
        if let Some((name, length)) = json_string(&path[start..])
            && matches!(path.as_bytes().get(start + length), None | Some(b'.'))
        {
            return Ok(Self { end: start + length, ..Self::property(name) });
        }
        Self::parse_bare(path, start).map_err(|why| {
            let column = path[..start].chars().count() + 1;
            let segment = path[start..].split('.').next().unwrap_or_default();
            Error::new(ErrorKind::IllegalPath, format!("{why} (character {column})"))
                .in_segment(path, segment)
        })
    }
}

#[inline]
fn parse_index(digits: &[u8]) -> Result<usize, &'static str> {
    let mut index = 0u64;
    for digit in digits {
        if !digit.is_ascii_digit() {
            return Err(
                "an index is all digits; write a name that starts with one in double quotes",
            );
        }
        index = (index * 10 + u64::from(digit - b'0')).min(LARGEST_INDEX as u64 + 1);
    }
    if index > LARGEST_INDEX as u64 {
        return Err("an index is 2147483647 at most; write a larger key in double quotes");
    }
    Ok(index as usize)
}

/// The segment that means exactly this name. `*` is quoted too, since a listing uses it bare.
pub(crate) fn spell(name: &str) -> String {
    let is_bare = Segment::parse_bare(name, 0).is_ok_and(|segment| segment.name() == name);
    if is_bare && name != "*" && !name.contains(char::is_control) {
        name.to_owned()
    } else {
        Value::from(name).to_string()
    }
}

fn parse_segments(path: &str) -> Result<SmallVec<[Segment<'_>; 8]>> {
    let (mut segments, mut start) = (SmallVec::new(), 0);
    while start <= path.len() {
        let segment = Segment::parse(path, start)?;
        start = segment.end + 1;
        segments.push(segment);
    }
    Ok(segments)
}

/// A valid path, borrowed.
#[derive(Debug, Clone, Copy)]
pub struct Route<'p> {
    spelling: &'p str,
    pub(crate) segments: &'p [Segment<'p>],
}

impl<'p> Route<'p> {
    pub(crate) fn len(self) -> usize {
        self.segments.len()
    }

    /// The spelling up to and with segment `at`.
    pub(crate) fn through(self, at: usize) -> &'p str {
        &self.spelling[..self.segments[at].end]
    }

    /// Makes `error` name this path and its segment `at`.
    #[cold]
    pub(crate) fn error_at(self, at: usize, error: Error) -> Error {
        let start = at.checked_sub(1).map_or(0, |before| self.segments[before].end + 1);
        error.in_segment(self.spelling, &self.through(at)[start..])
    }

    /// Fails if segment `at`, which an object lacks, was written as an entry of an array.
    pub(crate) fn check_not_entry(self, at: usize) -> Result<()> {
        let Role::IndexInBrackets(index) = self.segments[at].role else {
            return Ok(());
        };
        let why = format!(
            "`[{index}]` is an entry of an array, but this is an object; to add a member of that name, write `.{index}`"
        );
        Err(self.error_at(at, Error::new(ErrorKind::Access, why)))
    }

    /// Fails if segment `at`, from which a member is about to be made, is the syntax of another
    /// language. `has_stem` tells whether a sibling has its name without the brackets.
    pub(crate) fn check_new_name(
        self,
        at: usize,
        has_stem: impl FnOnce(&str) -> bool,
    ) -> Result<()> {
        let name = self.segments[at].name();
        let start = at.checked_sub(1).map_or(0, |before| self.segments[before].end + 1);
        let (what, remedy) = match foreign::split_brackets(name) {
            _ if self.through(at)[start..] != *name => return Ok(()),
            _ if name == "*" => ("a wildcard of JSONPath", foreign::as_query(self.spelling)),
            _ if at == 0 && (name == "$" || name.starts_with("$[")) => {
                ("the root of a JSONPath", foreign::as_query(self.spelling))
            }
            _ if at == 0 && name.starts_with('/') => {
                ("a JSON Pointer", from_pointer(self.spelling))
            }
            Some((stem, _)) if has_stem(stem) => (
                "an index in brackets",
                without_brackets(self.spelling).map_or_else(
                    || foreign::as_query(self.spelling),
                    |(plain, _)| Some(Remedy::Respell(plain)),
                ),
            ),
            _ => return Ok(()),
        };
        let why = format!(
            "this looks like {what}, so no member of that name is added unless it is in quotes, as in {}",
            quoted(Value::from(name).to_string())
        );
        Err(self.error_at(at, Error::new(ErrorKind::Creation, why).with_remedy(remedy)))
    }

    /// Guards a walk that recurses at each segment.
    pub(crate) fn check_length(self, most: usize) -> Result<()> {
        if self.len() > most {
            let why = format!("this call follows {most} segments at most");
            return Err(self.error_at(most, Error::new(ErrorKind::LimitExceeded, why)));
        }
        Ok(())
    }
}

impl PojoPath {
    /// What joins segments.
    pub const SEPARATOR: char = '.';
    /// What starts a function's segment.
    pub const FUNCTION_PREFIX: char = '@';

    /// The path without its last segment, unless that is the only one.
    pub fn parent(&self) -> Option<Self> {
        let segments = &self.segments[..self.segments.len() - 1];
        let spelling = self.spelling[..segments.last()?.end].to_owned();
        Some(Self { spelling, segments: segments.to_vec() })
    }

    /// The last segment: a function with its `@`, a quoted name without its quotes.
    pub fn segment(&self) -> &str {
        let name = self.last().name();
        if self.last().is_function() {
            &self.spelling[self.spelling.len() - name.len() - 1..]
        } else {
            name
        }
    }

    /// The last segment's number, if it is an index.
    pub fn index(&self) -> Option<usize> {
        self.last().index()
    }

    /// The last segment's name without the `@`, if it is a function.
    pub fn function(&self) -> Option<&str> {
        self.last().is_function().then(|| self.last().name())
    }

    /// Notes that the indexes which end at these offsets, in rising order, were in brackets.
    pub(super) fn with_brackets_at(mut self, ends: &[usize]) -> Self {
        for segment in &mut self.segments {
            if let Role::Index(index) = segment.role
                && ends.binary_search(&segment.end).is_ok()
            {
                segment.role = Role::IndexInBrackets(index);
            }
        }
        self
    }

    fn last(&self) -> &Segment<'_> {
        &self.segments[self.segments.len() - 1]
    }

    pub(crate) fn route(&self) -> Route<'_> {
        Route { spelling: &self.spelling, segments: &self.segments }
    }
}

impl FromStr for PojoPath {
    type Err = Error;

    fn from_str(spelling: &str) -> Result<Self> {
        let segments = parse_segments(spelling)?.into_iter().map(Segment::into_owned).collect();
        Ok(Self { spelling: spelling.into(), segments })
    }
}

crate::spelling::spelled!(PojoPath);

/// A path as text, which each call parses, or as a [`PojoPath`]. This trait is sealed.
pub trait AsPath: Sealed {}

impl<P: Sealed + ?Sized> AsPath for P {}

pub trait Sealed {
    /// The value, if each segment names one that is stored and is not null. That has no side
    /// effects, so anything else is left to a full walk.
    fn follow<'a>(&self, root: &'a dyn Pojo) -> Option<&'a dyn Pojo>;

    /// As `follow`, to a slot that can be written without a check.
    fn follow_to_slot<'a>(&self, root: &'a mut dyn Pojo) -> Option<&'a mut dyn Pojo>;

    fn with_route<T>(&self, walk: impl FnOnce(Route<'_>) -> Result<T>) -> Result<T>;
}

impl Sealed for PojoPath {
    #[inline]
    fn follow<'a>(&self, root: &'a dyn Pojo) -> Option<&'a dyn Pojo> {
        self.segments.iter().try_fold(root, |value, segment| {
            if segment.is_function() { None } else { value.pojo_child(segment) }
        })
    }

    #[inline]
    fn follow_to_slot<'a>(&self, root: &'a mut dyn Pojo) -> Option<&'a mut dyn Pojo> {
        let segments = Some(&self.segments).filter(|all| all.len() <= MAX_WRITTEN_SEGMENTS)?;
        segments.iter().try_fold(root, |value, segment| {
            if segment.is_function() { None } else { value.pojo_slot(segment) }
        })
    }

    fn with_route<T>(&self, walk: impl FnOnce(Route<'_>) -> Result<T>) -> Result<T> {
        walk(self.route())
    }
}

impl Sealed for str {
    #[inline]
    fn follow<'a>(&self, mut value: &'a dyn Pojo) -> Option<&'a dyn Pojo> {
        let mut start = 0;
        while start <= self.len() {
            let segment = Segment::parse_bare(self, start).ok().filter(|s| !s.is_function())?;
            value = value.pojo_child(&segment)?;
            start = segment.end + 1;
        }
        Some(value)
    }

    #[inline]
    fn follow_to_slot<'a>(&self, mut value: &'a mut dyn Pojo) -> Option<&'a mut dyn Pojo> {
        let mut start = 0;
        for _ in 0..MAX_WRITTEN_SEGMENTS {
            let segment = Segment::parse_bare(self, start).ok().filter(|s| !s.is_function())?;
            value = value.pojo_slot(&segment)?;
            if segment.end == self.len() {
                return Some(value);
            }
            start = segment.end + 1;
        }
        None
    }

    fn with_route<T>(&self, walk: impl FnOnce(Route<'_>) -> Result<T>) -> Result<T> {
        walk(Route { spelling: self, segments: &parse_segments(self)? })
    }
}

macro_rules! through_deref {
    ($([$($generics:tt)*] $path:ty),*) => {$(
        impl<$($generics)*> Sealed for $path {
            #[inline]
            fn follow<'a>(&self, root: &'a dyn Pojo) -> Option<&'a dyn Pojo> {
                (**self).follow(root)
            }

            #[inline]
            fn follow_to_slot<'a>(&self, root: &'a mut dyn Pojo) -> Option<&'a mut dyn Pojo> {
                (**self).follow_to_slot(root)
            }

            fn with_route<T>(&self, walk: impl FnOnce(Route<'_>) -> Result<T>) -> Result<T> {
                (**self).with_route(walk)
            }
        }
    )*};
}

through_deref!([] String, [] Cow<'_, str>, [P: Sealed + ?Sized] &P);
