//! The json suite.

fn main() {}
