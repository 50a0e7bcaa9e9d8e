//! Pulls a source, which each call is lent, through a [`SliceDecoder`].

use std::io::{self, Read};

use super::SliceDecoder;
use super::decoder::MIN_ROOM;
use super::queue::Queue;
use crate::Options;
use crate::error::check_count;

/// Smaller destinations are served from a buffer, to spare the source tiny reads.
const MIN_DIRECT_READ: usize = 1024;
const BUFFER_LEN: usize = 32 * 1024;
/// The size of a read while a window fills.
const SNIFFING_READ: usize = 4 * 1024;
/// The largest read for transcoding. It makes few system calls and still fits in the cache.
const TRANSCODING_READ: usize = 64 * 1024;
/// The longest sequence that the end of a read can leave incomplete.
const LONGEST_TAIL: usize = 3;

/// All of a reader but its source.
pub(super) struct Stream {
    unbuffered: Unbuffered,
    /// Decoded and not yet delivered.
    pub(super) text: Queue,
}

struct Unbuffered {
    decoder: SliceDecoder,
    source_ended: bool,
}

impl Stream {
    pub(super) fn new(options: Options) -> Self {
        let unbuffered = Unbuffered { decoder: options.slice_decoder(), source_ended: false };
        Self { unbuffered, text: Queue::default() }
    }

    pub(super) fn decoder(&self) -> &SliceDecoder {
        &self.unbuffered.decoder
    }

    pub(super) fn read(&mut self, source: &mut impl Read, output: &mut [u8]) -> io::Result<usize> {
        if output.is_empty() {
            return Ok(0);
        }
        if output.len() >= MIN_DIRECT_READ && self.text.bytes().is_empty() {
            return self.unbuffered.read(source, output);
        }
        let text = self.fill_buf(source)?;
        let most = text.len().min(output.len());
        let is_boundary = |&at: &usize| text.get(at).is_none_or(|byte| byte & 0xC0 != 0x80);
        let len = (1..=most).rev().find(is_boundary).unwrap_or(most);
        output[..len].copy_from_slice(&text[..len]);
        self.text.consume(len);
        Ok(len)
    }

    pub(super) fn fill_buf(&mut self, source: &mut impl Read) -> io::Result<&[u8]> {
        if self.text.bytes().is_empty() {
            self.text.fill_with(BUFFER_LEN, |room| self.unbuffered.read(source, room))?;
        }
        Ok(self.text.bytes())
    }
}

impl Unbuffered {
    /// Writes whole characters to `output`, which holds [`MIN_ROOM`] or more. The source is
    /// read only while there is no text to give, so an error of its own loses nothing.
    fn read(&mut self, source: &mut impl Read, output: &mut [u8]) -> io::Result<usize> {
        debug_assert!(output.len() >= MIN_ROOM);
        loop {
            let SliceDecoder { transcoder, held } = &mut self.decoder;
            let (read, written) = transcoder.decode(held.bytes(), self.source_ended, output);
            held.consume(read);
            let written = match transcoder.outcome() {
                _ if written > 0 => written,
                Some(outcome) => return Ok(outcome.map(|()| 0)?),
                None if transcoder.is_transparent() => self.read_in_place(source, output)?,
                None => {
                    let len = match transcoder.verdict() {
                        Some(_) => (2 * output.len()).clamp(SNIFFING_READ, TRANSCODING_READ),
                        None => SNIFFING_READ,
                    };
                    self.source_ended = held.fill_with(len, |room| source.read(room))? == 0;
                    0
                }
            };
            if written > 0 {
                return Ok(written);
            }
        }
    }

    /// Reads straight into `output` and checks the text there. What cannot be delivered as it
    /// is, from a cut character to the start of a window, is held.
    fn read_in_place(&mut self, source: &mut impl Read, output: &mut [u8]) -> io::Result<usize> {
        let tail = self.decoder.held();
        debug_assert!(tail <= LONGEST_TAIL);
        output[..tail].copy_from_slice(self.decoder.held.bytes());
        let len = check_count(source.read(&mut output[tail..])?, output.len() - tail)?;
        self.source_ended = len == 0;
        self.decoder.held.consume(tail);
        let bytes = &output[..tail + len];
        let passed = self.decoder.pass(bytes);
        self.decoder.held.push(&bytes[passed..]);
        Ok(passed)
    }
}
