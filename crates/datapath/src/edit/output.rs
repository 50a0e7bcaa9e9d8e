//! Copies the text that an edit leaves alone, and writes everything in the document's encoding.

use std::io::Write;
use std::sync::{Arc, Mutex};

use encoding_detect::{Bom, Encoding, EncodingWriter};

use super::draft::Draft;
use super::gap::Gap;
use super::gate::Gate;
use super::original::Original;
use super::spelling::Spelling;
use crate::input::lock;
use crate::tape::Tape;
use crate::{Error, ErrorKind, Monitor, Remedy, Result};

/// How much is gathered before any of it is written, so that a small document that fails gives no
/// output at all.
const BATCH: usize = 256 << 10;
/// How much of a batch is held back, so that output that an error cuts short is not a whole text.
const HELD_BACK: usize = 1 << 10;

pub(super) struct Output {
    /// What has not been written yet.
    pub(super) draft: Draft,
    /// The window's text before this offset has been copied or dropped.
    pub(super) handled: usize,
    is_dropping: bool,
    /// Whether the draft ends in a new scalar root, and nothing has been copied since.
    pub(super) parts_from_next_root: bool,
    has_seen_text: bool,
    original: Arc<Mutex<Original>>,
    /// Knows the encoding once anything but ASCII has been read.
    monitor: Monitor,
    spelling: Spelling,
    writing: Writing,
    pub(super) out: Gate,
}

enum Writing {
    /// The encoding is not known. A new value that is not ASCII may have had to go out as UTF-8.
    Undecided {
        assumed_utf8: bool,
    },
    Utf8,
    Encoder(EncodingWriter<Vec<u8>>),
}

/// Whether `byte` is a blank, RFC 7464's separator, or the edge of a comment.
fn parts_roots(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, 0x1E | b'/' | b'#')
}

impl Output {
    pub(super) fn new(original: Arc<Mutex<Original>>, monitor: Monitor, out: Gate) -> Self {
        let writing = Writing::Undecided { assumed_utf8: false };
        Self {
            draft: Draft::default(),
            handled: 0,
            is_dropping: false,
            parts_from_next_root: false,
            has_seen_text: false,
            original,
            monitor,
            spelling: Spelling::JSON,
            writing,
            out,
        }
    }

    /// Copies the window's text up to `offset`, unless it is being dropped.
    #[inline]
    pub(super) fn catch_up(&mut self, tape: &Tape<'_>, offset: usize) {
        if offset > self.handled {
            if !self.is_dropping {
                let text = &tape.text()[self.handled..offset];
                if std::mem::take(&mut self.parts_from_next_root) && !parts_roots(&text[0]) {
                    self.draft.text.push(b'\n');
                }
                self.draft.text.extend_from_slice(text);
            }
            self.handled = offset;
        }
    }

    /// Starts a line if a new scalar would touch the root before it.
    pub(super) fn part_from_previous_root(&mut self) {
        self.parts_from_next_root = false;
        if self.draft.text.last().is_some_and(|byte| !parts_roots(byte)) {
            self.draft.text.push(b'\n');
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
        self.offer(self.draft.text.len(), may_wait)
    }

    /// Writes some of the first `settled` bytes of the draft if they are many, or all of them if more
    /// input `may_wait` and they end a line.
    pub(super) fn offer(&mut self, settled: usize, may_wait: bool) -> Result<()> {
        let text = &self.draft.text[..settled];
        if may_wait && text.ends_with(b"\n") {
            return self.send(text.len());
        }
        if text.len() < BATCH + HELD_BACK {
            return Ok(());
        }
        let starts_char = |byte: &u8| !matches!(byte, 0x80..=0xBF);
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
            if first == b'<' && !tape.is_xml {
                let why = "the input is XML, but is being read as JSON";
                return Err(Error::new(ErrorKind::Unsupported, why));
            }
        }
        self.spelling.is_xml = tape.is_xml;
        self.note_input(text)
    }

    /// Takes the next `text` that has been read.
    pub(super) fn note_input(&mut self, text: &[u8]) -> Result<()> {
        lock(&self.original).compare(text, self.monitor.verdict())
    }

    /// Writes the rest of the draft, after the input's end.
    pub(super) fn finish(&mut self) -> Result<()> {
        self.out.is_closed = false;
        lock(&self.original).finish()?;
        self.send(self.draft.text.len())?;
        if let Writing::Encoder(encoder) = std::mem::replace(&mut self.writing, Writing::Utf8) {
            self.out.pass(encoder.finish().map_err(Error::from_output)?)?;
        }
        Ok(())
    }

    /// Writes the first `length` bytes of the draft, which end between two characters.
    fn send(&mut self, length: usize) -> Result<()> {
        self.spelling.read_declaration(&self.draft.text[..length]);
        self.choose_writing()?;
        let (text, spelling) = (&self.draft.text[..length], self.spelling);
        let mut utf8 = None;
        let encoder = match &mut self.writing {
            Writing::Encoder(encoder) => encoder,
            _ if spelling.is_limited() => {
                utf8.insert(EncodingWriter::new(Vec::new(), Encoding::UTF_8))
            }
            writing => {
                if let Writing::Undecided { assumed_utf8 } = writing {
                    *assumed_utf8 |= !text.is_ascii();
                }
                self.out.pass(text.into())?;
                return self.draft.drain(length, |_, _| Ok(()));
            }
        };
        self.draft.drain(length, |text, origin| spelling.encode(text, origin, encoder))?;
        encoder.flush().map_err(Error::from_output)?;
        self.out.pass(std::mem::take(encoder.get_mut()))
    }

    fn choose_writing(&mut self) -> Result<()> {
        let (&Writing::Undecided { assumed_utf8 }, Some(verdict)) =
            (&self.writing, self.monitor.verdict())
        else {
            return Ok(());
        };
        let encoding = self.spelling.settle(verdict);
        self.writing = if encoding == Encoding::UTF_8 {
            Writing::Utf8
        } else if assumed_utf8 {
            let why = format!(
                "the input turns out to be {encoding}, after the new value was written as UTF-8"
            );
            return Err(Error::new(ErrorKind::BadEncoding, why).with_remedy(Remedy::NameEncoding));
        } else {
            Writing::Encoder(EncodingWriter::new(Vec::new(), encoding))
        };
        self.out.pass(verdict.bom().map_or(&[][..], Bom::bytes).into())
    }
}
