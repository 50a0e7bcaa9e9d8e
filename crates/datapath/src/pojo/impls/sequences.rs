//! Lists, arrays and sets.

use std::collections::{BTreeSet, HashSet, VecDeque};
use std::hash::{BuildHasher, Hash};

use indexmap::IndexSet;
use smallvec::{Array, SmallVec};

use crate::pojo::build::{Builder, check_length, misfit};
use crate::pojo::path::Segment;
use crate::pojo::reflect::{Boxed, Growth, Sequence, View, ViewMut};
use crate::pojo::types::Shape;
use crate::pojo::{Pojo, Type, failure};
use crate::{Error, Result};

/// `Pojo` and `Sequence` for a collection of `T`. The block holds what differs in `Sequence`.
macro_rules! sequence {
    ([$($generics:tt)*] $type:ty, $growth:ident, create: $create:expr, from: $from:expr, { $($writes:tt)* }) => {
        impl<$($generics)*> Pojo for $type {
            fn pojo_shape() -> Shape {
                Shape::Sequence(Type::of::<T>())
            }

            fn pojo_view(&self) -> View<'_> {
                View::Sequence(self)
            }

            fn pojo_view_mut(&mut self) -> ViewMut<'_> {
                ViewMut::Sequence(self)
            }

            fn pojo_child(&self, segment: &Segment<'_>) -> Option<&dyn Pojo> {
                self.iter().nth(segment.index()?)?.pojo_present()
            }

            fn pojo_slot(&mut self, segment: &Segment<'_>) -> Option<&mut dyn Pojo> {
                self.entry_mut(segment.index()?)
            }

            fn pojo_create(builder: &Builder<'_>) -> Result<Self> {
                $from(blanks::<T>($create, builder)?)
            }

            fn pojo_convert(source: &dyn Pojo, builder: &Builder<'_>) -> Result<Self> {
                $from(builder.collect::<T>(Type::of::<Self>(), source)?)
            }
        }

        impl<$($generics)*> Sequence for $type {
            fn length(&self) -> usize {
                self.len()
            }

            fn growth(&self) -> Growth {
                Growth::$growth
            }

            fn entry_type(&self) -> Type {
                Type::of::<T>()
            }

            fn entry(&self, index: usize) -> Option<&dyn Pojo> {
                Some(self.iter().nth(index)?)
            }

            fn entries(&self) -> Box<dyn Iterator<Item = &dyn Pojo> + '_> {
                Box::new(self.iter().map(|entry| entry as &dyn Pojo))
            }

            $($writes)*
        }
    };
}

fn blanks<T: Pojo>(count: usize, builder: &Builder<'_>) -> Result<Vec<T>> {
    let mut blanks = Vec::with_capacity(count);
    for _ in 0..count {
        blanks.push(builder.blank()?);
    }
    Ok(blanks)
}

fn collected<S: FromIterator<T>, T>(entries: Vec<T>) -> Result<S> {
    Ok(entries.into_iter().collect())
}

/// What a list of `length` gains to have `value` at `index`.
fn padded<T: Pojo>(
    length: usize,
    index: usize,
    value: Boxed,
    builder: &Builder<'_>,
) -> Result<Vec<T>> {
    let (value, mut added) = (builder.adopt(value)?, Vec::new());
    added
        .try_reserve_exact(index + 1 - length)
        .map_err(|_| crate::error::limits::out_of_memory())?;
    for _ in length..index {
        let gap = |error: Error| {
            error.and(format_args!(", so the gap cannot be filled; the next index is {length}"))
        };
        added.push(builder.blank().map_err(gap)?);
    }
    added.push(value);
    Ok(added)
}

