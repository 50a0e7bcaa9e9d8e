//! Tests of PojoPath, on values and on documents, through the public API.

mod by_hand;
mod checked;
mod compile;
mod conversion;
mod creation;
mod derive;
mod documents;
mod edit_values;
mod edits;
mod encodings;
mod foreign;
mod functions;
mod grammar;
mod laws;
mod listing;
mod merge;
mod modes;
mod scenarios;
mod search;
mod secrets;
mod serde_names;
mod serde_shape;
mod serialized;
mod support;
mod text;
mod types;
