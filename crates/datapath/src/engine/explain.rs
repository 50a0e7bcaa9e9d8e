//! Words the errors of a search.

use super::Miss;
use super::evaluator::NodeMiss;
use crate::error::{Names, quoted};
use crate::model::node::{Kind, Name, Node};
use crate::plan::{Clause, Path, Plan, Selector, Stop, ValueTest};
use crate::tape::{Layout, Tape};
use crate::{Error, ErrorKind, Flags, Remedy, Value};

/// What stood where a walk stopped.
#[derive(Clone, Copy)]
pub(crate) enum Obstacle<'a> {
    /// An object, whose names are listed only if a message needs them.
    Object(&'a dyn Fn() -> Names),
    Array {
        length: usize,
    },
    /// Several XML elements of one name.
    RepeatedElement,
    Other(Kind),
}

fn names_of<'a>(wanted: &str, object: &impl Node<'a>) -> Names {
    let mut names = Names::default();
    object.members().for_each(|(name, _)| names.consider(wanted, &name.text()));
    names
}

/// The names of the complete object that starts at `row`.
pub(super) fn names_at<L: Layout>(wanted: &str, tape: &Tape<'_>, row: usize) -> Names {
    if row == 0 { Names::default() } else { names_of(wanted, &L::ungrouped(tape, row)) }
}

/// The part that a path plays in its query.
struct Role {
    name: &'static str,
    origin: &'static str,
    kind: ErrorKind,
    flag: Flags,
}

const MAIN_PATH: Role = Role {
    name: "path",
    origin: "the root",
    kind: ErrorKind::PathNotFound,
    flag: Flags::IGNORE_MISSING_PATH,
};

#[cold]
pub(crate) fn path_miss(path: &Path, miss: &Miss<'_>) -> Error {
    MAIN_PATH.explain(path, miss)
}

#[cold]
pub(crate) fn path_miss_in<'a>(path: &Path, miss: &NodeMiss<impl Node<'a>>) -> Error {
    MAIN_PATH.explain_in(path, miss)
}

#[cold]
pub(super) fn key_miss<'a>(path: &Path, miss: &NodeMiss<impl Node<'a>>) -> Error {
    Role { name: "filter key", origin: "a record", ..MAIN_PATH }.explain_in(path, miss)
}

/// `miss` is in the first record.
#[cold]
pub(super) fn key_in_no_record<'a>(path: &Path, miss: &NodeMiss<impl Node<'a>>) -> Error {
    let role = Role { name: "filter key", origin: "the first record", ..MAIN_PATH };
    role.explain_in(path, miss).and(", and neither has any other")
}

/// `value` is the first that the ordering of the clause `number` could not compare.
#[cold]
pub(super) fn never_comparable<'a>(plan: &Plan, number: usize, value: &impl Node<'a>) -> Error {
    let clause = &plan.clauses[number];
    let (start, written) =
        clause.spelling.split_at(clause.key_length + clause.operator.as_str().len());
    let is_number = matches!(clause.test, ValueTest::Number(..));
    let (wanted, kind) = (if is_number { "numbers" } else { "strings" }, value.by_value().kind());
    let shown =
        if kind.is_scalar() { format!(", {}", quoted(value.scalar_text())) } else { String::new() };
    let message = format!(
        "{} compares {wanted}, but none of the values is one: the first is {kind}{shown}",
        quoted(&clause.spelling)
    );
    let meant = match &clause.test {
        ValueTest::Number(..) if kind == Kind::String => {
            Some(Value::from(written.trim()).to_string())
        }
        ValueTest::String { text, .. } if kind == Kind::Number => {
            crate::model::decimal::as_typed(text.as_bytes()).map(|_| text.clone())
        }
        _ => None,
    };
    let remedy = meant.map(|meant| {
        let mut clauses: Vec<_> =
            plan.clauses.iter().map(|clause| clause.spelling.clone()).collect();
        clauses[number] = format!("{start}{meant}");
        Remedy::UseFilter(clauses.join(";"))
    });
    let key = clause.key.as_str();
    Error::new(ErrorKind::FilterNotApplicable, message).with_remedy(remedy).with_segment(key, key)
}

#[cold]
pub(super) fn target_miss<'a>(path: &Path, miss: &NodeMiss<impl Node<'a>>, flags: Flags) -> Error {
    let kind = match miss.stop {
        Stop::Missing if !flags.contains(Flags::IGNORE_MISSING_PATH) => ErrorKind::PathNotFound,
        _ => ErrorKind::TargetNotFound,
    };
    let role = Role { name: "target", origin: "a match", kind, flag: Flags::IGNORE_MISSING_TARGET };
    role.explain_in(path, miss)
}