macro_rules! list {
    ([$($generics:tt)*] $type:ty, |$this:ident, $index:ident| $remove:expr) => {
        sequence!([$($generics)*] $type, Pads, create: 0, from: collected, {
            fn entry_mut(&mut self, index: usize) -> Option<&mut dyn Pojo> {
                Some(self.get_mut(index)?)
            }

            fn put(&mut self, index: usize, value: Boxed, builder: &Builder<'_>) -> Result<Option<Boxed>> {
                self.extend(padded::<T>(self.len(), index, value, builder)?);
                Ok(None)
            }

            fn take(&mut self, $index: usize, _: &Builder<'_>) -> Result<Boxed> {
                let $this = self;
                Ok(Box::new($remove))
            }
        });
    };
}

list!([T: Pojo] Vec<T>, |list, index| list.remove(index));
list!([T: Pojo] VecDeque<T>, |list, index| list.remove(index).ok_or_else(|| failure::out_of_bounds(index))?);
list!([T: Pojo, A: Array<Item = T> + 'static] SmallVec<A>, |list, index| list.remove(index));

macro_rules! fixed {
    ([$($generics:tt)*] $type:ty, create: $create:expr, from: $from:expr) => {
        sequence!([$($generics)*] $type, Never, create: $create, from: $from, {
            fn entry_mut(&mut self, index: usize) -> Option<&mut dyn Pojo> {
                Some(self.get_mut(index)?)
            }

            fn put(&mut self, _: usize, _: Boxed, _: &Builder<'_>) -> Result<Option<Boxed>> {
                Err(failure::creation("the length is fixed"))
            }

            fn take(&mut self, _: usize, _: &Builder<'_>) -> Result<Boxed> {
                Err(failure::access("the length is fixed, so no entry can be removed"))
            }
        });
    };
}

fn to_array<T: Pojo, const N: usize>(entries: Vec<T>) -> Result<[T; N]> {
    check_length(Type::of::<[T; N]>(), entries.len(), N)?;
    entries.try_into().map_err(|entries| misfit(Type::of::<[T; N]>(), &entries))
}

fixed!([T: Pojo, const N: usize] [T; N], create: N, from: to_array);
fixed!([T: Pojo] Box<[T]>, create: 0, from: collected);

/// A member is found by its place in the iteration, and cannot be changed where it is.
macro_rules! set {
    ([$($generics:tt)*] $type:ty, |$this:ident, $index:ident| $take:expr, |$member:ident| $insert:expr) => {
        sequence!([$($generics)*] $type, Appends, create: 0, from: collected, {
            fn entry_mut(&mut self, _: usize) -> Option<&mut dyn Pojo> {
                None
            }

            fn put(&mut self, $index: usize, value: Boxed, builder: &Builder<'_>) -> Result<Option<Boxed>> {
                let $member: T = builder.adopt(value)?;
                let old = Sequence::take(self, $index, builder).ok();
                let $this = self;
                $insert;
                Ok(old)
            }

            fn take(&mut self, $index: usize, _: &Builder<'_>) -> Result<Boxed> {
                let (length, $this) = (self.len(), self);
                let member: Option<T> = $take;
                Ok(Box::new(member.ok_or_else(|| failure::out_of_bounds(length))?))
            }
        });
    };
}

/// A test that picks the item at `index`.
fn at<T>(index: usize) -> impl FnMut(&T) -> bool {
    let mut places = 0..;
    move |_| places.next() == Some(index)
}

set!(
    [T: Pojo + Hash + Eq, S: BuildHasher + Default + 'static] HashSet<T, S>,
    |set, index| set.extract_if(at(index)).next(),
    |member| set.insert(member)
);
set!(
    [T: Pojo + Ord] BTreeSet<T>,
    |set, index| set.extract_if(.., at(index)).next(),
    |member| set.insert(member)
);
set!(
    [T: Pojo + Hash + Eq, S: BuildHasher + Default + 'static] IndexSet<T, S>,
    |set, index| set.shift_remove_index(index),
    |member| if !set.contains(&member) {
        set.shift_insert(index.min(set.len()), member);
    }
);
