//! From stored bytes to UTF-8 text: unpacking and decoding. It does no I/O and knows no query.

pub(crate) mod declaration;
mod declared;
mod decoder;
mod in_place;
mod mojibake;
mod monitor;
mod signature;
mod text;
#[cfg(any(feature = "gzip", feature = "zstd"))]
mod unpack;
#[cfg(feature = "zstd")]
mod zstd;

pub(crate) use decoder::{Decoder, Step};
pub(crate) use in_place::{InPlace, is_utf8};
pub(crate) use mojibake::is_mojibake;
pub use monitor::Monitor;
pub(crate) use signature::is_unpacked;
