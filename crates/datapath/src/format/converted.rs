//! What the readers of YAML, TOML and CSV have in common: they write JSON onto the tape, with marks
//! that lead back to the source.

use super::fault::{Fault, Outcome, malformed};
use super::{Converter, Records, TextEnd, json};
use crate::error::SkippedLines;
use crate::error::limits::{out_of_memory, reserve};
#[cfg(any(feature = "toml", feature = "yaml"))]
use crate::model::write;
use crate::tape::index::TokenIndex;
use crate::tape::source::{Mark, Source};
use crate::tape::{CHUNK, Tape};
use crate::{Dialect, Format, ReadOptions, Result};

pub(super) trait Convert: Clone + Send + Sync + 'static {
    /// Whether it adds the rows of its JSON itself. Otherwise the JSON reader does.
    const ADDS_ROWS: bool = false;

    /// Converts whole roots from the frontier of `source` on until `out` is full, and moves the
    /// frontier past them.
    fn convert(
        &mut self,
        source: &mut Tape<'_>,
        end: TextEnd,
        options: &ReadOptions,
        out: &mut Json<'_>,
    ) -> Outcome;

    fn records(&self) -> Option<Records>;

    /// One for a piece of later text.
    fn fork(&self) -> Self {
        self.clone()
    }

    fn take_skipped(&mut self, _offset: u64, _all: &mut Option<SkippedLines>) {}
}

/// The JSON that is being written.
pub(crate) struct Json<'j> {
    pub(super) text: &'j mut Vec<u8>,
    /// How many bytes of that come before the tape's text.
    pub(super) lead: usize,
    pub(super) marks: &'j mut Vec<Mark>,
    #[cfg_attr(not(feature = "csv"), expect(dead_code))]
    pub(super) index: &'j mut TokenIndex,
    /// The lengths of the text and of the marks after the last whole root.
    whole: (usize, usize),
    pub(super) full: usize,
    roots_left: u64,
}

impl Json<'_> {
    /// One byte of the source can become many, so not all of it is converted at once.
    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.text.len() >= self.full
    }

    #[inline]
    pub(super) fn start_root(&mut self, source: usize) -> Outcome {
        let second = || Fault::new(malformed("the input holds more than one value"), source);
        self.roots_left = self.roots_left.checked_sub(1).ok_or_else(second)?;
        Ok(())
    }

    #[inline]
    pub(super) fn end_root(&mut self) {
        self.whole = (self.text.len(), self.marks.len());
    }

    /// Makes room for so many more `bytes` and `marks`.
    #[inline]
    pub(super) fn reserve(&mut self, bytes: usize, marks: usize) -> Result<()> {
        u32::try_from(self.text.len() + bytes).map_err(|_| out_of_memory())?;
        reserve(self.text, bytes).and_then(|()| reserve(self.marks, marks))
    }

    /// Appends `token`, which stands for the `source` at an offset.
    #[cfg(any(feature = "toml", feature = "yaml"))]
    #[inline]
    pub(super) fn token(&mut self, token: &[u8], source: usize) -> Outcome {
        self.reserve(token.len() + 8, 1).map_err(|error| Fault::new(error, source))?;
        self.marks.push(Mark { json: (self.text.len() - self.lead) as u32, source: source as u32 });
        self.text.extend_from_slice(token);
        Ok(())
    }

    /// Appends `text` as a string.
    #[cfg(any(feature = "toml", feature = "yaml"))]
    #[inline]
    pub(super) fn string(&mut self, text: &[u8], source: usize) -> Outcome {
        self.reserve(write::most_bytes(text) + 8, 0).map_err(|error| Fault::new(error, source))?;
        write::string(text, self.text);
        Ok(())
    }

    /// Appends a comma, unless a container has just been opened.
    #[cfg(any(feature = "toml", feature = "yaml"))]
    #[inline]
    pub(super) fn separate(&mut self) {
        if !matches!(self.text.last(), Some(b'[' | b'{')) {
            self.text.push(b',');
        }
    }
}

#[derive(Clone)]
struct Reader<C> {
    format: C,
    options: ReadOptions,
    roots_left: u64,
}

pub(super) fn reader(format: impl Convert, options: &ReadOptions) -> Box<dyn Converter> {
    Box::new(Reader { format, options: *options, roots_left: u64::MAX })
}

impl<C: Convert> Converter for Reader<C> {
    fn feed(&mut self, tape: &mut Tape<'_>, end: TextEnd) -> Result<bool> {
        let Tape { text, index, source: Some(source), .. } = tape else { return Ok(false) };
        let (Source { tape: source, marks }, length) = (&mut **source, text.len());
        let (outcome, is_full) = text.append(CHUNK + CHUNK / 8, |text| {
            let (lead, whole, full) =
                (text.len() - length, (text.len(), marks.len()), text.len() + CHUNK);
            let mut out =
                Json { text, lead, marks, index, whole, full, roots_left: self.roots_left };
            let outcome = self.format.convert(source, end, &self.options, &mut out);
            out.text.truncate(out.whole.0);
            out.marks.truncate(out.whole.1);
            self.roots_left = out.roots_left;
            let blame = |fault| {
                if C::ADDS_ROWS { fault } else { blame_no_break_space(fault, source.text()) }
            };
            (outcome.map_err(|fault| blame(fault).placed(source)), out.is_full())
        })?;
        if C::ADDS_ROWS {
            tape.frontier = tape.text.len();
            tape.frontier_position.offset += (tape.frontier - length) as u64;
        } else {
            // Between two roots the JSON reader has no state.
            let options = self.options.format(Format::JsonLines).dialect(Dialect::Relaxed);
            json::Reader::new(&options).feed(tape, true)?;
        }
        outcome?;
        if end == TextEnd::Last && self.roots_left == 1 {
            let input = tape.input();
            return Err(
                Fault::new(malformed("the input holds no value"), input.frontier).placed(input)
            );
        }
        Ok(is_full)
    }

    fn fork(&self) -> Box<dyn Converter> {
        Box::new(Self { format: self.format.fork(), ..*self })
    }

    fn expect_one_value(&mut self) {
        self.roots_left = 1;
    }

    fn records(&self) -> Option<Records> {
        self.format.records()
    }

    fn take_skipped(&mut self, offset: u64, all: &mut Option<SkippedLines>) {
        self.format.take_skipped(offset, all);
    }
}

/// The text of a source, which the input has validated.
#[cfg(any(feature = "toml", feature = "yaml"))]
pub(super) fn as_str(text: &[u8]) -> &str {
    encoding_detect::as_utf8(text).unwrap_or_default()
}

/// Text that is copied from a web page has them, and they look like blanks.
#[cold]
fn blame_no_break_space(fault: Fault, text: &[u8]) -> Fault {
    // A parser may stumble only on the next line.
    let (before, after) = text.split_at(fault.offset.min(text.len()));
    let start = memchr::memrchr_iter(b'\n', before).nth(1).unwrap_or(0);
    let near = &text[start..before.len() + after.len().min(2)];
    let looks_like_syntax = |at: usize| at == 0 || b":=-\n ".contains(&near[at - 1]);
    if fault.error.kind() != crate::ErrorKind::BadDocument
        || !memchr::memmem::find_iter(near, "\u{a0}").any(looks_like_syntax)
    {
        return fault;
    }
    let why = "; this line or the one above has a no-break space (U+00A0), which is no blank";
    Fault { error: fault.error.and(why), ..fault }
}
