//! The JSON reader.
//!
//! Two scanners fill one index. The vector scanner only recognises plain JSON. Whatever it turns
//! down goes to the lexer, which knows every dialect and words every error, and which is also the
//! portable back end.

mod comments;
mod fault;
mod grammar;
mod lexer;
mod lines;
mod opening;
mod plain;
mod reader;
mod vector;

pub(crate) use lines::LineReader;
pub(crate) use reader::Reader;

use crate::model::node::Node;
use crate::tape::index::TokenIndex;
use crate::tape::{Tape, TextBuffer};
use crate::{Dialect, ReadOptions, Result, Value};

#[cfg(test)]
mod tests;

/// Reads the one value of a short text, such as a part of a query.
pub(crate) fn parse(text: &str, dialect: Dialect) -> Result<Value> {
    scan(text.as_bytes(), &ReadOptions::new().dialect(dialect))?.token(TokenIndex::FIRST).to_value()
}

/// The tape of `text`, which is UTF-8 and holds one value.
pub(crate) fn scan<'a>(text: &'a [u8], options: &ReadOptions) -> Result<Tape<'a>> {
    let mut tape = Tape::over(TextBuffer::borrowing(text));
    scan_whole(&mut tape, options).map(|()| tape)
}

/// Indexes all the text that a new tape borrows, which is UTF-8 and holds one value.
#[inline]
pub(crate) fn scan_whole(tape: &mut Tape<'_>, options: &ReadOptions) -> Result<()> {
    let length = tape.text.hidden().len();
    if length > options.max_record {
        return Err(crate::error::limits::too_long(options.max_record));
    }
    let mut reader = Reader::new(options);
    tape.text.reveal(length);
    reader.expect_one_value();
    reader.feed(tape, true)
}
