//! The one `Serializer`. It reduces serde's data model to JSON's, and hands that to a [`Receiver`].
#![allow(missing_docs, missing_debug_implementations)]

use serde::ser::{self, Serialize, Serializer};

use crate::model::serde_impls::{SERDE_JSON_NUMBER, into_name};
use crate::{Error, Result, Value};

/// How `serde_json` passes the text of its `RawValue`.
const SERDE_JSON_RAW: &str = "$serde_json::private::RawValue";

/// Whether a struct or a field of this name is a number or a JSON text in disguise.
pub(super) fn is_serde_json_text(name: &str) -> bool {
    matches!(name, SERDE_JSON_NUMBER | SERDE_JSON_RAW)
}

/// The name that `key` has as a member.
pub(super) fn member_name<T: Serialize + ?Sized>(key: &T) -> Result<String> {
    Value::from_serialize(key).map(into_name)
}

/// The name of a type, a variant or a field.
pub(super) type Name = &'static str;

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    Sequence,
    Map,
    Struct(Name),
}

/// Takes one value.
pub trait Receiver: Sized {
    type Ok;
    type Parts: Parts<Ok = Self::Ok>;

    fn scalar(self, value: Value) -> Result<Self::Ok>;
    fn unit_variant(self, name: Name) -> Result<Self::Ok>;
    fn newtype_variant<T: Serialize + ?Sized>(self, name: Name, content: &T) -> Result<Self::Ok>;
    /// Starts a container, which may be the content of a variant.
    fn open(self, container: Container, variant: Option<Name>) -> Result<Self::Parts>;

    /// The content of a `Some` or of a newtype.
    fn content<T: Serialize + ?Sized>(self, value: &T) -> Result<Self::Ok> {
        value.serialize(To(self))
    }

    fn bytes(self, bytes: &[u8]) -> Result<Self::Ok> {
        To(self).collect_seq(bytes)
    }
}

/// Takes the parts of one container.
pub trait Parts {
    type Ok;

    fn entry<T: Serialize + ?Sized>(&mut self, entry: &T) -> Result<()>;
    /// A member of a map.
    fn member<T: Serialize + ?Sized>(&mut self, name: String, value: &T) -> Result<()>;
    /// A field of a struct, without a value if it is skipped.
    fn field<T: Serialize + ?Sized>(&mut self, name: Name, value: Option<&T>) -> Result<()>;
    fn finish(self) -> Result<Self::Ok>;

    fn name_of<T: Serialize + ?Sized>(&self, key: &T) -> Result<String> {
        member_name(key)
    }
}

/// Serializes to a receiver.
pub struct To<R>(pub(super) R);

impl<R: Receiver> To<R> {
    #[inline(always)]
    fn open(self, container: Container, variant: Option<Name>) -> Result<Open<R::Parts>> {
        Ok(Open { parts: self.0.open(container, variant)?, key: String::new() })
    }
}

macro_rules! scalars {
    ($($method:ident: $scalar:ty),+) => {$(
        fn $method(self, scalar: $scalar) -> Result<R::Ok> {
            self.0.scalar(scalar.into())
        }
    )+};
}

impl<R: Receiver> Serializer for To<R> {
    type Ok = R::Ok;
    type Error = Error;
    type SerializeSeq = Open<R::Parts>;
    type SerializeTuple = Open<R::Parts>;
    type SerializeTupleStruct = Open<R::Parts>;
    type SerializeTupleVariant = Open<R::Parts>;
    type SerializeMap = Open<R::Parts>;
    type SerializeStruct = Open<R::Parts>;
    type SerializeStructVariant = Open<R::Parts>;

    scalars!(
        serialize_bool: bool, serialize_char: char, serialize_str: &str,
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64,
        serialize_u8: u8, serialize_u16: u16, serialize_u32: u32, serialize_u64: u64,
        serialize_i128: i128, serialize_u128: u128, serialize_f32: f32, serialize_f64: f64
    );

    fn serialize_bytes(self, bytes: &[u8]) -> Result<R::Ok> {
        self.0.bytes(bytes)
    }

    fn serialize_unit(self) -> Result<R::Ok> {
        self.0.scalar(Value::Null)
    }

    fn serialize_none(self) -> Result<R::Ok> {
        self.serialize_unit()
    }

    fn serialize_unit_struct(self, _: Name) -> Result<R::Ok> {
        self.serialize_unit()
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<R::Ok> {
        self.0.content(value)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(self, _: Name, value: &T) -> Result<R::Ok> {
        self.0.content(value)
    }

    fn serialize_unit_variant(self, _: Name, _: u32, variant: Name) -> Result<R::Ok> {
        self.0.unit_variant(variant)
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: Name,
        _: u32,
        variant: Name,
        content: &T,
    ) -> Result<R::Ok> {
        self.0.newtype_variant(variant, content)
    }

    fn serialize_seq(self, _: Option<usize>) -> Result<Open<R::Parts>> {
        self.open(Container::Sequence, None)
    }

    fn serialize_tuple(self, _: usize) -> Result<Open<R::Parts>> {
        self.open(Container::Sequence, None)
    }

    fn serialize_tuple_struct(self, _: Name, _: usize) -> Result<Open<R::Parts>> {
        self.open(Container::Sequence, None)
    }

    fn serialize_tuple_variant(
        self,
        _: Name,
        _: u32,
        variant: Name,
        _: usize,
    ) -> Result<Open<R::Parts>> {
        self.open(Container::Sequence, Some(variant))
    }

    fn serialize_map(self, _: Option<usize>) -> Result<Open<R::Parts>> {
        self.open(Container::Map, None)
    }

    fn serialize_struct(self, name: Name, _: usize) -> Result<Open<R::Parts>> {
        self.open(Container::Struct(name), None)
    }

    fn serialize_struct_variant(
        self,
        _: Name,
        _: u32,
        variant: Name,
        _: usize,
    ) -> Result<Open<R::Parts>> {
        self.open(Container::Struct(variant), Some(variant))
    }
}

/// A container that is being serialized.
pub struct Open<P> {
    parts: P,
    /// The key whose value comes next.
    key: String,
}

/// Implements each of these traits of serde with the same methods.
macro_rules! compound {
    ([$($trait:ident),+] $methods:tt) => {$(
        compound!(@one $trait $methods);
    )+};
    (@one $trait:ident { $($methods:tt)* }) => {
        impl<P: Parts> ser::$trait for Open<P> {
            type Ok = P::Ok;
            type Error = Error;

            $($methods)*

            fn end(self) -> Result<P::Ok> {
                self.parts.finish()
            }
        }
    };
}

compound!([SerializeSeq, SerializeTuple] {
    fn serialize_element<T: Serialize + ?Sized>(&mut self, entry: &T) -> Result<()> {
        self.parts.entry(entry)
    }
});

compound!([SerializeTupleStruct, SerializeTupleVariant] {
    fn serialize_field<T: Serialize + ?Sized>(&mut self, entry: &T) -> Result<()> {
        self.parts.entry(entry)
    }
});

compound!([SerializeStruct, SerializeStructVariant] {
    fn serialize_field<T: Serialize + ?Sized>(&mut self, name: Name, value: &T) -> Result<()> {
        self.parts.field(name, Some(value))
    }

    fn skip_field(&mut self, name: Name) -> Result<()> {
        self.parts.field::<()>(name, None)
    }
});

compound!([SerializeMap] {
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.parts.name_of(key).map(|name| self.key = name)
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.parts.member(std::mem::take(&mut self.key), value)
    }
});