impl Role {
    fn explain_in<'a>(&self, path: &Path, miss: &NodeMiss<impl Node<'a>>) -> Error {
        let name = path.segments[miss.segment].only().and_then(Selector::name);
        let names = || names_of(name.unwrap_or_default(), &miss.at);
        let obstacle = match miss.at.kind() {
            Kind::Object if name.is_some() => Obstacle::Object(&names),
            Kind::Array => Obstacle::Array { length: miss.at.entries().count() },
            kind => Obstacle::Other(kind),
        };
        self.explain(path, &Miss { segment: miss.segment, name, stop: miss.stop, obstacle })
    }

    fn explain(&self, path: &Path, miss: &Miss<'_>) -> Error {
        let (before, step) = (path.prefix(miss.segment), path.spelling_of(miss.segment));
        let place = if miss.segment == 0 { self.origin.to_owned() } else { quoted(before) };
        let wanted = match miss.name {
            Some(name) => format!("member {}", quoted(name)),
            None => format!("entry {}", quoted(step)),
        };
        let (mut kind, mut remedy) = (self.kind, Remedy::SetFlags(self.flag));
        let why = match miss.obstacle {
            Obstacle::Object(names) => {
                let names = names();
                let dotted =
                    names.dotted.iter().find_map(|name| path.with_dotted_name(miss.segment, name));
                remedy = dotted.map_or_else(|| names.remedy(self.flag), Remedy::Respell);
                format!("{place} has no {wanted} ({})", names.listing())
            }
            Obstacle::Array { length } if miss.stop != Stop::UnexpectedArray => {
                format!("{place} has no {wanted} (its length is {length})")
            }
            Obstacle::Other(other) if miss.stop != Stop::UnexpectedArray => {
                format!("{place} is {other}, so it has no {wanted}")
            }
            _ => {
                let rest = &path.spelling[before.len()..];
                let dot = if rest.starts_with(['.', '[']) { "" } else { "." };
                kind = ErrorKind::UnexpectedArray;
                remedy = Remedy::UsePath(format!("{before}[*]{dot}{rest}"));
                format!("{place} is an array, so it has no {wanted}")
            }
        };
        let advice = path.advisor.and_then(|advisor| advisor(path, miss.segment, miss.stop));
        if let Some(advice) =
            advice.filter(|it| self.name == MAIN_PATH.name || matches!(it, Remedy::Respell(_)))
        {
            remedy = advice;
        }
        Error::new(kind, format!("in the {} {}, {why}", self.name, quoted(&path.spelling)))
            .with_remedy(remedy)
            .with_segment(&path.spelling, step)
    }
}

#[cold]
pub(super) fn not_applicable<'a>(
    plan: &Plan,
    clause: &Clause,
    record: &impl Node<'a>,
    root: Kind,
) -> Error {
    let (key, result_name) = (clause.key.as_str(), plan.path.result_name(root));
    let mut remedy = Remedy::SetFlags(Flags::IGNORE_MISSING_KEY);
    let why = match record.kind() {
        Kind::Object => {
            let names = names_of(key, record);
            remedy = names.remedy(Flags::IGNORE_MISSING_KEY);

            format!("has no such member ({})", names.listing())
        }
        Kind::Array => "is an array, which only the keys `.` and `[*]` apply to".into(),
        scalar => {
            format!("is {scalar}, which only the keys `.` and {} apply to", quoted(result_name))
        }
    };
    let message = format!("the filter asks for {}, but a record {why}", quoted(key));
    Error::new(ErrorKind::FilterNotApplicable, message).with_remedy(remedy).with_segment(key, key)
}

/// A condition has asked a scalar for the member `name`, which its root has.
#[cold]
pub(super) fn member_of_scalar(plan: &Plan, name: &str, kind: Kind) -> Error {
    let mut queries = Vec::new();
    plan.conditions
        .iter()
        .for_each(|test| test.condition.for_each_query(&mut |query| queries.push((test, query))));
    queries.retain(|(_, query)| query.first_member().is_some());
    let own = queries.iter().find(|(_, query)| query.first_member() == Some(name));
    let spelling = own.map_or("@", |(_, query)| &query.spelling);
    let of_root = |spelling: &str| {
        let steps = spelling.strip_prefix('@').unwrap_or(spelling);
        format!("${}{steps}", if steps.starts_with(['.', '[']) { "" } else { "." })
    };
    let message = format!(
        "the match is {kind}, which has no {}; its root has that, as {}",
        quoted(spelling),
        quoted(of_root(spelling))
    );
    let remedy = own.map(|(test, _)| {
        let mut meant = test.spelling.clone();
        let mut own: Vec<_> = queries
            .iter()
            .filter(|(other, _)| std::ptr::eq(*other, *test))
            .map(|it| it.1)
            .collect();
        own.sort_by_key(|query| std::cmp::Reverse(query.start));
        for query in own {
            meant.replace_range(
                query.sign_start()..query.sign_start() + query.spelling.len(),
                &of_root(&query.spelling),
            );
        }
        Remedy::Respell(meant)
    });
    Error::new(ErrorKind::FilterNotApplicable, message).with_remedy(remedy)
}
