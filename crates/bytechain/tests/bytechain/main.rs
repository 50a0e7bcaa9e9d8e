//! Each buffer against a `Vec`, and each pipeline against the same edit of the whole input.

mod adapters;
#[cfg(feature = "tokio")]
mod async_io;
mod buffers;
mod content_type;
mod faults;
mod integers;
mod lookahead_reader;
mod pipeline_io;
mod pipelines;
mod portions;
mod processors;
mod stages;
mod storage;
mod stream;
mod stream_model;
mod support;
