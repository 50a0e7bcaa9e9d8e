//! JSON Patch (RFC 6902).

use std::fmt;
use std::str::FromStr;

use super::Difference;
use super::compare::Likeness;
use super::revision::Revision;
use crate::error::quoted;
use crate::syntax::pointer;
use crate::{Error, ErrorKind, Map, Result, Value};

/// What copies may add beyond 16 times the document and the patch.
const COPIED_BYTES: usize = 8 << 20;

/// A JSON Patch ([RFC 6902](https://www.rfc-editor.org/rfc/rfc6902)). It applies wholly or not at
/// all, to a [`Value`] or, as an [`Edit`](super::Edit::patch), to a document. It displays as JSON.
///
/// ```
/// use datapath::{Patch, Value};
///
/// let (mut old, new): (Value, Value) = ("[1, 3]".parse()?, "[1, 2, 3]".parse()?);
/// let patch: Patch = old.diff(&new).into_iter().collect();
/// assert_eq!(patch.to_string(), r#"[{"op":"add","path":"/1","value":2}]"#);
/// patch.apply(&mut old)?;
/// assert_eq!(old, new);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Patch {
    operations: Vec<Operation>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Operation {
    verb: Verb,
    /// A valid pointer, as are those of the verbs.
    path: String,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Verb {
    Add(Value),
    Remove,
    Replace(Value),
    Move(String),
    Copy(String),
    Test(Value),
}

impl Patch {
    /// Applies the operations in turn. After an error `value` is as it was.
    ///
    /// # Errors
    ///
    /// `path-not-found`; `test-failed`; `unsupported` for a move of a value into itself and for the
    /// removal of the root; `limit-exceeded` if copies multiply the value.
    pub fn apply(&self, value: &mut Value) -> Result<()> {
        self.revision(value).map(|revision| revision.iter().for_each(|it| it.apply(value)))
    }

    pub(super) fn revision(&self, old: &Value) -> Result<Option<Revision>> {
        let own = self.operations.iter().filter_map(|it| it.verb.parts().1.map(measure));
        let own: usize = own.map(|(bytes, _)| bytes).sum();
        let mut allowance = (measure(old).0 + own).saturating_mul(16).saturating_add(COPIED_BYTES);
        let mut new = old.clone();
        for (operation, number) in self.operations.iter().zip(1..) {
            operation
                .apply(&mut new, &mut allowance)
                .map_err(|error| in_operation(number, &error))?;
        }
        Ok(Likeness::Spelling.revision(old, &new))
    }
}

fn in_operation(number: usize, error: &Error) -> Error {
    Error::new(error.kind(), format!("in operation {number} of the patch: {}", error.message()))
}

/// About how many bytes `value` takes, and how deep it is.
fn measure(value: &Value) -> (usize, usize) {
    let sum = |children: &mut dyn Iterator<Item = (usize, &Value)>| {
        children.fold((size_of::<Value>(), 1), |(bytes, depth), (name, child)| {
            let inner = measure(child);
            (bytes + name + inner.0, depth.max(inner.1 + 1))
        })
    };
    match value {
        Value::Array(entries) => sum(&mut entries.iter().map(|entry| (0, entry))),
        Value::Object(members) => sum(&mut members.iter().map(|(name, it)| (name.len(), it))),
        Value::Number(number) => (size_of::<Value>() + number.as_str().len(), 0),
        _ => (size_of::<Value>() + value.as_str().map_or(0, str::len), 0),
    }
}

fn depth_of(path: &str) -> usize {
    path.matches('/').count()
}

fn missing(path: &str) -> Error {
    Error::new(ErrorKind::PathNotFound, format!("the document has no {}", quoted(path)))
}

fn find<'v>(root: &'v mut Value, path: &str) -> Result<&'v mut Value> {
    let child = |value: &'v mut Value, name: String| match value {
        Value::Object(members) => members.get_mut(&name),
        Value::Array(entries) => entries.get_mut(pointer::index(&name)?),
        _ => None,
    };
    pointer::names(path).try_fold(root, child).ok_or_else(|| missing(path))
}

/// The container that `path` leads into, and its last name. None for the root.
fn find_parent<'v>(root: &'v mut Value, path: &str) -> Result<Option<(&'v mut Value, String)>> {
    let Some(slash) = path.rfind('/') else { return Ok(None) };
    Ok(Some((find(root, &path[..slash])?, pointer::names(&path[slash..]).collect())))
}

fn take(root: &mut Value, path: &str) -> Result<Value> {
    let taken = match find_parent(root, path)? {
        None => return Err(Error::new(ErrorKind::Unsupported, "the root cannot be removed")),
        Some((Value::Object(members), name)) => members.remove_quickly(&name),
        Some((Value::Array(entries), name)) => {
            pointer::index(&name).filter(|&it| it < entries.len()).map(|it| entries.remove(it))
        }
        Some(_) => None,
    };
    taken.ok_or_else(|| missing(path))
}

fn add(root: &mut Value, path: &str, value: Value) -> Result<()> {
    match find_parent(root, path)? {
        None => *root = value,
        Some((Value::Object(members), name)) => drop(members.insert(name, value)),
        Some((Value::Array(entries), name)) => {
            let index = if name == "-" { Some(entries.len()) } else { pointer::index(&name) };
            let index = index.filter(|&it| it <= entries.len()).ok_or_else(|| missing(path))?;
            entries.insert(index, value);
        }
        Some(_) => return Err(missing(path)),
    }
    Ok(())
}

