//! Reads a stream of YAML, a document at a time.
//!
//! A `---` or a `...` that starts a line ends a document, whatever is open. So the stream is cut
//! there without parsing, and the parser gets each document by itself.

mod quick;
pub(crate) mod scalar;
pub(crate) mod tree;
mod write;

use self::tree::Tree;
use super::converted::{Convert, Json, as_str};
use super::fault::{Fault, Outcome};
use super::{Records, TextEnd};
use crate::ReadOptions;
use crate::error::limits;
use crate::tape::Tape;

#[derive(Clone)]
pub(super) struct Reader {
    splitter: Splitter,
    allowance: Allowance,
}

impl Reader {
    pub(super) fn new() -> Self {
        Self { splitter: Splitter::default(), allowance: Allowance::new() }
    }
}

impl Convert for Reader {
    fn convert(
        &mut self,
        source: &mut Tape<'_>,
        end: TextEnd,
        options: &ReadOptions,
        out: &mut Json<'_>,
    ) -> Outcome {
        let mut start = source.frontier;
        while !out.is_full() {
            let rest = &source.text()[start..];
            let length =
                self.splitter.next(rest, end, options).map_err(|error| Fault::new(error, start))?;
            let Some(length) = length else { break };
            let text = as_str(&rest[..length]);
            self.allowance.start_document(length);
            let written = quick::parse(text, options)
                .map_or_else(|| Tree::parse(text, options, &mut self.allowance), Ok)
                .and_then(|tree| write::roots(&tree, start, &mut self.allowance, out));
            written.map_err(|fault| Fault {
                offset: start + fault.offset,
                ..tree::blame_template(fault, text)
            })?;
            start += length;
        }
        source.pass_to(start);
        Ok(())
    }

    fn records(&self) -> Option<Records> {
        Some(Records::Documents)
    }

    /// A piece cannot know what the stream has left, and so goes back if it needs any.
    fn fork(&self) -> Self {
        Self { splitter: Splitter::default(), allowance: Allowance { own: 0, shared: 0 } }
    }
}

/// Finds where a document ends, and looks at no text twice.
#[derive(Clone, Default)]
pub(crate) struct Splitter {
    /// Where the first line starts that has not been judged.
    line: usize,
    /// How far a line end has been looked for.
    searched: usize,
    /// Whether there has been more than comments and directives.
    has_started: bool,
}

impl Splitter {
    /// The length of the first document of `text`, with what leads to it. None until that is known.
    pub(crate) fn next(
        &mut self,
        text: &[u8],
        end: TextEnd,
        options: &ReadOptions,
    ) -> crate::Result<Option<usize>> {
        let length = self.length(text, end);
        if length.unwrap_or(text.len().saturating_sub(LONGEST_MARKER)) > options.max_record {
            return Err(limits::too_long(options.max_record));
        }
        Ok(length.inspect(|_| *self = Self::default()))
    }

    fn length(&mut self, text: &[u8], end: TextEnd) -> Option<usize> {
        loop {
            let line = &text[self.line..];
            let line = line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line);
            let marker = match line {
                [a @ (b'-' | b'.'), b, c, b' ' | b'\t' | b'\n' | b'\r', ..] if a == b && a == c => {
                    *a
                }
                _ => 0,
            };
            if marker == b'-' && self.has_started {
                return Some(self.line);
            }
            // A carriage return alone ends a marker's line too.
            let from = self.searched.saturating_sub(1).max(self.line);
            if marker == b'.'
                && let Some(at) = memchr::memchr2(b'\r', b'\n', &text[from..])
                && matches!(text[from + at..], [b'\r', next, ..] if next != b'\n')
            {
                return Some(from + at + 1);
            }
            let Some(distance) = memchr::memchr(b'\n', &text[self.searched..]) else {
                self.searched = text.len();
                let is_over = end == TextEnd::Last || (end == TextEnd::Cut && self.has_started);
                return (is_over && !text.is_empty()).then_some(text.len());
            };
            let next = self.searched + distance + 1;
            if marker == b'.' {
                return Some(next);
            }
            let line = &line[..line.len() - (text.len() - next)];
            self.has_started = self.has_started
                || !(line.starts_with(b"%") || matches!(line.trim_ascii_start(), [] | [b'#', ..]));
            (self.line, self.searched) = (next, next);
        }
    }
}

/// A byte order mark, `---` and a blank.
const LONGEST_MARKER: usize = 7;

/// How much aliases and merges may still add.
#[derive(Clone)]
pub(crate) struct Allowance {
    /// In this document.
    own: usize,
    /// Beyond that, in the whole stream.
    shared: usize,
}

impl Allowance {
    pub(crate) fn new() -> Self {
        Self { own: 0, shared: 8 << 20 }
    }

    pub(crate) fn start_document(&mut self, length: usize) {
        self.own = length.saturating_mul(16).min(64 << 20);
    }

    fn spend(&mut self, bytes: usize, at: usize) -> Outcome {
        let own = bytes.min(self.own);
        self.own -= own;
        self.shared = self.shared.checked_sub(bytes - own).ok_or_else(|| {
            let why = "aliases may add 16 times the text of their document, up to 64 MiB, and 8 MiB more in all";
            Fault::new(crate::Error::new(crate::ErrorKind::LimitExceeded, why), at)
        })?;
        Ok(())
    }
}
