//! The readers, which validate text and fill the tape.

pub(crate) mod json;
#[cfg(feature = "xml")]
#[allow(dead_code)]
pub(crate) mod xml;
