//! Tests of the search, through the public API.

mod cases;
mod context;
mod documents;
mod extensions;
mod printing;
mod queries;
mod regressions;
mod streaming;
mod support;
mod values;
#[cfg(feature = "xml")]
mod xml;
