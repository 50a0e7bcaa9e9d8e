//! Replacing by regular expression in a stream.
//!
//! The regex engine is fast but takes the end of what it is given for the end of the text. So it is
//! believed only about matches that start where more input can change nothing. From there on
//! [`Attempts`] decides, which knows when it must wait.

use std::ops::Range;
use std::sync::Arc;

use regex_automata::util::captures::Captures;
use regex_automata::util::syntax;
use regex_automata::{Anchored, Input, meta};
use regex_syntax::hir::{Class, Hir, HirKind};

use super::attempts::{Attempts, Automaton, Text};
use crate::{Chunk, Error, Result, StageBuffer};

/// How far beyond the longest match an attempt may run, in case it comes to nothing.
const MARGIN: usize = 64 * 1024;

/// The search through one stream.
#[derive(Clone)]
pub(super) struct Search {
    rule: Arc<Rule>,
    attempts: Attempts,
    groups: Captures,
    expanded: Vec<u8>,
    last_match_end: Option<u64>,
}

struct Rule {
    regex: meta::Regex,
    automaton: Automaton,
    replacement: Chunk,
    uses_groups: bool,
    longest: usize,
    /// The length that the pattern itself cannot exceed.
    bound: Option<usize>,
    occurs_in_matches: [bool; 256],
    keeps_characters_whole: bool,
    /// Whether a decision can rest on all of the next character, not only on its first byte.
    reads_characters: bool,
}

impl Search {
    pub(super) fn new(pattern: &str, replacement: &[u8], longest: usize) -> Result<Self> {
        let hir = syntax::parse_with(pattern, &syntax::Config::new().utf8(false))
            .map_err(|error| Error::InvalidRegex { reason: error.to_string().into() })?;
        let regex = meta::Builder::new()
            .configure(meta::Config::new().utf8_empty(false))
            .build_from_hir(&hir)
            .map_err(|_| Error::PatternsTooLarge)?;
        let properties = hir.properties();
        let keeps_characters_whole =
            properties.is_utf8() && !matches!(properties.minimum_len(), Some(1..));
        let mut occurs_in_matches = [false; 256];
        mark_bytes(&hir, &mut occurs_in_matches);
        let rule = Rule {
            regex,
            automaton: Automaton::new(&hir)?,
            replacement: replacement.to_vec().into(),
            uses_groups: replacement.contains(&b'$'),
            longest,
            bound: properties.maximum_len(),
            occurs_in_matches,
            keeps_characters_whole,
            reads_characters: keeps_characters_whole
                || properties.look_set().contains_word_unicode(),
        };
        Ok(Self {
            attempts: Attempts::default(),
            groups: rule.regex.create_captures(),
            expanded: Vec::new(),
            last_match_end: None,
            rule: Arc::new(rule),
        })
    }

    /// The most bytes that an attempt sees, so that it fails alike at every chunking.
    pub(super) fn reach(&self) -> usize {
        self.rule.longest.saturating_add(MARGIN)
    }

    pub(super) fn replace(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        eos: bool,
        replaced: &mut u64,
    ) -> Result<()> {
        let (behind, ahead) = (buffer.behind().len(), buffer.len().min(self.reach()));
        let bytes = &buffer.behind_and_ahead()[..behind + ahead];
        let (position, too_long) =
            (buffer.position(), Error::MatchTooLong { longest: self.rule.longest });
        let text = Text {
            bytes,
            offset: position - behind as u64,
            horizon: self.rule.horizon(bytes, eos && ahead == buffer.len()),
        };
        let settled = self.rule.settled(&text, text.index(self.attempts.position()));
        if settled > text.index(self.attempts.position()) {
            self.attempts.restart_at(self.attempts.first_undecided());
        }

        while let Some(found) = self.next_match(&text, settled) {
            buffer.skip(found.start - text.index(buffer.position()))?;
            if found.len() > self.rule.longest {
                return Err(too_long);
            }
            buffer.remove(found.len())?;
            self.insert_replacement(buffer, bytes, found)?;
            *replaced += 1;
            if buffer.is_full() {
                buffer.call_again();
                return Ok(());
            }
        }
        let undecided = text.index(self.attempts.first_undecided()).min(bytes.len());
        buffer.skip(undecided - text.index(buffer.position()))?;
        if buffer.position() == position && ahead == self.reach() { Err(too_long) } else { Ok(()) }
    }

