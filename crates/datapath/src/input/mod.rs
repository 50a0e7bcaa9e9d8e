//! From stored bytes to UTF-8 text: unpacking and decoding. It does no I/O and knows no query.

#[cfg(feature = "bzip2")]
mod bzip2;
pub(crate) mod declaration;
mod declared;
mod decoder;
#[cfg(feature = "gzip")]
mod gzip;
mod in_place;
mod mojibake;
mod monitor;
pub(crate) mod samples;
mod signature;
mod text;
mod transcoder;
mod unpack;
#[cfg(feature = "xz")]
mod xz;
#[cfg(feature = "zstd")]
mod zstd;

pub(crate) use decoder::{Decoder, Step, conflict_in};
pub(crate) use in_place::{InPlace, is_utf8};
pub(crate) use mojibake::is_mojibake;
pub use monitor::Monitor;
pub(crate) use monitor::lock;
pub(crate) use signature::{is_packed, needs_unpacking};
pub(crate) use transcoder::wide_encoding;
