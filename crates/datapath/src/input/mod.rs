//! From bytes to JSON text: unpack, decode, and convert XML.

mod document;
mod monitor;
mod options;
pub(crate) mod source;
mod unpack;
#[cfg(feature = "zstd")]
mod zstd;

pub use document::Document;
pub use monitor::Monitor;
pub use options::{Dialect, Format, ReadOptions};
