//! Detect the encoding of any text and read it as UTF-8.
//!
//! | To | Use |
//! |---|---|
//! | name the encoding of a slice | [`detect`] |
//! | name it while the bytes stream past | [`Detector`], `Options::detect_reader` |
//! | read a stream as UTF-8 | `DecodingReader`, `AsyncDecodingReader` |
//! | turn slices into UTF-8 as they come, without I/O or as a bytechain stage | `SliceDecoder` |
//! | read a slice or a file as UTF-8 | `decode`, `read_to_string` |
//! | borrow a slice as `str`, if it is UTF-8 | `as_utf8` |
//! | write text in an encoding, or back as it came | `EncodingWriter`, `AsyncEncodingWriter` |
//! | do so for slices, without I/O or as a bytechain stage | `SliceEncoder`, `Options::encode` |
//! | read legacy or malformed text, or skip detection | [`Options`] |
//!
//! ```
//! use encoding_detect::{Encoding, detect};
//!
//! let unmarked: Vec<u8> = "Привет".encode_utf16().flat_map(u16::to_le_bytes).collect();
//! assert_eq!(detect(&unmarked).encoding(), Some(Encoding::UTF_16LE));
//! assert!(detect(b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0").is_binary());
//! ```
//!
//! How the input is split into chunks never changes a result, and memory use is constant.
//!
//! # Features
//!
//! - `std` (default): everything that decodes or encodes, and vector code chosen at run time.
//!   Without it the crate is `no_std`, never allocates, and only detects.
//! - `bytechain` (default): the detector, the decoder and the encoder as stages of a pipeline.
//! - `tokio`: the async reader and writer.
//! - `legacy`: every WHATWG encoding, the DOS code pages, EBCDIC and a few more, and
//!   `Fallback::Guess` to choose among them. Enabling it changes no verdict until you ask for a
//!   guess.
#![cfg_attr(not(any(feature = "std", test)), no_std)]

mod bom;
mod common_cjk;
#[cfg(feature = "std")]
mod decode;
mod detector;
#[cfg(feature = "std")]
mod doubt;
#[cfg(feature = "std")]
mod encode;
mod encoding;
#[cfg(feature = "std")]
mod error;
mod excerpt;
#[cfg(feature = "legacy")]
mod extra;
#[cfg(feature = "legacy")]
mod legacy;
#[cfg(feature = "tokio")]
mod nonblocking;
mod options;
mod shape;
mod unicode;
mod vector;
mod verdict;
mod western;

pub use bom::Bom;
#[cfg(feature = "tokio")]
pub use decode::AsyncDecodingReader;
#[cfg(feature = "std")]
pub use decode::{Decoded, DecodingReader, SliceDecoder, decode, read_to_string};
pub use detector::{Candidate, Detector, detect};
#[cfg(feature = "std")]
pub use doubt::Doubt;
#[cfg(feature = "tokio")]
pub use encode::AsyncEncodingWriter;
#[cfg(feature = "std")]
pub use encode::{EncodingWriter, SliceEncoder, Unmappable};
pub use encoding::{Encoding, UnknownLabel};
#[cfg(feature = "std")]
pub use error::{DecodeError, EncodeError};
#[cfg(feature = "legacy")]
pub use legacy::Hint;
pub use options::{Fallback, Options, ShortLine};
#[cfg(feature = "std")]
pub use vector::as_utf8;
pub use verdict::{Certainty, Verdict};

#[cfg(all(doctest, feature = "legacy"))]
#[doc = include_str!("../README.md")]
struct Readme;
