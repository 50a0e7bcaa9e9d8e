//! The bytechain suite.

fn main() {}
