//! Evidence about input that is taken to be ASCII, UTF-8 or a legacy encoding.

use super::declaration;
use super::utf8_validity::Utf8Validity;
#[cfg(feature = "legacy")]
use crate::Candidate;
use crate::excerpt::Excerpt;
#[cfg(feature = "legacy")]
use crate::legacy::{self, Sample, escapes::Escapes};
use crate::options::WINDOW;
use crate::vector::{self, Stop};
use crate::{Certainty, Encoding, Fallback, Options, Verdict, shape};

#[derive(Clone)]
pub(crate) struct NarrowEvidence {
    options: Options,
    position: u64,
    first_non_ascii: Option<u64>,
    /// The start of the input, which may hold a declaration.
    head: Excerpt<WINDOW>,
    utf8: Utf8Validity,
    /// The input from its first malformed UTF-8 on; empty if there is none.
    from_first_flaw: Excerpt<WINDOW>,
    #[cfg(feature = "legacy")]
    escapes: Escapes,
    /// `None` unless the fallback is a guess.
    #[cfg(feature = "legacy")]
    sample: Option<Sample>,
}

impl NarrowEvidence {
    pub(crate) fn new(options: Options) -> Self {
        Self {
            options,
            position: 0,
            first_non_ascii: None,
            head: Excerpt::new(),
            utf8: Utf8Validity::new(),
            from_first_flaw: Excerpt::new(),
            #[cfg(feature = "legacy")]
            escapes: Escapes::new(options.fallback),
            #[cfg(feature = "legacy")]
            sample: (options.fallback == Fallback::Guess).then(Sample::new),
        }
    }

    pub(crate) fn position(&self) -> u64 {
        self.position
    }

    pub(crate) fn first_non_ascii(&self) -> Option<u64> {
        self.first_non_ascii
    }

    pub(crate) fn head(&self) -> &[u8] {
        &self.head
    }

    /// The evidence for UTF-8, or `None` if the input is not valid in it.
    pub(crate) fn utf8_weight(&self, ended: bool) -> Option<u32> {
        let valid = self.from_first_flaw.is_empty() && (!ended || self.utf8.tail().is_empty());
        valid.then(|| self.utf8.weight())
    }

    /// Where a scan of the next `bytes` for plain ASCII must stop: at which kind of byte, and after
    /// how many bytes at the latest. Plain ASCII reads the same in every candidate encoding.
    pub(crate) fn ascii_limit(&self, bytes: &[u8]) -> (Stop, usize) {
        #[cfg(feature = "legacy")]
        return self.escapes.ascii_limit(bytes, self.position);
        #[cfg(not(feature = "legacy"))]
        (Stop::NonAscii, bytes.len())
    }

    /// The length of the plain ASCII at the start of the next `bytes`.
    pub(crate) fn plain_len(&self, bytes: &[u8]) -> usize {
        let (stop, most) = self.ascii_limit(bytes);
        vector::ascii_len(&bytes[..most], stop)
    }

    /// Takes plain ASCII. All earlier input must be ASCII too.
    pub(crate) fn take_ascii(&mut self, ascii: &[u8]) {
        self.utf8.skip_valid(ascii);
        self.take_valid(ascii);
    }

    pub(crate) fn process(&mut self, mut bytes: &[u8]) {
        while self.first_non_ascii.is_none() {
            let ascii;
            (ascii, bytes) = bytes.split_at(self.plain_len(bytes));
            self.take_ascii(ascii);
            match bytes.first() {
                None => return,
                #[cfg(feature = "legacy")]
                Some(&escape @ ..0x80) => self.escapes.begin(escape),
                Some(_) => self.first_non_ascii = Some(self.position),
            }
        }
        if self.from_first_flaw.is_empty() {
            let Err(valid) = self.utf8.process(bytes) else { return self.take_valid(bytes) };
            self.take_valid(&bytes[..valid]);
            self.note_first_flaw();
            bytes = &bytes[valid..];
        }
        self.advance(bytes);
        self.from_first_flaw.keep_first(bytes);
        #[cfg(feature = "legacy")]
        self.sample.iter_mut().for_each(|sample| sample.extend(bytes));
    }

