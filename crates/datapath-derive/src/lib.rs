//! The Pojo derive macro of the datapath crate.
