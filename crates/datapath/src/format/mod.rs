//! The readers, which validate text and fill the tape.

pub(crate) mod json;
