//! Decodes a whole document, or line by line a log whose bad lines are skipped.
//!
//! In such a log a malformed byte becomes [`MALFORMED`], so that the reader finds its line bad.
//! Bytes in a line that is no record say nothing of the encoding, and never make the input binary.

use encoding_detect::{
    Bom, DecodeError, Doubt, Encoding, Fallback, Options, SliceDecoder, Verdict,
};

use super::declaration::extends_ascii;
use super::declared::{as_utf8, ascii_length, utf8_verdict};
use super::is_utf8;
use super::text::{GUESS_WINDOW as WINDOW, cut_character, fallback};
use crate::ReadOptions;
use crate::tape::MALFORMED;

/// How much of the start tells UTF-16 and UTF-32 from a run of zeros.
const HEAD: usize = 1 << 10;
/// How much of the ASCII before the first byte that is not UTF-8 a guess gets too.
const CONTEXT: usize = 1 << 10;
const RECORD_SEPARATOR: u8 = 0x1E;
const REPLACEMENT: &[u8] = "\u{fffd}".as_bytes();
/// A malformed byte spoils only its line.
const LOSSY: Options = Options::new().strict(false);

pub(super) struct Transcoder {
    options: ReadOptions,
    stage: Stage,
    verdict: Option<Verdict>,
    /// A doubt that leaves ASCII as it is, and the length that the output had when it came up.
    pub(super) doubt: Option<(usize, Doubt)>,
    /// Input that waits for the stage's decision.
    held: Vec<u8>,
    /// The end of the ASCII so far.
    context: Vec<u8>,
}

enum Stage {
    /// No lines are skipped. The other stages are those of a log.
    Whole(Box<SliceDecoder>),
    Start,
    /// No record has had anything but ASCII.
    Ascii,
    Utf8,
    Other(Box<SliceDecoder>),
}

impl Transcoder {
    pub(super) fn by_line(options: ReadOptions) -> Self {
        let (held, context) = (Vec::new(), Vec::new());
        Self { options, stage: Stage::Start, verdict: None, doubt: None, held, context }
    }

    pub(super) fn whole(decoder: SliceDecoder) -> Self {
        Self { stage: Stage::Whole(decoder.into()), ..Self::by_line(ReadOptions::new()) }
    }

    pub(super) fn is_whole(&self) -> bool {
        matches!(self.stage, Stage::Whole(_))
    }

    pub(super) fn verdict(&self) -> Option<Verdict> {
        if let Stage::Whole(decoder) = &self.stage { decoder.verdict() } else { self.verdict }
    }

    pub(super) fn held(&self) -> usize {
        match &self.stage {
            Stage::Whole(decoder) | Stage::Other(decoder) => decoder.held(),
            _ => self.held.len(),
        }
    }

    /// As [`SliceDecoder::pass`].
    pub(super) fn pass(&mut self, input: &[u8]) -> usize {
        match &mut self.stage {
            Stage::Whole(decoder) => decoder.pass(input),
            Stage::Ascii if self.held.is_empty() => {
                let ascii = &input[..ascii_length(input)];
                self.context.extend_from_slice(&ascii[ascii.len().saturating_sub(CONTEXT)..]);
                self.context.drain(..self.context.len().saturating_sub(CONTEXT));
                ascii.len()
            }
            Stage::Utf8 => valid_length(input).0,
            _ => 0,
        }
    }

    /// As [`SliceDecoder::decode`], for `input` that does not end inside a character of UTF-8.
    pub(super) fn decode(
        &mut self,
        input: &[u8],
        is_last: bool,
        out: &mut Vec<u8>,
    ) -> Result<(), DecodeError> {
        let mut joined = std::mem::take(&mut self.held);
        let mut rest = input;
        if !joined.is_empty() {
            joined.extend_from_slice(input);
            rest = &joined;
        }
        loop {
            let used = match &mut self.stage {
                Stage::Start => self.start(rest, is_last),
                Stage::Ascii => self.decode_ascii(rest, is_last, out),
                Stage::Utf8 => {
                    self.copy_utf8(rest, out);
                    return Ok(());
                }
                Stage::Other(decoder) if !self.options.lossy => {
                    return transcode(decoder, rest, is_last, out, &mut self.doubt);
                }
                Stage::Whole(decoder) | Stage::Other(decoder) => {
                    return decode_past_doubt(decoder, rest, is_last, out, &mut self.doubt);
                }
            };
            let Some(used) = used else { break };
            rest = &rest[used..];
        }
        // Input that waits is not copied again each time that a little more arrives.
        let is_all_held = !joined.is_empty() && rest.len() == joined.len();
        self.held = if is_all_held { joined } else { rest.into() };
        Ok(())
    }

    /// Looks for a mark or a wide encoding, and gives the length of a UTF-8 mark. None if more
    /// input is needed.
    fn start(&mut self, input: &[u8], is_last: bool) -> Option<usize> {
        let needed = match input {
            [1..0x80, 1..0x80, ..] => 2,
            [0, ..] | [_, 0, ..] => HEAD,
            _ => 4,
        };
        let head = input.get(..needed).or(is_last.then_some(input))?;
        let options = Options::new().fallback(Fallback::None).encoding(self.options.encoding);
        self.verdict = match self.options.encoding.or(Bom::find(head).map(Bom::encoding)) {
            Some(_) => Some(options.detect(head)),
            None => self.options.assumed.or_else(|| wide_encoding(head)),
        };
        let mark = self.verdict.and_then(Verdict::bom).filter(|mark| *mark == Bom::Utf8);
        self.stage = match self.verdict.and_then(Verdict::encoding) {
            None => Stage::Ascii,
            Some(Encoding::UTF_8) => Stage::Utf8,
            Some(_) if self.verdict == self.options.assumed => self.by_verdict(),
            Some(other) => Stage::Other(LOSSY.encoding(other).slice_decoder().into()),
        };
        Some(mark.map_or(0, Bom::len))
    }

