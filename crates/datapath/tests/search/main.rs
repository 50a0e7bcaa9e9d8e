//! Tests of the search, through the public API.

mod built_filters;
mod cases;
mod computing;
mod computing_model;
mod context;
#[cfg(feature = "csv")]
mod csv_input;
mod documents;
#[cfg(feature = "legacy")]
mod doubts;
#[cfg(all(feature = "toml", feature = "xml", feature = "yaml"))]
mod edit_model;
#[cfg(all(feature = "toml", feature = "xml", feature = "yaml"))]
mod edits;
mod extensions;
#[cfg(feature = "folders")]
mod folders;
#[cfg(all(feature = "csv", feature = "toml", feature = "yaml"))]
mod formats;
mod json_path;
mod json_path_edits;
mod json_path_syntax;
mod logs;
mod patches;
mod printing;
mod queries;
mod random;
mod ranges;
mod regressions;
mod running;
mod spans;
#[cfg(feature = "bytechain")]
mod stages;
mod streaming;
mod summaries;
mod support;
mod tables;
mod threads;
#[cfg(any(feature = "bzip2", feature = "gzip", feature = "xz", feature = "zstd"))]
mod unpacking;
mod values;
mod warnings;
mod ways;
#[cfg(feature = "xml")]
mod xml;
#[cfg(feature = "xml")]
mod xml_edits;
#[cfg(feature = "xml")]
mod xml_encodings;
#[cfg(feature = "xml")]
mod xml_json_path;
#[cfg(feature = "xml")]
mod xml_model;
