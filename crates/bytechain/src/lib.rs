//! Chunked byte buffers, lookahead and stream-editing pipelines.

mod byte_read;
mod chain;
mod chunk;
mod error;
mod lookahead;
mod lookahead_reader;
mod pipeline;
mod pool;
pub mod processors;
mod ring;
mod squirt;
mod stream;
mod transfer;

pub use byte_read::{ByteProcessor, ByteRead};
pub use chain::Chain;
pub use chunk::Chunk;
pub use error::{BoxError, Error, Result};
pub use lookahead::Lookahead;
pub use lookahead_reader::LookaheadReader;
pub use nio_buffer::{ByteOrder, Element};
#[cfg(feature = "tokio")]
pub use pipeline::{AsyncPipelineReader, AsyncPipelineWriter};
pub use pipeline::{
    FromFn, Key, Metadata, Pipeline, PipelineReader, PipelineWriter, Processor, Provider,
    StageBuffer, from_fn,
};
pub use pool::Pool;
pub use ring::RotatingBuffer;
pub use squirt::{Squirt, SquirtFactory};
pub use stream::{
    BufferStream, FreeSpace, InputHalf, Outcome, OutputHalf, Refused, StreamInput, StreamOutput,
    SyncBufferStream,
};
