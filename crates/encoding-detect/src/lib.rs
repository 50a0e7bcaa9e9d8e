//! Detect the encoding of any text and read it as UTF-8.
