//! Tests of the public API.

#[cfg(feature = "std")]
mod reader;
mod support;
mod verdicts;
