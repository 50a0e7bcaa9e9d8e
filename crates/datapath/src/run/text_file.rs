//! A file of which each thread can read, and decode, its own piece.

use std::fs::File;
use std::io;
use std::ops::Range;

use encoding_detect::{Encoding, Options};

use crate::error::starts_char;
use crate::tape::TextBuffer;

pub(crate) struct TextFile {
    pub(super) file: File,
    /// UTF-8 or UTF-16.
    pub(super) encoding: Encoding,
}

/// How many bytes `text` takes in UTF-8 or UTF-16.
pub(super) fn stored_length(text: &[u8], encoding: Encoding) -> usize {
    if encoding == Encoding::UTF_8 {
        return text.len();
    }
    // Sums that fit a byte let the compiler use whole vectors.
    let units = |&byte: &u8| u8::from(starts_char(byte)) + u8::from(byte >= 0xF0);
    2 * text.chunks(96).map(|chunk| usize::from(chunk.iter().map(units).sum::<u8>())).sum::<usize>()
}

impl TextFile {
    pub(super) fn stored_length(&self, text: &[u8]) -> usize {
        stored_length(text, self.encoding)
    }

    /// Makes `piece` the text in `range`. False unless that can be read and is valid.
    pub(super) fn load(
        &self,
        range: Range<u64>,
        stored: &mut Vec<u8>,
        piece: &mut TextBuffer<'_>,
    ) -> bool {
        self.read(range, true, stored, piece).is_some()
    }

    /// The same for a range that may cut characters. Each offset stays where it was.
    pub(super) fn peek(
        &self,
        range: Range<u64>,
        stored: &mut Vec<u8>,
        text: &mut TextBuffer<'_>,
    ) -> Option<()> {
        self.read(range, false, stored, text)
    }

    fn read(
        &self,
        range: Range<u64>,
        is_strict: bool,
        stored: &mut Vec<u8>,
        text: &mut TextBuffer<'_>,
    ) -> Option<()> {
        let length = (range.end - range.start) as usize;
        text.truncate(0);
        if self.encoding == Encoding::UTF_8 {
            let room = text.room(length).ok()?;
            read_exact_at(&self.file, room, range.start).ok()?;
            return (!is_strict || crate::input::is_utf8(room)).then(|| text.reveal(length));
        }
        stored.resize(stored.len().max(length), 0);
        read_exact_at(&self.file, &mut stored[..length], range.start).ok()?;
        let options = Options::new().encoding(self.encoding).strict(is_strict).keep_bom(true);
        let decode =
            |text: &mut Vec<u8>| options.slice_decoder().decode(&stored[..length], true, text);
        text.append(length / 2 * 3, decode).ok()?.ok()
    }
}

/// Whether threads can read a file without moving its offset.
pub(super) const READS_AT_OFFSETS: bool = cfg!(unix);

#[cfg(unix)]
fn read_exact_at(file: &File, buffer: &mut [u8], offset: u64) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(not(unix))]
fn read_exact_at(_: &File, _: &mut [u8], _: u64) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}
