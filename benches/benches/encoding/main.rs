//! The encoding suite.

fn main() {}
