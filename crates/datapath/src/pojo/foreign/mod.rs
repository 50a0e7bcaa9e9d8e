//! Values that are reached through serde alone. Serde ignores names that it does not know and
//! forgets what it does not write, so each write is checked for both.

mod structs;

use serde::Serialize;
use serde::de::DeserializeOwned;

use self::structs::{Step, structs_read};
use super::checked::{UnknownNames, stored_json};
use super::from_text::{object_in_text, parse_json, trim_json};
use super::path::spell;
use super::shown::holds_skipped;
use super::{Pojo, PojoPath, Type, failure};
use crate::error::quoted;
use crate::{Error, ErrorKind, Map, Result, Value};

/// New text that `T` does not take is tried as JSON, so that `"8080"` fits a number. Afterwards
/// `json` is what was read.
fn deserialize<T: DeserializeOwned>(json: &mut Value, old: Option<&Value>) -> Result<T> {
    json.to_typed().or_else(|error| {
        parse_new_text(json, old);
        let wanted_no_text = error.message().starts_with("invalid type: string");
        json.to_typed().map_err(|second| if wanted_no_text { second } else { error })
    })
}

fn parse_new_text(new: &mut Value, old: Option<&Value>) {
    match new {
        _ if old == Some(new) => {}
        Value::String(text) if let Ok(parsed) = parse_json(trim_json(text)) => {
            // A password of digits stays text, though the port beside it must become a number.
            let is_plain = matches!(parsed, Value::Number(_) | Value::Bool(_));
            if !(is_plain && matches!(old, Some(Value::String(_)))) {
                *new = parsed;
            }
        }
        Value::Array(entries) => {
            let mut old = old.and_then(Value::as_array).unwrap_or_default().iter();
            entries.iter_mut().for_each(|entry| parse_new_text(entry, old.next()));
        }
        Value::Object(members) => {
            members
                .iter_mut()
                .for_each(|(name, value)| parse_new_text(value, old.and_then(|old| old.get(name))));
        }
        _ => {}
    }
}

/// A type that may lack `Serialize`, from all that `source` stores.
pub(super) fn from_pojo<T: DeserializeOwned>(
    source: &dyn Pojo,
    unknown: UnknownNames,
) -> Result<T> {
    let mut json = stored_json(source)?;
    let value = deserialize(&mut json, None).or_else(|error| {
        json = object_in_text(source).ok_or(error)??;
        deserialize(&mut json, None)
    })?;
    if unknown == UnknownNames::Refuse {
        for read in structs_read::<T>(&json).unwrap_or_default() {
            if let Some(name) = read.members.keys().find(|name| !read.names.contains(name)) {
                return Err(unknown_name(ErrorKind::Conversion, name, read.names.iter().copied()));
            }
        }
    }
    Ok(value)
}

fn unknown_name<'n>(
    kind: ErrorKind,
    name: &str,
    known: impl IntoIterator<Item = &'n str>,
) -> Error {
    failure::among(kind, format!("there is no property {}", quoted(name)), name, known)
}

/// The new value of a field whose JSON was `old`. Fails if serde would ignore a new member.
pub(super) fn from_json<T: Serialize + DeserializeOwned>(
    mut json: Value,
    old: Option<&Value>,
) -> Result<T> {
    let value = deserialize(&mut json, old)?;
    if let Ok(stored) = Value::from_serialize(&value) {
        // A member that serde reads either refuses this value or changes the result. If neither
        // happens, serde ignores the member.
        let marker = Value::from([Value::from(Map::from_iter([("", [true])])), 0.5.into()]);
        let is_ignored = |path: &[Step<'_>]| {
            let back = with_member(&json, path, marker.clone()).to_typed::<T>();
            back.and_then(|back| Value::from_serialize(&back)).is_ok_and(|back| back == stored)
        };
        check_members(&json, Some(&stored), old, &mut Vec::new(), &is_ignored)?;
    }
    Ok(value)
}

