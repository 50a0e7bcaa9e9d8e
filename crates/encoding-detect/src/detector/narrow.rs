//! Evidence about input that is taken to be ASCII, UTF-8 or a legacy encoding.

use super::declaration;
use super::excerpt::Excerpt;
use super::validity::Utf8Validity;
#[cfg(feature = "legacy")]
use crate::legacy::{self, Sample, iso_2022_jp};
use crate::options::WINDOW;
use crate::vector::{self, Stop};
use crate::{Certainty, Encoding, Fallback, Options, Verdict, shape};

#[derive(Clone)]
pub(crate) struct Narrow {
    options: Options,
    position: u64,
    first_non_ascii: Option<u64>,
    head: Excerpt<WINDOW>,
    utf8: Utf8Validity,
    /// The input from its first malformed UTF-8 on; empty if there is none.
    trouble: Excerpt<WINDOW>,
    #[cfg(feature = "legacy")]
    escapes: iso_2022_jp::Watch,
    #[cfg(feature = "legacy")]
    sample: Option<Sample>,
}

impl Narrow {
    pub(crate) fn new(options: Options) -> Self {
        Self {
            options,
            position: 0,
            first_non_ascii: None,
            head: Excerpt::new(),
            utf8: Utf8Validity::new(),
            trouble: Excerpt::new(),
            #[cfg(feature = "legacy")]
            escapes: iso_2022_jp::Watch::new(options.fallback),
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
        let valid = self.trouble.is_empty() && (!ended || self.utf8.tail().is_empty());
        valid.then(|| self.utf8.weight())
    }

    /// Where the ASCII that every candidate reads alike ends.
    pub(crate) fn stop(&self) -> Stop {
        #[cfg(feature = "legacy")]
        if self.escapes.is_waiting() {
            return Stop::NonAsciiOrShift;
        }
        Stop::NonAscii
    }

    /// Takes bytes with no [`stop`](Self::stop) in them. All earlier input must be ASCII too.
    pub(crate) fn take_ascii(&mut self, ascii: &[u8]) {
        #[cfg(feature = "legacy")]
        self.escapes.follow(ascii);
        self.take_valid(ascii);
    }

    pub(crate) fn process(&mut self, mut bytes: &[u8]) {
        while self.first_non_ascii.is_none() {
            let ascii;
            (ascii, bytes) = bytes.split_at(vector::ascii_len(bytes, self.stop()));
            self.take_ascii(ascii);
            match bytes.first() {
                None => return,
                #[cfg(feature = "legacy")]
                Some(..0x80) => self.escapes.begin(),
                Some(_) => self.first_non_ascii = Some(self.position),
            }
        }
        if self.trouble.is_empty() {
            let Err(valid) = self.utf8.process(bytes) else { return self.take_valid(bytes) };
            self.take_valid(&bytes[..valid]);
            self.begin_trouble();
            bytes = &bytes[valid..];
        }
        self.advance(bytes);
        self.trouble.keep_first(bytes);
        #[cfg(feature = "legacy")]
        self.sample.iter_mut().for_each(|sample| sample.extend(bytes));
    }

    fn advance(&mut self, bytes: &[u8]) {
        self.position += bytes.len() as u64;
        self.head.keep_first(bytes);
    }

    fn take_valid(&mut self, bytes: &[u8]) {
        self.advance(bytes);
        #[cfg(feature = "legacy")]
        self.sample.iter_mut().for_each(|sample| sample.remember(bytes));
    }

    /// The malformed sequence starts with the validator's tail, or else with the next byte.
    fn begin_trouble(&mut self) {
        self.trouble.keep_first(self.utf8.tail());
        #[cfg(feature = "legacy")]
        self.sample.iter_mut().for_each(|sample| sample.begin(self.utf8.tail().len()));
    }

    #[cfg(feature = "legacy")]
    pub(crate) fn rule_out_escapes(&mut self) {
        self.escapes = iso_2022_jp::Watch::RuledOut;
    }

    /// Whether a guess is needed, which any further input may improve.
    pub(crate) fn wants_sample(&self) -> bool {
        #[cfg(feature = "legacy")]
        if self.sample.is_some() {
            return !self.trouble.is_empty();
        }
        false
    }

    pub(crate) fn is_settled(&self) -> bool {
        self.trouble.is_full() && !self.wants_sample()
    }

    /// `None` while the input is plain ASCII and may go on.
    pub(crate) fn verdict(&self, ended: bool) -> Option<Verdict> {
        if self.first_non_ascii.is_none() {
            #[cfg(feature = "legacy")]
            if self.escapes.is_iso_2022_jp(ended) {
                return Some(iso_2022_jp::verdict());
            }
            return ended.then_some(Verdict::ASCII);
        }
        Some(match self.utf8_weight(ended) {
            Some(1..) => Verdict::text(Encoding::UTF_8, Certainty::Validity),
            _ if self.trouble.is_empty() => {
                let mut cut_short = self.clone();
                cut_short.begin_trouble();
                cut_short.verdict_on_trouble(ended)
            }
            _ => self.verdict_on_trouble(ended),
        })
    }

    #[cfg_attr(not(feature = "legacy"), expect(unused_variables))]
    fn verdict_on_trouble(&self, ended: bool) -> Verdict {
        if shape::is_binary_payload(&self.trouble) {
            return Verdict::BINARY;
        }
        let label = declaration::label(&self.head);
        #[cfg(feature = "legacy")]
        if let Some(sample) = &self.sample {
            return legacy::guess(sample, ended, self.utf8.weight(), label, self.options.hint);
        }
        match self.options.fallback {
            Fallback::Fixed(fallback) if fallback.extends_ascii() => label
                .and_then(|label| declaration::agreeing_western(label, &self.trouble))
                .map_or(Verdict::text(fallback, Certainty::Choice), |declared| {
                    Verdict::text(declared, Certainty::Declaration)
                }),
            _ => Verdict::text(Encoding::UTF_8, Certainty::Guess),
        }
    }
}
