//! bzip2, whose blocks take under 4 MiB whatever they unpack to.

use bzip2::{Decompress, Status};

use super::signature::Packing;
use super::unpack::{Codec, Progress, damaged};
use crate::error::limits;

pub(super) fn codec() -> Decompress {
    let saves_memory = false;
    Decompress::new(saves_memory)
}

impl Codec for Decompress {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Progress {
        let (read, written) = (self.total_in(), self.total_out());
        let outcome = match self.decompress(input, output) {
            Ok(Status::MemNeeded) => Err(limits::out_of_memory()),
            Ok(status) => Ok(status == Status::StreamEnd),
            Err(bzip2::Error::DataMagic) => Err(damaged(Packing::Bzip2, "a stream has no header")),
            Err(_) => Err(damaged(Packing::Bzip2, "a block is malformed or has a wrong sum")),
        };
        let read = (self.total_in() - read) as usize;
        let written = (self.total_out() - written) as usize;
        Progress { read, written, outcome }
    }
}
