//! Follows a path to change what is there.
//!
//! A missing value is built apart, the rest of the path is applied to it, and only then is it
//! attached. So a call that fails has changed nothing.

mod create;
mod records;

use std::any::Any;

use super::path::MAX_WRITTEN_SEGMENTS;
use super::read::{Notify, Walk, cannot_create};
use super::reflect::{Boxed, Growth, Held, Mapping, Sequence, ViewMut};
use super::step;
use super::types::Shape;
use super::{AsPath, Mode, Pojo, Ref, Type, failure};
use crate::{Error, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    /// Make the whole path exist.
    Reach,
    Set,
    Remove,
}

struct Writer<'r, 'w, 'c> {
    walk: &'r Walk<'w, 'c>,
    goal: Goal,
    /// What is to be stored, until it is.
    value: Option<Boxed>,
    /// What a created value at the path's end must convert to, or else it is not attached.
    wanted: Option<Type>,
    has_changed: bool,
    /// Whether the walk has gone on into a value that it created.
    is_in_new_value: bool,
    /// Whether a created parent was filled with a copy of the new value. The set replaces that
    /// copy, and must not return it as the old value.
    is_value_placed: bool,
    old: Option<Boxed>,
    /// The value at the path's end, if it was computed.
    computed: Option<Ref<'static>>,
}

/// Stores `value` without a walk, if the path leads to a stored value of exactly its type. Gives
/// the old value, or else the new one back.
#[inline]
pub(super) fn swap<T: Pojo>(
    root: &mut dyn Pojo,
    path: &(impl AsPath + ?Sized),
    value: T,
) -> Result<Option<Boxed>, T> {
    let slot = path.follow_to_slot(root).and_then(|slot| (slot as &mut dyn Any).downcast_mut());
    let Some(slot) = slot else { return Err(value) };
    let old: T = std::mem::replace(slot, value);
    Ok(if old.pojo_present().is_some() { Some(Box::new(old)) } else { None })
}

impl<'w, 'c> Walk<'w, 'c> {
    pub(super) fn set(&self, root: &mut dyn Pojo, value: Boxed) -> Result<Option<Boxed>> {
        Ok(self.write(root, Goal::Set, Some(value), None)?.old)
    }

    pub(super) fn remove(&self, root: &mut dyn Pojo) -> Result<Option<Boxed>> {
        Ok(self.write(root, Goal::Remove, None, None)?.old)
    }

    pub(super) fn get_or_create<'a>(&self, root: &'a mut dyn Pojo) -> Result<Ref<'a>> {
        self.reach(root, None)
    }

    pub(super) fn get_or_create_as<T: Pojo>(&self, root: &mut dyn Pojo) -> Result<T> {
        let converted = self.builder.convert(&*self.reach(root, Some(Type::of::<T>()))?);
        converted.map_err(|error| self.misfit_at_end(root, Type::of::<T>(), error))
    }

    fn reach<'a>(&self, root: &'a mut dyn Pojo, wanted: Option<Type>) -> Result<Ref<'a>> {
        if let Some(computed) = self.write(root, Goal::Reach, None, wanted)?.computed {
            return Ok(computed);
        }
        let root = Ref::borrowed((*root).pojo_present().unwrap_or(&()));
        let found = self.read(root, 0..self.route.len(), Notify::Nobody)?;
        found.ok_or_else(|| self.route.error_at(self.route.len() - 1, cannot_create()))
    }

    fn write(
        &self,
        root: &mut dyn Pojo,
        goal: Goal,
        value: Option<Boxed>,
        wanted: Option<Type>,
    ) -> Result<Writer<'_, 'w, 'c>> {
        self.route.check_length(MAX_WRITTEN_SEGMENTS)?;
        let mut writer = Writer {
            walk: self,
            goal,
            value,
            wanted,
            has_changed: false,
            is_in_new_value: false,
            is_value_placed: false,
            old: None,
            computed: None,
        };
        if root.is_null() {
            self.null_root::<()>()?;
        } else {
            writer.apply(root, 0)?;
        }
        Ok(writer)
    }
}

