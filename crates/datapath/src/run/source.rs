//! Where text comes from. This is the only place where a search reads.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::task::Poll;

use encoding_detect::{Doubt, Encoding};

use super::Bytes;
use super::text_file::{TextFile, stored_length};
use crate::input::{Decoder, InPlace, Step};
use crate::tape::TextBuffer;
use crate::{Error, Monitor, Result};

/// A read of this much emptied a full pipe.
const FULL_READ: usize = 60 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Arrival {
    More,
    /// The text is complete, perhaps with nothing added.
    Last,
    /// There is none at the moment.
    NotYet,
    /// There is none this time, and the encoding of all further text is in doubt.
    Doubted(Doubt),
}

/// Gives valid UTF-8, about a chunk at a time.
pub(crate) trait TextSource {
    /// Appends whole characters to `text`.
    fn read(&mut self, text: &mut TextBuffer<'_>) -> Result<Arrival>;

    /// Whether a read can wait for ever, as a pipe's can.
    fn may_stall(&self) -> bool {
        false
    }

    /// Whether the next read is likely to return at once.
    fn is_flowing(&self) -> bool {
        true
    }

    /// How many bytes of a UTF-8 mark came before the text.
    fn mark_length(&self) -> usize {
        0
    }

    /// Who is told what is odd about the text.
    fn monitor(&self) -> Option<&Monitor> {
        None
    }

    /// The error of damaged compression, if the last text came only with that.
    fn take_damage(&mut self) -> Option<Error> {
        None
    }

    /// The file in which the further text stands, and the offset of that.
    fn file(&self) -> Option<(TextFile, u64)> {
        None
    }

    /// Goes past `text`, which was made of `length` bytes from there and of which it has given the
    /// first `given`, as far as it is what this would give. Tells how much further that is.
    fn skip(&mut self, _text: &[u8], _given: usize, _length: usize) -> Result<usize> {
        Ok(0)
    }
}

/// Is pending once. Whoever supplies the input polls again when there is more, so nothing is woken.
pub(crate) async fn wait_for_input() {
    let mut has_waited = false;
    std::future::poll_fn(|_| {
        if std::mem::replace(&mut has_waited, true) { Poll::Ready(()) } else { Poll::Pending }
    })
    .await;
}

/// Gives a document's bytes as they are stored.
pub(crate) trait Supply {
    /// Writes the next bytes to `room`, and tells how many they are. Zero is the end.
    fn fill(&mut self, room: &mut [u8]) -> Poll<Result<usize>>;

    /// Whether `fill` can wait for ever.
    fn may_stall(&self) -> bool {
        false
    }

    /// The file that it reads, which has the same offset.
    fn file(&self) -> Option<&File> {
        None
    }
}

impl<R: Read> Supply for Bytes<'_, R> {
    fn fill(&mut self, room: &mut [u8]) -> Poll<Result<usize>> {
        loop {
            let outcome = match self {
                Self::Text(text) => {
                    *self = Self::Slice(text.as_bytes());
                    continue;
                }
                Self::Slice(bytes) => bytes.read(room),
                Self::Reader { reader, left: None, .. } => reader.read(room),
                Self::Reader { reader, left: Some(left), .. } => {
                    reader.take(*left).read(room).inspect(|&count| *left -= count as u64)
                }
            };
            return Poll::Ready(match outcome {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Ok(count) if count > room.len() => {
                    let why =
                        format!("the reader claims {count} bytes for a buffer of {}", room.len());
                    Err(Error::from_io(io::Error::other(why)))
                }
                outcome => outcome.map_err(Error::from),
            });
        }
    }

    fn may_stall(&self) -> bool {
        matches!(self, Self::Reader { may_stall: true, .. })
    }

    fn file(&self) -> Option<&File> {
        if let Self::Reader { file, .. } = self { file.as_ref() } else { None }
    }
}

/// The text of a supply's bytes.
pub(crate) struct Decoding<S> {
    decoder: Decoder,
    pub(crate) supply: S,
    last_read: usize,
}

impl<S> Decoding<S> {
    pub(crate) fn new(decoder: Decoder, supply: S) -> Self {
        Self { decoder, supply, last_read: 0 }
    }

