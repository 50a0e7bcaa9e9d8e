//! Get, set and type a dotted path such as `server.ports.0`, in a Rust value or a JSON text.
//!
//! | To | Use |
//! |---|---|
//! | read or write a value that is [`Pojo`](trait@Pojo) | [`get`], [`get_as`], [`set`], [`remove`] |
//! | apply `--set key=value` | [`set_text`] |
//! | lay a file, the environment and arguments over a configuration | [`merge`], [`Layer`] |
//! | list paths for a help text or for completion | [`paths`], [`Type::paths`] |
//! | implement `Pojo` by hand | [`Proxy`] |
//! | choose the [`Mode`], add [`Function`]s or converters, ask for a type | [`Navigator`] |
//! | parse a path once | [`PojoPath`] |
//! | read from any `T: Serialize` | [`PojoPath::read_serialized`] |
//! | read from a document | [`PojoPath::read`], [`PojoPath::print`] |
//! | change a JSON text and nothing else in it | [`Edit`], [`EditValue`] |
//!
//! ```
//! # #[cfg(feature = "derive")] {
//! use datapath::pojo::{self, Pojo};
//!
//! #[derive(Pojo, Default)]
//! struct Config {
//!     server: Option<Server>,
//! }
//!
//! #[derive(Pojo, Default)]
//! struct Server {
//!     ports: Vec<u16>,
//! }
//!
//! let mut config = Config::default();
//! pojo::set(&mut config, "server.ports.0", "8080")?;
//! assert_eq!(pojo::get_as::<u16>(&config, "server.ports.0")?, Some(8080));
//!
//! let error = pojo::set(&mut config, "server.prots.0", 1).unwrap_err();
//! assert!(error.to_string().ends_with("did you mean `ports`?"));
//! # }
//! # Ok::<(), datapath::Error>(())
//! ```

mod assemble;
mod build;
mod checked;
mod context;
mod declared;
pub(crate) mod failure;
mod foreign;
mod from_serialize;
mod from_text;
mod function;
mod impls;
mod lens;
mod listing;
mod member;
mod merge;
mod navigator;
mod node;
pub(crate) mod path;
mod probe;
mod proxy;
pub(crate) mod read;
mod record;
mod reference;
mod reflect;
mod search;
mod serialized;
mod serializer;
mod shorthand;
mod shown;
mod step;
mod text;
mod types;
mod write;

pub use context::PathContext;
#[cfg(feature = "derive")]
pub use datapath_derive::Pojo;
pub use function::{BoxError, Call, Function, FunctionBuilder, Functions, Subject};
pub use impls::ErrorChain;
pub use listing::{PathInfo, paths};
pub use merge::{Layer, merge};
pub use navigator::{Mode, Navigator, PathMap};
pub use path::{AsPath, PojoPath};
pub use proxy::Proxy;
pub use reference::Ref;
pub use reflect::Pojo;
pub use search::{select, select_with_paths};
pub use types::Type;

use self::read::Walk;
use crate::Result;
pub use crate::edit::Edit;
pub use crate::edit::EditValue;

/// What derived code uses. It is no part of the API, and changes without notice.
#[doc(hidden)]
pub mod __private {
    pub use super::assemble::{Fallback, Fields, convert_record, create_record};
    pub use super::build::{Builder, default_or_fail, parse_text};
    pub use super::checked::{Attempt, Gate, UnknownNames};
    pub use super::foreign::Comparers;
    pub use super::lens::{Lens, Outcome, call_setter, made};
    pub use super::path::Segment;
    pub use super::probe::{Lacks, Probe, is_missing, missing_function};
    pub use super::record::{Access, Field, Form, Record, RecordType, Tagging, Variant, Writing};
    pub use super::reflect::{Held, View, ViewMut};
    pub use super::serializer::To;
    pub use super::shown::{Observer, Outline, Place, Shown, json_serializer, unserialized};
    pub use super::text::Textual;
    pub use super::types::Shape;
    pub use serde::Serialize;
    pub use serde::de::DeserializeOwned;
}

