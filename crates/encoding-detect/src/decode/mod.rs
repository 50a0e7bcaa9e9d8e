//! Turning bytes of a detected encoding into UTF-8.
//!
//! Each layer wraps the one before it:
//!
//! 1. [`sniffer`] commits to an encoding, and [`decoder`] converts from it.
//! 2. [`transcoder`] runs the first and then the second. It keeps no input.
//! 3. [`slice_decoder`] keeps the input that cannot be decoded yet.
//! 4. [`stream`] pulls input for [`reader`] and [`async_reader`], and [`stage`] takes it from a
//!    pipeline.
//!
//! [`whole`] has all of its input at once, so it needs only the first layer.

#[cfg(feature = "tokio")]
mod async_reader;
mod decoder;
mod queue;
mod reader;
mod single_byte;
mod slice_decoder;
mod sniffer;
#[cfg(feature = "bytechain")]
mod stage;
#[cfg(feature = "legacy")]
mod stepwise;
mod stream;
mod transcoder;
mod whole;

#[cfg(feature = "tokio")]
pub use async_reader::AsyncDecodingReader;
pub use reader::DecodingReader;
pub use slice_decoder::SliceDecoder;
pub use whole::{Decoded, decode, read_to_string};
