//! The encoding writer.

use std::io::{self, Write};
use std::{fmt, thread};

use super::outbox::Outbox;
use crate::{Encoding, Options};

/// Takes UTF-8 and writes it in another encoding: the inverse of a
/// [`DecodingReader`](crate::DecodingReader).
///
/// ```
/// use std::io::Write;
/// use encoding_detect::{Options, decode};
///
/// let original = decode(b"\xFF\xFEo\0l\0d\0")?;
/// let mut writer = Options::new().assume(original.verdict()).writer(Vec::new());
/// writer.write_all(original.text().replace("old", "né").as_bytes())?;
/// assert_eq!(writer.finish()?, b"\xFF\xFEn\0\xE9\0");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// The writer buffers, and a character may be split between writes. Call
/// [`finish`](Self::finish): dropping also writes everything out, but hides errors.
///
/// # Round trips
///
/// Text that was decoded without replacements is written back byte for byte in ASCII, UTF-8,
/// UTF-16, UTF-32, every single-byte encoding and EUC-KR. In these the text survives or the write
/// fails, but the bytes may differ:
///
/// | Encoding | Other bytes | Read but not written |
/// |---|---|---|
/// | Shift_JIS | NEC and IBM characters that have two codes | user-defined characters |
/// | EUC-JP | characters that have two codes | JIS X 0212 |
/// | ISO-2022-JP | the choice and place of escapes; as EUC-JP | half-width katakana |
/// | Big5 | characters that have two codes | most of HKSCS |
/// | EUC-TW | the four-byte codes of plane 1 | |
/// | GBK, gb18030 | the euro sign, U+3000 and a few more that have two codes | four-byte codes, in GBK |
///
/// # Errors
///
/// Johab, ISO-2022-KR and UTF-7 can only be read, so every write in them fails.
///
/// Input that is not UTF-8 gives an [`io::Error`] that holds an
/// [`EncodeError`](crate::EncodeError). So does a character that the encoding lacks, unless you
/// choose [something in its place](Options::unmappable). The text before it has been accepted and
/// the writer stays usable, so the caller may write an escape of its own.
pub struct EncodingWriter<W: Write> {
    /// `None` only while `finish` returns.
    sink: Option<W>,
    outbox: Outbox,
}

impl Options {
    /// A writer into `sink`, in the named [`encoding`](Self::encoding) or as the
    /// [assumed](Self::assume) verdict says. A mark is written even when no text follows.
    pub fn writer<W: Write>(self, sink: W) -> EncodingWriter<W> {
        EncodingWriter { sink: Some(sink), outbox: Outbox::new(self) }
    }
}

impl<W: Write> EncodingWriter<W> {
    /// A writer that adds no byte order mark; [`Options::writer`] takes other settings.
    pub fn new(sink: W, encoding: Encoding) -> Self {
        Options::new().encoding(encoding).writer(sink)
    }

    /// A writer that [starts with the mark](Options::write_bom) of the encoding, if it has one.
    pub fn with_bom(sink: W, encoding: Encoding) -> Self {
        Options::new().encoding(encoding).write_bom(true).writer(sink)
    }

    /// The encoding being written.
    pub fn encoding(&self) -> Encoding {
        self.outbox.encoder.encoding()
    }

    /// How many [unmappable](Options::unmappable) characters have been replaced or skipped so far.
    pub fn replacements(&self) -> u64 {
        self.outbox.encoder.replacements()
    }

    /// The sink, which may not have received everything yet.
    pub fn get_ref(&self) -> &W {
        self.sink.as_ref().expect("only `finish` takes the sink")
    }

    /// The sink. Flush before writing to it directly.
    pub fn get_mut(&mut self) -> &mut W {
        self.parts().1
    }

    /// Ends the text, and writes and flushes everything. After an error of the sink, it can be
    /// called again.
    ///
    /// # Errors
    ///
    /// If the sink fails, or the text ends in the middle of a character.
    pub fn close(&mut self) -> io::Result<()> {
        let (outbox, sink) = self.parts();
        outbox.close(sink)
    }

    /// [Closes](Self::close) the writer, and gives the sink back.
    ///
    /// # Errors
    ///
    /// Those of `close`.
    pub fn finish(mut self) -> io::Result<W> {
        let closed = self.close();
        let sink = self.sink.take().expect("`finish` runs once");
        closed.map(|()| sink)
    }

    fn parts(&mut self) -> (&mut Outbox, &mut W) {
        (&mut self.outbox, self.sink.as_mut().expect("only `finish` takes the sink"))
    }
}

impl<W: Write> Write for EncodingWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (outbox, sink) = self.parts();
        outbox.write(sink, bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let (outbox, sink) = self.parts();
        outbox.flush(sink)
    }
}

impl<W: Write> Drop for EncodingWriter<W> {
    fn drop(&mut self) {
        // A sink that has panicked might write the same bytes twice, or panic again.
        if self.sink.is_some() && !thread::panicking() {
            let _ = self.close();
        }
    }
}

impl<W: Write + fmt::Debug> fmt::Debug for EncodingWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EncodingWriter")
            .field("sink", self.get_ref())
            .field("encoding", &self.encoding())
            .finish_non_exhaustive()
    }
}
