//! One portion of a stage's output, kept as references wherever that beats copying.

use std::mem;
use std::ops::Range;

use crate::Chunk;

/// Shorter runs are copied together, so that dense edits do not call the next stage for each.
const SHARE_FROM: usize = 512;

/// A stage that has made this much passes it on before it makes more.
pub(super) const PORTION_LEN: usize = 128 * 1024;

#[derive(Default)]
pub(super) struct Edits {
    pieces: Vec<Piece>,
    copies: Vec<u8>,
    /// Copies from here on are not in `pieces` yet.
    unlisted: usize,
    shared_len: usize,
}

enum Piece {
    Window(Range<usize>),
    Copied(Range<usize>),
    Shared(Chunk),
}

impl Edits {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.pieces.is_empty() && self.copies.is_empty()
    }

    /// The bytes that are kept alive here, which long runs of the window are not.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.copies.len() + self.shared_len
    }

    #[inline]
    pub(super) fn forward(&mut self, window: &[u8], range: Range<usize>) {
        if range.len() < SHARE_FROM {
            self.copy(&window[range]);
        } else {
            self.list(Piece::Window(range));
        }
    }

    #[inline]
    pub(super) fn copy(&mut self, bytes: &[u8]) {
        match bytes {
            [] => {}
            [byte] => self.copies.push(*byte),
            _ => self.copies.extend_from_slice(bytes),
        }
    }

    #[inline]
    pub(super) fn share(&mut self, chunk: &Chunk) {
        if chunk.len() < SHARE_FROM {
            self.copy(chunk);
        } else {
            self.shared_len += chunk.len();
            self.list(Piece::Shared(chunk.clone()));
        }
    }

    /// Hands `emit` everything recorded and then `tail`, and starts afresh. No slice is empty, and
    /// one that lies within a chunk comes with it.
    #[inline]
    pub(super) fn drain<E>(
        &mut self,
        window: &[u8],
        tail: Range<usize>,
        mut emit: impl FnMut(&[u8], Option<&Chunk>) -> Result<(), E>,
    ) -> Result<(), E> {
        if self.is_empty() {
            return if tail.is_empty() { Ok(()) } else { emit(&window[tail], None) };
        }
        self.forward(window, tail);
        self.list_copies();
        // What one call made far beyond a portion is neither copied again nor kept for reuse.
        let surplus =
            (self.copies.len() > 4 * PORTION_LEN).then(|| Chunk::from(mem::take(&mut self.copies)));
        let copies = surplus.as_deref().unwrap_or(&self.copies);
        let result = self.pieces.drain(..).try_for_each(|piece| {
            let (bytes, owner) = match &piece {
                Piece::Window(range) => (&window[range.clone()], None),
                Piece::Copied(range) => (&copies[range.clone()], surplus.as_ref()),
                Piece::Shared(chunk) => (&**chunk, Some(chunk)),
            };
            bytes.chunks(2 * PORTION_LEN).try_for_each(|part| emit(part, owner))
        });
        self.copies.clear();
        (self.unlisted, self.shared_len) = (0, 0);
        result
    }

    fn list(&mut self, piece: Piece) {
        self.list_copies();
        self.pieces.push(piece);
    }

    fn list_copies(&mut self) {
        if self.unlisted < self.copies.len() {
            self.pieces.push(Piece::Copied(self.unlisted..self.copies.len()));
            self.unlisted = self.copies.len();
        }
    }
}
