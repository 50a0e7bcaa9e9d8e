//! Unpacks compressed input as it arrives, member after member.

use std::ops::Range;

use super::signature::Packing;
use crate::{Error, ErrorKind, Result};

/// How much is asked for at once. It unpacks to several chunks of text.
const READ: usize = 64 << 10;

pub(super) struct Unpacker {
    packing: Packing,
    codec: Codec,
    stored: Vec<u8>,
    unread: Range<usize>,
    has_all_input: bool,
    /// Whether a gzip member or a Zstandard frame has begun and not ended.
    in_member: bool,
    /// Whether the codec may have output left, since it filled all the room that it had.
    has_backlog: bool,
    /// Raised after the bytes before it.
    failure: Option<Error>,
}

enum Codec {
    #[cfg(feature = "gzip")]
    Gzip(flate2::Decompress),
    #[cfg(feature = "zstd")]
    Zstandard(super::zstd::Frames),
}

/// What one call of a codec has done.
pub(super) struct Progress {
    pub(super) read: usize,
    pub(super) written: usize,
    /// Whether the member has ended.
    pub(super) outcome: Result<bool>,
}

pub(super) enum Unpacked {
    Bytes(usize),
    NeedsInput,
    Ended,
}

impl Unpacker {
    /// `head` is what has been read to recognise the format.
    pub(super) fn new(packing: Packing, head: &[u8], is_last: bool) -> Result<Self> {
        let codec = match packing {
            #[cfg(feature = "gzip")]
            Packing::Gzip => Codec::Gzip(gzip_member()),
            #[cfg(feature = "zstd")]
            Packing::Zstandard => Codec::Zstandard(super::zstd::Frames::new()?),
            other => return Err(other.refusal()),
        };
        Ok(Self {
            packing,
            codec,
            stored: head.into(),
            unread: 0..head.len(),
            has_all_input: is_last,
            in_member: false,
            has_backlog: false,
            failure: None,
        })
    }

    /// Where input goes after [`Unpacked::NeedsInput`].
    pub(super) fn room(&mut self) -> &mut [u8] {
        self.stored.resize(READ, 0);
        &mut self.stored
    }

    /// Takes `count` bytes of the room. Zero ends the input.
    pub(super) fn receive(&mut self, count: usize) {
        (self.unread, self.has_all_input) = (0..count, count == 0);
    }

    pub(super) fn needs_input(&self) -> bool {
        self.unread.is_empty() && !self.has_backlog && !self.has_all_input && self.failure.is_none()
    }

    pub(super) fn unpack(&mut self, room: &mut [u8]) -> Result<Unpacked> {
        let mut filled = 0;
        while filled < room.len() && self.failure.is_none() {
            // Tapes and block devices pad a file with zeros.
            if !self.in_member && self.packing == Packing::Gzip {
                let input = &self.stored[self.unread.clone()];
                self.unread.start += input.iter().take_while(|&&byte| byte == 0).count();
            }
            if self.unread.is_empty() && !self.has_backlog {
                break;
            }
            // What is left of sound input comes out before further input can fail.
            let input = if self.has_backlog { &[] } else { &self.stored[self.unread.clone()] };
            let Progress { read, written, outcome } = self.codec.step(input, &mut room[filled..]);
            self.unread.start += read;
            filled += written;
            match outcome {
                Ok(has_ended) => self.in_member = !has_ended,
                Err(error) => self.failure = Some(error),
            }
            self.has_backlog = self.in_member && filled == room.len();
        }
        match self.failure.take_if(|_| filled == 0) {
            Some(error) => Err(error),
            None if filled > 0 => Ok(Unpacked::Bytes(filled)),
            None if !self.has_all_input => Ok(Unpacked::NeedsInput),
            None if self.in_member => {
                let name = self.packing.name();
                let message = format!("the {name} data ends early, so it may be truncated");
                Err(Error::new(ErrorKind::BadDocument, message))
            }
            None => Ok(Unpacked::Ended),
        }
    }
}

impl Codec {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Progress {
        match self {
            #[cfg(feature = "gzip")]
            Self::Gzip(member) => inflate(member, input, output),
            #[cfg(feature = "zstd")]
            Self::Zstandard(frames) => frames.step(input, output),
        }
    }
}

#[cfg(feature = "gzip")]
fn gzip_member() -> flate2::Decompress {
    const WINDOW_BITS: u8 = 15;
    flate2::Decompress::new_gzip(WINDOW_BITS)
}

#[cfg(feature = "gzip")]
fn inflate(member: &mut flate2::Decompress, input: &[u8], output: &mut [u8]) -> Progress {
    let (read, written) = (member.total_in(), member.total_out());
    let status = member.decompress(input, output, flate2::FlushDecompress::None);
    let (read, written) =
        ((member.total_in() - read) as usize, (member.total_out() - written) as usize);
    let outcome = status.map(|status| status == flate2::Status::StreamEnd);
    if let Ok(true) = outcome {
        *member = gzip_member();
    }
    let why = outcome.as_ref().err().map(|why| why.message().unwrap_or("it cannot be inflated"));
    // Damage is noticed late, so the bytes just before it are likely wrong, and a fault in them
    // would hide the cause. A sum is only checked after the last byte.
    let written = if why.is_some_and(|why| !why.ends_with("check")) { 0 } else { written };
    let outcome =
        why.map_or(Ok(matches!(outcome, Ok(true))), |why| Err(damaged(Packing::Gzip, why)));
    Progress { read, written, outcome }
}

pub(super) fn damaged(packing: Packing, why: &str) -> Error {
    Error::new(ErrorKind::BadDocument, format!("the {} data is damaged: {why}", packing.name()))
}
