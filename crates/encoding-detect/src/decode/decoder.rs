//! Decoding from one slice into another, once the encoding is known.

use super::single_byte::Table;
#[cfg(feature = "legacy")]
use super::stepwise::Stepwise;
use crate::doubt::Watch;
use crate::encoding::Kind;
use crate::unicode::{Sequence, Wide, first_utf8};
use crate::vector::{self, Stop};
use crate::{Bom, DecodeError, Doubt, Encoding, Fallback, Options, Verdict};

const REPLACEMENT: &[u8] = "\u{FFFD}".as_bytes();

/// With this much room for output, any decoder can write its next character or U+FFFD.
pub(super) const MIN_ROOM: usize = 16;

/// How much of a line is looked at to tell which legacy encoding a flaw in UTF-8 may be in.
const FLAW_LOOKAHEAD: usize = 256;

/// Decodes a stream, keeping count of its place and applying the policy on malformed input.
pub(super) struct Decoder {
    encoding: Encoding,
    method: Method,
    options: Options,
    watch: Option<Box<Watch>>,
    /// Whether the next input is malformed UTF-8, which waits for the rest of its line.
    is_at_flaw: bool,
    /// The stream offset of the next input byte.
    position: u64,
    /// The bytes of the mark that are still to be dropped.
    mark_len: usize,
    replacements: u64,
    outcome: Option<Result<(), DecodeError>>,
}

enum Method {
    /// Well-formed input is its own output.
    Transparent,
    Wide(Wide),
    SingleByte(Box<Table>),
    #[cfg(feature = "legacy")]
    MultiByte(encoding_rs::Decoder),
    #[cfg(feature = "legacy")]
    Stepwise(Stepwise),
}

impl Method {
    #[cfg_attr(not(feature = "legacy"), expect(unused_variables))]
    fn new(encoding: Encoding, drops_mark: bool) -> Option<Self> {
        match encoding.0 {
            Kind::Ascii | Kind::Utf8 => Some(Self::Transparent),
            Kind::Wide(wide) => Some(Self::Wide(wide)),
            #[cfg(feature = "legacy")]
            Kind::Whatwg(whatwg) if !whatwg.is_single_byte() => {
                Some(Self::MultiByte(whatwg.new_decoder_without_bom_handling()))
            }
            #[cfg(feature = "legacy")]
            Kind::Extra(extra) if let Some(stepwise) = Stepwise::new(extra, drops_mark) => {
                Some(Self::Stepwise(stepwise))
            }
            _ => Table::new(encoding).map(Self::SingleByte),
        }
    }
}

/// How far one run of well-formed input went.
pub(super) struct Run {
    pub(super) read: usize,
    pub(super) written: usize,
    pub(super) end: RunEnd,
}

pub(super) enum RunEnd {
    /// All the input is read, but for an incomplete sequence if more may follow.
    Input,
    Output,
    /// A malformed sequence was read. It starts this many bytes before the end of the run.
    Malformed(usize),
}

impl Decoder {
    /// A decoder of the input from `position` on, which starts with the verdict's mark, if any.
    pub(super) fn new(
        verdict: Verdict,
        options: Options,
        position: u64,
        watch: Option<Watch>,
    ) -> Result<Self, DecodeError> {
        let encoding = verdict.encoding().ok_or(DecodeError::Binary)?;
        let method = Method::new(encoding, !options.keep_bom);
        Ok(Self {
            encoding,
            method: method.ok_or(DecodeError::Unsupported { encoding })?,
            // A mark, too, leaves no room for a fallback.
            options: options.encoding(verdict.bom().map(Bom::encoding).or(options.encoding)),
            watch: watch.map(Box::new),
            is_at_flaw: false,
            position,
            mark_len: verdict.bom().filter(|_| !options.keep_bom).map_or(0, Bom::len),
            replacements: 0,
            outcome: None,
        })
    }

    /// `Some` once the last input is decoded, or strict decoding has failed.
    pub(super) fn outcome(&self) -> Option<Result<(), DecodeError>> {
        self.outcome
    }

    pub(super) fn encoding(&self) -> Encoding {
        self.encoding
    }

    pub(super) fn replacements(&self) -> u64 {
        self.replacements
    }

