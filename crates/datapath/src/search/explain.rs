//! Words the errors of a search.

use super::walk::{Miss, Stop, names_near};
use crate::error::{Names, quoted};
use crate::model::node::{Kind, Node};
use crate::syntax::{SearchPath, Step};
use crate::{Error, ErrorKind, Flags, Remedy};

/// What stood where a walk stopped.
pub(crate) enum Found {
    Object(Names),
    Array { length: usize },
    Other(Kind),
}

#[cold]
pub(crate) fn path_miss(path: &SearchPath, step: usize, stop: Stop, found: &Found) -> Error {
    let role = Role {
        name: "path",
        origin: "the root",
        kind: ErrorKind::PathNotFound,
        flag: Flags::IGNORE_MISSING_PATH,
    };
    role.explain(path, step, stop, found)
}

#[cold]
pub(super) fn key_miss<'a>(path: &SearchPath, miss: &Miss<impl Node<'a>>) -> Error {
    let role = Role {
        name: "filter key",
        origin: "a candidate",
        kind: ErrorKind::PathNotFound,
        flag: Flags::IGNORE_MISSING_PATH,
    };
    role.explain(path, miss.step, miss.stop, &miss.found(path))
}

#[cold]
pub(super) fn target_miss<'a>(
    path: &SearchPath,
    miss: &Miss<impl Node<'a>>,
    flags: Flags,
) -> Error {
    let kind = match miss.stop {
        Stop::Missing if !flags.contains(Flags::IGNORE_MISSING_PATH) => ErrorKind::PathNotFound,
        _ => ErrorKind::TargetNotFound,
    };
    let role =
        Role { name: "target", origin: "a survivor", kind, flag: Flags::IGNORE_MISSING_TARGET };
    role.explain(path, miss.step, miss.stop, &miss.found(path))
}

/// The part that a path plays in its query.
struct Role {
    name: &'static str,
    origin: &'static str,
    kind: ErrorKind,
    flag: Flags,
}

impl Role {
    fn explain(&self, path: &SearchPath, step: usize, stop: Stop, found: &Found) -> Error {
        let place = if step == 0 { self.origin.to_owned() } else { quoted(path.prefix(step)) };
        let wanted = match &path.steps()[step] {
            Step::Member(name) => format!("member {}", quoted(name)),
            _ => format!("entry {}", quoted(&path.prefix(step + 1)[path.prefix(step).len()..])),
        };
        let (mut kind, mut remedy) = (self.kind, Remedy::SetFlags(self.flag));
        let why = match found {
            _ if stop == Stop::UnexpectedArray => {
                (kind, remedy) =
                    (ErrorKind::UnexpectedArray, Remedy::UsePath(path.with_each_before(step)));
                format!("{place} is an array, so it has no {wanted}")
            }
            Found::Object(names) => {
                remedy = names.remedy(self.flag);
                format!("{place} has no {wanted} ({})", names.listing())
            }
            Found::Array { length } => format!("{place} has no {wanted} (its length is {length})"),
            Found::Other(other) => format!("{place} is {other}, so it has no {wanted}"),
        };
        Error::new(kind, format!("in the {} {}, {why}", self.name, quoted(path.as_str())))
            .with_remedy(remedy)
    }
}

#[cold]
pub(super) fn not_applicable<'a>(key: &str, candidate: &impl Node<'a>, result_name: &str) -> Error {
    let mut remedy = Remedy::SetFlags(Flags::IGNORE_MISSING_KEY);
    let why = match candidate.kind() {
        Kind::Object => {
            let names = names_near(key, candidate);
            remedy = names.remedy(Flags::IGNORE_MISSING_KEY);
            format!("has no such member ({})", names.listing())
        }
        Kind::Array => "is an array, which only the keys `.` and `[*]` apply to".into(),
        scalar => {
            format!("is {scalar}, which only the keys `.` and {} apply to", quoted(result_name))
        }
    };
    let message = format!("the filter asks for {}, but a candidate {why}", quoted(key));
    Error::new(ErrorKind::FilterNotApplicable, message).with_remedy(remedy)
}
