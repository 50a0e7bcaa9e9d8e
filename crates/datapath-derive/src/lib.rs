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
/// These go in `#[pojo(…)]`, and come before serde's. Otherwise the type looks as serde writes it:
/// a search and `to_value` show nothing that serde hides. Paths take serde's names and aliases, new
/// values get serde's defaults, and a write goes through `try_from`.
///
/// A write inside a `serde` field makes the field anew from its JSON. It is refused unless the
/// type's `PartialEq` or `Debug` shows that nothing is lost.
///
/// A getter is a `fn(&Self) -> T`, and a setter a `fn(&mut Self, T)` that may return a
/// `Result<(), E>`.
#[proc_macro_derive(Pojo, attributes(pojo, serde))]
pub fn derive_pojo(input: TokenStream) -> TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    let expanded = model::Model::new(&input).map(|model| expand::expand(&model));
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}
