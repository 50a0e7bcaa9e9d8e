//! What becomes of matches: lines of JSON, tables, counts, a summary of paths, collected results, or a
//! caller's next match. It knows nothing of how they were found.

mod color;
mod count;
mod divisible;
mod group;
mod inbox;
mod labels;
mod lines;
pub(crate) mod match_path;
mod output;
pub(crate) mod paths;
mod result;
mod results;
mod shape;
mod style;
mod table;
mod values;

pub(crate) use count::CountSink;
pub(crate) use divisible::Divisible;
pub(crate) use group::{GroupSink, GroupTable};
pub(crate) use inbox::{Inbox, Ready};
pub(crate) use labels::Labels;
pub(crate) use lines::LineSink;
pub use match_path::{MatchPath, PathStep};
pub(crate) use output::{Lines, Printing, write_out};
pub use result::SearchResult;
pub(crate) use results::ResultSink;
pub(crate) use shape::Collected;
pub use style::Style;
pub(crate) use table::{Separator, Spool, Table, TableSink};
pub(crate) use values::ValueSink;
