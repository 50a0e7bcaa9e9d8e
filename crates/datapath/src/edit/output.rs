//! Copies the text that an edit leaves alone, and writes everything in the document's encoding.

use std::cell::RefCell;
use std::io::Write;

use encoding_detect::{Certainty, EncodeError, Encoding, EncodingWriter};

use super::cursor::Tap;
use super::original::Original;
use crate::tape::Tape;
use crate::{Error, ErrorKind, Monitor, Remedy, Result};

/// How much is gathered before any of it is written, so that a small document that fails gives no
/// output at all.
const BATCH: usize = 256 << 10;
/// How much of a batch is held back, so that output that an error cuts short is not a whole text.
const HELD_BACK: usize = 1 << 10;

pub(super) struct Output<'o> {
    /// UTF-8 that has not been written yet.
    pub(super) text: Vec<u8>,
    /// The window's text before this offset has been copied or dropped.
    handled: usize,
    is_dropping: bool,
    has_seen_text: bool,
    original: &'o RefCell<Original>,
    /// Knows the encoding once anything but ASCII has been read.
    monitor: Monitor,
    sink: Sink,
    out: &'o mut dyn Write,
}

enum Sink {
    /// The encoding is not known. A new value that is not ASCII may have had to go out as UTF-8.
    Undecided {
        assumed_utf8: bool,
    },
    Utf8,
    Encoder(EncodingWriter<Vec<u8>>),
}

impl<'o> Output<'o> {
    pub(super) fn new(
        original: &'o RefCell<Original>,
        monitor: Monitor,
        out: &'o mut dyn Write,
    ) -> Self {
        let sink = Sink::Undecided { assumed_utf8: false };
        Self {
            text: Vec::new(),
            handled: 0,
            is_dropping: false,
            has_seen_text: false,
            original,
            monitor,
            sink,
            out,
        }
    }

    /// Copies the window's text up to `offset`, unless it is being dropped.
    #[inline]
    pub(super) fn catch_up(&mut self, window: &Tape<'_>, offset: usize) {
        if offset > self.handled {
            if !self.is_dropping {
                self.text.extend_from_slice(&window.text()[self.handled..offset]);
            }
            self.handled = offset;
        }
    }

    /// Sets whether the text from `offset` on is dropped.
    pub(super) fn drop_from(&mut self, window: &Tape<'_>, offset: usize, is_dropping: bool) {
        self.catch_up(window, offset);
        self.is_dropping = is_dropping;
    }

    /// Writes the rest, after the input's end.
    pub(super) fn finish(&mut self, window: &Tape<'_>) -> Result<()> {
        self.catch_up(window, window.text().len());
        self.original.borrow_mut().finish()?;
        self.send(self.text.len())?;
        if let Sink::Encoder(encoder) = std::mem::replace(&mut self.sink, Sink::Utf8) {
            encoder
                .finish()
                .and_then(|end| self.out.write_all(&end))
                .map_err(Error::from_output)?;
        }
        self.out.flush().map_err(Error::from_output)
    }

    /// Writes the first `length` bytes of the text, which end between two characters.
    fn send(&mut self, length: usize) -> Result<()> {
        self.choose_sink()?;
        let text = self.text.drain(..length);
        let written = match &mut self.sink {
            Sink::Encoder(encoder) => encode(encoder, text.as_slice()).and_then(|()| {
                encoder.flush()?;
                self.out.write_all(encoder.get_mut().drain(..).as_slice())
            }),
            Sink::Undecided { assumed_utf8 } => {
                *assumed_utf8 |= !text.as_slice().is_ascii();
                self.out.write_all(text.as_slice())
            }
            Sink::Utf8 => self.out.write_all(text.as_slice()),
        };
        written.and_then(|()| self.out.flush()).map_err(Error::from_output)
    }

    fn choose_sink(&mut self) -> Result<()> {
        let (&Sink::Undecided { assumed_utf8 }, Some(verdict)) =
            (&self.sink, self.monitor.verdict())
        else {
            return Ok(());
        };
        let encoding = verdict.encoding().unwrap_or(Encoding::UTF_8);
        // Text that only happens to be ASCII is UTF-8, as JSON is.
        let is_plain = encoding == Encoding::ASCII && verdict.certainty() != Certainty::Choice;
        self.sink = if is_plain || encoding == Encoding::UTF_8 {
            Sink::Utf8
        } else if assumed_utf8 {
            let why = format!(
                "the input turns out to be {encoding}, after the new value was written as UTF-8"
            );
            return Err(Error::new(ErrorKind::BadEncoding, why).with_remedy(Remedy::NameEncoding));
        } else {
            Sink::Encoder(EncodingWriter::new(Vec::new(), encoding))
        };
        verdict
            .bom()
            .map_or(Ok(()), |bom| self.out.write_all(bom.bytes()))
            .map_err(Error::from_output)
    }
}

/// Only a new string can have a character that the encoding lacks, and there an escape means the
/// same.
fn encode(encoder: &mut EncodingWriter<Vec<u8>>, mut text: &[u8]) -> std::io::Result<()> {
    while !text.is_empty() {
        let taken = match encoder.write(text) {
            Ok(taken) => taken,
            Err(error) => {
                let Some(EncodeError::Unmappable { character, .. }) = EncodeError::from_io(&error)
                else {
                    return Err(error);
                };
                for unit in character.encode_utf16(&mut [0; 2]) {
                    write!(encoder, "\\u{unit:04x}")?;
                }
                character.len_utf8()
            }
        };
        text = &text[taken..];
    }
    Ok(())
}

impl Tap for Output<'_> {
    fn leave(&mut self, window: &Tape<'_>, kept: usize, may_wait: bool) -> Result<()> {
        self.catch_up(window, kept);
        if may_wait && self.text.ends_with(b"\n") {
            return self.send(self.text.len());
        }
        if self.text.len() < BATCH + HELD_BACK {
            return Ok(());
        }
        let starts_char = |byte: &u8| *byte as i8 >= -64;
        self.send(
            self.text[..self.text.len() - HELD_BACK].iter().rposition(starts_char).unwrap_or(0),
        )
    }

    fn arrive(&mut self, window: &Tape<'_>, dropped: usize, fresh: usize) -> Result<()> {
        self.handled -= dropped;
        let text = &window.text()[fresh..];
        if !self.has_seen_text
            && let Some(&first) = text.trim_ascii_start().first()
        {
            self.has_seen_text = true;
            if first == b'<' {
                return Err(xml_is_not_edited());
            }
        }
        let encoding = self.monitor.verdict().and_then(|verdict| verdict.encoding());
        self.original.borrow_mut().compare(text, encoding)
    }
}

pub(super) fn xml_is_not_edited() -> Error {
    Error::new(ErrorKind::Unsupported, "the input is XML, and only JSON can be edited")
}
