//! Turning bytes of a detected encoding into UTF-8.

mod decoder;
mod push;
mod queue;
mod reader;
mod single_byte;
mod slice;
mod sniffer;
mod stage;
#[cfg(feature = "legacy")]
mod stepwise;
mod stream;
mod transcoder;

pub use push::SliceDecoder;
pub use reader::DecodingReader;
pub use slice::{Decoded, decode, read_to_string};
