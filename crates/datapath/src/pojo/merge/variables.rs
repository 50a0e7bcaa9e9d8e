//! Finds the path that an environment variable's name stands for, by the names that the type has.

use std::cmp::Reverse;
use std::collections::HashSet;
use std::ffi::OsString;
use std::rc::Rc;

use super::patch::{Origin, Patch};
use crate::error::{Names, quoted};
use crate::pojo::path::Segment;
use crate::pojo::record::{Form, RecordType, Tagging};
use crate::pojo::reflect::View;
use crate::pojo::step::Child;
use crate::pojo::types::Shape;
use crate::pojo::{Pojo, Ref, Type, failure};
use crate::{Error, ErrorKind, Remedy, Result};

/// The search recurses at each word of a name, and may try each pair of them.
const MAX_NAME_BYTES: usize = 256;

/// A patch for each variable, with those for a whole value before those for its parts.
pub(super) fn patches(
    prefix: &str,
    variables: Vec<(String, OsString)>,
    root: &dyn Pojo,
    earlier: Option<&Patch>,
    origin: impl Fn(&str) -> Rc<Origin>,
) -> Result<Vec<Patch>> {
    let mut settings = Vec::new();
    for (name, text) in variables {
        let origin = origin(&name);
        let is_object = text.as_encoded_bytes().trim_ascii_start().starts_with(b"{");
        let place =
            Place { declared: root.type_of(), value: Some(Ref::borrowed(root)), patch: earlier };
        let path = match path_of(&name, prefix.len(), is_object, &place) {
            Ok(path) => path,
            Err(_) if origin.ignores_unknown => continue,
            Err(error) => return Err(origin.blame(error)),
        };
        let not_text = |_| origin.blame(failure::conversion("the value is not valid Unicode"));
        settings.push((path, name, text.into_string().map_err(not_text)?, origin));
    }
    settings.sort_by(|one, other| (&one.0, &one.1).cmp(&(&other.0, &other.1)));
    // The environment has no order, so neither of two names for one setting could win.
    for [(path, name, text, _), (other_path, other_name, other_text, origin)] in
        settings.array_windows()
    {
        if path == other_path && name != other_name && text != other_text {
            let why = format!("{} gives the same setting another value", quoted(name));
            return Err(origin.blame(failure::conversion(why)));
        }
    }
    settings
        .into_iter()
        .map(|(path, _, text, origin)| Patch::of_text(path, text, &origin))
        .collect()
}

fn path_of(name: &str, start: usize, is_object: bool, root: &Place<'_>) -> Result<Vec<String>> {
    if name.len() > MAX_NAME_BYTES {
        let why = format!("a variable's name has {MAX_NAME_BYTES} bytes at most");
        return Err(Error::new(ErrorKind::LimitExceeded, why));
    }
    let start = start + usize::from(name[start..].starts_with('_'));
    let find = |name: &str| {
        let furthest = (start, root.declared);
        let mut finder = Finder { name, is_object, tried: HashSet::new(), furthest };
        finder.inside(root, start).ok_or(finder.furthest)
    };
    let path =
        find(name).map_err(|furthest| unknown(name, furthest, |meant| find(meant).is_ok()))?;
    Ok(path.into_iter().rev().collect())
}

/// A value that the first words of a name lead to.
struct Place<'a> {
    declared: Type,
    value: Option<Ref<'a>>,
    /// What earlier layers say of it.
    patch: Option<&'a Patch>,
}

impl<'a> Place<'a> {
    fn child(&self, name: &str, declared: Type) -> Self {
        let child =
            |value: &Ref<'a>| value.child(&Segment::of_name(name)).ok().and_then(Child::found);
        let patch = self.patch.and_then(|patch| patch.members.as_ref()?.get(name));
        Self { declared, value: self.value.as_ref().and_then(child), patch }
    }

