//! Takes a document's bytes as they are stored, and gives its text a chunk at a time.

use encoding_detect::{Bom, Doubt, Encoding, Verdict};

use super::Monitor;
use super::samples::{MOST_SAMPLED, Sample};
use super::signature::{self, Recognition};
use super::text::TextDecoder;
use super::unpack::{Unpacked, Unpacker};
use crate::tape::TextBuffer;
use crate::{Error, ErrorKind, Format, ReadOptions, Result};

/// Its user calls [`step`](Self::step), and whenever that needs input, fills
/// [`room`](Self::room) and calls [`receive`](Self::receive).
pub(crate) struct Decoder {
    storage: Storage,
    text: TextDecoder,
    pub(crate) monitor: Option<Monitor>,
    has_ended: bool,
    options: ReadOptions,
    /// How much text the monitor has got as a sample.
    sampled: usize,
    /// A doubt, until it has been told, and the text from its place on.
    doubtful: Option<(Option<Doubt>, Vec<u8>)>,
    /// Raised after the text before it.
    failure: Option<Error>,
    /// The same for damaged compression, which is also raised in place of a fault in that text.
    damage: Option<Error>,
}

enum Storage {
    Unknown,
    Plain,
    Packed(Box<Unpacker>),
}

pub(crate) enum Step {
    /// It may have appended text, and can go on.
    Worked,
    /// The encoding of all further text is in doubt.
    Doubted(Doubt),
    NeedsInput,
    Ended,
}

impl Decoder {
    pub(crate) fn new(options: ReadOptions, monitor: Option<Monitor>) -> Self {
        let (text, failure) = (TextDecoder::new(options), conflict_in(&options));
        // What starts a range only happens to stand there.
        let storage = if options.range_start.is_some() { Storage::Plain } else { Storage::Unknown };
        Self {
            storage,
            text,
            monitor,
            has_ended: false,
            options,
            sampled: 0,
            doubtful: None,
            failure,
            damage: None,
        }
    }

    /// A decoder for a conversation, where the next bytes may come only once these are answered.
    pub(crate) fn prompt(options: ReadOptions) -> Self {
        let mut decoder = Self::new(options, None);
        decoder.text.is_prompt = true;
        decoder
    }

    /// Gives the monitor the document's first text, which `new` goes on with.
    pub(crate) fn sample(&mut self, new: &[u8]) {
        let (Some(monitor), room @ 1..) = (&self.monitor, MOST_SAMPLED - self.sampled) else {
            return;
        };
        let (mut samples, new) = (monitor.samples(), &new[..new.len().min(room)]);
        samples.growing.take_if(|_| self.sampled == 0);
        let empty = Sample { text: Vec::new(), options: self.options };
        samples.growing.get_or_insert(empty).text.extend(new);
        self.sampled += new.len();
    }

    /// Appends up to a chunk of text from the input that it has.
    pub(crate) fn step(&mut self, text: &mut TextBuffer<'_>) -> Result<Step> {
        if let Some((doubt, later)) = &mut self.doubtful {
            if let Some(doubt) = doubt.take() {
                return Ok(Step::Doubted(doubt));
            }
            text.push(later)?;
            self.doubtful = None;
            return Ok(Step::Worked);
        }
        if let Some(error) = self.failure.take().or_else(|| self.damage.take()) {
            return Err(error);
        }
        match &mut self.storage {
            _ if self.has_ended => Ok(Step::Ended),
            Storage::Packed(unpacker) => {
                match unpacker.unpack(self.text.room(text)?) {
                    Ok(Unpacked::Bytes(count)) => self.decode(text, count),
                    Ok(Unpacked::NeedsInput) => return Ok(Step::NeedsInput),
                    Ok(Unpacked::Truncated(error)) => {
                        self.decode(text, 0);
                        self.failure = Some(error);
                    }
                    Err(error) => self.end_in_damage(text, error),
                }
                Ok(Step::Worked)
            }
            _ => Ok(Step::NeedsInput),
        }
    }

    /// The damage that ends the compressed input, if it has been met, even if no step has raised it.
    pub(crate) fn take_damage(&mut self) -> Option<Error> {
        self.damage.take().or_else(|| match &mut self.storage {
            Storage::Packed(unpacker) => unpacker.failure.take(),
            _ => None,
        })
    }

    /// Whether a step would need input first.
    pub(crate) fn needs_input(&self) -> bool {
        match &self.storage {
            _ if self.doubtful.is_some() => false,
            Storage::Packed(unpacker) => unpacker.needs_input(),
            _ => true,
        }
    }

