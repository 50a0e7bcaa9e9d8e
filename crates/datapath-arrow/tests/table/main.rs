//! Tests through the public API. `cargo xtask read-back` reads the outputs with other programs.

mod random;
mod schemas;
mod searches;
#[cfg(feature = "xlsx")]
mod sheets;
mod support;
mod types;
