//! The collectors: lines, tables, counts, computations, a summary of paths, results, and a caller's next
//! match. They know nothing of how matches were found, or in what format.

mod compute;
mod count;
mod inbox;
mod labels;
mod lines;
pub(crate) mod match_path;
mod output;
pub(crate) mod paths;
mod result;
mod results;
mod shape;
mod table;
mod values;

pub(crate) use compute::{Forward, Held, Replay, Rows, Seen, Setup, SpillFile, Stage, Total};
pub(crate) use count::CountSink;
pub(crate) use inbox::{Inbox, Ready};
pub(crate) use labels::Labels;
pub(crate) use lines::LineSink;
pub use match_path::{MatchPath, PathStep};
pub(crate) use output::Lines;
pub use result::SearchResult;
pub(crate) use results::ResultSink;
pub(crate) use shape::Collected;
pub(crate) use table::{Spool, Table, TableSink};
pub(crate) use values::ValueSink;
