//! Turns bytes in any encoding into UTF-8, without copying those that are UTF-8 already.

use std::io;

use encoding_detect::{DecodeError, Doubt, Encoding, Fallback, ShortLine, SliceDecoder, Verdict};

use super::declaration::Head;
use super::declared::{Declared, FIRST_LOOK};
use super::transcoder::Transcoder;
use crate::error::{Warning, starts_char};
use crate::tape::{CHUNK, ReadBuffer, TextBuffer};
use crate::{Error, ErrorKind, Format, Position, ReadOptions, Remedy, Result, WarningKind};

/// The first read is small, to keep small documents cheap.
const FIRST_READ: usize = 16 << 10;
/// How much of the input a guess looks at.
pub(super) const GUESS_WINDOW: usize = 256 << 10;

pub(super) struct TextDecoder {
    options: ReadOptions,
    /// None until an XML declaration, if there is one, has been read.
    decoder: Option<Transcoder>,
    /// A declared legacy encoding. While it waits for a byte that is not ASCII, there is no decoder.
    declared: Option<Declared>,
    /// The verdict on a declared encoding.
    verdict: Option<Verdict>,
    pub(super) warning: Option<Warning>,
    /// A doubt that has just come up, and the offset in the text from which on it holds.
    pub(super) doubt: Option<(usize, Doubt)>,
    /// Whether bytes arrive right after the text, in the hope that they are text as they are.
    lands_in_text: bool,
    /// Where they arrive otherwise. It starts with what was carried over from the last time.
    raw: ReadBuffer,
    carried: usize,
    read_size: usize,
    /// How many bytes the decoder has not seen, which its offsets leave out.
    pub(super) skipped: u64,
    /// Whether a start in ASCII settles on UTF-8, where nothing else is allowed to follow it.
    /// Detection would hold the text back until a line ends.
    pub(super) is_prompt: bool,
}

impl TextDecoder {
    pub(super) fn new(mut options: ReadOptions) -> Self {
        options.encoding = options.range_start.map(|_| Encoding::UTF_8).or(options.encoding);
        if options.format == Format::Toml && options.is_strict() {
            options.encoding.get_or_insert(Encoding::UTF_8);
        }
        Self {
            options,
            decoder: None,
            declared: None,
            verdict: None,
            warning: None,
            doubt: None,
            lands_in_text: true,
            raw: ReadBuffer::default(),
            carried: 0,
            read_size: FIRST_READ,
            skipped: options.range_start.unwrap_or(0),
            is_prompt: false,
        }
    }

    pub(super) fn verdict(&self) -> Option<Verdict> {
        self.verdict.or_else(|| self.decoder.as_ref()?.verdict())
    }

