//! The pojo suite.

fn main() {}
