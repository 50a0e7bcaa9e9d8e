//! Cuts a document's text into pieces that seem to end between two records.

use std::fs::File;
use std::io;
use std::ops::Range;

use super::TextSource;
use super::boundary::Boundary;
use super::replay::Replay;
use crate::tape::{CHUNK, TextBuffer};

/// A piece of a stream stays in the cache between its reading and its walk.
const STREAM_PIECE: usize = 2 * CHUNK;
/// A piece of a file is longer, since finding its end takes a read of its own.
const FILE_PIECE: u64 = 3 * CHUNK as u64;
/// A longer record is left to one thread, which may not need to hold it.
const LONGEST_PIECE: usize = 2 << 20;

/// Reads pieces one after another from any source.
pub(super) struct StreamCutter {
    boundary: Boundary,
    /// What was read after the last piece's end.
    pub(super) rest: Vec<u8>,
}

impl StreamCutter {
    pub(super) fn new(boundary: Boundary) -> Self {
        Self { boundary, rest: Vec::new() }
    }

    /// Makes `piece` the next one. False, with `piece` empty, if the rest is for one thread.
    pub(super) fn cut(&mut self, source: &mut Replay<'_>, piece: &mut TextBuffer<'_>) -> bool {
        piece.truncate(0);
        if piece.push(&self.rest).is_err() {
            return false;
        }
        let mut searched = piece.len();
        let end = loop {
            // A read that may wait for ever must not hold up what has been read already.
            if piece.len() > LONGEST_PIECE || !source.is_flowing() || !source.read_ahead(piece) {
                break 0;
            }
            if piece.len() + CHUNK / 2 >= STREAM_PIECE || source.may_stall() {
                match self.boundary.last_in(piece.bytes(), searched) {
                    Some(end) => break end,
                    None => searched = piece.len(),
                }
            }
        };
        self.rest.clear();
        self.rest.extend_from_slice(&piece.bytes()[end..]);
        piece.truncate(end);
        end > 0
    }
}

/// Only finds where the pieces of a file end, so that each thread can read its own.
pub(super) struct FileCutter {
    boundary: Boundary,
    /// Where the next piece starts.
    start: u64,
    probe: Vec<u8>,
}

impl FileCutter {
    pub(super) fn new(boundary: Boundary, start: u64) -> Self {
        Self { boundary, start, probe: Vec::new() }
    }

    /// None if the rest is for one thread, which also meets any error again.
    pub(super) fn cut(&mut self, file: &File) -> Option<Range<u64>> {
        let (mut from, mut length) = (self.start + FILE_PIECE, self.boundary.reach());
        while from - self.start < LONGEST_PIECE as u64 {
            self.probe.resize(length, 0);
            read_exact_at(file, &mut self.probe, from).ok()?;
            if let Some(end) = self.boundary.last_in(&self.probe, 0).map(|end| from + end as u64) {
                return Some(std::mem::replace(&mut self.start, end)..end);
            }
            (from, length) = (from + length as u64, CHUNK.min(2 * length));
        }
        None
    }
}

/// Makes `piece` the bytes of `file` in `range`. False unless they can be read and are UTF-8.
pub(super) fn load(file: &File, range: Range<u64>, piece: &mut TextBuffer<'_>) -> bool {
    let length = (range.end - range.start) as usize;
    piece.truncate(0);
    let is_text = piece.room(length).is_ok_and(|room| {
        read_exact_at(file, room, range.start).is_ok() && crate::input::is_utf8(room)
    });
    piece.reveal(if is_text { length } else { 0 });
    is_text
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
