//! Lines and columns.

use std::fmt;

/// A place in a text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    pub(crate) line: u64,
    pub(crate) column: u64,
}

impl Position {
    pub(crate) const START: Self = Self { line: 1, column: 1 };

    /// The line, counted from 1. A line feed ends a line.
    pub fn line(self) -> u64 {
        self.line
    }

    /// The character within the line, counted from 1.
    pub fn column(self) -> u64 {
        self.column
    }

    /// The position after `text`, which is UTF-8 and starts here.
    pub(crate) fn after(self, text: &[u8]) -> Self {
        let Some(last_feed) = memchr::memrchr(b'\n', text) else {
            return Self { column: self.column + count_chars(text), ..self };
        };
        let line = self.line + memchr::memchr_iter(b'\n', text).count() as u64;
        Self { line, column: 1 + count_chars(&text[last_feed + 1..]) }
    }
}

pub(crate) fn count_chars(utf8: &[u8]) -> u64 {
    // Sums that fit a byte let the compiler use whole vectors.
    let starts = |chunk: &[u8]| chunk.iter().map(|&byte| u8::from(byte as i8 >= -64)).sum::<u8>();
    utf8.chunks(192).map(|chunk| u64::from(starts(chunk))).sum()
}

impl fmt::Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}, column {}", self.line, self.column)
    }
}
