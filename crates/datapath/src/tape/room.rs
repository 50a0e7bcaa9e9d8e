//! Asks for the memory that a large value will need before it is worked on.
//!
//! Writing and comparing values cannot fail, which keeps them quick. So whoever is about to hand
//! them a large one finds out first that the system has the room.

use super::Tape;
use crate::Result;
use crate::error::limits::out_of_memory;

/// Below this many bytes, or rows, a value needs too little to ask.
const LARGE: usize = 256 << 10;

impl Tape<'_> {
    /// The most bytes that the complete value at `row` has as compact JSON. Zero if it is small.
    #[inline]
    pub(crate) fn printed_size_if_large(&self, row: usize) -> usize {
        if self.is_oversized() { self.json_size(row) } else { 0 }
    }

    #[cold]
    fn json_size(&self, row: usize) -> usize {
        let rows = row..self.index.after(row).unwrap_or(row);
        let text = &self.text()[self.offset_of(row)..self.offset_of(rows.end)];
        let stored = self.index.stored.bytes_of(self.index.stored.entries_of(rows.clone()));
        if text.len() + stored.len() < LARGE {
            return 0;
        }
        if !self.is_xml && row >= self.index.regular_from {
            return text.len() + 1;
        }
        // JSON escapes some of what other spellings hold as it is, and quotes every name.
        let size = |byte: &u8| match byte {
            b'"' | b'\\' | b'\t' | b'\n' | b'\r' => 2,
            ..b' ' => 6,
            _ => 1,
        };
        let own: usize = text.iter().chain(stored).map(size).sum();
        own + 5 * rows.len() + 2 * self.repeated_text(rows)
    }

    /// Fails unless there is memory for `copies` of the complete value at `row` as text, for
    /// `bytes_a_row`, and for finding the names that repeat in it.
    #[inline]
    pub(crate) fn check_room(&self, row: usize, copies: usize, bytes_a_row: usize) -> Result<()> {
        if self.is_oversized() { self.ask_for_room(row, copies, bytes_a_row) } else { Ok(()) }
    }

    #[cold]
    fn ask_for_room(&self, row: usize, copies: usize, bytes_a_row: usize) -> Result<()> {
        let size = self.json_size(row);
        if size == 0 {
            return Ok(());
        }
        let (index, rows) = (&self.index, row..self.index.after(row).unwrap_or(row));
        // From a name to its value, from there to the next name, and the bytes to tell them apart.
        let (to_value, to_next, bytes_a_member) = if self.is_xml { (1, 0, 56) } else { (2, 1, 24) };
        let width = |open: usize| {
            let close = open + index.spans[open] as usize;
            let inside = |name: &usize| *name < close;
            let next = |name: &usize| Some(index.after(name + to_value)? + to_next).filter(inside);
            std::iter::successors(Some(open + 1).filter(inside), next).count()
        };
        let objects = memchr::memchr_iter(b'{', &index.tags[rows.clone()]).map(|at| row + at);
        let members: usize =
            objects.filter(|&open| index.spans[open] as usize > LARGE).map(width).sum();
        let bytes = copies * size + bytes_a_row * rows.len() + bytes_a_member * members;
        let mut room = Vec::<u8>::new();
        let outcome = room.try_reserve_exact(bytes);
        // The compiler may otherwise leave out an allocation that is never used.
        std::hint::black_box(&mut room);
        outcome.map_err(|_| self.locate(out_of_memory(), row))
    }
}
