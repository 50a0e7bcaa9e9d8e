//! A search that is given its bytes.

use std::collections::VecDeque;
use std::fmt;
use std::io::Read;
use std::task::Poll;

use crate::input::Decoder;
use crate::run::{Cursor, Decoding, Driver, Supply};
use crate::tape::TextBuffer;
use crate::{Error, ErrorKind, Match, Monitor, ReadOptions, Result, Search};

/// A search that is fed slices as they arrive. It does no I/O and starts no thread.
///
/// The bytes may be compressed and in any encoding, as a [`Document`](crate::Document)'s may, and
/// where they are cut changes nothing. Memory stays constant as long as the matches are taken after
/// each slice.
///
/// A match is given as soon as its last byte is fed. For that, text that starts in ASCII is taken
/// for UTF-8 unless the options allow a guess, which holds text back until it has seen enough.
///
/// ```
/// use datapath::{PushSearch, Query, ReadOptions};
///
/// let query: Query = ".||level=error||code".parse()?;
/// let (mut search, mut found) = (PushSearch::new(&query, ReadOptions::new()), Vec::new());
/// for packet in [r#"{"level":"info","code":1} {"lev"#, r#"el":"error","code":2}"#] {
///     search.feed(packet.as_bytes());
///     while let Some(record) = search.next_match()? {
///         found.push(record.to_string());
///     }
/// }
/// search.finish();
/// while let Some(record) = search.next_match()? {
///     found.push(record.to_string());
/// }
/// assert_eq!(found, [r#"{"code":2}"#]);
/// # Ok::<(), datapath::Error>(())
/// ```
#[must_use = "nothing is searched until matches are asked for"]
pub struct PushSearch {
    cursor: Cursor<'static>,
    source: Decoding<Pushed>,
}

#[derive(Default)]
struct Pushed {
    bytes: VecDeque<u8>,
    is_finished: bool,
    was_fed_too_late: bool,
}

impl Supply for Pushed {
    fn fill(&mut self, room: &mut [u8]) -> Poll<Result<usize>> {
        if self.bytes.is_empty() && !self.is_finished {
            return Poll::Pending;
        }
        Poll::Ready(self.bytes.read(room).map_err(Error::from_io))
    }
}

impl PushSearch {
    /// Starts a search for a [`Query`](crate::Query), or anything else that makes a [`Search`].
    pub fn new(search: impl Into<Search>, options: ReadOptions) -> Self {
        Self {
            cursor: Cursor::new(search.into().plan, Driver::new(TextBuffer::default(), &options)),
            source: Decoding::new(Decoder::prompt(options), Pushed::default()),
        }
    }

    /// Reports the reading to `monitor`.
    pub fn with_monitor(mut self, monitor: &Monitor) -> Self {
        self.source.set_monitor(monitor);
        self
    }

    /// Adds the next bytes of the document. They are searched as matches are asked for.
    pub fn feed(&mut self, bytes: &[u8]) {
        let pushed = &mut self.source.supply;
        if pushed.is_finished {
            pushed.was_fed_too_late |= !bytes.is_empty();
        } else if !self.cursor.has_ended() {
            pushed.bytes.extend(bytes);
        }
    }

    /// Ends the document. Ask for matches once more afterwards: the last may come only now, and so
    /// does the error for a document that is cut short.
    pub fn finish(&mut self) {
        self.source.supply.is_finished = true;
    }

    /// The next match; `None` once the bytes so far are used up, and after an error.
    ///
    /// # Errors
    ///
    /// As [`Matches::next_match`](crate::Matches::next_match). Bytes that were fed after
    /// [`finish`](Self::finish) are `bad-document`.
    pub fn next_match(&mut self) -> Result<Option<Match<'_>>> {
        self.cursor.advance(&mut self.source)?;
        let found = self.cursor.current();
        if found.is_none() && std::mem::take(&mut self.source.supply.was_fed_too_late) {
            return Err(Error::new(
                ErrorKind::BadDocument,
                "bytes were fed after the document's end",
            ));
        }
        Ok(found)
    }
}

impl fmt::Debug for PushSearch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PushSearch")
            .field("ended", &self.cursor.has_ended())
            .finish_non_exhaustive()
    }
}
