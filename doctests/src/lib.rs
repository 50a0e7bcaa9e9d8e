//! Runs the Rust samples of the README and of the pages under docs/ as doctests.
//!
//! Doctests run in this package's folder, so `samples` there is a link to the repository's.
#![cfg(doctest)]

#[doc = include_str!("../../README.md")]
struct Readme;

#[doc = include_str!("../../docs/bytechain.md")]
struct Bytechain;

#[doc = include_str!("../../docs/datapath.md")]
struct Datapath;

#[doc = include_str!("../../docs/encoding-detect.md")]
struct EncodingDetect;

#[doc = include_str!("../../docs/from-java.md")]
struct FromJava;

#[doc = include_str!("../../docs/guide.md")]
struct Guide;

#[doc = include_str!("../../docs/nio-buffer.md")]
struct NioBuffer;

#[doc = include_str!("../../docs/pojo-path.md")]
struct PojoPath;
