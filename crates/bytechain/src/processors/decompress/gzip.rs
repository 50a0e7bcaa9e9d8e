use flate2::{FlushDecompress, Status};

use super::unpacker::{Decoder, Signature, Step, damaged};

#[derive(Default)]
pub(super) struct Gzip {
    member: Option<flate2::Decompress>,
}

impl Decoder for Gzip {
    fn format(&self) -> &'static str {
        "gzip"
    }

    fn recognise(&self, head: &[u8]) -> Signature {
        match head {
            [] | [0x1F] => Signature::Possible,
            [0x1F, 0x8B, ..] => Signature::Present,
            _ => Signature::Absent,
        }
    }

    fn decode(&mut self, input: &[u8], output: &mut [u8]) -> Step {
        let member = self.member.get_or_insert_with(|| flate2::Decompress::new_gzip(15));
        let (read_before, written_before) = (member.total_in(), member.total_out());
        let status = member.decompress(input, output, FlushDecompress::None);
        let read = (member.total_in() - read_before) as usize;
        let written = (member.total_out() - written_before) as usize;
        let outcome = status
            .map(|status| status == Status::StreamEnd)
            .map_err(|error| damaged(self.format(), error.message().unwrap_or("invalid data")));
        if matches!(outcome, Ok(true)) {
            self.member = None;
        }
        Step { read, written, outcome }
    }
}
