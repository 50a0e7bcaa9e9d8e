//! Turning UTF-8 into another encoding.

mod encoder;
mod writer;

pub use writer::EncodingWriter;
