//! Tests of PojoPath, on values and on documents, through the public API.

mod conversion;
mod derive;
mod documents;
mod edits;
mod encodings;
mod functions;
mod grammar;
mod laws;
mod modes;
mod scenarios;
mod search;
mod serialized;
mod support;
mod types;
