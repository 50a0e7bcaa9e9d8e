//! Lays settings over a value, as a JSON merge patch does.

mod layer;
mod patch;
mod records;
mod variables;

use std::rc::Rc;

pub use self::layer::Layer;
use self::patch::{Origin, Patch, Spelling, Whole, check_depth};
use super::build::Builder;
use super::checked::Gate;
use super::path::{Segment, spell};
use super::reflect::{Boxed, Growth, Mapping, Sequence, View, ViewMut};
use super::types::Shape;
use super::{Pojo, Type, failure};
use crate::error::quoted;
use crate::{Error, ErrorKind, Map, Number, Remedy, Result, Value};

/// Lays a [`Layer`], or a JSON value, over `root`, as a merge patch
/// ([RFC 7396](https://www.rfc-editor.org/rfc/rfc7396)) does. What it does not name stays.
///
/// | The layer has | Over | Outcome |
/// |---|---|---|
/// | an object | a struct or a map | each member is merged |
/// | an object | `None`, a missing key, another variant | a new value, of which each field without a default must be given |
/// | an object of indexes | a typed list | each entry is merged, and the next index appends |
/// | null | an `Option`, a map's key | it is emptied or removed |
/// | null | any other field | it has the struct's default again |
/// | null | `root` | nothing changes |
/// | anything else | anything | it is converted as in [`set`](super::set), and replaces the value |
///
/// ```
/// use std::collections::BTreeMap;
///
/// let mut quotas = BTreeMap::from([("ann".to_owned(), 1u8), ("bo".to_owned(), 2)]);
/// datapath::pojo::merge(&mut quotas, serde_json::json!({"ann": null, "cy": "3"}))?;
/// assert_eq!(Vec::from_iter(quotas), [("bo".to_owned(), 2), ("cy".to_owned(), 3)]);
/// # Ok::<(), datapath::Error>(())
/// ```
///
/// # Errors
///
/// `unknown-property`, `conversion`, `access`, `index-out-of-bounds`, `illegal-path` and
/// `limit-exceeded` (past 64 levels), with the layer and the [path](Error::path). None repeats a value that is meant
/// for a field that serde hides. The work is done on a clone, so after an error `root` is as it was.
pub fn merge<T: Pojo + Clone>(root: &mut T, layer: impl Into<Layer>) -> Result<()> {
    let Some(patch) = layer.into().into_patch(root)? else { return Ok(()) };
    let (mut merged, origin) = (root.clone(), patch.origin.clone());
    let mut merger = Merger { builder: Builder::plain(), path: Vec::new(), depth: 0 };
    merger.lay(&mut merged, patch).map_err(|error| merger.locate(error, &origin))?;
    *root = merged;
    Ok(())
}

struct Merger {
    builder: Builder<'static>,
    /// The names that lead to the value at hand.
    path: Vec<String>,
    /// Newtypes and flattened fields count too, though they add no name.
    depth: usize,
}

impl Merger {
    /// Makes `error` name its layer and the value at hand, unless it names a place already.
    fn locate(&self, error: Error, origin: &Origin) -> Error {
        if error.path().is_some() {
            return error;
        }
        let segments = Vec::from_iter(self.path.iter().map(|name| spell(name)));
        let path = segments.join(".");
        let error = match &origin.name {
            _ if path.is_empty() => origin.blame(error),
            Some(name) => error.prefixed(format_args!("in {name}, at {}: ", quoted(&path))),
            None => error.prefixed(format_args!("at {}: ", quoted(&path))),
        };
        error.with_segment(&path, segments.last().map_or("", String::as_str))
    }

    /// Does `work` on the part of the value at hand that has this name.
    fn at<T>(
        &mut self,
        name: Option<&str>,
        patch: Patch,
        work: impl FnOnce(&mut Self, Patch) -> Result<T>,
    ) -> Result<T> {
        let (names, origin) = (self.path.len(), Rc::clone(&patch.origin));
        self.path.extend(name.map(String::from));
        self.depth += 1;
        let outcome = check_depth(self.depth).and_then(|()| work(self, patch));
        let outcome = outcome.map_err(|error| self.locate(error, &origin));
        self.depth -= 1;
        self.path.truncate(names);
        outcome
    }

