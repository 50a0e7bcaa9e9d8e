//! One parser for each language, and the public types that hold what they compile to. It knows
//! nothing of documents.

mod clause;
mod columns;
mod criteria;
mod filter;
mod filter_advice;
mod filter_builder;
pub(crate) mod foreign;
mod jq;
mod json_path;
mod key;
mod list;
mod path;
pub(crate) mod pointer;
mod query;
pub(crate) mod quotes;
mod search;
mod targets;

pub use columns::{Columns, SortKeys};
pub use criteria::SelectionCriteria;
pub use filter::Filter;
pub use filter_builder::FilterBuilder;
pub use json_path::{Expression, JsonPath, Predicate};
pub use list::parse_list;
pub use path::SearchPath;
pub use query::{Query, QueryBuilder};
pub use search::Search;
pub use targets::TargetElements;

/// Whether an optional part of a query is spelled as left out.
fn is_absent(part: &str) -> bool {
    part.is_empty() || part.eq_ignore_ascii_case("null")
}