    /// Where the next bytes go. Nothing may change `text` before they are received.
    pub(super) fn room<'r>(&'r mut self, text: &'r mut TextBuffer<'_>) -> Result<&'r mut [u8]> {
        let (carried, length) = (self.carried, self.carried + self.read_size);
        if self.lands_in_text {
            let room = text.room(length)?;
            room[..carried].copy_from_slice(&self.raw[..carried]);
            return Ok(&mut room[carried..]);
        }
        Ok(&mut self.raw.first(length)?[carried..])
    }

    /// All that has arrived and is not yet received, if `count` bytes are in the room.
    pub(super) fn arrived<'r>(
        &'r self,
        text: &'r mut TextBuffer<'_>,
        count: usize,
    ) -> Result<&'r [u8]> {
        let length = self.carried + count;
        Ok(if self.lands_in_text { text.room(length)? } else { &self.raw[..length] })
    }

    /// Keeps what has arrived for the next time.
    pub(super) fn carry(&mut self, text: &mut TextBuffer<'_>, count: usize) -> Result<()> {
        self.carried += count;
        if self.lands_in_text {
            self.raw.put(text.room(self.carried)?)?;
        }
        Ok(())
    }

    /// Forgets what has arrived, which has turned out to be compressed.
    pub(super) fn forget(&mut self) {
        self.carried = 0;
    }

    /// How many bytes have arrived that are not yet text, if bytes now pass as they are.
    pub(super) fn carried_while_passing(&self) -> Option<usize> {
        (self.lands_in_text && self.decoder.as_ref().is_some_and(Transcoder::is_whole))
            .then_some(self.carried)
    }

    pub(super) fn utf16_at_rest(&self) -> Option<Encoding> {
        let decoder =
            self.decoder.as_ref().filter(|it| it.is_whole() && it.held() + self.carried == 0);
        decoder?
            .verdict()?
            .encoding()
            .filter(|it| [Encoding::UTF_16LE, Encoding::UTF_16BE].contains(it))
    }

    /// Goes past as much of the UTF-8 `text` as would pass, and tells how much that is. It starts
    /// with the bytes that were carried.
    pub(super) fn skip(&mut self, text: &[u8]) -> usize {
        let passed = match &mut self.decoder {
            Some(decoder) if decoder.verdict().is_none() => decoder.pass(text),
            _ => {
                self.skipped += text.len() as u64;
                text.len()
            }
        };
        self.carried = self.carried.saturating_sub(passed);
        passed
    }

    /// Appends the text of `count` more bytes. After an error, that is the text before the fault.
    pub(super) fn receive(
        &mut self,
        text: &mut TextBuffer<'_>,
        count: usize,
        is_last: bool,
    ) -> Result<()> {
        if count > self.read_size / 2 {
            self.read_size = CHUNK;
        }
        if self.decoder.is_none() && self.declared.is_none() {
            let bytes = self.arrived(text, count)?;
            let Some(head) = Head::of(bytes, is_last).filter(|_| is_last || bytes.len() >= 2)
            else {
                return self.carry(text, count);
            };
            let decoder = match self.options.skip_bad_lines && !self.options.format.is_table() {
                true => Transcoder::by_line(self.options),
                false => Transcoder::whole(slice_decoder(&self.options, bytes, self.is_prompt)),
            };
            self.follow_declaration(&head)?;
            self.decoder = self.declared.is_none().then_some(decoder);
        }
        let mut length = self.carried + count;
        if let Some(declared) = self.declared {
            length = self.pass_ascii(declared, text, length)?;
            self.decide(declared, length, is_last);
        }
        let Some(decoder) = &mut self.decoder else {
            (self.carried, self.lands_in_text) = (length, length == 0);
            return Ok(());
        };
        if self.lands_in_text {
            let arrived = &*text.room(length)?;
            let passed = decoder.pass(arrived);
            self.raw.put(&arrived[passed..])?;
            text.reveal(passed);
            length -= passed;
        }
        // A cut character is carried over, so that the next bytes can pass as they are too.
        let is_utf8 = |decoder: &Transcoder| {
            let encoding = decoder.verdict().map(Verdict::encoding);
            encoding.is_none_or(|encoding| encoding == Some(Encoding::UTF_8))
        };
        let cut = if is_last || !is_utf8(decoder) { 0 } else { cut_character(&self.raw[..length]) };
        let whole = &self.raw[..length - cut];
        if !whole.is_empty() || is_last {
            // One byte of a legacy encoding can become three, and so can a malformed one.
            let most = 3 * (whole.len() + decoder.held());
            let start = text.len();
            let decoded = text.append(most, |text| {
                let earlier = text.len();
                let decoded = decoder.decode(whole, is_last, text);
                self.doubt =
                    decoder.doubt.take().map(|(length, doubt)| (start + length - earlier, doubt));
                decoded
            })?;
            decoded.map_err(|cause| explain(cause, self.skipped))?;
        }
        self.raw.copy_within(length - cut..length, 0);
        (self.carried, self.lands_in_text) = (cut, decoder.held() == 0 && is_utf8(decoder));
        Ok(())
    }

    /// Takes note of the encoding that XML declares, unless the caller has named one.
    fn follow_declaration(&mut self, head: &Head) -> Result<()> {
        let ReadOptions { encoding, assumed, is_unparsed, .. } = self.options;
        let (format, is_strict) = (self.options.expected_format(), self.options.is_strict());
        if encoding.is_some()
            || assumed.is_some()
            || is_unparsed
            || format.is_converted()
            || self.options.is_line_by_line()
        {
            return Ok(());
        }
        // Where JSON is expected, the error to give is that this is XML.
        let may_be_xml = matches!(format, Format::Auto | Format::Xml);
        if let Some(why) = head.contradiction().filter(|_| may_be_xml) {
            if is_strict && format == Format::Xml {
                return Err(Error::new(ErrorKind::BadDocument, why).at(Position::START));
            }
            let why = format!("the XML is not well formed: {why}");
            self.warning = Some(Warning::new(WarningKind::NotWellFormed, why).at(Position::START));
        }
        let widens = self.options.may_guess();
        let declared = head.legacy_encoding();
        let declared = if may_be_xml { declared? } else { declared.unwrap_or_default() };
        self.declared = declared.map(|encoding| Declared { encoding, widens });
        Ok(())
    }

    /// Takes the ASCII that starts the `length` bytes that have arrived as text. The rest is left
    /// in `raw`, and its length is returned.
    fn pass_ascii(
        &mut self,
        declared: Declared,
        text: &mut TextBuffer<'_>,
        length: usize,
    ) -> Result<usize> {
        if !std::mem::take(&mut self.lands_in_text) {
            return Ok(length);
        }
        let arrived = &*text.room(length)?;
        let plain = declared.plain_length(arrived);
        self.raw.put(&arrived[plain..])?;
        text.reveal(plain);
        self.skipped += plain as u64;
        Ok(length - plain)
    }

    /// Makes the decoder, if the first `length` bytes of `raw` are enough to choose it.
    fn decide(&mut self, declared: Declared, length: usize, is_last: bool) {
        let options = encoding_detect::Options::new().strict(!self.options.lossy).keep_bom(true);
        let options = match declared.decide(&self.raw[..length], is_last) {
            None => return,
            // The whole document is ASCII.
            Some(_) if length == 0 => options,
            Some((verdict, warning)) => {
                (self.verdict, self.warning) = (Some(verdict), warning);
                // Strict XML means what it declares.
                match verdict.encoding() {
                    Some(encoding) if encoding.is_legacy() && !self.options.is_strict() => {
                        options.assume(verdict).window(FIRST_LOOK).refuse_doubt(true)
                    }
                    encoding => options.encoding(encoding),
                }
            }
        };
        (self.decoder, self.declared) = (Some(Transcoder::whole(options.slice_decoder())), None);
    }
}