    /// The keys that it has by now, if it is a map.
    fn keys(&self) -> Vec<String> {
        let given = self.patch.into_iter().flat_map(Patch::members).map(|(name, _)| name.clone());
        let mut keys = Vec::from_iter(given);
        if let Some(View::Map(map)) = self.value.as_deref().map(View::plain) {
            keys.extend(map.pairs().filter_map(|(key, _)| Some(key.text().ok()?.into_owned())));
        }
        keys
    }
}

/// Paths are built backwards, as the search returns.
struct Finder<'n> {
    name: &'n str,
    /// Whether the variable's value could stand for a whole struct or map.
    is_object: bool,
    /// The types that were tried at each offset, which bounds the search in a recursive type.
    tried: HashSet<(Type, usize)>,
    furthest: (usize, Type),
}

impl Finder<'_> {
    /// The path from `place`, whose own name ends at `end`.
    fn after(&mut self, place: &Place<'_>, end: usize) -> Option<Vec<String>> {
        match &self.name.as_bytes()[end..] {
            [] => Some(Vec::new()),
            [b'_', b'_', ..] => self.inside(place, end + 2),
            [b'_', ..] => self.inside(place, end + 1),
            _ => None,
        }
    }

    fn through(&mut self, child: &Place<'_>, name: &str, end: usize) -> Option<Vec<String>> {
        let mut path = self.after(child, end)?;
        path.push(name.into());
        Some(path)
    }

    /// The path that the words from `at` on name inside `place`.
    fn inside(&mut self, place: &Place<'_>, at: usize) -> Option<Vec<String>> {
        if !self.tried.insert((place.declared, at)) {
            return None;
        }
        match place.declared.content_shape() {
            Shape::Record(record) => self.in_record(place, record, at),
            Shape::Map(entry) => self.in_map(place, entry, at),
            Shape::Sequence(entry) => self.in_sequence(place, entry, at),
            Shape::Any => match place.value.as_deref().map(View::plain) {
                Some(View::Sequence(_)) => self.in_sequence(place, place.declared, at),
                _ => self.in_map(place, place.declared, at),
            },
            _ => None,
        }
    }

    /// Tries the names that the words from `at` on start with, longest first.
    fn among(
        &mut self,
        place: &Place<'_>,
        names: &[(&str, Type)],
        at: usize,
    ) -> Option<Vec<String>> {
        let rest = &self.name[at..];
        let mut found = Vec::new();
        for &(name, declared) in names {
            let starts = |spelling: &&str| {
                rest.get(..spelling.len()).is_some_and(|head| head.eq_ignore_ascii_case(spelling))
            };
            let length = [&*as_variable(name), name].into_iter().find(starts).map(str::len);
            found.extend(length.map(|length| (length, name, declared)));
        }
        found.sort_by_key(|&(length, name, _)| (Reverse(length), !rest.starts_with(name)));
        found.into_iter().find_map(|(length, name, declared)| {
            self.through(&place.child(name, declared), name, at + length)
        })
    }

    fn in_record(
        &mut self,
        place: &Place<'_>,
        record: &RecordType,
        at: usize,
    ) -> Option<Vec<String>> {
        if at > self.furthest.0 {
            self.furthest = (at, place.declared);
        }
        let names = names_of(place.declared, record);
        let aliased = record.variants.iter().flat_map(|variant| variant.fields).flat_map(|field| {
            field.aliases.iter().map(|&alias| (alias, field.name, field.declared()))
        });
        let mut seen_through = record.variants.iter().flat_map(|variant| variant.seen_through());
        (self.among(place, &names, at))
            .or_else(|| {
                aliased.into_iter().find_map(|(alias, name, declared)| {
                    let mut path = self.among(place, &[(alias, declared)], at)?;
                    *path.last_mut()? = name.into();
                    Some(path)
                })
            })
            .or_else(|| {
                seen_through.find_map(|declared| {
                    self.inside(&Place { declared, value: place.value.clone(), ..*place }, at)
                })
            })
    }

    fn in_sequence(&mut self, place: &Place<'_>, entry: Type, at: usize) -> Option<Vec<String>> {
        let digits = self.name[at..].bytes().take_while(u8::is_ascii_digit).count();
        let index = self.name[at..at + digits].parse::<usize>().ok()?.to_string();
        self.through(&place.child(&index, entry), &index, at + digits)
    }

    fn in_map(&mut self, place: &Place<'_>, entry: Type, at: usize) -> Option<Vec<String>> {
        let keys = place.keys();
        let known = Vec::from_iter(keys.iter().map(|key| (&**key, entry)));
        if let Some(path) = self.among(place, &known, at) {
            return Some(path);
        }
        // A new key is the fewest words after which the rest names something.
        let rest = &self.name[at..];
        let words = &rest[..rest.find("__").unwrap_or(rest.len())];
        let ends = words.match_indices('_').map(|(end, _)| end).filter(|_| !entry.is_any());
        let needs_more = !self.is_object && has_named_parts(entry);
        let mut ends =
            ends.chain([words.len()]).filter(|&end| end > 0 && !(needs_more && end == rest.len()));
        ends.find_map(|end| {
            let key = &rest[..end];
            let key =
                if key.contains(char::is_lowercase) { key.into() } else { key.to_lowercase() };
            self.through(&Place { declared: entry, value: None, patch: None }, &key, at + end)
        })
    }
}

