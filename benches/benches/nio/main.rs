//! The nio suite.

fn main() {}
