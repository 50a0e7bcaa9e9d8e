//! The matches of any [`datapath`] search as Arrow batches, Parquet or a spreadsheet.
//!
//! No value is dropped, rounded or made null to fit its column, and only Parquet's footer grows
//! with the input. Start at [`Table`].
//!
//! ```
//! use datapath::{Document, JsonPath, Search};
//! use datapath_arrow::Table;
//! use datapath_arrow::arrow_array::{cast::AsArray, types::Int64Type};
//!
//! let search = Search::from("$".parse::<JsonPath>()?);
//! let log = Document::from_text(r#"{"service": "db", "ms": 3} {"ms": 870}"#);
//! for batch in Table::new(&search).read([Ok(log)])? {
//!     assert_eq!(batch?["ms"].as_primitive::<Int64Type>().values(), &[3, 870]);
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! | Feature | Default | Adds |
//! |---|---|---|
//! | `parquet` | yes | `Format::Parquet` |
//! | `xlsx` | no | `Format::Xlsx` |

// There they pack bits in the wrong order, so booleans and nulls would change without an error.
#[cfg(target_endian = "big")]
compile_error!("datapath-arrow needs a little-endian target, as the arrow and parquet crates do");

#[cfg(all(doctest, feature = "parquet"))]
#[doc = include_str!("../README.md")]
struct ReadmeExamples;

mod batcher;
mod batches;
mod cells;
mod failure;
mod fit;
mod number;
mod numbered;
#[cfg(feature = "parquet")]
mod parquet_file;
mod schema;
mod shape;
#[cfg(feature = "xlsx")]
mod sheet;
mod spool;
mod table;

pub use arrow_array;
pub use arrow_schema;
pub use batches::Batches;
pub use schema::Schema;
pub use table::{Format, Table};
