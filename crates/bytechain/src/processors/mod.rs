//! Ready-made [`Processor`](crate::Processor)s.

mod content_type;
mod count;
mod line_ends;
#[cfg(feature = "replace")]
mod replace;
mod tee;

pub use content_type::{ContentType, Sniff};
pub use count::Count;
pub use line_ends::LineEnds;
#[cfg(feature = "replace")]
pub use replace::Replace;
pub use tee::Tee;
