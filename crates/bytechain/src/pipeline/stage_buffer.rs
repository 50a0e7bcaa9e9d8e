use std::ops::Range;
use std::{fmt, mem};

use super::edits::{Edits, PORTION_LEN};
use super::pending::{Edit, Fate, Pending};
use crate::{ByteRead, Chunk, Result};

/// What a [`Processor`](crate::Processor) sees of the stream, and how it edits it.
///
/// The unconsumed bytes are always [one slice](Self::as_slice), however the input was split. A byte
/// that is consumed by [`skip`](Self::skip) or by any read of [`ByteRead`] is *forwarded* to the
/// next stage; only [`remove`](Self::remove) drops it.
///
/// A skip or removal may exceed the buffer. The excess is *pending*: it applies to later input,
/// which the processor does not see, and further edits queue behind it. At the end of the stream
/// the excess lapses, and queued insertions are made. No edit fails.
///
/// ```
/// use bytechain::{Pipeline, from_fn};
///
/// let swap_header = from_fn(|buffer, _, _| {
///     if buffer.position() == 0 {
///         buffer.remove(4)?; // even if fewer than four bytes have arrived
///         buffer.insert(b"v2: ")?;
///     }
///     buffer.skip_all();
///     Ok(())
/// });
/// assert_eq!(Pipeline::new().stage(swap_header).apply(b"v1: data")?, b"v2: data");
/// # Ok::<(), bytechain::Error>(())
/// ```
pub struct StageBuffer<'a> {
    /// It starts with the consumed bytes that the processor may look back at.
    window: &'a [u8],
    cursor: usize,
    /// The bytes from here to the cursor are forwarded but not yet in `edits`.
    run_start: usize,
    wants_call: bool,
    state: &'a mut StageState,
}

/// What a stage remembers from one window to the next.
#[derive(Default)]
pub(super) struct StageState {
    /// The stream position of the window, and between windows that of the first unconsumed byte.
    pub(super) position: u64,
    pub(super) lookbehind: usize,
    pub(super) edits: Edits,
    pending: Pending,
    /// No input is to come, so that nothing can be pending.
    input_ended: bool,
}

impl StageState {
    pub(super) fn new(lookbehind: usize) -> Self {
        Self { lookbehind, ..Self::default() }
    }

    pub(super) fn end_input(&mut self) {
        self.pending.lapse();
        self.input_ended = true;
    }

    pub(super) fn has_input_ended(&self) -> bool {
        self.input_ended
    }
}

impl<'a> StageBuffer<'a> {
    /// The first `behind` bytes of `window` have been consumed.
    #[inline]
    pub(super) fn new(window: &'a [u8], behind: usize, state: &'a mut StageState) -> Self {
        state.position -= behind as u64;
        Self { window, cursor: behind, run_start: behind, wants_call: false, state }
    }

    /// Applies what is pending to the window, and answers whether anything was.
    #[inline]
    pub(super) fn apply_pending(&mut self) -> bool {
        let is_pending = !self.state.pending.is_empty();
        if is_pending {
            self.work_off_pending();
        }
        is_pending
    }

    #[cold]
    fn work_off_pending(&mut self) {
        while let Some(edit) = self.state.pending.next(self.len()) {
            match edit {
                Edit::Consume(Fate::Forward, count) => self.cursor += count as usize,
                Edit::Consume(Fate::Remove, count) => _ = self.remove_buffered(count as usize),
                Edit::Insert(chunk) => self.end_run().share(&chunk),
            }
        }
    }

    #[inline]
    pub(super) fn take_call_again(&mut self) -> bool {
        self.wants_call && mem::take(&mut self.wants_call)
    }

    /// Closes the window, and answers the last run of forwarded bytes.
    #[inline]
    pub(super) fn into_tail(self) -> Range<usize> {
        self.state.position = self.position();
        self.run_start..self.cursor
    }