    /// Takes some ASCII, or decides about the line that it ends in. Gives how much it has taken,
    /// or none if more input is needed.
    fn decode_ascii(&mut self, input: &[u8], is_last: bool, out: &mut Vec<u8>) -> Option<usize> {
        if input.first()?.is_ascii() {
            let length = self.pass(input);
            out.extend_from_slice(&input[..length]);
            return Some(length);
        }
        let window = &input[..input.len().min(WINDOW)];
        let is_full = is_last || window.len() == WINDOW;
        let line_feed = memchr::memchr(b'\n', window);
        let line = &window[..line_feed.or(is_full.then_some(window.len()))?];
        let is_cut = line.len() == WINDOW;
        let is_record = (is_cut || line.trim_ascii_end().ends_with(b"}")) && is_text(line);
        let guess = match as_utf8(line, !is_cut) {
            None if self.options.may_guess() && !is_record => {
                let length = line.len() - if is_cut { cut_character(line) } else { 0 };
                self.copy_utf8(&line[..length], out);
                return Some(length);
            }
            None if self.options.may_guess() => self.guess(is_full.then_some(window)?),
            _ => None,
        };
        self.verdict = Some(guess.unwrap_or_else(utf8_verdict));
        self.stage = if guess.is_some() { self.by_verdict() } else { Stage::Utf8 };
        Some(0)
    }

    fn by_verdict(&self) -> Stage {
        let options = LOSSY.fallback(fallback(&self.options)).assume(self.verdict);
        Stage::Other(options.window(WINDOW).refuse_doubt(true).slice_decoder().into())
    }

    /// The legacy encoding of `window`, unless a line in it shows that the log is UTF-8.
    fn guess(&self, window: &[u8]) -> Option<Verdict> {
        let lines = || window.split_inclusive(|&byte| byte == b'\n');
        if lines().any(|line| !line.is_ascii() && is_utf8(line)) {
            return None;
        }
        let mut detector = Options::new().fallback(fallback(&self.options)).detector();
        let context = self.context.split_inclusive(|&byte| byte == b'\n');
        context.chain(lines()).filter(|line| is_text(line)).for_each(|line| detector.process(line));
        Some(detector.finish())
            .filter(|verdict| verdict.encoding().is_some_and(Encoding::is_legacy))
    }

    fn copy_utf8(&self, mut input: &[u8], out: &mut Vec<u8>) {
        while !input.is_empty() {
            let (valid, malformed) = valid_length(input);
            out.extend_from_slice(&input[..valid]);
            match self.options.lossy && malformed > 0 {
                true => out.extend_from_slice(REPLACEMENT),
                false => out.resize(out.len() + malformed, MALFORMED),
            }
            input = &input[valid + malformed..];
        }
    }
}

fn is_text(line: &[u8]) -> bool {
    line.iter().all(|&byte| byte >= b' ' || byte.is_ascii_whitespace() || byte == RECORD_SEPARATOR)
}

/// How many bytes at the start are UTF-8, and how long the malformed sequence after them is.
fn valid_length(input: &[u8]) -> (usize, usize) {
    let Err(error) = simdutf8::compat::from_utf8(input) else { return (input.len(), 0) };
    (error.valid_up_to(), error.error_len().unwrap_or(input.len() - error.valid_up_to()))
}

/// As [`SliceDecoder::decode`], but a doubt that leaves ASCII as it is only goes to `noted`.
fn decode_past_doubt(
    decoder: &mut SliceDecoder,
    input: &[u8],
    is_last: bool,
    out: &mut Vec<u8>,
    noted: &mut Option<(usize, Doubt)>,
) -> Result<(), DecodeError> {
    match decoder.decode(input, is_last, out) {
        Err(DecodeError::Doubtful { doubt, .. })
            if extends_ascii(doubt.encodings()[0]) && decoder.accept_doubt() =>
        {
            *noted = Some((out.len(), doubt));
            decoder.decode(&[], is_last, out)
        }
        outcome => outcome,
    }
}

/// Decodes a line at a time, so that a U+FFFD that the text itself holds spoils no other line.
fn transcode(
    decoder: &mut SliceDecoder,
    input: &[u8],
    is_last: bool,
    out: &mut Vec<u8>,
    doubt: &mut Option<(usize, Doubt)>,
) -> Result<(), DecodeError> {
    let ends = memchr::memchr_iter(b'\n', input).map(|at| (at + 1, false));
    let mut start = 0;
    for (end, is_last) in ends.chain([(input.len(), is_last)]) {
        let (earlier, mut at) = (decoder.replacements(), out.len());
        let line = &input[std::mem::replace(&mut start, end)..end];
        decode_past_doubt(decoder, line, is_last, out, doubt)?;
        for _ in earlier..decoder.replacements() {
            let Some(distance) = memchr::memmem::find(&out[at..], REPLACEMENT) else { break };
            at += distance;
            out[at..at + REPLACEMENT.len()].fill(MALFORMED);
        }
    }
    Ok(())
}

/// The verdict on text that starts with `head`, if that is UTF-16 or UTF-32.
pub(crate) fn wide_encoding(head: &[u8]) -> Option<Verdict> {
    const WIDE: [Encoding; 4] =
        [Encoding::UTF_16LE, Encoding::UTF_16BE, Encoding::UTF_32LE, Encoding::UTF_32BE];
    let verdict = Options::new().fallback(Fallback::None).detect(head);
    verdict.encoding().is_some_and(|encoding| WIDE.contains(&encoding)).then_some(verdict)
}