    fn advance(&mut self, bytes: &[u8]) {
        self.position += bytes.len() as u64;
        self.head.keep_first(bytes);
        #[cfg(feature = "legacy")]
        self.escapes.follow(bytes);
    }

    fn take_valid(&mut self, bytes: &[u8]) {
        self.advance(bytes);
        #[cfg(feature = "legacy")]
        self.sample.iter_mut().for_each(|sample| sample.extend_lead_in(bytes));
    }

    /// The malformed sequence starts with the validator's tail, or else with the next byte.
    fn note_first_flaw(&mut self) {
        self.from_first_flaw.keep_first(self.utf8.tail());
        #[cfg(feature = "legacy")]
        self.sample.iter_mut().for_each(Sample::begin);
    }

    /// Treats this kind of escape as plain ASCII from now on.
    #[cfg(feature = "legacy")]
    pub(crate) fn ignore_escape(&mut self, escape: u8) {
        self.escapes.stop_awaiting(escape);
    }

    /// Whether a guess is needed, which any further input may improve.
    pub(crate) fn wants_sample(&self) -> bool {
        #[cfg(feature = "legacy")]
        if self.sample.is_some() {
            return !self.from_first_flaw.is_empty();
        }
        false
    }

    pub(crate) fn is_settled(&self) -> bool {
        #[cfg(feature = "legacy")]
        if self.escapes.verdict(false).is_some() {
            return true;
        }
        self.from_first_flaw.is_full() && !self.wants_sample()
    }

    /// `None` while the input is plain ASCII and may go on.
    pub(crate) fn verdict(&self, ended: bool) -> Option<Verdict> {
        #[cfg(feature = "legacy")]
        if let Some((verdict, _)) = self.guess(ended) {
            return Some(verdict);
        }
        self.verdict_without_guess(ended).or_else(|| {
            self.first_non_ascii?;
            Some(match self.options.fallback {
                Fallback::Fixed(fallback) if fallback.extends_ascii() => {
                    self.declared_western().unwrap_or(Verdict::text(fallback, Certainty::Choice))
                }
                _ => (self.declared_western().filter(|_| !self.options.is_fallback_named))
                    .unwrap_or(Verdict::text(Encoding::UTF_8, Certainty::Guess)),
            })
        })
    }

    /// The verdict and the ranking of a legacy guess, or `None` if the input needs no guess.
    #[cfg(feature = "legacy")]
    pub(crate) fn guess(&self, ended: bool) -> Option<(Verdict, Vec<Candidate>)> {
        let mut sample = self.sample.as_ref()?;
        if self.first_non_ascii.is_none() || self.verdict_without_guess(ended).is_some() {
            return None;
        }
        // If the only flaw is a cut last character, sampling has not begun yet.
        let mut cut_short;
        if self.from_first_flaw.is_empty() {
            cut_short = sample.clone();
            cut_short.begin();
            sample = &cut_short;
        }
        let declared = declaration::declared(&self.head);
        Some(legacy::guess(sample, ended, self.utf8.weight(), declared, self.options.hint))
    }

    /// The verdict if the input has escapes, or is ASCII, UTF-8 or binary.
    fn verdict_without_guess(&self, ended: bool) -> Option<Verdict> {
        #[cfg(feature = "legacy")]
        if let Some(verdict) = self.escapes.verdict(ended) {
            return Some(verdict);
        }
        match self.utf8_weight(ended) {
            _ if self.first_non_ascii.is_none() => ended.then_some(Verdict::ASCII),
            Some(1..) => Some(Verdict::text(Encoding::UTF_8, Certainty::Validity)),
            _ => shape::is_binary_payload(&self.from_first_flaw).then_some(Verdict::BINARY),
        }
    }

    /// The verdict of a Western declaration that the bytes agree with.
    fn declared_western(&self) -> Option<Verdict> {
        let flawed =
            if self.from_first_flaw.is_empty() { self.utf8.tail() } else { &self.from_first_flaw };
        declaration::declared(&self.head)
            .and_then(|declared| declaration::agreeing_western(declared, flawed))
            .map(|declared| Verdict::text(declared, Certainty::Declaration))
    }
}
