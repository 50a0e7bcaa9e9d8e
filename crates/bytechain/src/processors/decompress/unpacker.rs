//! Takes a stream of one format through its frames, a bounded step at a time.

use crate::{Error, Pool, Result, Squirt, StageBuffer};

/// The most output of one step, which is also the longest block of Zstandard.
pub(super) const ARRAY_LEN: usize = 128 * 1024;

/// Unpacks the frames of one format. gzip calls them members.
pub(super) trait Decoder: Send {
    fn format(&self) -> &'static str;

    /// Whether `head` starts a frame.
    fn recognise(&self, head: &[u8]) -> Signature;

    fn decode(&mut self, input: &[u8], output: &mut [u8]) -> Step;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Signature {
    Absent,
    /// It has begun, with bytes that could as well be all of a plain stream.
    Possible,
    /// It has begun, with bytes that no plain stream is likely to consist of.
    #[cfg_attr(not(feature = "zstd"), expect(dead_code))]
    Likely,
    Present,
}

pub(super) struct Step {
    pub(super) read: usize,
    pub(super) written: usize,
    /// Whether the frame has ended.
    pub(super) outcome: Result<bool>,
}

pub(super) struct Unpacker {
    decoder: Box<dyn Decoder>,
    state: State,
    arrays: Pool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    InFrame,
    AfterFrame,
    InPadding,
}

impl Unpacker {
    /// The stream must start with a signature that `decoder` recognises.
    pub(super) fn new(decoder: Box<dyn Decoder>) -> Self {
        Self { decoder, state: State::InFrame, arrays: Pool::new(8, ARRAY_LEN) }
    }

    pub(super) fn step(&mut self, buffer: &mut StageBuffer<'_>, eos: bool) -> Result<()> {
        match self.state {
            State::InFrame => self.unpack(buffer, eos),
            State::AfterFrame | State::InPadding => self.between_frames(buffer, eos),
        }
    }

    fn unpack(&mut self, buffer: &mut StageBuffer<'_>, eos: bool) -> Result<()> {
        let decoder = &mut self.decoder;
        let mut array = self.arrays.borrow();
        let Step { read, written, outcome } = decoder.decode(buffer.as_slice(), &mut array);
        buffer.remove(read)?;
        emit(buffer, array, written)?;
        if outcome? {
            self.state = State::AfterFrame;
        } else if written == ARRAY_LEN {
            buffer.call_again();
        } else if eos && (read == 0 || buffer.is_empty()) {
            return Err(Error::Truncated { format: decoder.format() });
        }
        Ok(())
    }

    fn between_frames(&mut self, buffer: &mut StageBuffer<'_>, eos: bool) -> Result<()> {
        let (bytes, decoder) = (buffer.as_slice(), &self.decoder);
        let (format, zeros) = (decoder.format(), bytes.iter().take_while(|&&it| it == 0).count());
        match decoder.recognise(bytes) {
            _ if bytes.is_empty() => {}
            _ if zeros > 0 => {
                self.state = State::InPadding;
                buffer.remove(zeros)?;
            }
            Signature::Present if self.state == State::AfterFrame => {
                self.state = State::InFrame;
                buffer.call_again();
            }
            Signature::Possible | Signature::Likely if self.state == State::AfterFrame => {
                return if eos { Err(Error::Truncated { format }) } else { Ok(()) };
            }
            _ => return Err(damaged(format, "other bytes follow its end")),
        }
        Ok(())
    }
}

/// Output that waits is counted by its length, so it keeps its array only if it fills half.
fn emit(buffer: &mut StageBuffer<'_>, array: Squirt, len: usize) -> Result<()> {
    if len >= ARRAY_LEN / 2 {
        buffer.insert_chunk(&array.freeze(len)?)
    } else if len >= 4096 {
        buffer.insert_chunk(&array[..len].to_vec().into())
    } else {
        buffer.insert(&array[..len])
    }
}

pub(super) fn damaged(format: &'static str, reason: &str) -> Error {
    Error::Damaged { format, reason: reason.into() }
}