    /// The next match that is certain and that the regex crate's iteration would give.
    fn next_match(&mut self, text: &Text<'_>, settled: usize) -> Option<Range<usize>> {
        loop {
            let found = self.find(text, settled)?;
            let end = text.position(found.end);
            let is_void = found.is_empty()
                && (self.last_match_end == Some(end)
                    || self.rule.keeps_characters_whole && splits_character(text.bytes, found.end));
            self.attempts.restart_at(end + u64::from(found.is_empty()));
            if !is_void {
                self.last_match_end = Some(end);
                return Some(found);
            }
        }
    }

    fn find(&mut self, text: &Text<'_>, settled: usize) -> Option<Range<usize>> {
        let start = text.index(self.attempts.position());
        if start < settled {
            match self.rule.regex.search(&Input::new(text.bytes).range(start..)) {
                Some(found) if found.start() < settled => return Some(found.range()),
                _ => self.attempts.restart_at(text.position(settled)),
            }
        }
        self.attempts.find(&self.rule.automaton, text)
    }

    fn insert_replacement(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        bytes: &[u8],
        found: Range<usize>,
    ) -> Result<()> {
        let Rule { regex, replacement, uses_groups, .. } = &*self.rule;
        if !uses_groups {
            return buffer.insert_chunk(replacement);
        }
        let input = Input::new(bytes).range(found).anchored(Anchored::Yes);
        regex.search_captures(&input, &mut self.groups);
        self.expanded.clear();
        self.groups.interpolate_bytes_into(bytes, replacement, &mut self.expanded);
        buffer.insert(&self.expanded)
    }
}

impl Rule {
    /// The first place in `bytes` at which too little is known of what follows.
    fn horizon(&self, bytes: &[u8], is_last: bool) -> usize {
        let is_cut = |&at: &usize| {
            let lead = bytes[at].leading_ones() as usize;
            self.reads_characters && lead > 1 && at + lead > bytes.len()
        };
        if is_last {
            return bytes.len() + 1;
        }
        (bytes.len().saturating_sub(3)..bytes.len()).find(is_cut).unwrap_or(bytes.len())
    }

    /// A place such that all attempts that start before it end before the horizon. Bytes before
    /// `from` are not looked at.
    fn settled(&self, text: &Text<'_>, from: usize) -> usize {
        if text.horizon > text.bytes.len() {
            return text.horizon;
        }
        let bounded = self.bound.map_or(0, |bound| text.horizon.saturating_sub(bound));
        let is_barrier = |&at: &usize| !self.occurs_in_matches[usize::from(text.bytes[at])];
        (from.max(bounded)..text.horizon).rfind(is_barrier).map_or(bounded, |at| at + 1)
    }
}

/// Marks at least the bytes that a match of `hir` can hold.
fn mark_bytes(hir: &Hir, marks: &mut [bool; 256]) {
    let mut mark = |first: u8, last: u8| marks[first.into()..=last.into()].fill(true);
    match hir.kind() {
        HirKind::Literal(literal) => literal.0.iter().for_each(|&byte| mark(byte, byte)),
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().for_each(|range| mark(range.start(), range.end()));
        }
        HirKind::Class(Class::Unicode(class)) => {
            for range in class.iter() {
                let first = if range.start().is_ascii() { range.start() as u8 } else { 0x80 };
                mark(first, if range.end().is_ascii() { range.end() as u8 } else { 0xFF });
            }
        }
        other => other.subs().iter().for_each(|sub| mark_bytes(sub, marks)),
    }
}

fn splits_character(bytes: &[u8], at: usize) -> bool {
    (at.saturating_sub(3)..at).any(|start| {
        let end = start + bytes[start].leading_ones() as usize;
        end > at && bytes.get(start..end).is_some_and(|it| str::from_utf8(it).is_ok())
    })
}