/// The value at `path`, or `None` if it or anything on the way to it is null or missing.
///
/// ```
/// let tides = vec![("neap", 1.2), ("spring", 3.4)];
/// let height = datapath::pojo::get(&tides, "1.1")?;
/// assert_eq!(height.unwrap().downcast_ref(), Some(&3.4));
/// # Ok::<(), datapath::Error>(())
/// ```
///
/// # Errors
///
/// As [`Navigator::get`] in [`Mode::ReturnIfNull`].
#[inline]
pub fn get<'a>(root: &'a dyn Pojo, path: &(impl AsPath + ?Sized)) -> Result<Option<Ref<'a>>> {
    match path.follow(root) {
        Some(value) => Ok(Some(Ref::borrowed(value))),
        None => path.with_route(|route| Walk::plain(route, Mode::ReturnIfNull).get(root)),
    }
}

/// As [`get`], converted to a `T`.
///
/// # Errors
///
/// As [`Navigator::get_as`].
pub fn get_as<T: Pojo>(root: &dyn Pojo, path: &(impl AsPath + ?Sized)) -> Result<Option<T>> {
    path.with_route(|route| Walk::plain(route, Mode::ReturnIfNull).get_as(root))
}

/// Converts `value` to the type at `path` and stores it there, creating what is missing on the
/// way. Returns the value that it replaces.
///
/// # Conversion
///
/// A value of the right type is moved in unchanged. Otherwise a [`PathContext`]'s converter is
/// asked, then a [`Navigator`]'s, and then these rules apply.
///
/// | From | To | Rule |
/// |---|---|---|
/// | text | number, `char`, path, address | it must parse, and fit |
/// | text | `bool` | `true`, `yes`, `on`, `1` or `false`, `no`, `off`, `0`, in any case |
/// | text | enum | a variant's name; its fields are empty |
/// | text | sequence, tuple | a JSON array, or else split at commas and trimmed; `<{[1,2]}>,3` quotes the item `1,2`; `[a,b]` is an error |
/// | text | map, struct, enum | a JSON object |
/// | the text `null` | `Option` | none, unless the content takes that text, as a `String` does |
/// | text, number | `Duration` | seconds, or numbers with `ns`, `us`, `ms`, `s`, `m`, `h`, `d` or `w`; serde's object fits too |
/// | number | number | only when exact; a JSON fraction becomes the nearest float |
/// | scalar | text | its spelling |
/// | sequence | sequence, tuple | entry by entry |
/// | map, struct | map, struct | member by member; a missing field needs a default or must take null; an unknown one is an error, and so are two names for one key |
/// | anything | `Value`, `serde_json::Value` | its JSON |
///
/// # Errors
///
/// As [`Navigator::set`] in [`Mode::CreateIfNull`]. After an error `root` is as it was.
#[inline]
pub fn set(
    root: &mut dyn Pojo,
    path: &(impl AsPath + ?Sized),
    value: impl Pojo,
) -> Result<Option<Box<dyn Pojo>>> {
    write::swap(root, path, value).or_else(|value| {
        path.with_route(|route| Walk::plain(route, Mode::CreateIfNull).set(root, Box::new(value)))
    })
}

/// As [`set`], for text that is only borrowed, such as the value of `--set key=value`. The type at
/// `path` decides what the text means.
///
/// ```
/// use std::time::Duration;
///
/// let mut limits = (Duration::ZERO, Vec::<u16>::new());
/// for argument in [String::from("0=1m 30s"), String::from("1=[80, 443]")] {
///     let (path, text) = argument.split_once('=').unwrap();
///     datapath::pojo::set_text(&mut limits, path, text)?;
/// }
/// assert_eq!(limits, (Duration::from_secs(90), vec![80, 443]));
/// # Ok::<(), datapath::Error>(())
/// ```
///
/// # Errors
///
/// As [`set`].
pub fn set_text(
    root: &mut dyn Pojo,
    path: &(impl AsPath + ?Sized),
    text: &str,
) -> Result<Option<Box<dyn Pojo>>> {
    set(root, path, text.to_owned())
}

/// Deletes a map's key or a sequence's entry, or empties an optional property. Returns the value
/// that was there.
///
/// # Errors
///
/// As [`Navigator::remove`].
pub fn remove(root: &mut dyn Pojo, path: &(impl AsPath + ?Sized)) -> Result<Option<Box<dyn Pojo>>> {
    path.with_route(|route| Walk::plain(route, Mode::ReturnIfNull).remove(root))
}
