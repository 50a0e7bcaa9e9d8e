//! Ready-made [`Processor`](crate::Processor)s.

#[cfg(any(feature = "gzip", feature = "zstd"))]
mod compress;
mod content_type;
mod count;
#[cfg(any(feature = "gzip", feature = "zstd"))]
mod decompress;
mod inspect;
mod limit;
mod line_ends;
#[cfg(feature = "replace")]
mod replace;
mod tee;

#[cfg(any(feature = "gzip", feature = "zstd"))]
pub use compress::Compress;
pub use content_type::{ContentType, Sniff};
pub use count::Count;
#[cfg(any(feature = "gzip", feature = "zstd"))]
pub use decompress::Decompress;
pub use inspect::Inspect;
pub use limit::Limit;
pub use line_ends::LineEnds;
#[cfg(feature = "replace")]
pub use replace::Replace;
pub use tee::Tee;
