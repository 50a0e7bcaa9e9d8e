//! Encoded bytes on their way to a sink, which each call is lent.

use std::io::{self, Write};

use super::SliceEncoder;
use super::slice_encoder::BATCH;
use crate::Options;
use crate::error::check_count;

/// A call that the sink fails loses nothing, and can be made again.
pub(super) struct Outbox {
    pub(super) encoder: SliceEncoder,
    bytes: Vec<u8>,
    /// How many of them the sink has taken.
    sent: usize,
}

impl Outbox {
    pub(super) fn new(options: Options) -> Self {
        let (mut encoder, mut bytes) = (options.slice_encoder(), Vec::new());
        encoder.encode(b"", false, &mut bytes).expect("no text, so no fault");
        Self { encoder, bytes, sent: 0 }
    }

    pub(super) fn write(&mut self, sink: &mut impl Write, text: &[u8]) -> io::Result<usize> {
        if text.is_empty() {
            return Ok(0);
        }
        if self.bytes.len() >= BATCH {
            self.send(sink)?;
        }
        Ok(self.encoder.encode_some(text, &mut self.bytes)?)
    }

    pub(super) fn flush(&mut self, sink: &mut impl Write) -> io::Result<()> {
        self.send(sink)?;
        sink.flush()
    }

    pub(super) fn close(&mut self, sink: &mut impl Write) -> io::Result<()> {
        let ending = self.encoder.encode(b"", true, &mut self.bytes);
        self.flush(sink)?;
        Ok(ending?)
    }

    fn send(&mut self, sink: &mut impl Write) -> io::Result<()> {
        while let rest @ [_, ..] = &self.bytes[self.sent..] {
            match sink.write(rest) {
                Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
                Ok(len) => self.sent += check_count(len, rest.len())?,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        self.bytes.clear();
        self.sent = 0;
        Ok(())
    }
}
