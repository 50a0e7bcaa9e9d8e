//! Sinks whose work can be shared out among threads.

use super::{Lines, Printing};
use crate::Result;
use crate::engine::{Matcher, SharedSlots, Sink};

/// A sink that lets forks of it take the matches of later pieces of the document.
pub(crate) trait Divisible<'o>: Sink<Held: Send> + Send + Sized {
    /// An empty sink for a piece. It may take over the memory of one that has been joined.
    fn fork(&self, spare: Option<Self>) -> Self;

    /// Adds what a fork has made of the next piece. False, with nothing changed, if this sink must
    /// take that piece's matches itself.
    fn join(&mut self, fork: &mut Self) -> Result<bool>;
}

impl<'o, S: Printing<'o, Held: Send> + Send> Divisible<'o> for S {
    fn fork(&self, spare: Option<Self>) -> Self {
        let buffer = spare.map(|mut spare| std::mem::take(&mut spare.lines().text));
        self.with_lines(Lines::gathering(buffer.unwrap_or_default()))
    }

    fn join(&mut self, fork: &mut Self) -> Result<bool> {
        let Lines { text, count, .. } = fork.lines();
        self.lines().join(text, *count).map(|()| true)
    }
}

impl<'o, S: Divisible<'o>> Matcher<S> {
    /// As [`Divisible::fork`].
    pub(crate) fn fork(&self, spare: Option<Self>, slots: &SharedSlots) -> Self {
        self.for_piece(self.sink.fork(spare.map(|spare| spare.sink)), slots)
    }

    /// As [`Divisible::join`].
    pub(crate) fn join(&mut self, fork: &mut Self, slots: &SharedSlots) -> Result<bool> {
        let is_joined = self.has_room_for(fork) && self.sink.join(&mut fork.sink)?;
        if is_joined {
            self.take_over(fork, slots);
        }
        Ok(is_joined)
    }
}
