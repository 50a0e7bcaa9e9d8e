//! gzip, through zlib-rs.

use flate2::{Decompress, FlushDecompress, Status};

use super::signature::Packing;
use super::unpack::{Codec, Progress, damaged};

const WINDOW_BITS: u8 = 15;

pub(super) fn codec() -> Decompress {
    Decompress::new_gzip(WINDOW_BITS)
}

impl Codec for Decompress {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Progress {
        let (read, written) = (self.total_in(), self.total_out());
        let status = self.decompress(input, output, FlushDecompress::None);
        let read = (self.total_in() - read) as usize;
        let mut written = (self.total_out() - written) as usize;
        let outcome = status.map(|status| status == Status::StreamEnd).map_err(|error| {
            let why = error.message().unwrap_or("it cannot be inflated");
            // Damage is noticed late, so the bytes just before it are likely wrong, and a fault in
            // them would hide the cause. A sum is only checked after the last byte.
            if !why.ends_with("check") {
                written = 0;
            }
            damaged(Packing::Gzip, why)
        });
        Progress { read, written, outcome }
    }
}
