//! Creates what is missing on a path.

use super::{Goal, Writer};
use crate::pojo::assemble::Source;
use crate::pojo::member::Member;
use crate::pojo::record::RecordType;
use crate::pojo::reflect::Boxed;
use crate::pojo::types::Shape;
use crate::pojo::{Type, failure};
use crate::{Error, ErrorKind, Result};

impl Writer<'_, '_, '_> {
    /// A new value, to which the segments from `next` on are still to be applied.
    pub(super) fn create(&mut self, declared: Type, next: usize) -> Result<Boxed> {
        let (segment, builder) = (self.walk.route.segments.get(next), &self.walk.builder);
        builder.index_follows.set(segment.is_some_and(|segment| segment.index().is_some()));
        self.is_in_new_value = true;
        let fresh = declared.create(builder).or_else(|error| {
            match (declared.unwrapped().shape(), segment) {
                (Shape::Record(record), Some(segment)) => {
                    let variant =
                        if record.is_enum { record.variant_named(segment.name()) } else { Some(0) };
                    match variant {
                        Some(variant) => self.create_around_value(record, variant, next, error),
                        None => Err(error),
                    }
                }
                _ => Err(error),
            }
        })?;
        if fresh.is_null() {
            return Err(failure::creation(format_args!("a new `{declared}` is null")));
        }
        Ok(fresh)
    }

    /// A new value of the variant that segment `at` names.
    pub(super) fn create_variant(
        &mut self,
        record: &RecordType,
        variant: usize,
        at: usize,
    ) -> Result<Boxed> {
        self.is_in_new_value = true;
        record
            .make(variant, Source::Nothing, &self.walk.builder)
            .or_else(|error| self.create_around_value(record, variant, at, error))
    }

    /// A record cannot be empty if a field has no default, as a URL has none. If that field is on
    /// the path, the value that is being set fills it from the start.
    fn create_around_value(
        &mut self,
        record: &RecordType,
        variant: usize,
        at: usize,
        error: Error,
    ) -> Result<Boxed> {
        let (route, builder) = (self.walk.route, &self.walk.builder);
        if self.goal != Goal::Set
            || error.kind() != ErrorKind::Creation
            || builder.has_factory_failed.get()
        {
            return Err(error);
        }
        let (number, next) =
            match route.segments.get(at).map(|segment| record.member(variant, segment)) {
                Some(Member::Field(number)) => (number, at + 1),
                Some(Member::Inside(number)) => (number, at),
                Some(Member::Itself) => {
                    return self.create_around_value(record, variant, at + 1, error);
                }
                _ => return Err(error),
            };
        let field = &record.variants[variant].fields[number];
        let content = match &self.value {
            _ if field.is_computed => return Err(error),
            Some(value) if next == route.len() => {
                let converted = field.declared().convert(&**value, builder);
                converted.map_err(|error| route.error_at(at, error))
            }
            _ => self.create(field.declared(), next),
        };
        let content = content.map_err(|error| failure::unless_secret(field, error))?;
        self.is_value_placed = true;
        record.make(variant, Source::Field(number, &*content), builder)
    }
}
