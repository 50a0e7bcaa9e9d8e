//! Sniffs a stream and then decodes it. It keeps no input and does no I/O.

use super::decoder::{Decoder, MIN_ROOM};
use super::sniffer::{Sniffer, Step};
use crate::{DecodeError, Options, Verdict};

/// The most bytes by which an output vector grows in one step.
const MAX_GROWTH: usize = 32 * 1024;

/// Every call is offered the input from the first byte that no earlier call has read.
pub(super) enum Transcoder {
    NotStarted(Options),
    Sniffing(Box<Sniffer>),
    Decoding(Verdict, Box<Decoder>),
    /// The input is binary, or its encoding cannot be read.
    Refused(Verdict, DecodeError),
}

impl Transcoder {
    pub(super) fn verdict(&self) -> Option<Verdict> {
        match self {
            Self::NotStarted(_) | Self::Sniffing(_) => None,
            Self::Decoding(verdict, _) | Self::Refused(verdict, _) => Some(*verdict),
        }
    }

    pub(super) fn replacements(&self) -> u64 {
        match self {
            Self::Decoding(_, decoder) => decoder.replacements(),
            _ => 0,
        }
    }

    /// `Some` once the last input is decoded, or decoding has failed.
    pub(super) fn outcome(&self) -> Option<Result<(), DecodeError>> {
        match self {
            Self::NotStarted(_) | Self::Sniffing(_) => None,
            Self::Decoding(_, decoder) => decoder.outcome(),
            Self::Refused(_, error) => Some(Err(*error)),
        }
    }

    /// Whether well-formed input is its own output at this point.
    pub(super) fn is_transparent(&self) -> bool {
        match self {
            Self::Sniffing(sniffer) => sniffer.is_passing_ascii(),
            Self::Decoding(_, decoder) => decoder.is_transparent(),
            Self::NotStarted(_) | Self::Refused(..) => false,
        }
    }

    pub(super) fn is_in_doubt(&self) -> bool {
        matches!(self, Self::Decoding(_, decoder) if decoder.is_in_doubt())
    }

    pub(super) fn accept_doubt(&mut self) -> bool {
        if let Self::Decoding(_, decoder) = self { decoder.accept_doubt() } else { false }
    }

    /// Accepts more input after a call that said it was the last.
    pub(super) fn reopen(&mut self) {
        if let Self::Decoding(_, decoder) = self {
            decoder.reopen();
        }
    }

    /// Reads as much of `input` as is final text already, but no more than `most` bytes. The
    /// sniffer may look at all of it.
    pub(super) fn pass(&mut self, input: &[u8], last: bool, most: usize) -> usize {
        let (mut read, most) = (0, most.min(input.len()));
        loop {
            match self {
                Self::NotStarted(options) => {
                    *self = Self::Sniffing(Box::new(Sniffer::new(*options)))
                }
                Self::Sniffing(sniffer) => match sniffer.step(&input[read..], last) {
                    Step::Pass if read < most => read += sniffer.pass(&input[read..most]),
                    Step::Pass | Step::NeedMore => return read,
                    Step::Commit(verdict) => {
                        *self = match sniffer.decoder(verdict, &input[read..]) {
                            Ok(decoder) => Self::Decoding(verdict, Box::new(decoder)),
                            Err(error) => Self::Refused(verdict, error),
                        };
                    }
                },
                Self::Decoding(_, decoder) => return read + decoder.pass(&input[read..most]),
                Self::Refused(..) => return read,
            }
        }
    }

    /// Writes whole characters and returns the bytes read and written. With [`MIN_ROOM`],
    /// nothing is written only if more input is needed or there is an [`outcome`](Self::outcome).
    pub(super) fn decode(&mut self, input: &[u8], last: bool, output: &mut [u8]) -> (usize, usize) {
        let passed = self.pass(input, last, output.len());
        output[..passed].copy_from_slice(&input[..passed]);
        let Self::Decoding(_, decoder) = self else { return (passed, passed) };
        let (read, written) = decoder.decode(&input[passed..], &mut output[passed..], last);
        (passed + read, passed + written)
    }

    /// Appends as much text as `input` allows, and returns the bytes read.
    pub(super) fn append(&mut self, input: &[u8], last: bool, output: &mut Vec<u8>) -> usize {
        let passed = self.pass(input, last, input.len());
        output.extend_from_slice(&input[..passed]);
        let Self::Decoding(_, decoder) = self else { return passed };
        passed + append_decoded(decoder, &input[passed..], last, output)
    }
}

/// Appends as much text as `input` allows, and returns the bytes read.
pub(super) fn append_decoded(
    decoder: &mut Decoder,
    input: &[u8],
    last: bool,
    output: &mut Vec<u8>,
) -> usize {
    let mut total = 0;
    while decoder.outcome().is_none() {
        total += decoder.append_blocks(&input[total..], output);
        let (rest, len) = (&input[total..], output.len());
        output.resize(len + rest.len().min(MAX_GROWTH) + MIN_ROOM, 0);
        let (read, written) = decoder.decode(rest, &mut output[len..], last);
        output.truncate(len + written);
        total += read;
        if written == 0 {
            break;
        }
    }
    total
}
