//! Each buffer against a `Vec`, and each pipeline against the same edit of the whole input.

mod adapters;
#[cfg(feature = "tokio")]
mod async_io;
mod buffers;
#[cfg(all(feature = "gzip", feature = "zstd"))]
mod compression;
mod content_type;
mod faults;
#[cfg(all(feature = "http-body", feature = "stream"))]
mod frames;
mod integers;
mod lookahead_reader;
mod looking;
mod pipeline_io;
mod pipelines;
mod portions;
mod processors;
#[cfg(feature = "regex")]
mod regex;
mod stages;
mod storage;
mod stream;
mod stream_model;
mod support;
