//! Turning bytes of a detected encoding into UTF-8.

mod decoder;
mod queue;
mod reader;
mod single_byte;
mod slice;
mod sniffer;
mod stream;

pub use reader::DecodingReader;
pub use slice::{Decoded, decode, read_to_string};
