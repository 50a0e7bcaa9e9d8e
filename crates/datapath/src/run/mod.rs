//! Drives a search: from a reader, from bytes that are pushed, or on several threads. It knows
//! nothing of path languages.

mod boundary;
mod cursor;
mod cutter;
mod document;
pub(crate) mod documents;
mod driver;
mod located;
pub(crate) mod memory;
pub(crate) mod pieces;
mod queue;
mod range;
mod replay;
mod rows;
mod several;
mod source;
#[cfg(test)]
mod tests;
mod text_file;
mod whole;

pub(crate) use cursor::Cursor;
pub(crate) use document::Bytes;
pub use document::Document;
pub(crate) use driver::{Driver, Status};
pub use memory::Searchable;
pub(crate) use several::Several;
pub(crate) use source::{Arrival, Decoding, Source, Supply, TextSource, wait_for_input};
