//! Decides when enough of a stream has been seen to commit to an encoding. It does no I/O.

use super::decoder::Decoder;
use crate::common_cjk::is_common_cjk;
use crate::detector::NarrowEvidence;
use crate::doubt::{LEAD_IN, Watch};
use crate::excerpt::Excerpt;
#[cfg(feature = "legacy")]
use crate::legacy::{
    ebcdic,
    escapes::{self, EscapeLine},
};
use crate::options::MIN_WINDOW;
#[cfg(feature = "legacy")]
use crate::options::WINDOW;
use crate::shape::{self, Shape, is_unusual_control};
use crate::unicode::{Sequence, first_utf8};
use crate::vector::AsciiRun;
use crate::{Bom, DecodeError, Fallback, Options, ShortLine, Verdict};

/// How far past the first non-ASCII byte a guess may look for its sample.
#[cfg(feature = "legacy")]
const GUESS_LOOKAHEAD: usize = 256 * 1024;

pub(super) struct Sniffer {
    options: Options,
    narrow: NarrowEvidence,
    /// Bytes delivered as ASCII.
    delivered: u64,
    /// The last of them.
    lead_in: Excerpt<LEAD_IN>,
    /// How many of the pending bytes the verdict rests on.
    examined: usize,
    /// Whether the input ends with those.
    is_whole: bool,
    phase: Phase,
}

enum Phase {
    /// Waiting for the opening window.
    Opening(WindowEnd),
    /// Undecided, and delivering ASCII.
    PassingAscii,
    /// Held at an escape that may begin an encoding such as ISO-2022-JP.
    #[cfg(feature = "legacy")]
    Escape,
    /// Held at the first non-ASCII byte.
    SecondWindow(WindowEnd),
    /// Past that window, and giving the pending bytes to the guess.
    #[cfg(feature = "legacy")]
    Sampling,
    /// Held at the start of EBCDIC, until enough has come to tell its code page.
    #[cfg(feature = "legacy")]
    Ebcdic,
}

pub(super) enum Step {
    NeedMore,
    /// The pending bytes start with ASCII: [`pass`](Sniffer::pass) and deliver it.
    Pass,
    Commit(Verdict),
}

impl Sniffer {
    pub(super) fn new(mut options: Options) -> Self {
        if options.needs_declaration() {
            options.fallback = Fallback::None;
        }
        Self {
            options,
            narrow: NarrowEvidence::new(options),
            delivered: 0,
            lead_in: Excerpt::new(),
            examined: 0,
            is_whole: false,
            phase: Phase::Opening(WindowEnd::default()),
        }
    }

    /// Whether new bytes may go to [`pass`](Self::pass) without waiting among the pending ones.
    pub(super) fn is_passing_ascii(&self) -> bool {
        matches!(self.phase, Phase::PassingAscii)
    }

    /// Accepts for delivery the prefix of `bytes` that every remaining candidate reads as ASCII.
    pub(super) fn pass(&mut self, bytes: &[u8]) -> usize {
        self.pass_run(&mut AsciiRun::new(bytes))
    }

    /// Does what [`pass`](Self::pass) does to the bytes after `run`, and extends `run` over them.
    pub(super) fn pass_run(&mut self, run: &mut AsciiRun<'_>) -> usize {
        let (stop, most) = self.narrow.ascii_limit(run.rest());
        let ascii = run.extend(stop, most);
        self.narrow.take_ascii(ascii);
        self.delivered += ascii.len() as u64;
        self.lead_in.keep_last(ascii);
        ascii.len()
    }

