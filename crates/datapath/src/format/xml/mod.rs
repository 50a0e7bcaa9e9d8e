//! Reads XML 1.0 without validating it, and fills the tape with the rows of [`crate::tape::xml`].
//!
//! Two readers share one state. `plain` takes the flawless, common markup that lies whole in the
//! text, and stops before anything else. The general reader then takes one token: `tokens` finds
//! its end, however many pieces it comes in, and [`GeneralReader`] checks it and adds its rows.
//! Only the general reader reports faults and flaws, so they do not depend on how the text was cut.
//!
//! A *fault* ends the reading. A *flaw* is a breach of well-formedness that is only a warning
//! unless the mode is strict. Text is *supplied* if it comes from an entity or an attribute
//! default, and so does not stand at that place in the document.

mod attributes;
mod chars;
mod dtd;
mod elements;
mod entities;
mod fault;
mod pieces;
mod plain;
mod prolog;
mod runs;
mod shapes;
mod tags;
#[cfg(test)]
mod tests;
mod tokens;
mod vector;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use self::chars::{is_char, is_name};
use self::dtd::Dtd;
use self::elements::Elements;
use self::entities::Expansion;
use self::fault::{Fault, Flaws, Outcome, malformed};
use self::runs::Run;
use self::shapes::Shapes;
use self::tokens::{DOCTYPE_START, EndSearch, TokenKind};
use crate::error::limits;
use crate::tape::index::TokenIndex;
use crate::tape::xml::decode::LineEnds;
use crate::tape::xml::tag;
use crate::tape::{CHUNK, Tape};
use crate::{Dialect, Format, Position, ReadOptions, Result, Warning};

pub(crate) struct Reader {
    state: State,
    dtd: Arc<Dtd>,
    /// Where the next token starts. The frontier stays behind while rows wait for what follows.
    cursor: usize,
    search: EndSearch,
    progress: Progress,
    warnings: Vec<Warning>,
    /// What it has started with, if it reads a piece.
    forked_with: Option<pieces::Traces>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// No token has been taken.
    Start,
    Reading,
    Ended,
}

/// What the tokens so far have left behind.
struct State {
    elements: Elements,
    run: Run,
    flaws: Flaws,
    expansion: Expansion,
    shapes: Shapes,
    max_depth: usize,
    max_record: usize,
    /// The flags that the tag of every scalar has.
    scalar_flags: u8,
    types_every_number: bool,
}

/// The general reader, for one token of the document and the entities that it brings in.
struct GeneralReader<'a> {
    /// The window's text.
    text: &'a [u8],
    index: &'a mut TokenIndex,
    dtd: &'a Dtd,
    state: &'a mut State,
}

/// A token, or a part of one, and where it is from.
#[derive(Clone, Copy)]
struct Piece<'t> {
    bytes: &'t [u8],
    /// Its offset in the window, or that of the reference that brought it in.
    start: usize,
    /// The end of that reference, if the piece is supplied.
    reference_end: Option<usize>,
}

impl<'t> Piece<'t> {
    fn is_supplied(self) -> bool {
        self.reference_end.is_some()
    }

    /// The place in the window that stands for the byte at `at`.
    fn offset(self, at: usize) -> usize {
        if self.is_supplied() { self.start } else { self.start + at }
    }

    fn end(self) -> usize {
        self.reference_end.unwrap_or(self.start + self.bytes.len())
    }

    fn part(self, range: Range<usize>) -> Self {
        Self { start: self.offset(range.start), bytes: &self.bytes[range], ..self }
    }

    /// The text of the entity that this piece refers to.
    fn replaced_by<'e>(self, bytes: &'e [u8]) -> Piece<'e> {
        Piece { bytes, start: self.start, reference_end: Some(self.end()) }
    }

    fn line_ends(self) -> LineEnds {
        if self.is_supplied() { LineEnds::Normalized } else { LineEnds::Raw }
    }
}

