//! Feeding a detector from a reader.

use std::io::{self, ErrorKind, Read};

use crate::error::check_count;
use crate::{Options, Verdict};

const READ_LEN: usize = 64 * 1024;

impl Options {
    /// Detects the encoding of a stream in constant memory, reading until more could change nothing.
    ///
    /// # Errors
    ///
    /// The source's, except `Interrupted`.
    pub fn detect_reader(self, mut source: impl Read) -> io::Result<Verdict> {
        let (mut detector, mut buffer) = (self.detector(), vec![0; READ_LEN]);
        while !detector.is_settled() {
            match source.read(&mut buffer) {
                Ok(0) => break,
                Ok(len) => detector.process(&buffer[..check_count(len, READ_LEN)?]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(detector.finish())
    }
}
