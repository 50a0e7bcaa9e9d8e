use crate::{BoxError, Error, Metadata, Processor, Result, StageBuffer};

/// Makes every line end the same. `\r\n`, a lone `\n` and a lone `\r` each count as one.
///
/// It holds back only part of a code unit or of a byte order mark, so an interactive stream is not
/// delayed. Text with the mark of UTF-16 or UTF-32 stays in that encoding. Other text must be in
/// one that extends ASCII, such as UTF-8. If its first line end makes a code unit of UTF-16 with a
/// zero byte, the stream fails with [`Error::UnmarkedWideText`].
///
/// ```
/// use bytechain::Pipeline;
/// use bytechain::processors::LineEnds;
///
/// assert_eq!(Pipeline::new().stage(LineEnds::lf()).apply(b"a\r\nb\rc\n")?, b"a\nb\nc\n");
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct LineEnds {
    writes_return: bool,
    /// The last unit was a `\r`, whose line end has been written.
    after_return: bool,
    text: Text,
}

/// What is known of the encoding.
#[derive(Debug, Clone, Copy)]
enum Text {
    Unseen,
    /// It has no mark, and no line has ended.
    FirstLine {
        after_zero: bool,
    },
    /// The last byte ended the first line, and could be half of a little-endian unit.
    AfterFirstLine,
    Narrow,
    Utf16([[u8; 2]; 2]),
    Utf32([[u8; 4]; 2]),
}

const NARROW: [[u8; 1]; 2] = [*b"\r", *b"\n"];

/// Each with its `\r` and `\n`. A mark stands before those that it starts with.
const MARKS: [(&[u8], Text); 4] = [
    (b"\xFF\xFE\0\0", Text::Utf32([*b"\r\0\0\0", *b"\n\0\0\0"])),
    (b"\0\0\xFE\xFF", Text::Utf32([*b"\0\0\0\r", *b"\0\0\0\n"])),
    (b"\xFF\xFE", Text::Utf16([*b"\r\0", *b"\n\0"])),
    (b"\xFE\xFF", Text::Utf16([*b"\0\r", *b"\0\n"])),
];

impl Text {
    fn starting_with(head: &[u8], eos: bool) -> Self {
        for (mark, text) in MARKS {
            if head.starts_with(mark) {
                return text;
            } else if mark.starts_with(head) && !eos {
                return Self::Unseen;
            }
        }
        Self::FirstLine { after_zero: false }
    }
}

impl LineEnds {
    /// Ends lines with `\n`.
    pub fn lf() -> Self {
        Self { writes_return: false, after_return: false, text: Text::Unseen }
    }

    /// Ends lines with `\r\n`.
    pub fn crlf() -> Self {
        Self { writes_return: true, ..Self::lf() }
    }

    /// The next byte that may belong to a line end that needs an edit.
    fn find(&self, bytes: &[u8]) -> Option<usize> {
        if self.writes_return {
            memchr::memchr2(b'\r', b'\n', bytes)
        } else {
            memchr::memchr(b'\r', bytes)
        }
    }

    /// Consumes the whole units within the next `len` bytes.
    fn convert<const WIDTH: usize>(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        len: usize,
        crlf @ [cr, lf]: &[[u8; WIDTH]; 2],
    ) -> Result<()> {
        let (mut units, _) = buffer.as_slice()[..len].as_chunks::<WIDTH>();
        let Some(last) = units.last() else { return Ok(()) };
        if self.after_return && units[0] == *lf {
            buffer.remove(WIDTH)?;
            units = &units[1..];
        }
        self.after_return = last == cr;
        while let Some(at) = self.find(units.as_flattened()) {
            let (unit, rest) = (&units[at / WIDTH], &units[at / WIDTH + 1..]);
            buffer.skip(at - at % WIDTH)?;
            units = rest;
            match (unit == cr && rest.first() == Some(lf), self.writes_return) {
                (true, false) => buffer.remove(WIDTH)?,
                (true, true) => {
                    buffer.skip(2 * WIDTH)?;
                    units = &rest[1..];
                }
                _ if unit == cr || unit == lf => {
                    buffer.remove(WIDTH)?;
                    buffer.insert(if self.writes_return { crlf.as_flattened() } else { lf })?;
                }
                _ => _ = buffer.skip(WIDTH)?,
            }
        }
        buffer.skip(units.len() * WIDTH).map(drop)
    }

    /// Consumes text without a mark up to the first byte of a line end, and that byte.
    fn first_line(&mut self, buffer: &mut StageBuffer<'_>, after_zero: bool) -> Result<()> {
        let bytes = buffer.as_slice();
        let len = memchr::memchr2(b'\r', b'\n', bytes).unwrap_or(bytes.len());
        let after_zero = bytes[..len].last().map_or(after_zero, |&last| last == 0);
        buffer.skip(len)?;
        self.text = match (buffer.is_empty(), buffer.position().is_multiple_of(2)) {
            (true, _) => Text::FirstLine { after_zero },
            (false, true) => Text::AfterFirstLine,
            (false, false) if after_zero => return Err(Error::UnmarkedWideText),
            (false, false) => Text::Narrow,
        };
        self.convert(buffer, buffer.len().min(1), &NARROW)
    }
}

impl Processor for LineEnds {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        _: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError> {
        let (bytes, len) = (buffer.as_slice(), buffer.len());
        match self.text {
            Text::Unseen => self.text = Text::starting_with(bytes, eos),
            Text::AfterFirstLine if !bytes.starts_with(b"\0") => self.text = Text::Narrow,
            _ => {}
        }
        Ok(match self.text {
            Text::Unseen => Ok(()),
            Text::FirstLine { after_zero } => self.first_line(buffer, after_zero),
            Text::AfterFirstLine => Err(Error::UnmarkedWideText),
            Text::Narrow => self.convert(buffer, len, &NARROW),
            Text::Utf16(crlf) => self.convert(buffer, len, &crlf),
            Text::Utf32(crlf) => self.convert(buffer, len, &crlf),
        }?)
    }

    fn lookahead(&self) -> usize {
        3
    }
}