    /// The unconsumed bytes. The slice stays usable while the buffer is edited.
    #[inline]
    pub fn as_slice(&self) -> &'a [u8] {
        &self.window[self.cursor..]
    }

    /// The input just before the unconsumed bytes, be it forwarded or removed: as much as the
    /// processor's [`lookbehind`](crate::Processor::lookbehind), or all of it if there is less.
    ///
    /// ```
    /// use bytechain::{Pipeline, from_fn};
    ///
    /// let quote = from_fn(|buffer, _, _| {
    ///     if !buffer.is_empty() && matches!(buffer.behind(), b"" | b"\n") {
    ///         buffer.insert("> ")?;
    ///     }
    ///     let line = buffer.as_slice().split_inclusive(|&byte| byte == b'\n').next();
    ///     buffer.skip(line.map_or(0, <[u8]>::len))?;
    ///     Ok(())
    /// });
    /// let mut pipeline = Pipeline::new().stage(quote.with_lookbehind(1));
    /// assert_eq!(pipeline.apply(b"one\ntwo\n")?, b"> one\n> two\n");
    /// # Ok::<(), bytechain::Error>(())
    /// ```
    #[inline]
    pub fn behind(&self) -> &'a [u8] {
        &self.window[self.cursor.saturating_sub(self.state.lookbehind)..self.cursor]
    }

    /// The bytes [behind](Self::behind) and the [unconsumed ones](Self::as_slice) as one slice,
    /// for a search that needs its context in place.
    #[inline]
    pub fn behind_and_ahead(&self) -> &'a [u8] {
        &self.window[self.cursor.saturating_sub(self.state.lookbehind)..]
    }

    /// The number of unconsumed bytes.
    #[inline]
    pub fn len(&self) -> usize {
        self.window.len() - self.cursor
    }

    /// Whether everything offered has been consumed.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many bytes of this stage's input have been forwarded or removed. Insertions do not
    /// count, and pending bytes count once they arrive.
    #[inline]
    #[doc(alias = "stream_position")]
    pub fn position(&self) -> u64 {
        self.state.position + self.cursor as u64
    }

    /// Forwards `count` bytes unchanged, and answers `count`. `usize::MAX` means "until the end".
    #[inline]
    #[doc(alias = "forward")]
    pub fn skip(&mut self, count: usize) -> Result<usize> {
        let skipped = ByteRead::skip(self, count);
        if skipped < count && !self.state.input_ended {
            self.state.pending.consume(Fate::Forward, count, skipped);
        }
        Ok(count)
    }

    /// Forwards everything that is buffered, and answers how much that was.
    #[inline]
    pub fn skip_all(&mut self) -> usize {
        let count = self.len();
        self.cursor = self.window.len();
        count
    }

    /// Discards `count` bytes. `usize::MAX` means "until the end".
    #[inline]
    pub fn remove(&mut self, count: usize) -> Result<()> {
        let removed = self.remove_buffered(count);
        if removed < count && !self.state.input_ended {
            self.state.pending.consume(Fate::Remove, count, removed);
        }
        Ok(())
    }

    /// Emits a copy of `bytes` after everything consumed or pending. Only later stages see them.
    #[inline]
    pub fn insert(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        if self.state.pending.has_output() {
            self.state.pending.insert(bytes.as_ref().to_vec().into());
        } else {
            self.end_run().copy(bytes.as_ref());
        }
        Ok(())
    }

    /// Like [`insert`](Self::insert), but a large chunk is shared instead of copied.
    #[inline]
    pub fn insert_chunk(&mut self, chunk: &Chunk) -> Result<()> {
        if self.state.pending.has_output() {
            self.state.pending.insert(chunk.clone());
        } else {
            self.end_run().share(chunk);
        }
        Ok(())
    }

    /// Whether the output has filled a portion of 128 KiB, which passes on when the call returns.
    /// No call starts full.
    ///
    /// A processor that may make much of little returns when this is true, having consumed
    /// something or asked for [another call](Self::call_again). It then goes on only as fast as
    /// its output is taken, and a later stage can refuse the stream before more is made.
    ///
    /// ```
    /// use bytechain::{ByteOrder, ByteRead, Pipeline, from_fn};
    ///
    /// // Each count of four bytes stands for so many zeros.
    /// let mut owed = 0;
    /// let unpack = from_fn(move |buffer, _, _| {
    ///     if owed == 0 && let Ok(count) = buffer.peek_value::<u32>(ByteOrder::BigEndian) {
    ///         owed = count as usize;
    ///         buffer.remove(4)?;
    ///     }
    ///     while owed > 0 && !buffer.is_full() {
    ///         let zeros = &[0; 4096][..owed.min(4096)];
    ///         buffer.insert(zeros)?;
    ///         owed -= zeros.len();
    ///     }
    ///     if owed > 0 {
    ///         buffer.call_again();
    ///     }
    ///     Ok(())
    /// });
    /// let mut reader = Pipeline::new().stage(unpack).reader(&[0xFF; 4][..]);
    /// std::io::Read::read_exact(&mut reader, &mut [1; 100])?; // without making 4 GiB first
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[inline]
    pub fn is_full(&self) -> bool {
        self.state.edits.len() >= PORTION_LEN
    }

    /// Asks for one more call before any new input, even if this one consumes nothing or leaves
    /// nothing. It is for a processor with output left when the buffer [is full](Self::is_full).
    #[inline]
    pub fn call_again(&mut self) {
        self.wants_call = true;
    }

    #[inline]
    fn remove_buffered(&mut self, count: usize) -> usize {
        self.end_run();
        let removed = ByteRead::skip(self, count);
        self.run_start = self.cursor;
        removed
    }

    /// Records the forwarded bytes before an edit.
    #[inline]
    fn end_run(&mut self) -> &mut Edits {
        self.state.edits.forward(self.window, self.run_start..self.cursor);
        self.run_start = self.cursor;
        &mut self.state.edits
    }
}

/// Whatever these reads consume is forwarded. The trait's `skip` stops at the end of the buffer.
impl ByteRead for StageBuffer<'_> {
    #[inline]
    fn bytes_available(&self) -> usize {
        self.len()
    }

    #[inline]
    fn chunks(&self) -> impl Iterator<Item = &[u8]> {
        (!self.is_empty()).then(|| self.as_slice()).into_iter()
    }

    #[inline]
    fn skip(&mut self, count: usize) -> usize {
        let count = count.min(self.len());
        self.cursor += count;
        count
    }
}

impl fmt::Debug for StageBuffer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StageBuffer")
            .field("position", &self.position())
            .field("len", &self.len())
            .field("has_pending", &!self.state.pending.is_empty())
            .finish()
    }
}
