//! The text that a tape's JSON was made from, where the document is in another format.

use super::{Tape, TextBuffer};
use crate::Position;

pub(crate) struct Source<'a> {
    /// It has no rows. The text before its frontier has been converted.
    pub(crate) tape: Tape<'a>,
    /// In the order of the JSON.
    pub(crate) marks: Vec<Mark>,
}

/// The JSON from one offset on stands for the source at another.
#[derive(Clone, Copy)]
pub(crate) struct Mark {
    pub(crate) json: u32,
    pub(crate) source: u32,
}

impl Source<'_> {
    pub(super) fn position_of(&self, json: usize) -> Position {
        let before = &self.marks[..self.marks.partition_point(|mark| mark.json as usize <= json)];
        self.tape.position_at(before.last().map_or(self.tape.frontier, |mark| mark.source as usize))
    }

    /// Follows JSON of `length` bytes that loses its first `bytes`.
    pub(super) fn discard(&mut self, bytes: usize, length: usize) {
        if bytes == length {
            return self.marks.clear();
        }
        self.marks.iter_mut().for_each(|mark| mark.json = mark.json.saturating_sub(bytes as u32));
    }
}

impl<'a> Tape<'a> {
    /// A tape for the JSON that is made of `text`.
    pub(crate) fn converting(text: TextBuffer<'a>) -> Self {
        let mut tape = Self::default();
        tape.source = Some(Box::new(Source { tape: Self::over(text), marks: Vec::new() }));
        tape
    }

    /// The tape that has the document's own text.
    #[inline]
    pub(crate) fn input(&self) -> &Self {
        self.source.as_ref().map_or(self, |source| &source.tape)
    }

    #[inline]
    pub(crate) fn input_mut(&mut self) -> &mut Self {
        match self.source {
            Some(ref mut source) => &mut source.tape,
            None => self,
        }
    }

    /// Drops the source that has been converted, once no JSON refers to it.
    #[inline]
    pub(crate) fn drop_converted(&mut self) {
        if let Some(Source { tape, marks }) = self.source.as_deref_mut()
            && marks.is_empty()
            && tape.frontier >= (tape.text.len() - tape.frontier) / 2
        {
            tape.text.discard(std::mem::take(&mut tape.frontier));
            tape.start_at(tape.frontier_position);
        }
    }
}