/// Fails if serde ignores a member of `new`. Only the parts that differ from both `old` and
/// `stored`, which is `new` after a round trip, need the test.
fn check_members<'v>(
    new: &'v Value,
    stored: Option<&Value>,
    old: Option<&Value>,
    path: &mut Vec<Step<'v>>,
    is_ignored: &dyn Fn(&[Step<'_>]) -> bool,
) -> Result<()> {
    let parts: Vec<_> = match new {
        Value::Array(entries) => (0..).map(Step::Entry).zip(entries).collect(),
        Value::Object(members) => {
            members.iter().map(|(name, value)| (Step::Member(name), value)).collect()
        }
        _ => return Ok(()),
    };
    for (step, part) in parts {
        let (stored_part, old_part) = (step.take(stored), step.take(old));
        if [stored_part, old_part].contains(&Some(part)) {
            continue;
        }
        path.push(step);
        match (step, stored_part) {
            (Step::Member(name), None) if is_ignored(path) => {
                let known = stored.and_then(Value::as_object).into_iter().flat_map(Map::keys);
                return Err(unknown_name(ErrorKind::UnknownProperty, name, known));
            }
            (Step::Member(name), Some(_)) if old.is_some() && is_ignored(path) => {
                return Err(failure::access(format_args!("{} is read-only", quoted(name))));
            }
            _ => check_members(part, stored_part, old_part, path, is_ignored)?,
        }
        path.pop();
    }
    Ok(())
}

/// A copy of `json` that has `value` at `path`, whose last step is a member.
fn with_member(json: &Value, path: &[Step<'_>], value: Value) -> Value {
    let mut copy = json.clone();
    if let Some((Step::Member(name), parents)) = path.split_last()
        && let Some(parent) = parents.iter().try_fold(&mut copy, |json, step| step.take_mut(json))
        && let Some(members) = parent.as_object_mut()
    {
        members.insert(*name, value);
    }
    copy
}

/// The ways to tell two values apart, each of which gives none if the type lacks its trait.
#[allow(missing_docs, missing_debug_implementations)]
pub struct Comparers<T> {
    pub eq: fn(&T, &T) -> Option<bool>,
    pub debug: fn(&T) -> Option<String>,
    pub as_pojo: fn() -> Option<Type>,
}

/// Fails unless `value` comes back whole from its JSON. `PartialEq` decides that. Without it,
/// `Debug` must show no change, and the type must read no name that it never writes. With neither
/// trait nothing can be known, since serde's code never mentions a field under `#[serde(skip)]`.
pub(super) fn check_round_trip<T: Serialize + DeserializeOwned>(
    value: &T,
    comparers: &Comparers<T>,
) -> Result<()> {
    let refusal = |why: &str| Err(failure::access(format_args!("a write inside this field {why}")));
    if (comparers.as_pojo)().is_some_and(holds_skipped) {
        return refusal(
            "would lose what is skipped in it; set it as a whole, or take `#[pojo(serde)]` off it",
        );
    }
    let json = Value::from_serialize(value)?;
    // A value that holds `NaN` is not even equal to itself.
    let has_equality = (comparers.eq)(value, value) == Some(true);
    // Hash maps print in any order.
    let lines = |value| {
        let mut lines: Vec<_> = (comparers.debug)(value)?.lines().map(str::to_owned).collect();
        lines.sort_unstable();
        Some(lines)
    };
    if !has_equality && lines(value).is_none() {
        return refusal(
            "could lose what serde does not write of it; set it as a whole, or give its type `PartialEq` or `Debug` so that a loss can be ruled out",
        );
    }
    let is_whole = match &json.to_typed::<T>() {
        Ok(back) if has_equality => (comparers.eq)(value, back) == Some(true),
        Ok(back) => lines(value) == lines(back) && writes_all_it_reads(value, &json),
        Err(_) => false,
    };
    if is_whole {
        return Ok(());
    }
    let hint = if has_equality {
        ""
    } else {
        ", or implement `PartialEq` so that a loss can be ruled out"
    };
    refusal(&format!("would lose what serde does not write of it; set it as a whole{hint}"))
}

fn writes_all_it_reads<T: Serialize + DeserializeOwned>(value: &T, json: &Value) -> bool {
    let Some(structs) = structs_read::<T>(json) else { return false };
    structs.iter().all(|read| {
        read.names.iter().filter(|name| !read.members.contains_key(name)).all(|&name| {
            let path = [&read.path[..], &[Step::Member(name)]].concat();
            let is_alias = || {
                let twice = with_member(json, &path, Value::Null).to_typed::<T>();
                twice.is_err_and(|error| error.message().starts_with("duplicate field"))
            };
            is_written_at_times(value, &path) || is_alias()
        })
    })
}

/// Whether the struct knows the field when it is serialized, as under `skip_serializing_if`.
fn is_written_at_times<T: Serialize>(value: &T, path: &[Step<'_>]) -> bool {
    let segments = path.iter().map(|step| match step {
        Step::Entry(index) => index.to_string(),
        Step::Member(name) => spell(name),
    });
    let path = segments.collect::<Vec<_>>().join(".").parse::<PojoPath>();
    path.and_then(|path| path.read_serialized(value)).is_ok()
}
