//! Search JSON of any size, and reach into Rust values by path.

pub mod pojo;
