//! Zstandard, through the reference library.

use zstd::zstd_safe::{self, DCtx, DParameter, InBuffer, OutBuffer};

use super::signature::Packing;
use super::unpack::{Codec, Progress, damaged};
use crate::error::limits;
use crate::{Error, ErrorKind, Result};

/// The library's largest window, which `zstd --long=31` asks for.
const WINDOW_BITS: u32 = if usize::BITS < 64 { 30 } else { 31 };
const BLOCK_HEADER: usize = 3;

pub(super) struct Frames {
    context: DCtx<'static>,
    /// How much the library wants next: the rest of a block, and the next one's header.
    wanted: usize,
}

pub(super) fn codec() -> Result<Frames> {
    let mut context = DCtx::try_create().ok_or_else(limits::out_of_memory)?;
    context.set_parameter(DParameter::WindowLogMax(WINDOW_BITS)).map_err(explain)?;
    Ok(Frames { context, wanted: 0 })
}

impl Codec for Frames {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Progress {
        // A call that fails does not tell what it wrote first, so no call goes past one block.
        let length = input.len().min(self.wanted.saturating_sub(BLOCK_HEADER).max(1));
        let (mut input, mut output) =
            (InBuffer::around(&input[..length]), OutBuffer::around(output));
        let wanted = self.context.decompress_stream(&mut output, &mut input);
        self.wanted = wanted.unwrap_or(0);
        let outcome = wanted.map(|wanted| wanted == 0).map_err(explain);
        Progress { read: input.pos(), written: output.pos(), outcome }
    }
}

fn explain(code: zstd_safe::ErrorCode) -> Error {
    let why = zstd_safe::get_error_name(code);
    if why.contains("memory") {
        let message = format!(
            "the Zstandard data needs a window of more than {} GiB, or of more than there is memory for",
            1 << (WINDOW_BITS - 30)
        );
        return Error::new(ErrorKind::LimitExceeded, message);
    }
    if why.contains("ictionary") {
        let message = "the Zstandard data needs a dictionary; unpack it first with `zstd -d -D`";
        return Error::new(ErrorKind::BadDocument, message);
    }
    damaged(Packing::Zstandard, &why.to_lowercase())
}
