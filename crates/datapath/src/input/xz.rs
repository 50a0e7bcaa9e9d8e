//! xz, through the reference library, which follows any chain of filters and gives all that a cut
//! stream holds.

use liblzma::stream::{self, Action, Status, Stream};

use super::signature::Packing;
use super::unpack::{Codec, Progress, damaged};
use crate::{Error, ErrorKind, Result};

/// That of Zstandard too. The xz command makes dictionaries of 1.5 GiB at most.
const MOST_GIBIBYTES: u64 = 2;

pub(super) fn codec() -> Result<Stream> {
    Stream::new_stream_decoder(MOST_GIBIBYTES << 30, 0).map_err(explain)
}

impl Codec for Stream {
    fn step(&mut self, input: &[u8], output: &mut [u8]) -> Progress {
        let (read, written) = (self.total_in(), self.total_out());
        let status = self.process(input, output, Action::Run);
        let outcome = status.map(|status| status == Status::StreamEnd).map_err(explain);
        let read = (self.total_in() - read) as usize;
        let written = (self.total_out() - written) as usize;
        Progress { read, written, outcome }
    }
}

fn explain(cause: stream::Error) -> Error {
    match cause {
        stream::Error::Mem | stream::Error::MemLimit => {
            let message = format!(
                "the xz data needs a dictionary of more than {MOST_GIBIBYTES} GiB, or of more than there is memory for"
            );
            Error::new(ErrorKind::LimitExceeded, message)
        }
        stream::Error::Options => {
            let message =
                "the xz data has options that are not known here; pipe it through `xz -dc`";
            Error::new(ErrorKind::BadDocument, message)
        }
        stream::Error::Format => damaged(Packing::Xz, "a stream has no header"),
        _ => damaged(Packing::Xz, "a block is malformed or has a wrong sum"),
    }
}
