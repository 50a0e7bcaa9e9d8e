//! Finds the field, variant or tag that a segment names in a record.

use super::Type;
use super::path::Segment;
use super::record::{Field, Form, RecordType, Tagging, Variant};
use super::step::CLASS;
use super::types::Shape;

/// What a segment names in a record.
#[derive(PartialEq)]
pub(super) enum Member {
    Field(usize),
    Tag,
    /// The name of the current variant.
    Itself,
    OtherVariant(usize),
    Beyond(usize),
    /// The segment applies to this field: a newtype's content, or a flattened field.
    Inside(usize),
    Unknown,
}

impl RecordType {
    fn declares(&self, name: &str) -> bool {
        self.variant_named(name).is_some()
            || self.variants.iter().any(|variant| {
                variant.field_named(name).or(variant.field_aliased(name)).is_some()
                    || [variant.tagging.tag(), variant.tagging.content()].contains(&Some(name))
            })
    }

    pub(super) fn member(&self, current: usize, segment: &Segment<'_>) -> Member {
        let (variant, name) = (&self.variants[current], segment.name());
        let (form, content) = (variant.form, || variant.fields[0].declared());
        match (form, segment.index()) {
            (Form::Tuple, Some(index)) if index < variant.stored_count() => {
                return Member::Field(index);
            }
            (Form::Tuple, Some(_)) => return Member::Beyond(variant.stored_count()),
            (Form::Newtype, Some(0)) if !takes_an_index(content()) => return Member::Field(0),
            (Form::Newtype, Some(_)) => return Member::Inside(0),
            _ => {}
        }
        if let Some(number) = variant.field_named(name) {
            return Member::Field(number);
        }
        let own = if form == Form::Newtype { Member::Field(0) } else { Member::Itself };
        match self.variant_named(name) {
            _ if matches!(variant.tagging, Tagging::Internal { tag } if tag == name) => Member::Tag,
            Some(other) if other != current => Member::OtherVariant(other),
            Some(_) => own,
            None if form == Form::Newtype && claim(content(), name) == Claim::Declared => {
                Member::Inside(0)
            }
            None if variant.tagging.tag() == Some(name) => Member::Tag,
            None if variant.tagging.content() == Some(name) => own,
            None if let Some(number) = variant.field_aliased(name) => Member::Field(number),
            None if form == Form::Newtype && (name != CLASS || has_own_class(content())) => {
                Member::Inside(0)
            }
            None => variant.flattened_for(name).map_or(Member::Unknown, Member::Inside),
        }
    }
}

impl Variant {
    /// The types whose names a path may use as this variant's.
    pub(super) fn seen_through(&self) -> impl Iterator<Item = Type> {
        let is_content = |field: &Field| self.form == Form::Newtype && !field.is_computed;
        self.fields
            .iter()
            .filter(move |field| field.is_flattened || is_content(field))
            .map(Field::declared)
    }

    /// The flattened field that declares the name, or else the first that takes any name.
    pub(super) fn flattened_for(&self, name: &str) -> Option<usize> {
        let find = |wanted| {
            self.fields
                .iter()
                .position(|field| field.is_flattened && claim(field.declared(), name) == wanted)
        };
        find(Claim::Declared).or_else(|| find(Claim::AnyName))
    }
}

/// Whether a type has a name: not at all, as any key of a map, or as a declared property.
#[derive(PartialEq)]
enum Claim {
    None,
    AnyName,
    Declared,
}

/// The strongest claim of `declared` and of all the types that are seen through it.
fn claim(declared: Type, name: &str) -> Claim {
    let (mut types, mut next, mut claim) = (vec![declared], 0, Claim::None);
    while let Some(declared) = types.get(next) {
        next += 1;
        match declared.content_shape() {
            Shape::Any | Shape::Map(_) if name != CLASS => claim = Claim::AnyName,
            Shape::Record(record) if record.declares(name) => return Claim::Declared,
            Shape::Record(record) => {
                for inner in record.variants.iter().flat_map(Variant::seen_through) {
                    if !types.contains(&inner) {
                        types.push(inner);
                    }
                }
            }
            _ => {}
        }
    }
    claim
}

fn takes_an_index(content: Type) -> bool {
    match content.content_shape() {
        Shape::Record(record) => !record.is_enum && record.variants[0].form == Form::Tuple,
        shape => matches!(shape, Shape::Any | Shape::Sequence(_) | Shape::Map(_)),
    }
}

pub(super) fn has_own_class(content: Type) -> bool {
    matches!(content.content_shape(), Shape::Any | Shape::Map(_))
        || content.properties().any(|(name, _)| name == CLASS)
}