    fn lay(&mut self, slot: &mut dyn Pojo, mut patch: Patch) -> Result<()> {
        if let Some(whole) = patch.whole.take() {
            let new = self.make_whole(slot.type_of(), whole, Some(slot))?;
            slot.pojo_replace(new, &self.builder)?;
        }
        if patch.members.is_none() {
            return Ok(());
        }
        let declared = slot.type_of();
        if slot.is_null() {
            return self.replace(slot, patch);
        }
        let value = slot.pojo_present_mut().ok_or_else(|| {
            failure::access(
                "the value is shared through `Rc` or `Arc`, so no part of it can change",
            )
        })?;
        if matches!(value.type_of().shape(), Shape::Proxy(_)) {
            let mut form = value.pojo_form();
            self.lay(&mut *form, patch)?;
            return value.pojo_replace(form, &self.builder).map(drop);
        }
        // In JSON an object replaces an array, but a path leads into it.
        let names_entries = !declared.is_any() || patch.origin.spelling != Spelling::Json;
        match value.pojo_view_mut() {
            ViewMut::Map(map) => self.lay_on_map(map, patch),
            ViewMut::Sequence(entries) if names_entries && patch.members().next().is_some() => {
                self.lay_on_sequence(entries, declared, patch)
            }
            ViewMut::Record(_) => self.lay_on_record(value, patch),
            _ => self.replace(slot, patch),
        }
    }

    fn replace(&mut self, slot: &mut dyn Pojo, patch: Patch) -> Result<()> {
        let new = self.make(slot.type_of(), patch)?;
        slot.pojo_replace(new, &self.builder).map(drop)
    }

    fn lay_on_map(&mut self, map: &mut dyn Mapping, patch: Patch) -> Result<()> {
        for (key, patch) in patch.into_members() {
            self.at(Some(&key), patch, |this, mut patch| {
                if patch.take_null() {
                    map.take(&key)?;
                }
                match map.value_mut(&key)? {
                    _ if patch.is_empty() => Ok(()),
                    Some(slot) => this.lay(slot, patch),
                    None => {
                        let new = this.make(map.value_type(), patch)?;
                        map.put(&key, new, &this.builder).map(drop)
                    }
                }
            })?;
        }
        Ok(())
    }

    fn lay_on_sequence(
        &mut self,
        entries: &mut dyn Sequence,
        declared: Type,
        patch: Patch,
    ) -> Result<()> {
        let mut members = patch.into_members();
        members.sort_by_cached_key(|(name, _)| Segment::of_name(name).index());
        for (name, patch) in members {
            self.at(Some(&name), patch, |this, patch| {
                let index = Segment::of_name(&name).index();
                let index = index.ok_or_else(|| {
                    failure::name_on_sequence(format_args!("`{declared}`"), &name)
                })?;
                if let Some(slot) = entries.entry_mut(index) {
                    return this.lay(slot, patch);
                }
                // Padding would make up settings that nobody gave.
                if index > entries.length() || entries.growth() == Growth::Never {
                    return Err(failure::out_of_bounds(entries.length()).with_remedy(None));
                }
                let new = this.make(entries.entry_type(), patch)?;
                entries.put(index, new, &this.builder).map(drop)
            })?;
        }
        Ok(())
    }

    /// A new value that a slot of the type `declared` takes.
    fn make(&mut self, declared: Type, mut patch: Patch) -> Result<Boxed> {
        if patch.members.is_some() {
            patch.take_null();
        }
        let inner = declared.unwrapped();
        let mut new = match (patch.whole.take(), inner.shape()) {
            (Some(whole), _) => self.make_whole(declared, whole, None)?,
            (_, Shape::Proxy(form)) => {
                let form = self.make(form, patch)?;
                return inner.convert(&*form, &self.builder);
            }
            (_, Shape::Sequence(_)) if patch.members().next().is_some() => {
                inner.create(&self.builder)?
            }
            (_, Shape::Map(_) | Shape::Any) => inner.convert(&Map::new(), &self.builder)?,
            (_, Shape::Record(record)) => match self.default_of(inner) {
                Some(default) if !record.is_enum => default,
                _ => return self.make_record(inner, record, patch),
            },
            _ => return self.convert(inner, &patch),
        };
        self.lay(&mut *new, patch)?;
        Ok(new)
    }

