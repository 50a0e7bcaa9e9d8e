//! Turning UTF-8 into another encoding.
//!
//! Each layer wraps the one before it:
//!
//! 1. [`encoder`] converts text up to the first character that the encoding lacks.
//! 2. [`slice_encoder`] adds the mark, joins cut characters and applies the [`unmappable`] choice.
//! 3. [`outbox`] keeps the output until a sink takes it, and [`stage`] gives it to a pipeline.
//! 4. [`writer`] and [`async_writer`] own the sink.

#[cfg(feature = "tokio")]
mod async_writer;
mod encoder;
mod outbox;
mod single_byte;
mod slice_encoder;
#[cfg(feature = "bytechain")]
mod stage;
mod unmappable;
mod writer;

#[cfg(feature = "tokio")]
pub use async_writer::AsyncEncodingWriter;
pub use slice_encoder::SliceEncoder;
pub use unmappable::Unmappable;
pub use writer::EncodingWriter;
