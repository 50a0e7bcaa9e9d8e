//! Narrows a file to the lines that start in a range of its bytes.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;

use encoding_detect::Bom;

use super::document::regular_length;
use super::{Bytes, Document};
use crate::input::{is_packed, wide_encoding};
use crate::{Error, ErrorKind, Result};

/// How much of a file's start shows whether it is UTF-8 JSON Lines.
const HEAD: u64 = 4 << 10;

impl Document<'static, File> {
    /// Keeps only the lines that start at a byte offset in `range`. So ranges that tile a file
    /// give each record once, wherever they cut, and many machines can share one file.
    ///
    /// The file must be uncompressed JSON Lines in UTF-8. Of what lies before the range, only the
    /// first 4 KiB are read, to check that. [Positions](crate::Position) give offsets in the file.
    ///
    /// ```
    /// use datapath::{Document, Query};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("log.jsonl");
    /// std::fs::write(&path, "{\"id\":1}\n{\"id\":2}\n{\"id\":3}\n")?;
    /// let query: Query = "id".parse()?;
    /// assert_eq!(query.stream(Document::open(&path)?.lines_in(0..12)?).count(), 2);
    /// assert_eq!(query.stream(Document::open(&path)?.lines_in(12..u64::MAX)?).count(), 1);
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `unsupported` for any other input, a pipe included, and `io`.
    pub fn lines_in(mut self, range: Range<u64>) -> Result<Self> {
        let Bytes::Reader { reader, may_stall, file, left } = &mut self.bytes else {
            return Err(refusal("not a file"));
        };
        let Some(length) = regular_length(reader)? else {
            return Err(refusal("a pipe or a device, which has no offsets"));
        };
        let mut head = Vec::new();
        reader.rewind()?;
        reader.by_ref().take(HEAD).read_to_end(&mut head)?;
        if let Some(other) = other_than_json_lines(&head) {
            return Err(refusal(other));
        }
        let goal = range.end.min(length);
        let start = line_start(reader, range.start..goal)?;
        let end = if start < goal { line_start(reader, goal..length)? } else { start };
        reader.seek(SeekFrom::Start(start))?;
        (*may_stall, *file, *left) = (false, None, Some(end - start));
        self.options.range_start = Some(start);
        Ok(self)
    }
}

fn refusal(other: &str) -> Error {
    let message =
        format!("a range needs a file of uncompressed JSON Lines in UTF-8, and this is {other}");
    Error::new(ErrorKind::Unsupported, message)
}

/// A range in the middle of such a file could pass for JSON Lines, and give nonsense in silence.
fn other_than_json_lines(head: &[u8]) -> Option<&'static str> {
    let text = head.strip_prefix(Bom::Utf8.bytes()).unwrap_or(head).trim_ascii_start();
    let first_line = memchr::memchr(b'\n', text).map(|end| text[..end].trim_ascii_end());
    Some(match (text, first_line) {
        _ if is_packed(head) => "compressed",
        _ if wide_encoding(head).is_some() => "UTF-16 or UTF-32",
        ([b'<', b'?' | b'!' | b'a'..=b'z' | b'A'..=b'Z', ..], _) => "XML",
        (
            _,
            Some([b'[' | b'{'] | [b'[' | b'{', b'{' | b'[' | b'"' | b' ', .., b',' | b'[' | b'{']),
        ) => "one value on several lines",
        _ => return None,
    })
}

/// The first offset in `range` at which a line starts, or else the range's end.
fn line_start(file: &mut File, range: Range<u64>) -> io::Result<u64> {
    if range.start == 0 || range.is_empty() {
        return Ok(range.start.min(range.end));
    }
    let before = file.seek(SeekFrom::Start(range.start - 1))?;
    let passed = BufReader::new(file.take(range.end - before)).skip_until(b'\n')?;
    Ok(before + passed as u64)
}
