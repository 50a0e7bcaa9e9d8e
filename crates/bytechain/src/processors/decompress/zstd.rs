//! Zstandard in bounded memory, whatever window a frame declares.
//!
//! No frame can refer further back than it has come. So one with too large a window is decoded
//! under a header with the largest allowed, until its output would exceed that.

use zstd::zstd_safe::{DCtx, DParameter, InBuffer, OutBuffer, get_error_name};

use super::unpacker::{ARRAY_LEN, Decoder, Signature, Step, damaged};
use crate::{Error, Result};

const FORMAT: &str = "zstd";
const MAGIC: [u8; 4] = [0x28, 0xB5, 0x2F, 0xFD];
const BLOCK_HEADER_LEN: usize = 3;

/// The flag of a frame whose content size stands for its window.
const SINGLE_SEGMENT: u8 = 0x20;

/// The most that the library can decode.
const MAX_WINDOW_LOG: u32 = if usize::BITS < 64 { 30 } else { 31 };

pub(super) struct Zstd {
    context: Option<DCtx<'static>>,
    max_window: u64,
    frame: Option<Frame>,
}

struct Frame {
    window: u64,
    written: u64,
    /// The input that the library wants next.
    wanted: usize,
}

impl Zstd {
    pub(super) fn new(max_window: u64) -> Self {
        let max_window = max_window.clamp(ARRAY_LEN as u64, 1 << MAX_WINDOW_LOG);
        Self { context: None, max_window, frame: None }
    }

    /// Reads a frame's header, if all of it is there, and answers its length.
    fn begin(&mut self, input: &[u8]) -> Result<usize> {
        let Some((len, window)) = parse_header(input) else { return Ok(0) };
        let mut header = input[..len].to_vec();
        if window > self.max_window {
            let allowed = (0..=u8::MAX).find(|&it| window_of(it) >= self.max_window);
            let old_descriptor = 5..if header[4] & SINGLE_SEGMENT == 0 { 6 } else { 5 };
            header.splice(old_descriptor, allowed);
            header[4] &= !SINGLE_SEGMENT;
        }
        let context = match &mut self.context {
            Some(context) => context,
            none => none.insert(new_context()?),
        };
        let nowhere: &mut [u8] = &mut [];
        let wanted = context
            .decompress_stream(&mut OutBuffer::around(nowhere), &mut InBuffer::around(&header))
            .map_err(failure)?;
        // A skippable frame may end with its header.
        self.frame = (wanted > 0).then_some(Frame { window, written: 0, wanted });
        Ok(len)
    }
}

impl Decoder for Zstd {
    fn format(&self) -> &'static str {
        FORMAT
    }

    fn recognise(&self, head: &[u8]) -> Signature {
        match head {
            _ if head.starts_with(&MAGIC) => Signature::Present,
            [_, _, ..] if MAGIC.starts_with(head) => Signature::Likely,
            [0x50..=0x5F, b'*', b'M', 0x18, ..] => Signature::Present,
            [] | [0x28] => Signature::Possible,
            [0x50..=0x5F, rest @ ..] if b"*M".starts_with(rest) => Signature::Possible,
            _ => Signature::Absent,
        }
    }

    fn decode(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let (Some(context), Some(frame)) = (&mut self.context, &mut self.frame) else {
            let begun = self.begin(input);
            let read = *begun.as_ref().unwrap_or(&0);
            return Step {
                read,
                written: 0,
                outcome: begun.map(|_| read > 0 && self.frame.is_none()),
            };
        };
        // The library wants a block and the next one's header, and gives no output with an error.
        // Given them apart, it loses no good block at any chunking.
        let block_len = frame.wanted.saturating_sub(BLOCK_HEADER_LEN);
        let input = &input[..input.len().min(if block_len > 0 { block_len } else { frame.wanted })];
        let (mut source, mut sink) = (InBuffer::around(input), OutBuffer::around(output));
        frame.wanted = match context.decompress_stream(&mut sink, &mut source) {
            Ok(wanted) => wanted,
            Err(code) => {
                return Step { read: input.len(), written: 0, outcome: Err(failure(code)) };
            }
        };
        let (read, written) = (source.pos(), sink.pos());
        let (window, max) = (frame.window, self.max_window);
        if window > max && frame.written + written as u64 > max {
            let written = (max - frame.written) as usize;
            return Step { read, written, outcome: Err(Error::WindowTooLarge { window, max }) };
        }
        frame.written += written as u64;
        let has_ended = self.frame.take_if(|frame| frame.wanted == 0).is_some();
        Step { read, written, outcome: Ok(has_ended) }
    }
}

fn new_context() -> Result<DCtx<'static>> {
    let mut context = DCtx::create();
    context.set_parameter(DParameter::WindowLogMax(MAX_WINDOW_LOG)).map_err(failure)?;
    Ok(context)
}

fn failure(code: usize) -> Error {
    damaged(FORMAT, &get_error_name(code).to_lowercase())
}

/// The length of the header and the window that it declares, by RFC 8878, if all of it is there.
fn parse_header(input: &[u8]) -> Option<(usize, u64)> {
    if input.first() != MAGIC.first() {
        return (input.len() >= 8).then_some((8, 0));
    }
    let flags = *input.get(4)?;
    let is_single = flags & SINGLE_SEGMENT != 0;
    let size_at = 5 + usize::from(!is_single) + [0, 1, 2, 4][usize::from(flags & 3)];
    let len = size_at + [usize::from(is_single), 2, 4, 8][usize::from(flags >> 6)];
    let size = input.get(size_at..len)?;
    let bias = if size.len() == 2 { 256 } else { 0 };
    let content = bias + size.iter().rev().fold(0, |sum, &byte| sum << 8 | u64::from(byte));
    Some((len, if is_single { content } else { window_of(input[5]) }))
}

fn window_of(descriptor: u8) -> u64 {
    let base = 1 << (10 + (descriptor >> 3));
    base + base / 8 * u64::from(descriptor & 7)
}