    /// The value of a type that needs no member.
    fn default_of(&self, declared: Type) -> Option<Boxed> {
        let converted = declared.convert(&Map::new(), &self.builder).ok()?;
        match declared.shape() {
            // A conversion only copies from `Default`, and so lacks what paths cannot see of it.
            Shape::Record(record) if !record.is_enum && record.gate == Gate::Open => {
                declared.create(&self.builder).ok()
            }
            _ => Some(converted),
        }
    }

    /// Makes a value by conversion alone.
    fn convert(&self, declared: Type, patch: &Patch) -> Result<Boxed> {
        let converted = declared.convert(&patch.to_value(), &self.builder);
        converted.map_err(|error| match patch.has_hidden_text() {
            true => without_value(error, declared),
            false => error,
        })
    }

    fn make_whole(
        &mut self,
        declared: Type,
        whole: Whole,
        old: Option<&dyn Pojo>,
    ) -> Result<Boxed> {
        let Whole { value, origin, .. } = whole;
        let made = match (value, declared.unwrapped().shape()) {
            (Value::String(text), _) if origin.spelling != Spelling::Json => {
                self.read_text(declared, text, old)
            }
            // One by one, so that an error has the entry's path and unknown names can be ignored.
            (Value::Array(entries), Shape::Sequence(entry))
                if matches!(entry.content_shape(), Shape::Record(_)) =>
            {
                let make = |(index, value): (usize, Value)| {
                    let patch = Patch::of_value(value, &origin)?;
                    self.at(Some(&index.to_string()), patch, |this, patch| this.make(entry, patch))
                };
                let entries = entries.into_iter().enumerate().map(make);
                let entries = entries.collect::<Result<Vec<_>>>()?;
                self.collect(declared.unwrapped(), entries)
            }
            (value, _) => declared.convert(&value, &self.builder),
        };
        made.map_err(|error| match origin.spelling {
            Spelling::HiddenText => self.locate(without_value(error, declared), &origin),
            _ => self.locate(error, &origin),
        })
    }

    /// Moves the entries into a list where that can grow, since a copy has only what paths see.
    fn collect(&self, declared: Type, entries: Vec<Boxed>) -> Result<Boxed> {
        if let Ok(mut list) = declared.create(&self.builder)
            && let ViewMut::Sequence(sequence) = list.pojo_view_mut()
            && sequence.growth() != Growth::Never
        {
            for entry in entries {
                sequence.put(sequence.length(), entry, &self.builder)?;
            }
            return Ok(list);
        }
        declared.convert(&entries, &self.builder)
    }

    fn read_text(&self, declared: Type, text: String, old: Option<&dyn Pojo>) -> Result<Boxed> {
        // JSON has no declared type, so the value that is replaced tells what the text means.
        let typed = match old.filter(|_| declared.is_any()).map(View::plain) {
            Some(View::Bool(_)) => Type::of::<bool>().convert(&text, &self.builder).ok(),
            Some(View::Decimal(_)) => Type::of::<Number>().convert(&text, &self.builder).ok(),
            _ => None,
        };
        match declared.convert(typed.as_deref().unwrap_or(&text), &self.builder) {
            Err(_) if text.is_empty() && declared.is_nullable() => {
                declared.convert(&(), &self.builder)
            }
            converted => converted,
        }
    }
}

/// A conversion's error, made of nothing but what the type declares.
fn without_value(error: Error, declared: Type) -> Error {
    if error.kind() != ErrorKind::Conversion {
        return error;
    }
    let why = format!("the value does not fit `{}`", declared.unwrapped());
    let suggestion = error.remedy().filter(|remedy| matches!(remedy, Remedy::UseName(_)));
    failure::among(ErrorKind::Conversion, why, "", declared.variants())
        .with_remedy(suggestion.cloned())
}