    /// Says what to do with the bytes not yet delivered; `ended` means that no more will come.
    /// The verdict depends on the bytes alone, not on how they arrived. `pending` may be shorter
    /// than in the call before.
    pub(super) fn step(&mut self, pending: &[u8], ended: bool) -> Step {
        loop {
            self.phase = match &mut self.phase {
                Phase::Opening(window) => {
                    let Options { assumed, encoding, window: size, .. } = self.options;
                    if let Some(verdict) = assumed.filter(|_| encoding.is_none()) {
                        self.examined = pending.len().min(size);
                        self.is_whole = self.examined < size;
                        let is_enough = ended || !self.is_whole;
                        return if is_enough { Step::Commit(verdict) } else { Step::NeedMore };
                    }
                    if !ended
                        && Bom::recognised(self.options).any(|bom| bom.is_cut_short_in(pending))
                    {
                        return Step::NeedMore;
                    }
                    if let Some(verdict) = Verdict::given_or_marked(self.options, pending) {
                        return Step::Commit(verdict);
                    }
                    let Some((len, whole)) = window.find(pending, ended, &self.options, 0) else {
                        return Step::NeedMore;
                    };
                    match shape::of(&pending[..len], whole, self.options.fallback) {
                        Shape::Narrow => Phase::PassingAscii,
                        #[cfg(feature = "legacy")]
                        Shape::Ebcdic => Phase::Ebcdic,
                        Shape::Settled(verdict) => return Step::Commit(verdict),
                    }
                }
                Phase::PassingAscii => match pending.first() {
                    None if ended => return Step::Commit(Verdict::ASCII),
                    None => return Step::NeedMore,
                    Some(0x80..) => Phase::SecondWindow(WindowEnd::default()),
                    #[cfg(feature = "legacy")]
                    Some(&byte) if self.narrow.plain_len(&[byte]) == 0 => Phase::Escape,
                    Some(_) => return Step::Pass,
                },
                #[cfg(feature = "legacy")]
                Phase::Escape => {
                    match escapes::classify_line(pending, ended, self.options.fallback) {
                        _ if pending.is_empty() && !ended => return Step::NeedMore,
                        EscapeLine::Incomplete => return Step::NeedMore,
                        EscapeLine::Encoded(verdict) => return Step::Commit(verdict),
                        EscapeLine::Ascii => {
                            if let Some(&escape) = pending.first() {
                                self.narrow.ignore_escape(escape);
                            }
                            Phase::PassingAscii
                        }
                    }
                }
                #[cfg(feature = "legacy")]
                Phase::Ebcdic if !ended && pending.len() < GUESS_LOOKAHEAD => {
                    return Step::NeedMore;
                }
                #[cfg(feature = "legacy")]
                Phase::Ebcdic => {
                    let mut votes = ebcdic::CodePageVotes::default();
                    self.examined = pending.len().min(GUESS_LOOKAHEAD);
                    votes.process(&pending[..self.examined]);
                    return Step::Commit(votes.verdict(&pending[..pending.len().min(WINDOW)]));
                }
                Phase::SecondWindow(window) => {
                    let Some((len, whole)) =
                        window.find(pending, ended, &self.options, self.delivered)
                    else {
                        return Step::NeedMore;
                    };
                    self.narrow.process(&pending[..len]);
                    self.examined = len;
                    #[cfg(feature = "legacy")]
                    if !whole && self.narrow.wants_sample() {
                        self.phase = Phase::Sampling;
                        continue;
                    }
                    return self.commit(whole);
                }
                #[cfg(feature = "legacy")]
                Phase::Sampling => {
                    let seen = &mut self.examined;
                    let end = pending.len().min(GUESS_LOOKAHEAD).max(*seen);
                    self.narrow.process(pending.get(*seen..end).unwrap_or_default());
                    *seen = end;
                    let open = end < GUESS_LOOKAHEAD;
                    return if open && !ended { Step::NeedMore } else { self.commit(open) };
                }
            };
        }
    }

    fn commit(&mut self, whole: bool) -> Step {
        self.is_whole = whole;
        Step::Commit(self.narrow.verdict(whole).unwrap_or(Verdict::ASCII))
    }

    /// The decoder of the bytes not yet delivered, for the verdict just committed on `pending`.
    pub(super) fn decoder(&self, verdict: Verdict, pending: &[u8]) -> Result<Decoder, DecodeError> {
        let examined = &pending[..self.examined.min(pending.len())];
        let watch = (self.options.refuses_doubt()).then(|| {
            Watch::new(
                verdict,
                self.options,
                &self.lead_in,
                examined,
                self.is_whole,
                self.delivered,
            )
        });
        Decoder::new(verdict, self.options, self.delivered, watch.flatten())
    }
}

/// Finds where a window closes, looking at each byte once however slowly they arrive.
#[derive(Default)]
struct WindowEnd {
    /// The length of the plain text that starts the window.
    plain: usize,
}

impl WindowEnd {
    /// The length of the window and whether the input ends inside it, or `None` while it is open.
    /// `before` counts the text that precedes it.
    fn find(
        &mut self,
        bytes: &[u8],
        ended: bool,
        options: &Options,
        before: u64,
    ) -> Option<(usize, bool)> {
        let size = options.window;
        let is_enough = |line: &[u8]| match options.short_line {
            _ if before + line.len() as u64 >= MIN_WINDOW as u64 => true,
            ShortLine::Waits => false,
            ShortLine::FlowsUnlessWide => before > 0 || !may_be_utf16(line),
            ShortLine::Flows => true,
        };
        let bytes = &bytes[..bytes.len().min(size)];
        while let Sequence::Char(character, len) =
            first_utf8(bytes.get(self.plain..).unwrap_or_default())
            && !is_unusual_control(bytes[self.plain])
        {
            self.plain += len;
            if character == '\n' && is_enough(&bytes[..self.plain]) {
                return Some((self.plain, false));
            }
        }
        let full = bytes.len() == size;
        (full || ended).then_some((bytes.len(), !full))
    }
}

/// Whether a line of plain text is also the start of everyday text in UTF-16, as `N\n` is `上`.
fn may_be_utf16(line: &[u8]) -> bool {
    let is_everyday = |unit: u16| match unit {
        // The scripts of India, punctuation, lines and kana.
        0x0900..=0x0DFF | 0x2000..=0x206F | 0x2500..=0x25FF | 0x3000..=0x30FF => true,
        0x4E00.. => is_common_cjk(unit.into()),
        _ => false,
    };
    let all = |order: fn([u8; 2]) -> u16, is_wanted: &dyn Fn(u16) -> bool| {
        line.as_chunks().0.iter().all(|&unit| is_wanted(order(unit)))
    };
    // In one byte order the line feed is a high byte, as only Gurmukhi and Gujarati have it.
    let [low, high]: [fn([u8; 2]) -> u16; 2] = match line.len() % 2 {
        0 => [u16::from_be_bytes, u16::from_le_bytes],
        _ => [u16::from_le_bytes, u16::from_be_bytes],
    };
    all(low, &is_everyday) || all(high, &|unit| unit >> 8 == 0x0A)
}
