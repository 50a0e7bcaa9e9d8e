//! Tests of the public API.

mod binary;
mod detector;
#[cfg(feature = "std")]
mod false_counts;
#[cfg(feature = "legacy")]
mod guess;
#[cfg(feature = "std")]
mod properties;
#[cfg(feature = "std")]
mod reader;
#[cfg(feature = "std")]
mod slice_decoder;
mod support;
mod verdicts;
#[cfg(feature = "std")]
mod writer;
