//! Tests of the command, run as a user runs it.

mod advice;
mod cases;
mod computing;
mod editing;
mod encodings;
mod find;
mod formats;
mod messages;
mod output_file;
mod paths;
mod piles;
mod queries;
mod seeing;
mod support;
mod systems;
mod tables;
mod terminal;
mod typed;
mod xml;