/// How many bytes at the end start a UTF-8 character and do not finish it.
pub(super) fn cut_character(bytes: &[u8]) -> usize {
    let continuations = bytes.iter().rev().take(3).take_while(|&&byte| !starts_char(byte)).count();
    let lead = bytes.iter().rev().nth(continuations).map_or(0, |lead| lead.leading_ones() as usize);
    if (continuations + 2..=4).contains(&lead) { continuations + 1 } else { 0 }
}

pub(super) fn fallback(options: &ReadOptions) -> Fallback {
    match options.may_guess() {
        #[cfg(feature = "legacy")]
        true => Fallback::Guess,
        _ => Fallback::None,
    }
}

fn slice_decoder(options: &ReadOptions, head: &[u8], is_prompt: bool) -> SliceDecoder {
    let fallback = fallback(options);
    // JSON and XML start with ASCII, so in a wide encoding one of their first two bytes is zero.
    let is_narrow = !options.is_unparsed
        && !options.format.is_converted()
        && matches!(head, [1..0x80, 1..0x80, ..]);
    let is_utf8 = is_prompt && is_narrow && fallback == Fallback::None && options.assumed.is_none();
    let encoding = options.encoding.or(is_utf8.then_some(Encoding::UTF_8));
    let decoding = encoding_detect::Options::new().encoding(encoding).fallback(fallback);
    let decoding = match options.assumed {
        Some(verdict) => decoding.assume(verdict).window(GUESS_WINDOW),
        None => decoding,
    };
    let short_line = if is_narrow { ShortLine::Flows } else { ShortLine::FlowsUnlessWide };
    decoding.short_line(short_line).strict(!options.lossy).refuse_doubt(true).slice_decoder()
}

pub(super) fn malformed(encoding: Encoding, offset: u64) -> Error {
    let message = format!("the bytes at offset {offset} are not valid {encoding}");
    Error::new(ErrorKind::BadEncoding, message).with_remedy(Remedy::NameEncoding)
}

/// `skipped` bytes came before those in which `cause` counts.
fn explain(cause: DecodeError, skipped: u64) -> Error {
    match cause {
        DecodeError::Malformed { encoding, offset, .. } => malformed(encoding, skipped + offset),
        DecodeError::Doubtful { doubt, offset, .. } => match doubt.encodings() {
            [Encoding::UTF_8, _] => {
                malformed(Encoding::UTF_8, skipped + offset).with_readings(doubt)
            }
            _ => Error::of_doubt(doubt),
        },
        DecodeError::Binary => Error::new(ErrorKind::BinaryInput, cause.to_string()),
        other => Error::new(ErrorKind::BadEncoding, other.to_string()),
    }
}

/// Undoes the wrapping that an error needs to pass through `Read`.
impl From<io::Error> for Error {
    fn from(cause: io::Error) -> Self {
        match DecodeError::from_io(&cause) {
            Some(cause) => explain(cause, 0),
            None => cause.downcast().unwrap_or_else(Self::from_io),
        }
    }
}