    /// The length of the mark that starts the unread input and is no part of the text.
    pub(super) fn mark_len(&self) -> usize {
        self.mark_len
    }

    /// Accepts more input after a call that said it was the last.
    pub(super) fn reopen(&mut self) {
        if self.outcome == Some(Ok(()))
            && let Some(method) = Method::new(self.encoding, false)
        {
            (self.method, self.outcome) = (method, None);
        }
    }

    /// Goes on after a doubt about legacy text, and tells whether there was one.
    pub(super) fn accept_doubt(&mut self) -> bool {
        let is_in_doubt = self.is_in_doubt();
        if is_in_doubt {
            (self.watch, self.outcome) = (None, None);
        }
        is_in_doubt
    }

    /// Whether a doubt has stopped it that can be accepted.
    pub(super) fn is_in_doubt(&self) -> bool {
        self.watch.is_some() && matches!(self.outcome, Some(Err(DecodeError::Doubtful { .. })))
    }

    /// Whether well-formed input is its own output at this point.
    pub(super) fn is_transparent(&self) -> bool {
        matches!(self.method, Method::Transparent)
            && self.mark_len == 0
            && self.outcome.is_none()
            && !self.is_at_flaw
    }

    /// Consumes the well-formed prefix of `input` in place, if the decoder is transparent.
    pub(super) fn pass(&mut self, input: &[u8]) -> usize {
        let len = if self.is_transparent() { self.transparent_len(input) } else { 0 };
        self.position += len as u64;
        len
    }

    /// Converts leading blocks of UTF-16 or UTF-32 into the spare capacity of `output`, and returns
    /// the bytes read.
    pub(super) fn append_blocks(&mut self, input: &[u8], output: &mut Vec<u8>) -> usize {
        let (&Method::Wide(wide), None, None) = (&self.method, &self.watch, self.outcome) else {
            return 0;
        };
        let mark = self.mark_len.min(input.len());
        let read = mark + vector::append_blocks(wide, &input[mark..], output);
        self.mark_len -= mark;
        self.position += read as u64;
        read
    }

    fn transparent_len(&self, input: &[u8]) -> usize {
        match self.encoding.0 {
            Kind::Utf8 => vector::utf8_prefix_len(input),
            _ => vector::ascii_len(input, Stop::NonAscii),
        }
    }

    /// Writes whole characters and returns the bytes read and written. The caller offers unread
    /// bytes again. With [`MIN_ROOM`], nothing is written only if more input is needed or there
    /// is an [`outcome`](Self::outcome).
    pub(super) fn decode(&mut self, input: &[u8], output: &mut [u8], last: bool) -> (usize, usize) {
        let watch = self.watch.as_mut().filter(|_| self.outcome.is_none());
        let stop = watch.and_then(|watch| watch.stop_in(input, self.position, last));
        let (input, last) = stop.map_or((input, last), |(len, _)| (&input[..len], false));
        let (mut read, mut written) = (self.mark_len.min(input.len()), 0);
        self.mark_len -= read;
        self.position += read as u64;
        while self.outcome.is_none() && output.len() - written >= MIN_ROOM {
            let room = written..output.len() - REPLACEMENT.len();
            let run = self.run(&input[read..], &mut output[room], last);
            read += run.read;
            written += run.written;
            self.position += run.read as u64;
            match run.end {
                RunEnd::Input if let Some((_, doubt)) = stop => {
                    self.outcome =
                        Some(Err(DecodeError::Doubtful { doubt, offset: self.position }));
                }
                RunEnd::Input if last => self.outcome = Some(Ok(())),
                RunEnd::Input | RunEnd::Output => break,
                RunEnd::Malformed(len) if self.suspects_mixture() => {
                    (read, self.position) = (read - len, self.position - len as u64);
                    self.outcome = self.explain_flaw(&input[read..], last).map(Err);
                    self.is_at_flaw = true;
                    break;
                }
                RunEnd::Malformed(distance) if self.options.strict != Some(false) => {
                    self.outcome = Some(Err(self.malformed(self.position - distance as u64)));
                }
                RunEnd::Malformed(_) => {
                    output[written..][..REPLACEMENT.len()].copy_from_slice(REPLACEMENT);
                    written += REPLACEMENT.len();
                    self.replacements += 1;
                }
            }
        }
        (read, written)
    }

