//! Chunked byte buffers, lookahead and stream-editing pipelines.
//!
//! - A [`Pipeline`] runs a stream through [`Processor`]s, your own or the stock [`processors`],
//!   that inspect and edit it in constant memory.
//! - A [`LookaheadReader`] looks at a reader's next bytes without consuming them.
//! - A [`Chain`] of shared [`Chunk`]s, like a [`RotatingBuffer`], reads as one run of bytes through
//!   [`ByteRead`]. A [`SliceReader`] gives a slice or a `BytesMut` the same reads.
//! - A [`BufferStream`] queues bytes between a producer and a consumer, in arrays from a [`Pool`].
//!
//! How the bytes are split into chunks never changes a result.
//!
//! ```
//! use bytechain::Pipeline;
//! use bytechain::processors::{Count, LineEnds};
//!
//! let source = &b"one\r\ntwo\r\n"[..];
//! let mut reader = Pipeline::new().stage(LineEnds::lf()).stage(Count::lines()).reader(source);
//! assert_eq!(std::io::read_to_string(&mut reader)?, "one\ntwo\n");
//! assert_eq!(reader.metadata().get(Count::LINES), Some(&2));
//! # Ok::<(), std::io::Error>(())
//! ```
//!
//! # Features
//!
//! - `replace` (default): `processors::Replace`.
//! - `regex`: `processors::Replace::regex`.
//! - `gzip`, `zstd`: that format for `processors::Decompress` and `processors::Compress`. Only
//!   `zstd` needs a C compiler.
//! - `stream`: `Pipeline::stream`, for a `futures_core::Stream`.
//! - `http-body`: `Pipeline::body`, for an `http_body::Body`.
//! - `tokio`: `Pipeline::async_reader` and `Pipeline::async_writer`.

mod byte_read;
mod chain;
mod chunk;
mod error;
mod integers;
mod lookahead;
mod lookahead_reader;
mod pipeline;
mod pool;
pub mod processors;
mod ring;
mod slice_reader;
mod squirt;
mod stream;
mod transfer;

pub use byte_read::{ByteProcessor, ByteRead};
pub use chain::Chain;
pub use chunk::Chunk;
pub use error::{BoxError, Error, Result};
pub use lookahead::Lookahead;
pub use lookahead_reader::LookaheadReader;
pub use nio_buffer::{ByteOrder, Element, Integer, Signed, Unsigned};
#[cfg(feature = "http-body")]
pub use pipeline::PipelineBody;
#[cfg(feature = "stream")]
pub use pipeline::PipelineStream;
#[cfg(feature = "tokio")]
pub use pipeline::{AsyncPipelineReader, AsyncPipelineWriter};
pub use pipeline::{
    FromFn, Key, Metadata, Pipeline, PipelineReader, PipelineWriter, Processor, Provider,
    StageBuffer, from_fn,
};
pub use pool::Pool;
pub use ring::RotatingBuffer;
pub use slice_reader::SliceReader;
pub use squirt::{Squirt, SquirtFactory};
pub use stream::{
    BufferStream, FreeSpace, InputHalf, Outcome, OutputHalf, Refused, StreamInput, StreamOutput,
    SyncBufferStream,
};

#[cfg(all(doctest, feature = "gzip", feature = "regex"))]
#[doc = include_str!("../README.md")]
struct Readme;