/// Lists the names where the search got furthest, and suggests a near variable that `exists`.
fn unknown(variable: &str, (at, owner): (usize, Type), exists: impl Fn(&str) -> bool) -> Error {
    let (before, rest) = variable.split_at(at);
    let mut known = Vec::new();
    if let Shape::Record(record) = owner.content_shape() {
        let flat = record.variants.iter().flat_map(|variant| variant.field_names());
        for name in flat.chain(names_of(owner, record).into_iter().map(|(name, _)| name)) {
            known.extend(Some(as_variable(name)).filter(|name| !known.contains(name)));
        }
    }
    let ends = rest.rmatch_indices('_').map(|(end, _)| end);
    let meant = [rest.len()].into_iter().chain(ends).find_map(|end| {
        let (mut names, with) =
            (Names::default(), |name: &str| [before, name, &rest[end..]].concat());
        for name in &known {
            let mut nearer = names.clone();
            nearer.compare(&rest[..end], name.as_bytes());
            if nearer.nearest_name() == Some(name) && exists(&with(name)) {
                names = nearer;
            }
        }
        names.nearest_name().map(with)
    });
    let owner = format!("`{}`", owner.unwrapped());
    failure::unknown_property(owner, rest, known.iter().map(String::as_str))
        .with_remedy(meant.map(Remedy::UseName))
}

/// The fields of all variants, the tag, and whatever else a path may name in a record.
fn names_of(owner: Type, record: &RecordType) -> Vec<(&'static str, Type)> {
    let mut names = Vec::new();
    for variant in record.variants {
        let is_newtype = variant.form == Form::Newtype;
        let content = if is_newtype { variant.fields[0].declared() } else { owner };
        let fields = variant.fields.iter().filter(|it| !is_newtype && !it.is_flattened);
        names.extend(fields.map(|field| (field.name, field.declared())));
        names.extend(variant.tagging.tag().map(|tag| (tag, Type::of::<String>())));
        names.extend(variant.tagging.content().map(|name| (name, content)));
        if record.is_enum && variant.tagging == Tagging::External {
            names.push((variant.name, content));
        }
    }
    names
}

fn has_named_parts(declared: Type) -> bool {
    match declared.content_shape() {
        Shape::Record(record) => !record.is_enum && record.variants[0].form == Form::Named,
        shape => matches!(shape, Shape::Map(_)),
    }
}

/// `maxIdle` and `max-idle` as `MAX_IDLE`.
fn as_variable(name: &str) -> String {
    let (mut spelling, mut follows_lower) = (String::new(), false);
    for c in name.chars() {
        spelling.extend((follows_lower && c.is_uppercase()).then_some('_'));
        spelling.extend(if c.is_alphanumeric() { c } else { '_' }.to_uppercase());
        follows_lower = c.is_lowercase() || c.is_ascii_digit();
    }
    spelling
}
