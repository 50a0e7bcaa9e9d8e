//! Cuts a document's text into pieces that seem to end between two records.

use std::ops::Range;

use super::TextSource;
use super::boundary::Boundary;
use super::replay::Replay;
use super::text_file::TextFile;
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
    probe: TextBuffer<'static>,
    stored: Vec<u8>,
}

impl FileCutter {
    pub(super) fn new(boundary: Boundary, start: u64) -> Self {
        Self { boundary, start, probe: TextBuffer::default(), stored: Vec::new() }
    }

    /// None if the rest is for one thread, which also meets any error again.
    pub(super) fn cut(&mut self, file: &TextFile) -> Option<Range<u64>> {
        let (mut from, mut length) =
            (self.start + FILE_PIECE, file.stored_length(b" ") * self.boundary.reach());
        while from - self.start < LONGEST_PIECE as u64 {
            file.peek(from..from + length as u64, &mut self.stored, &mut self.probe)?;
            let text = self.probe.bytes();
            if let Some(end) = self.boundary.last_in(text, 0) {
                let end = from + file.stored_length(&text[..end]) as u64;

                return Some(std::mem::replace(&mut self.start, end)..end);
            }
            (from, length) = (from + length as u64, CHUNK.min(2 * length));
        }
        None
    }
}
