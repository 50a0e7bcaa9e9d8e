//! What the sinks that print have in common.

use std::io::Write;

use crate::engine::Sink;
use crate::{Error, Result};

/// How much output is gathered before it is written, unless a read comes first.
const BATCH: usize = 256 << 10;
/// How much output one thread's piece may have. One with more is left to the thread that writes.
const MOST_GATHERED: usize = 4 << 20;

/// A sink that prints. Threads can each make one for a piece of the document.
pub(crate) trait Printing<'o>: Sink {
    /// An empty sink that prints as this one does.
    fn with_lines(&self, lines: Lines<'o>) -> Self;

    fn lines(&mut self) -> &mut Lines<'o>;
}

/// Output on its way to a writer, and the number of matches that it stands for.
pub(crate) struct Lines<'o> {
    pub(crate) text: Vec<u8>,
    pub(crate) count: u64,
    pub(super) limit: u64,
    out: Option<&'o mut (dyn Write + Send)>,
}

impl<'o> Lines<'o> {
    pub(crate) fn writing_to(out: &'o mut (dyn Write + Send), limit: Option<u64>) -> Self {
        Self { text: Vec::new(), count: 0, limit: limit.unwrap_or(u64::MAX), out: Some(out) }
    }

    /// Output that stays in `buffer`.
    pub(crate) fn gathering(mut buffer: Vec<u8>) -> Self {
        buffer.clear();
        Self { text: buffer, count: 0, limit: u64::MAX, out: None }
    }

    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.count >= self.limit
    }

    /// Leaves a thread's piece to the thread that writes. False if this is that thread's.
    pub(super) fn give_up_piece(&mut self) -> bool {
        if self.out.is_none() {
            self.limit = 0;
        }
        self.out.is_none()
    }

    /// Counts the matches whose text has just been appended.
    #[inline]
    pub(super) fn add(&mut self, matches: u64) -> Result<()> {
        self.count += matches;
        if self.text.len() < BATCH { Ok(()) } else { self.flush() }
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        match &mut self.out {
            Some(out) => return write_out(out, self.text.drain(..).as_slice()),
            None if self.text.len() > MOST_GATHERED => _ = self.give_up_piece(),
            None => {}
        }
        Ok(())
    }

    /// Writes what another thread has gathered. Nothing of this one's own may be waiting.
    pub(crate) fn join(&mut self, text: &[u8], matches: u64) -> Result<()> {
        self.count += matches;
        self.out.as_mut().map_or(Ok(()), |out| write_out(out, text))
    }
}

/// Writes and flushes `text`, if there is any.
pub(crate) fn write_out(out: &mut (impl Write + ?Sized), text: &[u8]) -> Result<()> {
    if text.is_empty() {
        return Ok(());
    }
    out.write_all(text).and_then(|()| out.flush()).map_err(Error::from_output)
}
