//! Search JSON and XML of any size and encoding, and reach into Rust values by path.
//!
//! | To | Use |
//! |---|---|
//! | find records by a path, a filter and a selection | [`Query`] |
//! | read them from a file, a pipe or a slice, in constant memory | [`Document`], [`Query::stream`] |
//! | print them as JSON Lines, on several threads | [`Printer`] |
//! | hold a value with its member order and number spelling | [`Value`], [`Context`] |
//! | get or set `a.0.b` in a struct or a JSON text | [`pojo`] |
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
//! # Features
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `derive` | yes | `#[derive(Pojo)]` |
//! | `xml` | yes | XML documents |
//! | `gzip` | yes | input compressed with gzip |
//! | `zstd` | no | input compressed with Zstandard |
//! | `legacy` | no | input in any WHATWG encoding, named or guessed |

#[cfg(all(doctest, feature = "derive"))]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;

mod context;
mod edit;
mod error;
mod format;
mod input;
mod model;
mod options;
pub mod pojo;
mod print;
mod search;
mod spelling;
mod stream;
mod syntax;
mod tape;
#[cfg(feature = "xml")]
mod xml;

pub use context::{Context, MutableContext};
pub use encoding_detect::{Certainty, Encoding, Verdict};
pub use error::{Dialect, Error, ErrorKind, Flags, Position, Remedy, Result, Warning, WarningKind};
pub use input::{Document, Monitor};
pub use model::{Kind, Map, Number, Value, map};
pub use options::{Format, ReadOptions};
pub use pojo::{Pojo, PojoPath};
pub use print::{Output, Printer, Style};
pub use search::{SearchResult, Searchable};
pub use stream::{Survivor, Survivors, TypedSurvivors};
pub use syntax::{
    Filter, Query, QueryBuilder, SearchPath, SelectionCriteria, TargetElements, parse_list,
};