impl Writer<'_, '_, '_> {
    /// Applies the segments from `at` on to a value that is not null.
    fn apply(&mut self, holder: &mut dyn Pojo, at: usize) -> Result<()> {
        let route = self.walk.route;
        let Some(segment) = route.segments.get(at) else { return self.check_created(holder) };
        let outcome = match holder.pojo_present_mut() {
            None => self.only_read(holder, at, "the value is shared through `Rc` or `Arc`"),
            Some(value) if segment.is_function() => self.call(value, at),
            Some(value) if matches!(value.type_of().shape(), Shape::Proxy(_)) => {
                self.in_proxy(value, at)
            }
            Some(value) => match (value.pojo_view_mut(), segment.index()) {
                (ViewMut::Map(map), _) => self.in_map(map, at),
                (ViewMut::Sequence(sequence), Some(index)) => self.in_sequence(sequence, index, at),
                (ViewMut::Record(_), _) => self.in_record(value, at),
                _ => self.only_read(value, at, "the property is read-only"),
            },
        };
        outcome
            .map_err(|error| if error.path().is_some() { error } else { route.error_at(at, error) })
    }

    fn check_created(&self, end: &dyn Pojo) -> Result<()> {
        match self.wanted.filter(|_| self.is_in_new_value) {
            Some(wanted) => wanted.convert(end, &self.walk.builder).map(drop),
            None => Ok(()),
        }
    }

    /// Whether segment `at` is the one to set or remove.
    fn acts_at(&self, at: usize) -> bool {
        self.goal != Goal::Reach && at + 1 == self.walk.route.len()
    }

    /// What to store: the new value, or null to empty a property.
    fn take_value(&mut self) -> Boxed {
        self.value.take().unwrap_or_else(|| Box::new(()))
    }

    fn note_change(&mut self, old: Option<Boxed>) {
        (self.has_changed, self.old) =
            (true, old.filter(|old| !old.is_null() && !self.is_value_placed));
    }

    /// Goes on from the slot that segment `at` names.
    fn enter(&mut self, slot: &mut dyn Pojo, at: usize) -> Result<()> {
        if !slot.is_null() {
            self.walk.recognize(at, slot);
            return self.apply(slot, at + 1);
        }
        if self.creates(failure::null_segment)? {
            let fresh = self.build(slot.type_of(), at)?;
            slot.pojo_replace(fresh, &self.walk.builder)?;
        }
        Ok(())
    }

    /// Applies the segments from `at` on to a value that stands for its owner and may be null.
    fn apply_inside(&mut self, content: &mut dyn Pojo, at: usize) -> Result<()> {
        if !content.is_null() {
            return self.apply(content, at);
        }
        if self.creates(failure::null_segment)? {
            let mut fresh = self.create(content.type_of(), at)?;
            self.apply(&mut *fresh, at)?;
            content.pojo_replace(fresh, &self.walk.builder)?;
            self.has_changed = true;
        }
        Ok(())
    }

    /// Changes the form of a type that implements `Pojo` by hand, and makes the value anew.
    fn in_proxy(&mut self, value: &mut dyn Pojo, at: usize) -> Result<()> {
        let mut form = value.pojo_form();
        self.apply_inside(&mut *form, at)?;
        if self.has_changed {
            value.pojo_replace(form, &self.walk.builder)?;
        }
        Ok(())
    }

    /// Whether the mode goes on where something is missing.
    fn creates(&self, missing: impl FnOnce() -> Error) -> Result<bool> {
        match self.walk.mode {
            Mode::FailIfNull => Err(missing()),
            mode => Ok(mode == Mode::CreateIfNull),
        }
    }

    /// A new value for segment `at`, with the rest of the path applied to it.
    fn build(&mut self, declared: Type, at: usize) -> Result<Boxed> {
        let mut fresh = self.create(declared, at + 1)?;
        self.enter(&mut *fresh, at)?;
        self.has_changed = true;
        Ok(fresh)
    }

    /// Applies the segments from `at` on to a value that cannot be changed.
    fn only_read(&mut self, value: &dyn Pojo, at: usize, why: &str) -> Result<()> {
        let value = Ref::borrowed(value.pojo_present().unwrap_or(&()));
        self.read_rest(value, at, why)
    }

    fn read_rest(&mut self, value: Ref<'_>, from: usize, why: &str) -> Result<()> {
        let (route, last) = (self.walk.route, self.walk.route.len() - 1);
        if self.goal == Goal::Reach {
            self.computed = self
                .walk
                .read(value, from..route.len(), Notify::Recognizer)?
                .and_then(Ref::detached);
            return Ok(());
        }
        let Some(parent) = self.walk.read(value, from..last, Notify::Recognizer)? else {
            return Ok(());
        };
        // If the last name does not exist either, that error helps more than "read-only".
        let exists = match &route.segments[last] {
            segment if segment.is_function() => self.walk.function(last).map(drop),
            segment => step::child(&*parent, segment).map(drop),
        };
        exists.map_err(|error| route.error_at(last, error))?;
        Err(failure::access(why))
    }

    /// Goes on from a computed value. Gives it back if it has changed and `can_store` says that it
    /// can be stored again.
    fn enter_computed(
        &mut self,
        value: Held<'_>,
        can_store: bool,
        at: usize,
    ) -> Result<Option<Boxed>> {
        match value {
            Held::Made(mut made) if can_store && (self.goal != Goal::Reach || made.is_null()) => {
                self.enter(&mut *made, at)?;
                self.computed = None;
                return Ok(self.has_changed.then_some(made));
            }
            other => match Ref::present(other) {
                Some(value) => {
                    self.walk.recognize(at, &*value);
                    self.read_rest(value, at + 1, "the value is read-only")?;
                }
                None if self.creates(failure::null_segment)? => return Err(cannot_create()),
                None => {}
            },
        }
        Ok(None)
    }

    fn in_map(&mut self, map: &mut dyn Mapping, at: usize) -> Result<()> {
        let (key, builder) = (self.walk.key(map, at)?, &self.walk.builder);
        if self.acts_at(at) {
            match self.goal {
                Goal::Set => {
                    self.check_new_key(map, &key, at)?;
                    let old = map.put(&key, self.take_value(), builder)?;
                    self.note_change(old);
                }
                _ => map.take(&key)?.into_iter().for_each(|old| self.note_change(Some(old))),
            }
        } else if let Some(slot) = map.value_mut(&key)? {
            self.enter(slot, at)?;
        } else if self.creates(failure::null_segment)? {
            self.check_new_key(map, &key, at)?;
            let fresh = self.build(map.value_type(), at)?;
            map.put(&key, fresh, builder)?;
        }
        Ok(())
    }

    fn check_new_key(&self, map: &dyn Mapping, key: &str, at: usize) -> Result<()> {
        let has = |key: &str| matches!(map.value(key), Ok(Some(_)));
        let route = self.walk.route;
        let checked = route.check_not_entry(at).and_then(|()| route.check_new_name(at, has));
        checked.or_else(|error| if has(key) { Ok(()) } else { Err(error) })
    }

    fn in_sequence(&mut self, sequence: &mut dyn Sequence, index: usize, at: usize) -> Result<()> {
        let (length, builder) = (sequence.length(), &self.walk.builder);
        if self.acts_at(at) {
            let old = match (self.goal, sequence.entry_mut(index)) {
                (Goal::Set, Some(slot)) => Some(slot.pojo_replace(self.take_value(), builder)?),
                (Goal::Set, None) => {
                    self.check_growth(sequence, index)?;
                    sequence.put(index, self.take_value(), builder)?
                }
                _ if index < length => Some(sequence.take(index, builder)?),
                _ => return Ok(()),
            };
            self.note_change(old);
        } else if let Some(slot) = sequence.entry_mut(index) {
            self.enter(slot, at)?;
        } else if let Some(member) = sequence.entry(index) {
            self.enter_computed(Held::Lent(member), false, at)?;
        } else if self.creates(|| failure::out_of_bounds(length))? {
            self.check_growth(sequence, index)?;
            let fresh = self.build(sequence.entry_type(), at)?;
            if sequence.growth() == Growth::Appends && self.goal == Goal::Reach {
                // A set chooses where the new member goes, so the index may not find it again.
                let copy = sequence.entry_type().convert(&*fresh, builder)?;
                let copy = Ref::present(Held::Made(copy)).unwrap_or(Ref::borrowed(&()));
                self.computed =
                    self.walk.read(copy, at + 1..self.walk.route.len(), Notify::Nobody)?;
            }
            sequence.put(index, fresh, builder)?;
        }
        Ok(())
    }

    fn check_growth(&self, sequence: &dyn Sequence, index: usize) -> Result<()> {
        match sequence.growth() {
            Growth::Never if index >= sequence.length() => Err(cannot_grow(sequence.length())),
            _ => failure::check_growth(sequence.length(), index, self.walk.growth_limit),
        }
    }

    fn call(&mut self, input: &mut dyn Pojo, at: usize) -> Result<()> {
        let ((function, call), builder) = (self.walk.function(at)?, &self.walk.builder);
        let lacks = |verb| failure::lacks_callback(call.name, verb);
        if self.acts_at(at) {
            let verb = if self.goal == Goal::Set { "set" } else { "remove" };
            let set = function
                .set
                .as_ref()
                .filter(|_| self.goal == Goal::Set)
                .ok_or_else(|| lacks(verb))?;
            let old = set(input, self.take_value(), &call, builder)?;
            self.note_change(old);
            return Ok(());
        }
        if let Some(get_mut) = &function.get_mut {
            if let Some(value) = get_mut(input, &call)?.filter(|value| !value.is_null()) {
                return self.enter(value, at);
            }
        } else if let Some(value) = function.read(input, &call)?.filter(|value| !value.is_null()) {
            let changed = self.enter_computed(value, function.set.is_some(), at)?;
            if let (Some(changed), Some(set)) = (changed, &function.set) {
                set(input, changed, &call, builder)?;
            }
            return Ok(());
        }
        if self.creates(failure::null_segment)? {
            let created = function.create.as_ref().ok_or_else(|| lacks("create"))?(input, &call)?;
            let created = created.filter(|created| !created.is_null());
            self.has_changed = true;
            self.enter(
                created.ok_or_else(|| failure::creation("the function created nothing"))?,
                at,
            )?;
        }
        Ok(())
    }
}

fn cannot_grow(length: usize) -> Error {
    failure::creation(format_args!("the length is fixed at {length}, so there is no such entry"))
}
