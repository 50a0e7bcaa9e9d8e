//! JSON-shaped values: the view that everything is written over, the owned value, exact numbers,
//! serde, and writing JSON. It knows nothing of text that is being read.

mod convert;
pub(crate) mod decimal;
pub(crate) mod deserializer;
pub mod map;
pub(crate) mod node;
mod nodes;
mod number;
pub(crate) mod packed;
pub(crate) mod serde_impls;
pub(crate) mod string;
mod value;
pub(crate) mod write;

pub use map::Map;
pub use node::Kind;
pub use number::Number;
pub use value::Value;
