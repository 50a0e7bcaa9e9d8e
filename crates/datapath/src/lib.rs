//! Search JSON, XML, YAML, TOML and CSV of any size and encoding, and reach into Rust values by path.
//!
//! | To | Use |
//! |---|---|
//! | see which paths a document has | [`PathSummary`] |
//! | ask any question of RFC 9535, such as `$..book[?@.price<10]` | [`JsonPath`] |
//! | find records by a path, a filter and a selection | [`Query`] |
//! | read them from a file, a pipe or a slice, in constant memory | [`Document`], [`Query::stream`] |
//! | pass over the stray lines of a log | [`ReadOptions::skip_bad_lines`] |
//! | feed bytes as they arrive, with no reader | [`PushSearch`] |
//! | print them as JSON Lines or CSV, on several threads | [`Printer`] |
//! | compute columns, group, sort | [`Search::with_columns`], [`Search::group_by`], [`Search::sort_by`] |
//! | give them to a closure or a type of your own, on every core | [`Search::for_each`], [`Collector`] |
//! | run many searches in one pass | [`SearchSet`] |
//! | give a search values and functions | [`Search::bind`], [`Search::bind_function`] |
//! | change a document and keep its layout; compare two | [`pojo::Edit`]; [`Value::diff`], [`Patch`] |
//! | hold a small document, to search, walk or change it | [`Context`], [`MutableContext`] |
//! | keep a value's member order and number spelling | [`Value`] |
//! | get or set `a.0.b` in a struct or a document | [`pojo`] |
//! | lay a file, the environment and arguments over a configuration | [`pojo::merge`] |
//!
//! ```
//! use datapath::{Document, Query};
//!
//! #[derive(serde::Deserialize)]
//! struct Stop {
//!     town: String,
//! }
//!
//! let json = r#"{"stops": [{"town": "Alder", "km": 0}, {"town": "Birch", "km": 18}]}"#;
//! let query = Query::builder("stops").filter("km>10").build()?;
//! for stop in query.stream(Document::from_reader(json.as_bytes())).typed::<Stop>() {
//!     assert_eq!(stop?.town, "Birch");
//! }
//! # Ok::<(), datapath::Error>(())
//! ```
//!
//! A *root* is a whole value in the input, a *record* is a value that a search tests, and a *match*
//! is one that it finds.
//!
//! # Features
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `derive` | yes | `#[derive(Pojo)]` |
//! | `xml`, `yaml`, `toml`, `csv` | yes | documents in that format |
//! | `gzip` | yes | input compressed with gzip |
//! | `zstd`, `xz` | no | input compressed with Zstandard or xz; they need a C compiler |
//! | `bzip2` | no | input compressed with bzip2 |
//! | `folders` | no | `Folder`, which finds the documents under a directory |
//! | `tokio` | no | `AsyncSearch`, a stream of the matches in any `AsyncRead` |
//! | `bytechain` | no | `Stage`: a search or an edit in a pipeline of bytechain |
//! | `legacy` | no | input in any WHATWG encoding, named or guessed |

#[cfg(all(doctest, feature = "derive"))]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;

// Each module may use only those above it. `cargo xtask check` holds them to this order.
mod spelling;

mod error;

mod options;

mod model;

mod tape;

mod encode;
mod format;

mod input;
mod pattern;

mod compute;

mod plan;

mod syntax;

mod engine;

mod sink;

mod run;

pub mod pojo;

mod edit;

mod api;

#[cfg(feature = "folders")]
pub use api::Folder;
#[cfg(feature = "bytechain")]
pub use api::Stage;
#[cfg(feature = "tokio")]
pub use api::{AsyncSearch, TypedAsyncSearch};
pub use api::{
    Context, Groups, Matches, MemberName, MutableContext, Output, PathRow, PathSummary, Printer,
    PushSearch, SearchSet, SetMatches, Tree, TypedMatches, View, Viewer,
};
pub use edit::{Difference, Patch};
pub use encode::{Encoder, Style};
pub use encoding_detect::{Certainty, Encoding, Verdict};
pub use engine::{Collector, Match};
pub use error::{
    Dialect, Error, ErrorKind, Flags, Format, Position, Remedy, Result, Warning, WarningKind,
};
pub use input::Monitor;
pub use model::{Kind, Map, Number, Value, map};
pub use options::ReadOptions;
pub use pojo::{Pojo, PojoPath};
pub use run::{Document, Searchable};
pub use sink::{MatchPath, PathStep, SearchResult};
pub use syntax::{
    Columns, Expression, Filter, FilterBuilder, JsonPath, Predicate, Query, QueryBuilder, Search,
    SearchPath, SelectionCriteria, SortKeys, TargetElements, parse_list,
};
