//! Takes a document's bytes as they are stored, and gives its text a chunk at a time.

use encoding_detect::{Bom, Verdict};

use super::Monitor;
use super::signature::{self, Packing, Recognition};
use super::text::TextDecoder;
#[cfg(any(feature = "gzip", feature = "zstd"))]
use super::unpack::{Unpacked, Unpacker};
use crate::error::Warning;
use crate::tape::TextBuffer;
use crate::{Error, ReadOptions, Result};

/// Its user calls [`step`](Self::step), and whenever that needs input, fills
/// [`room`](Self::room) and calls [`receive`](Self::receive).
pub(crate) struct Decoder {
    storage: Storage,
    text: TextDecoder,
    pub(crate) monitor: Option<Monitor>,
    has_ended: bool,
    /// Raised after the text before it.
    failure: Option<Error>,
}

enum Storage {
    Unknown,
    Plain,
    #[cfg(any(feature = "gzip", feature = "zstd"))]
    Packed(Box<Unpacker>),
}

#[derive(PartialEq, Eq)]
pub(crate) enum Step {
    /// It may have appended text, and can go on.
    #[cfg_attr(not(any(feature = "gzip", feature = "zstd")), expect(dead_code))]
    Worked,
    NeedsInput,
    Ended,
}

impl Decoder {
    pub(crate) fn new(options: ReadOptions, monitor: Option<Monitor>) -> Self {
        let text = TextDecoder::new(options);
        Self { storage: Storage::Unknown, text, monitor, has_ended: false, failure: None }
    }

    /// A decoder for a conversation, where the next bytes may come only once these are answered.
    pub(crate) fn prompt(options: ReadOptions) -> Self {
        let mut decoder = Self::new(options, None);
        decoder.text.is_prompt = true;
        decoder
    }

    /// Appends up to a chunk of text from the input that it has.
    #[cfg_attr(not(any(feature = "gzip", feature = "zstd")), expect(unused_variables))]
    pub(crate) fn step(&mut self, text: &mut TextBuffer<'_>) -> Result<Step> {
        if let Some(error) = self.failure.take() {
            return Err(error);
        }
        match &mut self.storage {
            _ if self.has_ended => Ok(Step::Ended),
            #[cfg(any(feature = "gzip", feature = "zstd"))]
            Storage::Packed(unpacker) => {
                match unpacker.unpack(self.text.room(text)?) {
                    Ok(Unpacked::Bytes(count)) => self.decode(text, count),
                    Ok(Unpacked::NeedsInput) => return Ok(Step::NeedsInput),
                    Ok(Unpacked::Ended) => self.decode(text, 0),
                    Err(error) => {
                        // Detection may still hold the last sound text.
                        self.decode(text, 0);
                        self.failure = Some(error);
                    }
                }
                Ok(Step::Worked)
            }
            _ => Ok(Step::NeedsInput),
        }
    }

    /// Whether a step would need input first.
    pub(crate) fn needs_input(&self) -> bool {
        match &self.storage {
            #[cfg(any(feature = "gzip", feature = "zstd"))]
            Storage::Packed(unpacker) => unpacker.needs_input(),
            _ => true,
        }
    }

    /// Where the next bytes go. That is right after the text while they seem to be plain UTF-8.
    pub(crate) fn room<'r>(&'r mut self, text: &'r mut TextBuffer<'_>) -> Result<&'r mut [u8]> {
        match &mut self.storage {
            #[cfg(any(feature = "gzip", feature = "zstd"))]
            Storage::Packed(unpacker) => Ok(unpacker.room()),
            _ => self.text.room(text),
        }
    }

    /// Takes `count` bytes of the room, which may append text. Zero ends the input.
    pub(crate) fn receive(&mut self, text: &mut TextBuffer<'_>, count: usize) -> Result<()> {
        self.monitor.iter().for_each(|monitor| monitor.count(count));
        match &mut self.storage {
            Storage::Unknown => {
                match signature::recognise(self.text.arrived(text, count)?, count == 0) {
                    Recognition::Undecided => return self.text.carry(text, count),
                    Recognition::Packed(packing) => {
                        return self.start_unpacking(packing, text, count);
                    }
                    Recognition::Plain => self.storage = Storage::Plain,
                }
            }
            Storage::Plain => {}
            #[cfg(any(feature = "gzip", feature = "zstd"))]
            Storage::Packed(unpacker) => {
                unpacker.receive(count);
                return Ok(());
            }
        }
        self.decode(text, count);
        Ok(())
    }

    #[cfg(any(feature = "gzip", feature = "zstd"))]
    fn start_unpacking(
        &mut self,
        packing: Packing,
        text: &mut TextBuffer<'_>,
        count: usize,
    ) -> Result<()> {
        let unpacker = Unpacker::new(packing, self.text.arrived(text, count)?, count == 0)?;
        self.storage = Storage::Packed(Box::new(unpacker));
        self.text.forget();
        Ok(())
    }

    #[cfg(not(any(feature = "gzip", feature = "zstd")))]
    fn start_unpacking(
        &mut self,
        packing: Packing,
        _: &mut TextBuffer<'_>,
        _: usize,
    ) -> Result<()> {
        Err(packing.refusal())
    }

    fn decode(&mut self, text: &mut TextBuffer<'_>, count: usize) {
        self.failure = self.text.receive(text, count, count == 0).err();
        self.has_ended = count == 0;
        if let Some(warning) = self.text.warning.take() {
            self.warn(warning);
        }
        self.report_verdict();
    }

    /// How many bytes it has received that are not yet text, if text is now the bytes as they are
    /// stored.
    pub(crate) fn carried_while_passing(&self) -> Option<usize> {
        let is_plain =
            matches!(self.storage, Storage::Plain) && !self.has_ended && self.failure.is_none();
        self.text.carried_while_passing().filter(|_| is_plain)
    }

    /// Goes past as much of `text`, which was read elsewhere, as it would have given next. Tells
    /// how much that is, and how many of those bytes it had not received.
    pub(crate) fn skip(&mut self, text: &[u8]) -> (usize, usize) {
        let Some(carried) = self.carried_while_passing() else { return (0, 0) };
        let passed = self.text.skip(text);
        let unreceived = passed.saturating_sub(carried);
        self.monitor.iter().for_each(|monitor| monitor.count(unreceived));
        self.report_verdict();
        (passed, unreceived)
    }

    fn report_verdict(&self) {
        if let (Some(monitor), Some(verdict)) = (&self.monitor, self.text.verdict()) {
            monitor.record(verdict);
        }
    }

    /// The length of the UTF-8 mark that was dropped, if there was one.
    pub(crate) fn mark_length(&self) -> usize {
        let mark = self.text.verdict().and_then(Verdict::bom);
        mark.filter(|mark| *mark == Bom::Utf8).map_or(0, |mark| mark.bytes().len())
    }

    pub(crate) fn warn(&self, warning: Warning) {
        if let Some(monitor) = &self.monitor {
            monitor.warn(warning);
        }
    }
}
