//! Pulls a source through the sniffer and the decoder into a buffer of the caller's.

use std::io::{self, Read};

use super::decoder::{Decoder, LEAST_ROOM};
use super::queue::Queue;
use super::sniffer::{Sniffer, Step};
use crate::error::check_count;
use crate::{DecodeError, Options, Verdict};

/// What is asked of the source while a window fills.
const SNIFFING_READ: usize = 4 * 1024;
/// The most asked of the source for transcoding: few system calls, yet within the cache.
const TRANSCODING_READ: usize = 64 * 1024;
/// The longest sequence that the end of a read can leave incomplete.
const LONGEST_TAIL: usize = 3;

pub(super) struct Stream<R> {
    pub(super) source: R,
    options: Options,
    /// Read from the source and not yet decoded.
    pending: Queue,
    source_ended: bool,
    state: State,
}

enum State {
    Unread,
    Sniffing(Box<Sniffer>),
    Decoding(Verdict, Decoder),
    Binary,
}

impl<R> Stream<R> {
    pub(super) fn new(source: R, options: Options) -> Self {
        let pending = Queue::default();
        Self { source, options, pending, source_ended: false, state: State::Unread }
    }

    pub(super) fn verdict(&self) -> Option<Verdict> {
        match self.state {
            State::Unread | State::Sniffing(_) => None,
            State::Decoding(verdict, _) => Some(verdict),
            State::Binary => Some(Verdict::BINARY),
        }
    }

    pub(super) fn replacements(&self) -> u64 {
        match &self.state {
            State::Decoding(_, decoder) => decoder.replacements(),
            _ => 0,
        }
    }
}

impl<R: Read> Stream<R> {
    /// Writes whole characters to `output`, which holds [`LEAST_ROOM`] or more. The source is
    /// read only while there is no text to give, so an error of its own loses nothing.
    pub(super) fn read(&mut self, output: &mut [u8]) -> io::Result<usize> {
        debug_assert!(output.len() >= LEAST_ROOM);
        loop {
            let written = match &mut self.state {
                State::Unread => {
                    self.state = State::Sniffing(Box::new(Sniffer::new(self.options)));
                    0
                }
                State::Sniffing(sniffer) => {
                    match sniffer.step(self.pending.bytes(), self.source_ended) {
                        Step::Pass => {
                            let pending = self.pending.bytes();
                            let len = sniffer.pass(&pending[..pending.len().min(output.len())]);
                            output[..len].copy_from_slice(&pending[..len]);
                            self.pending.consume(len);
                            len
                        }
                        Step::NeedMore if sniffer.is_flowing() => self.read_in_place(output)?,
                        Step::NeedMore => self.read_pending(SNIFFING_READ).map(|()| 0)?,
                        Step::Commit(verdict) => {
                            self.state = verdict.encoding().map_or(State::Binary, |encoding| {
                                let (skipped, decoder) = sniffer.decoder(encoding, verdict.bom());
                                self.pending.consume(skipped);
                                State::Decoding(verdict, decoder)
                            });
                            0
                        }
                    }
                }
                State::Decoding(_, decoder) => {
                    let (read, written) =
                        decoder.decode(self.pending.bytes(), output, self.source_ended);
                    self.pending.consume(read);
                    match decoder.outcome() {
                        _ if written > 0 => written,
                        Some(outcome) => return Ok(outcome.map(|()| 0)?),
                        None if decoder.is_transparent() => self.read_in_place(output)?,
                        None => {
                            let len = (2 * output.len()).clamp(SNIFFING_READ, TRANSCODING_READ);
                            self.read_pending(len).map(|()| 0)?
                        }
                    }
                }
                State::Binary => return Err(DecodeError::Binary.into()),
            };
            if written > 0 {
                return Ok(written);
            }
        }
    }

    fn read_pending(&mut self, len: usize) -> io::Result<()> {
        self.source_ended = self.pending.fill_with(len, |room| self.source.read(room))? == 0;
        Ok(())
    }

    /// Reads straight into `output` and checks the text there. What cannot be delivered as it
    /// is, from a cut character to the start of a window, is left pending.
    fn read_in_place(&mut self, output: &mut [u8]) -> io::Result<usize> {
        let tail = self.pending.bytes().len();
        debug_assert!(tail <= LONGEST_TAIL);
        output[..tail].copy_from_slice(self.pending.bytes());
        let len = check_count(self.source.read(&mut output[tail..])?, output.len() - tail)?;
        self.source_ended = len == 0;
        self.pending.consume(tail);
        let bytes = &output[..tail + len];
        let passed = match &mut self.state {
            State::Sniffing(sniffer) => sniffer.pass(bytes),
            State::Decoding(_, decoder) => decoder.pass(bytes),
            State::Unread | State::Binary => 0,
        };
        self.pending.push(&bytes[passed..]);
        Ok(passed)
    }
}
