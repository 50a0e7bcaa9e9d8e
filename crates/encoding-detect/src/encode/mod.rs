//! Turning UTF-8 into another encoding.

mod encoder;
mod single_byte;
mod writer;

pub use writer::EncodingWriter;
