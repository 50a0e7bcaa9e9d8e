//! Unpacks compressed input as it arrives, member after member.

use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::signature::Packing;
use crate::{Error, ErrorKind, Result};

/// How much is asked for at once. It unpacks to several chunks of text.
const READ: usize = 64 << 10;

pub(super) struct Unpacker {
    packing: Packing,
    codec: Box<dyn Codec>,
    stored: Vec<u8>,
    unread: Range<usize>,
    has_all_input: bool,
    /// Whether a member, which some formats call a frame or a stream, has begun and not ended.
    in_member: bool,
    /// Whether the codec may have output left, since it filled all the room that it had.
    has_backlog: bool,
    /// Raised after the bytes before it.
    pub(super) failure: Option<Error>,
}

/// Unpacks one member. Its bounds are those that the public types promise.
pub(super) trait Codec: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Progress;
}

/// What one call of a codec has done.
pub(super) struct Progress {
    pub(super) read: usize,
    pub(super) written: usize,
    /// Whether the member has ended.
    pub(super) outcome: Result<bool>,
}

pub(super) enum Unpacked {
    /// Zero is the end.
    Bytes(usize),
    NeedsInput,
    /// The input has ended inside a member.
    Truncated(Error),
}

impl Unpacker {
    /// `head` is what has been read to recognise the format.
    pub(super) fn new(packing: Packing, head: &[u8], is_last: bool) -> Result<Self> {
        Ok(Self {
            packing,
            codec: codec_for(packing)?,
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
            if !self.in_member && self.packing != Packing::Zstandard {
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
                Ok(false) if read + written == 0 && !input.is_empty() => {
                    self.failure = Some(damaged(self.packing, "it leads nowhere"));
                }
                // Only Zstandard's codec goes on with the next member.
                Ok(true) if self.packing != Packing::Zstandard => {
                    self.in_member = false;
                    self.failure = codec_for(self.packing).map(|next| self.codec = next).err();
                }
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
                Ok(Unpacked::Truncated(Error::new(ErrorKind::BadDocument, message)))
            }
            None => Ok(Unpacked::Bytes(0)),
        }
    }
}

fn codec_for(packing: Packing) -> Result<Box<dyn Codec>> {
    match packing {
        #[cfg(feature = "gzip")]
        Packing::Gzip => Ok(Box::new(super::gzip::codec())),
        #[cfg(feature = "zstd")]
        Packing::Zstandard => Ok(Box::new(super::zstd::codec()?)),
        #[cfg(feature = "bzip2")]
        Packing::Bzip2 => Ok(Box::new(super::bzip2::codec())),
        #[cfg(feature = "xz")]
        Packing::Xz => Ok(Box::new(super::xz::codec()?)),
        other => Err(other.refusal()),
    }
}

pub(super) fn damaged(packing: Packing, why: &str) -> Error {
    Error::new(ErrorKind::BadDocument, format!("the {} data is damaged: {why}", packing.name()))
}
