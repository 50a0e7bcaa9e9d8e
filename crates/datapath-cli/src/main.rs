//! The `datapath` command.

fn main() {}
