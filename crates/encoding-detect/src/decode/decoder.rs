//! Decoding from one slice into another, once the encoding is known.

use crate::encoding::Kind;
use crate::unicode::{Sequence, first_utf8, utf8_prefix_len};
use crate::vector::{self, Stop};
use crate::{DecodeError, Encoding};

const REPLACEMENT: &[u8] = "\u{FFFD}".as_bytes();

/// Output room in which any decoder gets ahead, replacement character included.
pub(super) const LEAST_ROOM: usize = 16;

/// Decodes a stream, keeping count of its place and applying the policy on malformed input.
pub(super) struct Decoder {
    encoding: Encoding,
    #[cfg(feature = "legacy")]
    legacy: Option<encoding_rs::Decoder>,
    strict: bool,
    /// The stream offset of the next input byte.
    position: u64,
    replacements: u64,
    outcome: Option<Result<(), DecodeError>>,
}

/// How far one run of well-formed input went.
struct Run {
    read: usize,
    written: usize,
    end: RunEnd,
}

enum RunEnd {
    /// All the input is read, but for an incomplete sequence if more may follow.
    Input,
    Output,
    /// A malformed sequence was read. It starts this many bytes before the end of the run.
    Malformed(usize),
}

impl Decoder {
    pub(super) fn new(encoding: Encoding, strict: bool, position: u64) -> Self {
        Self {
            encoding,
            #[cfg(feature = "legacy")]
            legacy: match encoding.0 {
                Kind::Legacy(legacy) => Some(legacy.new_decoder_without_bom_handling()),
                _ => None,
            },
            strict,
            position,
            replacements: 0,
            outcome: None,
        }
    }

    /// `Some` once the last input is decoded, or strict decoding has failed.
    pub(super) fn outcome(&self) -> Option<Result<(), DecodeError>> {
        self.outcome
    }

    pub(super) fn replacements(&self) -> u64 {
        self.replacements
    }

    /// Whether well-formed input is its own output.
    pub(super) fn is_transparent(&self) -> bool {
        matches!(self.encoding.0, Kind::Utf8 | Kind::Ascii)
    }

    /// Consumes the well-formed prefix of `input` in place, for a transparent decoder.
    pub(super) fn pass(&mut self, input: &[u8]) -> usize {
        let len = self.transparent_len(input);
        self.position += len as u64;
        len
    }

    fn transparent_len(&self, input: &[u8]) -> usize {
        match self.encoding.0 {
            Kind::Utf8 => utf8_prefix_len(input),
            _ => vector::ascii_len(input, Stop::NonAscii),
        }
    }

    /// Writes whole characters and returns the bytes read and written. The caller offers unread
    /// bytes again. With [`LEAST_ROOM`], nothing is written only if more input is needed or there
    /// is an [`outcome`](Self::outcome).
    pub(super) fn decode(&mut self, input: &[u8], output: &mut [u8], last: bool) -> (usize, usize) {
        let (mut read, mut written) = (0, 0);
        while self.outcome.is_none() && output.len() - written >= LEAST_ROOM {
            let room = written..output.len() - REPLACEMENT.len();
            let run = self.run(&input[read..], &mut output[room], last);
            read += run.read;
            written += run.written;
            self.position += run.read as u64;
            match run.end {
                RunEnd::Input if last => self.outcome = Some(Ok(())),
                RunEnd::Input | RunEnd::Output => break,
                RunEnd::Malformed(distance) if self.strict => {
                    let (encoding, offset) = (self.encoding, self.position - distance as u64);
                    self.outcome = Some(Err(DecodeError::Malformed { encoding, offset }));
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

    fn run(&mut self, input: &[u8], output: &mut [u8], last: bool) -> Run {
        #[cfg(feature = "legacy")]
        if let Some(legacy) = &mut self.legacy {
            use encoding_rs::DecoderResult::{InputEmpty, Malformed, OutputFull};
            let (result, read, written) =
                legacy.decode_to_utf8_without_replacement(input, output, last);
            let end = match result {
                InputEmpty => RunEnd::Input,
                OutputFull => RunEnd::Output,
                Malformed(len, after) => RunEnd::Malformed(usize::from(len + after)),
            };
            return Run { read, written, end };
        }
        let (read, written) = match self.encoding.0 {
            Kind::Wide(wide) => vector::transcode(wide, input, output),
            Kind::Western(western) => decode_single_bytes(western.upper_half(), input, output),
            _ => {
                let len = self.transparent_len(&input[..input.len().min(output.len())]);
                output[..len].copy_from_slice(&input[..len]);
                (len, len)
            }
        };
        let rest = &input[read..];
        let next = match (self.encoding.0, rest.first()) {
            (Kind::Wide(wide), _) => wide.first(rest),
            (Kind::Utf8, _) => first_utf8(rest),
            (_, None) => Sequence::Incomplete,
            (Kind::Ascii, Some(0x80..)) => Sequence::Malformed(1),
            (_, Some(&byte)) => Sequence::Char(byte.into(), 1),
        };
        let malformed = |len| Run { read: read + len, written, end: RunEnd::Malformed(len) };
        match next {
            Sequence::Char(..) => Run { read, written, end: RunEnd::Output },
            Sequence::Malformed(len) => malformed(len),
            Sequence::Incomplete if last && !rest.is_empty() => malformed(rest.len()),
            Sequence::Incomplete => Run { read, written, end: RunEnd::Input },
        }
    }
}

fn decode_single_bytes(
    upper_half: &[char; 128],
    input: &[u8],
    output: &mut [u8],
) -> (usize, usize) {
    const BLOCK: usize = size_of::<u128>();
    const TOP_BITS: u128 = u128::from_le_bytes([0x80; BLOCK]);
    let (mut read, mut written) = (0, 0);
    loop {
        // Copying a whole block is quicker than copying just the ASCII that starts it.
        while let Some(block) = input[read..].first_chunk::<BLOCK>()
            && let Some(target) = output[written..].first_chunk_mut()
        {
            *target = *block;
            let high = u128::from_le_bytes(*block) & TOP_BITS;
            if high != 0 {
                let ascii = high.trailing_zeros() as usize / 8;
                (read, written) = (read + ascii, written + ascii);
                break;
            }
            (read, written) = (read + BLOCK, written + BLOCK);
        }
        let (Some(&byte), Some(target)) = (input.get(read), output.get_mut(written..written + 4))
        else {
            return (read, written);
        };
        let character = byte.checked_sub(0x80).map_or(byte.into(), |i| upper_half[usize::from(i)]);
        read += 1;
        written += character.encode_utf8(target).len();
    }
}
