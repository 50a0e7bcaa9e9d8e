//! The decoder that is fed slices.

use std::fmt;

use super::queue::Queue;
use super::transcoder::Transcoder;
use crate::{DecodeError, Options, Verdict};

/// Held bytes are decoded by appending input to them. This is the most that is appended at once.
const MAX_APPENDED: usize = 4 * 1024;

/// Turns the slices of a stream in any encoding into UTF-8, for callers who do their own I/O.
///
/// It detects and decodes as a [`DecodingReader`](crate::DecodingReader) does. How the input is
/// split changes neither the text, nor the verdict, nor an error.
///
/// ```
/// let mut decoder = encoding_detect::Options::new().slice_decoder();
/// let mut text = Vec::new();
/// decoder.decode(b"\xFF\xFEh\0\xE9", false, &mut text)?;
/// assert_eq!((&text[..], decoder.held()), (&b"h"[..], 1));
/// decoder.decode(b"\0", true, &mut text)?;
/// assert_eq!(text, "hé".as_bytes());
/// # Ok::<(), encoding_detect::DecodeError>(())
/// ```
pub struct SliceDecoder {
    pub(super) transcoder: Transcoder,
    /// Input that was taken and is not yet decoded.
    pub(super) held: Queue,
}

impl Options {
    /// A decoder with these options, to be fed slices. It allocates nothing yet.
    pub fn slice_decoder(self) -> SliceDecoder {
        SliceDecoder { transcoder: Transcoder::NotStarted(self), held: Queue::default() }
    }
}

impl SliceDecoder {
    /// Takes all of `input`, and appends whole UTF-8 characters to `output`. It holds back only a
    /// cut character or the bytes that detection is still looking at.
    ///
    /// `last` ends the input, so that nothing is held back. Input that follows even so is read in
    /// the same encoding.
    ///
    /// # Errors
    ///
    /// If the input is binary, is in an encoding that cannot be read, or is refused as malformed or
    /// doubtful. The text before the fault has been appended, and every later call gives the
    /// error again.
    pub fn decode(
        &mut self,
        mut input: &[u8],
        last: bool,
        output: &mut Vec<u8>,
    ) -> Result<(), DecodeError> {
        if !input.is_empty() {
            self.transcoder.reopen();
        }
        while self.held() > 0 {
            let (joined, rest) = input.split_at(input.len().min(MAX_APPENDED));
            self.held.push(joined);
            let read = self.transcoder.append(self.held.bytes(), last && rest.is_empty(), output);
            self.held.consume(read);
            self.check_outcome(rest)?;
            if rest.is_empty() {
                return Ok(());
            }
            // Once the old bytes are used up, drop the copy and go on from `input` itself.
            let left = self.held();
            let returned = if left <= joined.len() { left } else { 0 };
            self.held.consume(returned);
            input = &input[joined.len() - returned..];
        }
        let read = self.transcoder.append(input, last, output);
        self.check_outcome(&input[read..])?;
        self.held.push(&input[read..]);
        Ok(())
    }

    /// Lets decoding go on after [`DecodeError::Doubtful`], in the encoding of the verdict and with
    /// no further doubt. The input behind the error is held, and the next call decodes it.
    ///
    /// It returns false after any other error, and if the verdict is UTF-8, in which the input is
    /// malformed.
    pub fn accept_doubt(&mut self) -> bool {
        self.transcoder.accept_doubt()
    }

    /// Takes the start of `input` that is final UTF-8 text as it stands, and returns its length.
    /// Nothing is copied. The rest must go to [`decode`](Self::decode), in slices of any size.
    ///
    /// The answer is 0 while bytes are [held](Self::held), at a mark that is to be dropped, and
    /// if the text needs transcoding. After a slice that ended inside a character, give `decode`
    /// one byte at a time until nothing is held.
    ///
    /// ```
    /// let mut decoder = encoding_detect::Options::new().slice_decoder();
    /// let input = "a first line, in ASCII\nthen a café\né".as_bytes();
    /// let (chunk, next) = input.split_at(input.len() - 1);
    /// let passed = decoder.pass(chunk);
    /// assert_eq!(&chunk[passed..], b"\xC3");
    ///
    /// let mut text = Vec::new();
    /// decoder.decode(&chunk[passed..], false, &mut text)?;
    /// decoder.decode(next, false, &mut text)?;
    /// assert_eq!((&text[..], decoder.held()), ("é".as_bytes(), 0));
    /// # Ok::<(), encoding_detect::DecodeError>(())
    /// ```
    pub fn pass(&mut self, input: &[u8]) -> usize {
        if self.held() > 0 { 0 } else { self.transcoder.pass(input, false, input.len()) }
    }

    /// The number of input bytes that are held back. It leaves out the start of a character of a
    /// multi-byte legacy encoding, whose text never [passes](Self::pass).
    pub fn held(&self) -> usize {
        self.held.bytes().len()
    }

    /// The verdict, which is final, or `None` while only ASCII has been decoded. A stream that
    /// ends undecided is ASCII.
    pub fn verdict(&self) -> Option<Verdict> {
        self.transcoder.verdict()
    }

    /// How many malformed sequences have become U+FFFD so far.
    pub fn replacements(&self) -> u64 {
        self.transcoder.replacements()
    }

    /// Gives the error that has ended decoding, if any, and drops the input behind it. After a
    /// doubt that may yet be accepted, that is held with `rest`.
    fn check_outcome(&mut self, rest: &[u8]) -> Result<(), DecodeError> {
        self.transcoder.outcome().unwrap_or(Ok(())).inspect_err(|_| {
            match self.transcoder.is_in_doubt() {
                true => self.held.push(rest),
                false => self.held = Queue::default(),
            }
        })
    }
}

impl fmt::Debug for SliceDecoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SliceDecoder")
            .field("verdict", &self.verdict())
            .field("held", &self.held())
            .finish_non_exhaustive()
    }
}
