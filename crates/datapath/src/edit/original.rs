//! The stored bytes of a document that is being edited, kept until they are known to come back
//! the same from their text.

use std::io::Write;
use std::sync::{Arc, Mutex};
use std::task::{Poll, ready};

use encoding_detect::{Bom, Encoding, EncodingWriter, Verdict};

use crate::input::{lock, needs_unpacking};
use crate::run::Supply;
use crate::{Error, ErrorKind, Monitor, Result};

#[derive(Default)]
pub(super) struct Original {
    /// Read, and not yet compared with their text.
    bytes: Vec<u8>,
    /// How many came before them.
    compared: u64,
    /// Whether the encoding is a UTF, whose text always comes back the same.
    is_trusted: bool,
    encoder: Option<EncodingWriter<Vec<u8>>>,
}

impl Original {
    /// Takes the next text, whose encoding is not known while it has all been ASCII.
    pub(super) fn compare(&mut self, text: &[u8], verdict: Option<Verdict>) -> Result<()> {
        let length = match verdict.and_then(Verdict::encoding) {
            _ if self.is_trusted => return Ok(()),
            None => text.len().min(self.bytes.len()),
            Some(encoding) if encoding.is_legacy() => {
                let mark = verdict.and_then(Verdict::bom).map_or(&[][..], Bom::bytes);
                let encoder =
                    self.encoder.get_or_insert_with(|| EncodingWriter::new(mark.into(), encoding));
                let is_encoded = encoder.write_all(text).is_ok() & encoder.flush().is_ok();
                let encoded = std::mem::take(encoder.get_mut());
                self.check_same(&encoded, is_encoded, encoding)?
            }
            // Valid text in a UTF has only one spelling.
            Some(_) => {
                (self.is_trusted, self.bytes) = (true, Vec::new());
                0
            }
        };
        self.bytes.drain(..length);
        self.compared += length as u64;
        Ok(())
    }

    /// Compares what is left after the last text.
    pub(super) fn finish(&mut self) -> Result<()> {
        let Some(encoder) = self.encoder.take() else { return Ok(()) };
        let (encoding, end) = (encoder.encoding(), encoder.finish().unwrap_or_default());
        self.check_same(&end, end.len() == self.bytes.len(), encoding).map(drop)
    }

    /// The length of `encoded`, if the stored bytes start with it and `is_all` says that nothing
    /// was left out of it.
    fn check_same(&self, encoded: &[u8], is_all: bool, encoding: Encoding) -> Result<usize> {
        if is_all && self.bytes.starts_with(encoded) {
            return Ok(encoded.len());
        }
        let same =
            encoded.iter().zip(&self.bytes).take_while(|(ours, theirs)| ours == theirs).count();
        let why = format!(
            "writing the text back as {encoding} would change the bytes at offset {}; convert the document to UTF-8 first",
            self.compared + same as u64
        );
        Err(Error::new(ErrorKind::BadEncoding, why))
    }
}

/// Supplies a document's bytes, and shows them to its [`Original`].
pub(super) struct Recorder<'s, S: ?Sized> {
    pub(super) supply: &'s mut S,
    pub(super) original: Arc<Mutex<Original>>,
    pub(super) monitor: Option<Monitor>,
}

impl<S: Supply + ?Sized> Supply for Recorder<'_, S> {
    fn fill(&mut self, room: &mut [u8]) -> Poll<Result<usize>> {
        let count = ready!(self.supply.fill(room))?;
        self.monitor.iter().for_each(|monitor| monitor.count(count));
        let original = &mut *lock(&self.original);
        if !original.is_trusted {
            original.bytes.extend_from_slice(&room[..count]);
            if original.compared == 0 && needs_unpacking(&original.bytes) {
                let why = "the input is compressed, and an edit would have to pack it anew; unpack it first";
                return Poll::Ready(Err(Error::new(ErrorKind::Unsupported, why)));
            }
        }
        Poll::Ready(Ok(count))
    }

    fn may_stall(&self) -> bool {
        self.supply.may_stall()
    }
}
