//! The query language: its types, their grammar and their string forms.

mod criteria;
mod filter;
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
pub(crate) use key::Key;
pub use list::parse_list;
pub use path::SearchPath;
pub(crate) use path::Step;
pub use prepared::{Query, QueryBuilder};
pub(crate) use targets::Target;
pub use targets::TargetElements;

/// Whether an optional part of a query is spelled as left out.
fn is_absent(part: &str) -> bool {
    part.is_empty() || part.eq_ignore_ascii_case("null")
}