    fn malformed(&self, offset: u64) -> DecodeError {
        let Options { strict, encoding: given, is_fallback_named, .. } = self.options;
        let may_be_legacy = self.encoding == Encoding::UTF_8 && given.is_none();
        let advice = match (strict, may_be_legacy && !is_fallback_named) {
            (Some(_), _) => "",
            (None, true) => "; name a `fallback` for legacy text, or read on with `strict(false)`",
            (None, false) => "; `strict(false)` reads it as U+FFFD",
        };
        DecodeError::Malformed { encoding: self.encoding, offset, advice }
    }

    /// Whether a flaw is an error that should show how the fallback would read it.
    fn suspects_mixture(&self) -> bool {
        let Options { strict, fallback, .. } = self.options;
        self.encoding == Encoding::UTF_8
            && strict != Some(false)
            && fallback != Fallback::None
            && self.options.refuses_doubt()
    }

    /// The error for the malformed UTF-8 that starts `rest`, or `None` while its line goes on.
    fn explain_flaw(&self, rest: &[u8], last: bool) -> Option<DecodeError> {
        let rest = &rest[..rest.len().min(FLAW_LOOKAHEAD)];
        let is_all = last || rest.len() == FLAW_LOOKAHEAD;
        let line = &rest[..memchr::memchr(b'\n', rest).or(is_all.then_some(rest.len()))?];
        let offset = self.position;
        Some(match Doubt::about_flaw(line, self.options) {
            Some(doubt) => DecodeError::Doubtful { doubt, offset },
            None => self.malformed(offset),
        })
    }

    fn run(&mut self, input: &[u8], output: &mut [u8], last: bool) -> Run {
        let (read, written) = match &mut self.method {
            Method::Transparent => {
                let len = self.transparent_len(&input[..input.len().min(output.len())]);
                output[..len].copy_from_slice(&input[..len]);
                (len, len)
            }
            Method::Wide(wide) => vector::transcode(*wide, input, output),
            Method::SingleByte(table) => table.decode(input, output),
            #[cfg(feature = "legacy")]
            Method::MultiByte(decoder) => return run_multi_byte(decoder, input, output, last),
            #[cfg(feature = "legacy")]
            Method::Stepwise(stepwise) => return stepwise.run(input, output, last),
        };
        let end = self.reason_to_stop(&input[read..], last);
        let malformed = if let RunEnd::Malformed(len) = end { len } else { 0 };
        Run { read: read + malformed, written, end }
    }

    /// Why a method that keeps no state stopped before `rest`.
    fn reason_to_stop(&self, rest: &[u8], last: bool) -> RunEnd {
        let next = match (&self.method, rest) {
            (_, []) => return RunEnd::Input,
            (Method::Wide(wide), _) => wide.first(rest),
            _ if self.encoding == Encoding::UTF_8 => first_utf8(rest),
            (Method::SingleByte(table), &[byte, ..]) if table.is_assigned(byte) => {
                return RunEnd::Output;
            }
            (Method::Transparent, [byte, ..]) if byte.is_ascii() => return RunEnd::Output,
            _ => Sequence::Malformed(1),
        };
        match next {
            Sequence::Char(..) => RunEnd::Output,
            Sequence::Malformed(len) => RunEnd::Malformed(len),
            Sequence::Incomplete if last => RunEnd::Malformed(rest.len()),
            Sequence::Incomplete => RunEnd::Input,
        }
    }
}

#[cfg(feature = "legacy")]
fn run_multi_byte(
    decoder: &mut encoding_rs::Decoder,
    input: &[u8],
    output: &mut [u8],
    last: bool,
) -> Run {
    use encoding_rs::DecoderResult::{InputEmpty, Malformed, OutputFull};
    let (result, read, written) = decoder.decode_to_utf8_without_replacement(input, output, last);
    let end = match result {
        InputEmpty => RunEnd::Input,
        OutputFull => RunEnd::Output,
        Malformed(len, after) => RunEnd::Malformed(usize::from(len + after)),
    };
    Run { read, written, end }
}