    pub(crate) fn set_monitor(&mut self, monitor: &Monitor) {
        self.decoder.monitor = Some(monitor.clone());
    }
}

impl<S: Supply> Decoding<S> {
    fn decode(&mut self, text: &mut TextBuffer<'_>) -> Result<Arrival> {
        let length = text.len();
        while text.len() == length {
            match self.decoder.step(text)? {
                Step::Worked => {}
                Step::Doubted(doubt) => return Ok(Arrival::Doubted(doubt)),
                Step::Ended => return Ok(Arrival::Last),
                Step::NeedsInput => {
                    let Poll::Ready(count) = self.supply.fill(self.decoder.room(text)?)? else {
                        return Ok(Arrival::NotYet);
                    };
                    self.last_read = count;
                    self.decoder.receive(text, count)?;
                }
            }
        }
        Ok(Arrival::More)
    }
}

impl<S: Supply> TextSource for Decoding<S> {
    fn read(&mut self, text: &mut TextBuffer<'_>) -> Result<Arrival> {
        let length = text.len();
        let arrival = self.decode(text)?;
        self.decoder.sample(&text.bytes()[length..]);
        Ok(arrival)
    }

    fn may_stall(&self) -> bool {
        self.supply.may_stall()
    }

    fn is_flowing(&self) -> bool {
        !self.may_stall() || self.last_read >= FULL_READ || !self.decoder.needs_input()
    }

    fn mark_length(&self) -> usize {
        self.decoder.mark_length()
    }

    fn monitor(&self) -> Option<&Monitor> {
        self.decoder.monitor.as_ref()
    }

    fn take_damage(&mut self) -> Option<Error> {
        self.decoder.take_damage()
    }

    fn file(&self) -> Option<(TextFile, u64)> {
        let (mut file, utf16) = (self.supply.file()?, self.decoder.utf16_at_rest());
        let carried = self.decoder.carried_while_passing().or(utf16.map(|_| 0))?;
        let offset = file.stream_position().ok()?.checked_sub(carried as u64)?;
        let encoding = utf16.unwrap_or(Encoding::UTF_8);
        Some((TextFile { file: file.try_clone().ok()?, encoding }, offset))
    }

    fn skip(&mut self, text: &[u8], given: usize, length: usize) -> Result<usize> {
        let Some(mut file) = self.supply.file() else { return Ok(0) };
        let (passed, unread) = match self.decoder.utf16_at_rest() {
            Some(utf16) => {
                let unread = length - stored_length(&text[..given], utf16);
                self.decoder.skip_decoded(unread);
                (text.len() - given, unread)
            }
            None => self.decoder.skip(&text[given..]),
        };
        file.seek_relative(unread as i64)?;
        Ok(passed)
    }
}

/// The text of a [`Document`](super::Document).
pub(crate) enum Source<'a, R> {
    /// The tape borrows it, after a mark of this length.
    InPlace(InPlace, usize),
    Decoding(Box<Decoding<Bytes<'a, R>>>),
}

impl<R: Read> TextSource for Source<'_, R> {
    #[inline]
    fn read(&mut self, text: &mut TextBuffer<'_>) -> Result<Arrival> {
        match self {
            Self::InPlace(input, _) => {
                input.reveal(text)?;
                Ok(if text.hidden().is_empty() { Arrival::Last } else { Arrival::More })
            }
            Self::Decoding(decoding) => decoding.read(text),
        }
    }

    fn may_stall(&self) -> bool {
        matches!(self, Self::Decoding(decoding) if decoding.may_stall())
    }

    fn is_flowing(&self) -> bool {
        !matches!(self, Self::Decoding(decoding) if !decoding.is_flowing())
    }

    fn mark_length(&self) -> usize {
        match self {
            Self::InPlace(_, mark_length) => *mark_length,
            Self::Decoding(decoding) => decoding.mark_length(),
        }
    }

    fn monitor(&self) -> Option<&Monitor> {
        if let Self::Decoding(decoding) = self { decoding.monitor() } else { None }
    }

    fn take_damage(&mut self) -> Option<Error> {
        if let Self::Decoding(decoding) = self { decoding.take_damage() } else { None }
    }
}