impl Operation {
    fn apply(&self, root: &mut Value, allowance: &mut usize) -> Result<()> {
        let path = &*self.path;
        let mut admit = |value: &Value| {
            let (bytes, depth) = measure(value);
            *allowance = allowance.checked_sub(bytes).ok_or_else(|| {
                let why = "copies may add 16 times the document and the patch, and 8 MiB more";
                Error::new(ErrorKind::LimitExceeded, why)
            })?;
            if depth_of(path) + depth > Value::MAX_DEPTH { Err(Value::too_deep()) } else { Ok(()) }
        };
        match &self.verb {
            Verb::Add(value) => admit(value).and_then(|()| add(root, path, value.clone())),
            Verb::Remove => take(root, path).map(drop),
            Verb::Replace(value) => {
                admit(value).and_then(|()| find(root, path)).map(|old| old.clone_from(value))
            }
            Verb::Move(from) if from == path => find(root, path).map(drop),
            Verb::Move(from) if path.strip_prefix(from).is_some_and(|it| it.starts_with('/')) => {
                let why = format!("{} cannot be moved into itself", quoted(from));
                Err(Error::new(ErrorKind::Unsupported, why))
            }
            Verb::Move(from) => {
                let value = take(root, from)?;
                if depth_of(path) > depth_of(from) {
                    admit(&value)?;
                }
                add(root, path, value)
            }
            Verb::Copy(from) => {
                let value = find(root, from)?;
                let value = admit(value).map(|()| value.clone())?;
                add(root, path, value)
            }
            Verb::Test(wanted) => match find(root, path)? {
                found if Likeness::Value.holds(found, wanted) => Ok(()),
                found => {
                    let [path, found, wanted] =
                        [path.into(), found.to_string(), wanted.to_string()].map(quoted);
                    let why = format!("the value at {path} is {found}, and not {wanted}");
                    Err(Error::new(ErrorKind::TestFailed, why))
                }
            },
        }
    }

    fn read(operation: Value) -> Result<Self> {
        let malformed = |why: String| Error::new(ErrorKind::BadDocument, why);
        let Value::Object(mut members) = operation else {
            return Err(malformed(format!("it is {}, and not an object", operation.kind())));
        };
        let value = members.remove("value").ok_or_else(|| malformed("it has no `value`".into()));
        let text = |name: &str| {
            let text = members.get(name).and_then(Value::as_str);
            text.ok_or_else(|| malformed(format!("it has no string as its `{name}`")))
        };
        let path = |name| text(name).and_then(|it| pointer::check(it).map(|()| it.to_owned()));
        let verb = match text("op")? {
            "add" => Verb::Add(value?),
            "remove" => Verb::Remove,
            "replace" => Verb::Replace(value?),
            "move" => Verb::Move(path("from")?),
            "copy" => Verb::Copy(path("from")?),
            "test" => Verb::Test(value?),
            other => {
                let verbs = "add, remove, replace, move, copy and test";
                return Err(malformed(format!("{} is none of {verbs}", quoted(other))));
            }
        };
        Ok(Self { verb, path: path("path")? })
    }
}

impl Verb {
    /// Its `op`, its `value` and its `from`.
    fn parts(&self) -> (&str, Option<&Value>, Option<&str>) {
        match self {
            Self::Add(value) => ("add", Some(value), None),
            Self::Remove => ("remove", None, None),
            Self::Replace(value) => ("replace", Some(value), None),
            Self::Move(from) => ("move", None, Some(from)),
            Self::Copy(from) => ("copy", None, Some(from)),
            Self::Test(value) => ("test", Some(value), None),
        }
    }
}

/// What is no array of operations is `bad-document`, and a misspelt pointer is `bad-path`.
impl TryFrom<Value> for Patch {
    type Error = Error;

    fn try_from(patch: Value) -> Result<Self> {
        let Value::Array(operations) = patch else {
            let why =
                format!("a JSON Patch is an array of operations, and this is {}", patch.kind());
            return Err(Error::new(ErrorKind::BadDocument, why));
        };
        let read = |(it, number)| Operation::read(it).map_err(|error| in_operation(number, &error));
        Ok(Self { operations: operations.into_iter().zip(1..).map(read).collect::<Result<_>>()? })
    }
}

impl FromStr for Patch {
    type Err = Error;

    fn from_str(json: &str) -> Result<Self> {
        crate::format::json::parse(json, crate::Dialect::Relaxed)?.try_into()
    }
}

/// The patch that makes the differences of one [`Value::diff`], all of them and in their order.
impl FromIterator<Difference> for Patch {
    fn from_iter<I: IntoIterator<Item = Difference>>(differences: I) -> Self {
        let operation = |Difference { pointer, old, new, .. }| Operation {
            path: pointer,
            verb: match (old, new) {
                (Some(_), Some(new)) => Verb::Replace(new),
                (None, Some(new)) => Verb::Add(new),
                (_, None) => Verb::Remove,
            },
        };
        Self { operations: differences.into_iter().map(operation).collect() }
    }
}

impl From<&Patch> for Value {
    fn from(patch: &Patch) -> Self {
        let spell = |Operation { verb, path }: &Operation| {
            let (op, value, from) = verb.parts();
            let mut members = Map::from_iter([("op", op)]);
            members.extend(from.map(|from| ("from", from)));
            members.insert("path", path.as_str());
            members.extend(value.map(|value| ("value", value.clone())));
            Self::Object(members)
        };
        patch.operations.iter().map(spell).collect()
    }
}

impl fmt::Display for Patch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&Value::from(self), f)
    }
}
