//! `Pojo` for the types of the standard library and of this crate's dependencies.

mod duration;
mod json;
mod maps;
mod records;
mod scalars;
mod sequences;
mod wrappers;

pub use records::ErrorChain;