impl Reader {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        let is_strict = options.dialect == Dialect::Strict && options.format == Format::Xml;
        let state = State {
            elements: Elements::default(),
            run: Run::default(),
            flaws: Flaws::new(is_strict),
            expansion: Expansion::new(),
            shapes: Shapes::default(),
            max_depth: options.max_depth,
            max_record: options.max_record,
            scalar_flags: tag::SCALAR | if options.xml_strings { tag::STRING } else { 0 },
            types_every_number: options.xml_numbers,
        };
        Self {
            state,
            dtd: Arc::default(),
            cursor: 0,
            search: EndSearch::default(),
            progress: Progress::Start,
            warnings: Vec::new(),
            forked_with: None,
        }
    }

    /// Indexes the text after the frontier. After an error or the last text it does nothing.
    pub(crate) fn feed(&mut self, tape: &mut Tape<'_>, is_last: bool) -> Result<()> {
        tape.is_xml = true;
        tape.index.types_every_number = self.state.types_every_number;
        match self.progress {
            Progress::Start => self.cursor = tape.frontier,
            Progress::Reading => {}
            Progress::Ended => return Ok(()),
        }
        let outcome = self.read(tape, is_last);
        if is_last || outcome.is_err() {
            self.progress = Progress::Ended;
        }

        let State { elements, run, flaws, .. } = &mut self.state;
        let waiting = elements.undecided.as_ref().map(|tag| tag.start).or(run.start);
        let frontier = waiting.unwrap_or(self.cursor);
        tape.frontier_position = tape.position_at(frontier);
        tape.frontier = frontier;
        (tape.nesting.open, tape.nesting.dropped) = (elements.objects(), elements.dropped);
        let placed = |(warning, offset): (Warning, usize)| warning.at(tape.position_at(offset));
        self.warnings.extend(flaws.warnings.drain(..).map(placed));
        outcome.map_err(|fault| fault.placed(tape))
    }

    /// Must be called just before the tape drops the rows before `row`.
    pub(crate) fn follow_discard(&mut self, tape: &Tape<'_>, row: usize) {
        let cut = tape.offset_of(row);
        self.cursor = self.cursor.saturating_sub(cut);
        self.state.elements.follow_discard(row, cut);
        self.state.run.start = self.state.run.start.map(|start| start - cut);
        self.state.expansion.follow_discard(cut);
    }

    pub(crate) fn take_warnings(&mut self) -> Vec<Warning> {
        std::mem::take(&mut self.warnings)
    }

    fn read(&mut self, tape: &mut Tape<'_>, is_last: bool) -> Outcome {
        let starts_document = tape.frontier_position == Position::START;
        let (text, index) = (tape.text.bytes(), &mut tape.index);
        if u32::try_from(text.len()).is_err() {
            return Err(Fault::new(limits::out_of_memory(), self.cursor));
        }
        index.reserve(1).map_err(|error| Fault::new(error, self.cursor))?;
        while self.cursor < text.len() {
            if self.search.is_fresh() && self.state.allows_plain() {
                // No token in this stretch can pass the record limit, so `plain` need not check.
                // With room for a whole chunk, the index would be too large to keep for the next piece.
                let end = text.len().min(self.cursor + self.state.max_record.min(CHUNK / 2));
                index
                    .reserve(end - self.cursor + 8)
                    .map_err(|error| Fault::new(error, self.cursor))?;
                let start = self.cursor;
                self.cursor = plain::read(&text[..end], start, index, &self.dtd, &mut self.state);
                // What the stretch has cut may be plain too.
                if self.cursor == text.len() || (self.cursor > start && end < text.len()) {
                    continue;
                }
            }
            let is_first = starts_document && self.progress == Progress::Start;
            if !self.take_token(text, index, is_last, is_first)? {
                return Ok(());
            }
            self.progress = Progress::Reading;
        }
        if is_last { self.state.elements.end_document(index, text.len()) } else { Ok(()) }
    }

    /// False if the token is not all there yet. Only a token that `is_first` in the document may be
    /// the XML declaration.
    fn take_token(
        &mut self,
        text: &[u8],
        index: &mut TokenIndex,
        is_last: bool,
        is_first: bool,
    ) -> Outcome<bool> {
        let (start, max_record) = (self.cursor, self.state.max_record);
        let fail = |error| Fault::new(error, start);
        let rest = Piece { bytes: &text[start..], start, reference_end: None };
        let Some(kind) = TokenKind::of(rest.bytes, is_last).map_err(fail)? else {
            return Ok(false);
        };
        GeneralReader { text, index, dtd: &self.dtd, state: &mut self.state }
            .prepare_for(kind, rest.part(0..0))?;

        let length = self.search.token_length(kind, rest.bytes, is_last);
        if length.unwrap_or(rest.bytes.len()) > max_record {
            return Err(fail(limits::too_long(max_record)));
        }
        let Some(length) = length else {
            return if is_last { Err(fail(kind.unclosed())) } else { Ok(false) };
        };
        let token = rest.part(0..length);
        if kind == TokenKind::Doctype && token.bytes[DOCTYPE_START.len()..].trim_ascii() == b">" {
            return Err(fail(malformed("the doctype has no name")));
        }
        chars::check(token, kind, &mut self.state.flaws);
        match kind {
            TokenKind::Instruction if is_first && prolog::is_declaration(token.bytes) => {
                let mut dtd = Dtd::default();
                dtd.is_standalone = prolog::read_declaration(token, &mut self.state.flaws);
                self.dtd = Arc::new(dtd);
            }
            TokenKind::Doctype if !self.dtd.is_given && !self.state.elements.has_begun() => {
                // Pieces, which share it, start after the first element.
                Arc::get_mut(&mut self.dtd)
                    .map_or(Ok(()), |dtd| dtd.read(token, &mut self.state))?;
            }
            _ => GeneralReader { text, index, dtd: &self.dtd, state: &mut self.state }
                .take(kind, token)?,
        }
        self.state.flaws.report()?;
        self.cursor += length;
        Ok(true)
    }
}

impl GeneralReader<'_> {
    /// Adds the rows that are certain once a token of this kind starts at `place`.
    fn prepare_for(&mut self, kind: TokenKind, place: Piece<'_>) -> Outcome {
        match kind {
            TokenKind::StartTag => self.open_as_object().and_then(|()| self.end_run(place, true)),
            TokenKind::EndTag if self.state.elements.undecided.is_none() => {
                self.end_run(place, false)
            }
            _ => Ok(()),
        }
    }

    fn take(&mut self, kind: TokenKind, token: Piece<'_>) -> Outcome {
        match kind {
            TokenKind::StartTag => return self.start_tag(token),
            TokenKind::EndTag => return self.end_tag(token),
            TokenKind::Comment => prolog::check_comment(token, &mut self.state.flaws),
            TokenKind::Instruction => prolog::check_instruction(token, &mut self.state.flaws),
            TokenKind::Doctype => {
                self.state.flaws.note(token.start, "a doctype stands once, before the top element");
            }
            TokenKind::Text | TokenKind::Reference | TokenKind::Cdata => {}
        }
        self.add_to_run(kind, token)
    }
}