    /// Where the next bytes go. That is right after the text while they seem to be plain UTF-8.
    pub(crate) fn room<'r>(&'r mut self, text: &'r mut TextBuffer<'_>) -> Result<&'r mut [u8]> {
        match &mut self.storage {
            Storage::Packed(unpacker) => Ok(unpacker.room()),
            _ => self.text.room(text),
        }
    }

    /// Takes `count` bytes of the room, which may append text. Zero ends the input.
    pub(crate) fn receive(&mut self, text: &mut TextBuffer<'_>, count: usize) -> Result<()> {
        self.monitor.iter().for_each(|monitor| monitor.count(count));
        if let Storage::Unknown = self.storage {
            let head = self.text.arrived(text, count)?;
            match signature::recognise(head, count == 0) {
                Recognition::Undecided => return self.text.carry(text, count),
                Recognition::Plain => self.storage = Storage::Plain,
                Recognition::Packed(packing) => {
                    let unpacker = Unpacker::new(packing, head, count == 0)?;
                    self.storage = Storage::Packed(Box::new(unpacker));
                    self.text.forget();
                    return Ok(());
                }
            }
        }
        match &mut self.storage {
            Storage::Packed(unpacker) => unpacker.receive(count),
            _ => self.decode(text, count),
        }
        Ok(())
    }

    /// Ends the text with what detection still holds, which may be the last sound text.
    fn end_in_damage(&mut self, text: &mut TextBuffer<'_>, error: Error) {
        let (length, was_decided) = (text.len(), self.text.verdict().is_some());
        _ = self.text.receive(text, 0, true);
        // A guess that only this text has led to is likely one at garbled bytes.
        let encoding = self.text.verdict().and_then(Verdict::encoding);
        if !was_decided && encoding.is_none_or(Encoding::is_legacy) {
            text.truncate(length);
        } else {
            self.hold_back_doubtful(text);
            self.report_verdict();
        }
        (self.has_ended, self.damage) = (true, Some(error));
    }

    fn decode(&mut self, text: &mut TextBuffer<'_>, count: usize) {
        self.failure = self.text.receive(text, count, count == 0).err();
        self.has_ended = count == 0;
        self.hold_back_doubtful(text);
        if let (Some(warning), Some(monitor)) = (self.text.warning.take(), &self.monitor) {
            monitor.warn(warning);
        }
        self.report_verdict();
    }

    /// Ends the text where a doubt begins, so that it is told at one place however the input came.
    fn hold_back_doubtful(&mut self, text: &mut TextBuffer<'_>) {
        if let Some((start, doubt)) = self.text.doubt.take() {
            self.doubtful = Some((Some(doubt), text.bytes()[start..].into()));
            text.truncate(start);
        }
    }

    /// How many bytes it has received that are not yet text, if text is now the bytes as they are
    /// stored.
    pub(crate) fn carried_while_passing(&self) -> Option<usize> {
        self.text.carried_while_passing().filter(|_| self.is_in_plain_bytes())
    }

    /// The encoding, if it is UTF-16 and all that was received has become text.
    pub(crate) fn utf16_at_rest(&self) -> Option<Encoding> {
        self.text.utf16_at_rest().filter(|_| self.is_in_plain_bytes() && self.doubtful.is_none())
    }

    fn is_in_plain_bytes(&self) -> bool {
        matches!(self.storage, Storage::Plain) && !self.has_ended && self.failure.is_none()
    }

    /// Goes past `length` bytes of UTF-16 that were decoded elsewhere.
    pub(crate) fn skip_decoded(&mut self, length: usize) {
        self.text.skipped += length as u64;
        self.monitor.iter().for_each(|monitor| monitor.count(length));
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
}

pub(crate) fn conflict_in(options: &ReadOptions) -> Option<Error> {
    let why = match options.encoding {
        _ if !options.format.is_built() => {
            let feature = if options.format.is_table() { Format::Csv } else { options.format };
            format!("this format needs the `{}` feature", format!("{feature:?}").to_lowercase())
        }
        _ if options.is_line_by_line()
            && (options.format == Format::Xml || options.format.is_converted()) =>
        {
            format!(
                "{} cannot be read line by line",
                format!("{:?}", options.format).to_uppercase()
            )
        }
        _ if options.delimiter.is_some_and(|it| !it.is_ascii() || b"\"\n\r".contains(&it)) => {
            "a separator is ASCII, and neither a quote nor a line end".into()
        }
        Some(named) if options.range_start.is_some() && named != Encoding::UTF_8 => {
            format!("a range needs UTF-8, not {named}")
        }
        _ => return None,
    };
    Some(Error::new(ErrorKind::Unsupported, why))
}
