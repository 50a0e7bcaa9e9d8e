//! Tests of the public API.

#[cfg(feature = "tokio")]
mod asynchronous;
mod binary;
mod declarations;
mod detector;
#[cfg(feature = "legacy")]
mod doubts;
#[cfg(feature = "std")]
mod false_counts;
#[cfg(feature = "legacy")]
mod guess;
#[cfg(feature = "std")]
mod properties;
#[cfg(feature = "legacy")]
mod rare;
#[cfg(feature = "std")]
mod reader;
#[cfg(feature = "std")]
mod slice_decoder;
#[cfg(feature = "std")]
mod slice_encoder;
#[cfg(feature = "bytechain")]
mod stage;
mod support;
#[cfg(feature = "legacy")]
mod tables;
mod verdicts;
#[cfg(feature = "std")]
mod writer;
