//! Copies the text that an edit leaves alone, and writes everything in the document's encoding.

use std::cell::RefCell;
use std::io::Write;

use encoding_detect::{Certainty, EncodeError, Encoding, EncodingWriter};

use super::draft::{Draft, write_escape};
use super::gap::Gap;
use super::original::Original;
use crate::sink::write_out;
use crate::tape::Tape;
use crate::{Error, ErrorKind, Monitor, Remedy, Result};

/// How much is gathered before any of it is written, so that a small document that fails gives no
/// output at all.
const BATCH: usize = 256 << 10;
/// How much of a batch is held back, so that output that an error cuts short is not a whole text.
const HELD_BACK: usize = 1 << 10;

pub(super) struct Output<'o> {
    /// What has not been written yet.
    pub(super) draft: Draft,
    /// The window's text before this offset has been copied or dropped.
    handled: usize,
    is_dropping: bool,
    has_seen_text: bool,
    original: &'o RefCell<Original>,
    /// Knows the encoding once anything but ASCII has been read.
    monitor: Monitor,
    writing: Writing,
    out: &'o mut dyn Write,
}

enum Writing {
    /// The encoding is not known. A new value that is not ASCII may have had to go out as UTF-8.
    Undecided {
        assumed_utf8: bool,
    },
    Utf8,
    Encoder {
        encoder: EncodingWriter<Vec<u8>>,
        /// Whether the encoding is a legacy one that was only guessed.
        is_guess: bool,
    },
}

impl<'o> Output<'o> {
    pub(super) fn new(
        original: &'o RefCell<Original>,
        monitor: Monitor,
        out: &'o mut dyn Write,
    ) -> Self {
        let writing = Writing::Undecided { assumed_utf8: false };
        Self {
            draft: Draft::default(),
            handled: 0,
            is_dropping: false,
            has_seen_text: false,
            original,
            monitor,
            writing,
            out,
        }
    }

    /// Copies the window's text up to `offset`, unless it is being dropped.
    #[inline]
    fn catch_up(&mut self, tape: &Tape<'_>, offset: usize) {
        if offset > self.handled {
            if !self.is_dropping {
                self.draft.text.extend_from_slice(&tape.text()[self.handled..offset]);
            }
            self.handled = offset;
        }
    }

    /// Leaves out the text from `offset` on.
    pub(super) fn drop_from(&mut self, tape: &Tape<'_>, offset: usize) {
        self.catch_up(tape, offset);
        self.is_dropping = true;
    }

    /// Copies the text again from `offset` on.
    pub(super) fn copy_from(&mut self, tape: &Tape<'_>, offset: usize) {
        self.catch_up(tape, offset);
        self.is_dropping = false;
    }

    /// As [`Output::copy_from`], after `gap`, which stands for what has been left out.
    pub(super) fn resume_with(&mut self, tape: &Tape<'_>, offset: usize, gap: &Gap) {
        self.copy_from(tape, offset);
        self.draft.text.extend_from_slice(&gap.text);
    }

    /// The text before `kept` is about to leave the window.
    pub(super) fn before_read(
        &mut self,
        tape: &Tape<'_>,
        kept: usize,
        may_wait: bool,
    ) -> Result<()> {
        self.catch_up(tape, kept);
        let text = &self.draft.text;
        if may_wait && text.ends_with(b"\n") {
            return self.send(text.len());
        }
        if text.len() < BATCH + HELD_BACK {
            return Ok(());
        }
        let starts_char = |byte: &u8| *byte as i8 >= -64;
        self.send(text[..text.len() - HELD_BACK].iter().rposition(starts_char).unwrap_or(0))
    }

    /// The window has lost `dropped` bytes at its start, and gained those from `fresh` on.
    pub(super) fn after_read(
        &mut self,
        tape: &Tape<'_>,
        dropped: usize,
        fresh: usize,
    ) -> Result<()> {
        self.handled -= dropped;
        let text = &tape.text()[fresh..];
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

    /// Writes the rest, after the input's end.
    pub(super) fn finish(&mut self, tape: &Tape<'_>) -> Result<()> {
        self.catch_up(tape, tape.text().len());
        self.original.borrow_mut().finish()?;
        self.send(self.draft.text.len())?;
        if let Writing::Encoder { encoder, .. } =
            std::mem::replace(&mut self.writing, Writing::Utf8)
        {
            encoder
                .finish()
                .and_then(|end| self.out.write_all(&end))
                .map_err(Error::from_output)?;
        }
        self.out.flush().map_err(Error::from_output)
    }

    /// Writes the first `length` bytes of the draft, which end between two characters.
    fn send(&mut self, length: usize) -> Result<()> {
        self.choose_writing()?;
        let text = &self.draft.text[..length];
        let Writing::Encoder { encoder, is_guess } = &mut self.writing else {
            if let Writing::Undecided { assumed_utf8 } = &mut self.writing {
                *assumed_utf8 |= !text.is_ascii();
            }
            write_out(self.out, text)?;
            return self.draft.drain(length, |_, _| Ok(()));
        };
        let encoded = self.draft.drain(length, |text, is_new| match is_new && *is_guess {
            true => encode_as_ascii(encoder, text),
            false => encode(encoder, text),
        });
        encoded.and_then(|()| encoder.flush()).map_err(Error::from_output)?;
        write_out(self.out, encoder.get_mut().drain(..).as_slice())
    }

    fn choose_writing(&mut self) -> Result<()> {
        let (&Writing::Undecided { assumed_utf8 }, Some(verdict)) =
            (&self.writing, self.monitor.verdict())
        else {
            return Ok(());
        };
        let encoding = verdict.encoding().unwrap_or(Encoding::UTF_8);
        // Text that only happens to be ASCII is UTF-8, as JSON is.
        let is_plain = encoding == Encoding::ASCII && verdict.certainty() != Certainty::Choice;
        self.writing = if is_plain || encoding == Encoding::UTF_8 {
            Writing::Utf8
        } else if assumed_utf8 {
            let why = format!(
                "the input turns out to be {encoding}, after the new value was written as UTF-8"
            );
            return Err(Error::new(ErrorKind::BadEncoding, why).with_remedy(Remedy::NameEncoding));
        } else {
            let is_guess = encoding.is_legacy() && verdict.certainty() == Certainty::Guess;
            Writing::Encoder { encoder: EncodingWriter::new(Vec::new(), encoding), is_guess }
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
                write_escape(character, encoder)?;
                character.len_utf8()
            }
        };
        text = &text[taken..];
    }
    Ok(())
}

/// If the code page is guessed wrongly, any byte for a new character is wrong, but no escape is.
fn encode_as_ascii(encoder: &mut EncodingWriter<Vec<u8>>, text: &[u8]) -> std::io::Result<()> {
    String::from_utf8_lossy(text).chars().try_for_each(|character| match character.is_ascii() {
        true => encoder.write_all(&[character as u8]),
        false => write_escape(character, encoder),
    })
}

pub(super) fn xml_is_not_edited() -> Error {
    Error::new(ErrorKind::Unsupported, "the input is XML, and only JSON can be edited")
}
