//! From bytes to JSON text: unpack, decode, and convert XML.

pub(crate) mod document;
mod monitor;
pub(crate) mod source;
pub(crate) mod unpack;
#[cfg(feature = "zstd")]
mod zstd;

pub use document::Document;
pub use monitor::Monitor;
