//! The query language: its types, their grammar and their string forms.

mod criteria;
mod filter;
mod flags;
mod key;
mod list;
pub(crate) mod matcher;
mod path;
mod pattern;
mod prepared;
pub(crate) mod quotes;
mod targets;

pub use criteria::SelectionCriteria;
pub(crate) use filter::Clause;
pub use filter::Filter;
pub use flags::Flags;
pub(crate) use key::Key;
pub use list::parse_list;
pub use path::SearchPath;
pub(crate) use path::{Index, Step};
pub use prepared::{Query, QueryBuilder};
pub(crate) use targets::Target;
pub use targets::TargetElements;

/// Serde through `Display` and `FromStr`.
macro_rules! serde_as_string {
    ($type:ty) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $crate::query::deserialize_parsed(deserializer)
            }
        }
    };
}

/// The traits of a type that keeps the text it was parsed from in `spelling`.
macro_rules! spelled {
    ($type:ident) => {
        $crate::query::serde_as_string!($type);

        impl $type {
            /// The text that this was parsed from.
            pub fn as_str(&self) -> &str {
                &self.spelling
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(&self.spelling)
            }
        }

        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($type)).field(&self.spelling).finish()
            }
        }

        /// Compares spellings.
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.spelling == other.spelling
            }
        }

        impl Eq for $type {}

        impl std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.spelling.hash(state);
            }
        }
    };
}

pub(crate) use {serde_as_string, spelled};

/// Whether an optional part of a query is spelled as left out.
fn is_absent(part: &str) -> bool {
    part.is_empty() || part.eq_ignore_ascii_case("null")
}

pub(crate) fn deserialize_parsed<'de, T, D>(deserializer: D) -> Result<T, D::Error>
where
    T: std::str::FromStr<Err = crate::Error>,
    D: serde::Deserializer<'de>,
{
    <String as serde::Deserialize>::deserialize(deserializer)?
        .parse()
        .map_err(serde::de::Error::custom)
}
