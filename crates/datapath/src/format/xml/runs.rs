//! The text between two tags. Comments do not divide it.

use super::elements::{Row, push_member};
use super::entities::{self, UsedIn};
use super::fault::{Fault, Outcome, malformed};
use super::tokens::{self, TokenKind};
use super::{GeneralReader, Piece, chars};
use crate::Result;
use crate::error::{limits, quoted};
use crate::model::node::CONTENT;
use crate::tape::xml::decode::{Content, LineEnds};
use crate::tape::xml::tag;

/// The run in progress. It stays a stretch of the source unless a declared entity comes up in it.
#[derive(Default)]
pub(super) struct Run {
    /// Where it starts. None while there have been only comments and blanks that are trimmed.
    pub(super) start: Option<usize>,
    /// The flags of its tag. With [`tag::STORED`], `content` has its text so far.
    flags: u8,
    /// [`tag::ESCAPED`] if the comments and blanks before its start need decoding. That matters if
    /// the element has only this text, since its row then covers them too.
    flags_before_start: u8,
    pub(super) content: Content,
}

impl GeneralReader<'_> {
    /// Takes any token but a tag.
    pub(super) fn add_to_run(&mut self, kind: TokenKind, token: Piece<'_>) -> Outcome {
        let fail = |error| Fault::new(error, token.start);
        if kind == TokenKind::Reference {
            entities::check_closed(token.bytes).map_err(fail)?;
        }
        if self.state.elements.depth() == 0 {
            return check_outside(kind, token.bytes).map_err(fail);
        }
        // Where the run starts, if this token is its first.
        let mut first_kept = Some(token.start);
        match kind {
            TokenKind::Text => {
                let is_trimmed = self.state.elements.space() == 0 && self.state.run.start.is_none();
                let body = if is_trimmed { token.bytes.trim_ascii_start() } else { token.bytes };
                let blanks = &token.bytes[..token.bytes.len() - body.len()];
                first_kept = (!body.is_empty()).then(|| token.offset(blanks.len()));
                let flag = |text: &[u8]| memchr::memchr(b'\r', text).map_or(0, |_| tag::ESCAPED);
                self.state.run.flags_before_start |= flag(blanks);
                self.state.run.flags |= flag(body);
            }
            TokenKind::Reference => {
                entities::check_reference(token, self.dtd, &mut self.state.flaws).map_err(fail)?;
                if self.dtd.declares(token.bytes) {
                    return self.add_entity(token);
                }
                self.state.run.flags |= tag::ESCAPED;
            }
            TokenKind::Cdata => self.state.run.flags |= tag::ESCAPED | tag::STRING,
            // The decoder cannot skip a doctype, so the text around a misplaced one is stored.
            TokenKind::Doctype => {
                return self.begin_storing(token).and_then(|()| self.check_run(token));
            }
            _ => {
                first_kept = None;
                self.state.run.flags |= tag::ESCAPED;
            }
        }
        if token.is_supplied() {
            self.begin_storing(token)?;
        }
        let run = &mut self.state.run;
        run.start = run.start.or(first_kept);
        if run.flags & tag::STORED != 0 {
            run.make_room(token)?;
            run.content.push_source(token.bytes, token.line_ends());
        } else if run.start.is_none() {
            run.flags_before_start |= std::mem::take(&mut run.flags);
        }
        self.check_run(token)
    }

    /// Fails if what must be held up to the end of `token` is too long.
    fn check_run(&self, token: Piece<'_>) -> Outcome {
        let (run, max_record) = (&self.state.run, self.state.max_record);
        let (place, start) = match (&self.state.elements.undecided, run.start) {
            (Some(tag), _) => (tag.start, tag.end),
            (None, Some(start)) => (start, start),
            (None, None) => return Ok(()),
        };
        if (token.end() - start).max(run.content.text.len()) > max_record {
            return Err(Fault::new(limits::too_long(max_record), place));
        }
        Ok(())
    }

    /// Decodes the run as far as `token`, so that text from elsewhere can follow.
    fn begin_storing(&mut self, token: Piece<'_>) -> Outcome {
        let run = &mut self.state.run;
        if run.flags & tag::STORED == 0 {
            let start = *run.start.get_or_insert(token.start);
            let before =
                Piece { bytes: &self.text[start..token.start], start, reference_end: None };
            run.make_room(before)?;
            run.content.push_source(before.bytes, LineEnds::Raw);
            run.flags |= tag::STORED | if token.is_supplied() { tag::SUPPLIED } else { 0 };
        }
        Ok(())
    }

    fn add_entity(&mut self, reference: Piece<'_>) -> Outcome {
        self.begin_storing(reference)?;
        let fail = |error| Fault::new(error, reference.start);
        let entered = entities::enter(reference, UsedIn::Content, self.dtd, self.state);
        let Some(mut rest) = entered.map_err(fail)? else {
            self.state.run.content.push_kept(reference.bytes);
            return self.check_run(reference);
        };
        while !rest.bytes.is_empty() {
            let (kind, length) = tokens::first(rest.bytes).map_err(fail)?;
            let token = rest.part(0..length);
            self.prepare_for(kind, token)?;
            chars::check(token, kind, &mut self.state.flaws);
            self.take(kind, token)?;
            rest = rest.part(length..rest.bytes.len());
        }
        self.state.expansion.leave();
        self.check_run(reference)
    }

    /// The tag of the run as a value, without its role.
    pub(super) fn run_tag(&self) -> u8 {
        let Run { flags, flags_before_start, .. } = self.state.run;
        let flags = flags | flags_before_start;
        // Stored text is decoded already.
        let cleared = tag::SUPPLIED | if flags & tag::STORED == 0 { 0 } else { tag::ESCAPED };
        self.state.scalar_flags | self.state.elements.space() | (flags & !cleared)
    }

    /// Ends the run of an object at the tag `next`. It is a member unless it is blank.
    pub(super) fn end_run(&mut self, next: Piece<'_>, precedes_child: bool) -> Outcome {
        let run = &mut self.state.run;
        run.flags_before_start = 0;
        let Some(start) = run.start else { return Ok(()) };
        let fail = |error| Fault::new(error, start);
        let is_blank = run.flags & tag::STORED != 0
            && run.content.kept.is_none()
            && (self.state.elements.space() == 0 || run.content.text.is_empty());
        let mut row = self.index.len();
        if !is_blank {
            let supplied =
                if next.is_supplied() { tag::SUPPLIED } else { run.flags & tag::SUPPLIED };
            let run = self.state.elements.name_run(precedes_child);
            let name = Row { tag: run | supplied, offset: start, span: CONTENT.len() };
            let value = Row::over(self.run_tag() | tag::TEXT | supplied, start..run_end(next));
            self.index.reserve(2).map_err(fail)?;
            push_member(self.index, name, value);
            row += 1;
        }
        self.store_run(row, next).map_err(fail)
    }

    /// Forgets the run that the tag `next` ends. If its text is not the source's, `row` keeps it.
    pub(super) fn store_run(&mut self, row: usize, next: Piece<'_>) -> Result<()> {
        let run = &mut self.state.run;
        run.flags_before_start = 0;
        let (start, flags) = (run.start.take(), std::mem::take(&mut run.flags));
        let Some(start) = start.filter(|_| flags & tag::STORED != 0) else { return Ok(()) };
        let Content { text, kept } = &run.content;
        let kept = kept.clone().unwrap_or_default();
        let outcome = self.index.stored.push(row, text, kept, start..run_end(next));
        run.content.clear();
        outcome
    }
}

impl Run {
    /// Reserves more than `source` takes, since a few of HTML's entities grow when decoded.
    fn make_room(&mut self, source: Piece<'_>) -> Outcome {
        let outcome = self.content.text.try_reserve(source.bytes.len() + source.bytes.len() / 4);
        outcome.map_err(|_| Fault::new(limits::out_of_memory(), source.start))
    }
}

/// Where the source of a run ends, before the tag `next`.
fn run_end(next: Piece<'_>) -> usize {
    next.reference_end.unwrap_or(next.start)
}

fn check_outside(kind: TokenKind, token: &[u8]) -> Result<()> {
    let text = match kind {
        TokenKind::Text if !token.trim_ascii().is_empty() => token,
        TokenKind::Reference => token,
        TokenKind::Cdata => &token["<![CDATA[".len()..token.len() - "]]>".len()],
        _ => return Ok(()),
    };
    Err(malformed(format!("the text {} stands outside any element", quoted(text.trim_ascii()))))
}
