//! The `Pojo` derive macro. Use it through the `datapath` crate, which re-exports it.

mod attributes;
mod case;
mod expand;
mod generics;
mod model;
mod serde;

use proc_macro::TokenStream;

/// Lets paths and searches reach into a struct or an enum.
///
/// | On | Attribute | Effect |
/// |---|---|---|
/// | field, variant | `rename = "name"` | its name in paths |
/// | type, variant | `rename_all = "camelCase"` | the names of its fields or variants, by serde's rules |
/// | field | `skip` | hides it; its type need not be `Pojo` |
/// | field | `read_only` | paths cannot write to it or inside it |
/// | field | `text` | shows it as text, through `Display` and `FromStr`, also inside `Option`, lists, sets and maps |
/// | field | `serde` | shows it as the JSON that it serializes as; its type need not be `Pojo` |
/// | type | `computed(get = Self::area)` | adds a property; `name = "…"` and `set = …` are optional |
/// | type | `text` | makes the type a string, through `Display` and `FromStr` |
/// | type | `bound = "T: Pojo"` | replaces the inferred bounds |
/// | type | `crate = path` | where `datapath` is, if it was renamed |
///
/// These go in `#[pojo(…)]`, and come before serde's. The type may be generic or recursive, but has
/// no lifetime parameters. A getter is a `fn(&Self) -> T`, and a setter a `fn(&mut Self, T)` that
/// may return a `Result<(), E>`. Under `text`, `FromStr` must read what `Display` writes. A path
/// can still replace the owner of a `read_only` field.
///
/// A newtype is seen through, and its field is also `0` unless the content has indexes. On
/// `Shape::Circle { radius }`, both `radius` and `Circle.radius` name the field; `Square.side` is
/// null, and setting it switches the variant.
///
/// A write inside a `serde` field makes the field anew from its changed JSON. A name that serde
/// would ignore is an error, and so is a write that would lose what serde does not write.
/// `PartialEq` finds such a loss, or else `Debug` does, so the trait must cover every part that
/// matters. With neither, as for a generic type whose bounds name none, the field can only be set
/// as a whole.
///
/// # Serde's attributes
///
/// | Attribute | In paths |
/// |---|---|
/// | `rename`, `rename_all`, `rename_all_fields`, `alias` | the serialized name is shown, and the others are accepted too |
/// | `flatten` | both `port` and `net.port` work; a flattened map takes every other name but `class` |
/// | `tag`, `content` | segments of their own; setting an enum's tag switches its variant |
/// | `skip` on a field | no path reaches it, unless it has a `#[pojo(…)]` attribute |
/// | `default` | fills what a path creates and what a conversion lacks |
/// | `try_from` | checks every new value but the type's `Default`, also after a write inside it; if neither the fields nor `into` lead back to the value, set it as a whole |
/// | `from` | converts a value that is set as a whole |
/// | `deserialize_with`, `skip_deserializing`, `other`, a `Deserialize` by hand | none; paths write the field directly |
///
/// Even without `Deserialize`, the type that `from` or `try_from` names must exist, and so must a
/// `default` function whose path has a `::` or is the name of a built-in attribute.
///
/// # What is shown
///
/// A search, `to_value`, `Display`, `Debug`, a listing and a conversion to a map see a derived type
/// as `serde_json` writes it, and errors do not repeat what it hides. These are the exceptions:
///
/// | Exception | Is shown |
/// |---|---|
/// | `Duration` | as seconds |
/// | `f32`, a float that is not finite, an integer beyond 64 bits | in its shortest exact spelling |
/// | `#[pojo(…)]`, `Pojo` by hand | as that says |
/// | what `serialize_with`, `with` or `into` writes | as serde writes it, less the fields under `#[pojo(skip)]` |
/// | a type without `Serialize` | without its fields under `skip_serializing` and `serialize_with` |
/// | a generic type whose `Serialize` depends on its parameters | by its attributes alone, even if that is written by hand; what a function writes may be left out or null; `#[pojo(bound = "T: Pojo + Serialize")]` makes it exact |
///
/// A function or a `Serialize` by hand could rename a skipped field or put it into a text. So where
/// its value has one at any depth, what it writes is shown only if paths show the same scalars
/// under the same names. Otherwise the member is left out, and an entry or a whole value is null.
#[proc_macro_derive(Pojo, attributes(pojo, serde))]
pub fn derive_pojo(input: TokenStream) -> TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    let expanded = model::Model::new(&input).map(|model| expand::expand(&model));
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}
