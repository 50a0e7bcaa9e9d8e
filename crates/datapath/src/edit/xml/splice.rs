//! The changes that an edit makes to the text of XML, each at a place that the editor gives.

use std::ops::Range;

use super::markup::{self, Indent, trailing_blanks};
use crate::Result;
use crate::edit::draft::Draft;
use crate::edit::gap::{after_blank_line, is_line_end, last_line, leading_blanks, trim_blanks_end};
use crate::edit::output::Output;
use crate::tape::Tape;
use crate::tape::xml::decode::tag_end;
use crate::tape::xml::{self, tag};

/// The end of an element's content: what stands from some place in it to its end tag.
pub(super) struct Tail<'t> {
    pub(super) content: Range<usize>,
    /// For an element that is only a tag: its name. The content then lies at the `/>`.
    pub(super) empty_tag: Option<&'t [u8]>,
    pub(super) is_preserved: bool,
}

impl<'t> Tail<'t> {
    pub(super) fn of_run(tape: &Tape<'_>, row: usize, is_preserved: bool) -> Self {
        Self { content: tape.offset_of(row)..tape.end_of(row), empty_tag: None, is_preserved }
    }

    /// All the content of the element that is the scalar in `row`.
    pub(super) fn of_scalar(tape: &'t Tape<'_>, row: usize, is_preserved: bool) -> Self {
        let (text, end) = (tape.text(), tape.end_of(row));
        let start = after_tag(text, tape.offset_of(row));
        if start == end {
            let empty_tag = Some(xml::name(tape, row - 1));
            return Self { content: end - "/>".len()..end - "/>".len(), empty_tag, is_preserved };
        }
        let end_tag = memchr::memrchr(b'<', &text[..end]).unwrap_or(start);
        Self { content: start..end_tag, empty_tag: None, is_preserved }
    }
}

/// Where the start tag ends in which `at` lies, outside any quotes.
fn after_tag(text: &[u8], at: usize) -> usize {
    tag_end(&text[at..], &mut 0).map_or(text.len(), |length| at + length)
}

/// Whether the token in `row` is the `{` of an element or one of its attributes.
fn is_in_start_tag(tape: &Tape<'_>, row: usize) -> bool {
    let tag = tape.index.tags[row];
    tag == b'{' || (tag != b'}' && tag & tag::ROLE == tag::ATTRIBUTE)
}

/// Where the content after the token in row `previous` starts.
pub(super) fn content_start(tape: &Tape<'_>, previous: usize) -> usize {
    match is_in_start_tag(tape, previous) {
        true => after_tag(tape.text(), tape.offset_of(previous)),
        false => tape.end_of(previous),
    }
}

/// As [`content_start`], but with a run in row `previous`, whose last blanks are layout.
pub(super) fn tail_start(tape: &Tape<'_>, previous: usize) -> usize {
    let tag = tape.index.tags[previous];
    let is_run = tag & (tag::SCALAR | tag::SUPPLIED | tag::ROLE) == tag::SCALAR | tag::TEXT;
    if is_run { tape.offset_of(previous) } else { content_start(tape, previous) }
}

impl Output {
    /// Puts `name` in place of the `length` bytes at `start`.
    pub(super) fn set_name(&mut self, tape: &Tape<'_>, start: usize, length: usize, name: &str) {
        self.drop_from(tape, start);
        self.draft.write_literal(name.as_bytes());
        self.copy_from(tape, start + length);
    }

    /// The pin after the attributes of a start tag, whose last token is in row `previous`.
    pub(super) fn pin_in_start_tag(&mut self, tape: &Tape<'_>, previous: usize) -> u64 {
        let end = content_start(tape, previous) - ">".len();
        self.catch_up(tape, end - usize::from(tape.text()[..end].ends_with(b"/")));
        self.draft.pin(self.draft.text.trim_ascii_end().len())
    }

    pub(super) fn set_attribute(&mut self, tape: &Tape<'_>, row: usize, text: &str) {
        let open = tape.offset_of(row);
        self.drop_from(tape, open + 1);
        markup::write_text(text, Some(tape.text()[open]), &mut self.draft);
        self.copy_from(tape, tape.end_of(row) - 1);
    }

    pub(super) fn set_text(&mut self, tape: &Tape<'_>, tail: &Tail<'_>, text: &str) {
        if tail.empty_tag.is_some() && text.is_empty() {
            return;
        }
        self.rewrite(tape, tail, |output, content| {
            markup::write_content(content, text, tail.is_preserved, &mut output.draft);
        });
    }

    /// Removes a run of text, and its lines if nothing else is on them.
    pub(super) fn remove_text(&mut self, tape: &Tape<'_>, tail: &Tail<'_>) {
        self.rewrite(tape, tail, |output, content| {
            let start = output.draft.text.len();
            markup::write_content(content, "", tail.is_preserved, &mut output.draft);
            let draft = &mut output.draft.text;
            if after_blank_line(&draft[start..]).is_none() {
                return;
            }
            let line_start = match trim_blanks_end(&draft[..start]) {
                [before @ .., b'\r', b'\n'] | [before @ .., b'\r' | b'\n'] => before.len(),
                _ => start,
            };
            draft.drain(line_start..start);
        });
    }

    /// Adds last children to an element that has the indentation `own`, and whose last child
    /// element has `sibling`. `text` replaces its own.
    pub(super) fn add_children(
        &mut self,
        tape: &Tape<'_>,
        tail: &Tail<'_>,
        (own, sibling): (&Indent, Option<&Indent>),
        text: Option<&str>,
        write: impl FnOnce(&Indent, &mut Draft) -> Result<()>,
    ) -> Result<()> {
        let mut outcome = Ok(());
        self.rewrite(tape, tail, |output, mut content| {
            let draft = &mut output.draft;
            if let Some(text) = text {
                markup::write_content(std::mem::take(&mut content), text, tail.is_preserved, draft);
            }
            let mut closing = if tail.is_preserved { &[][..] } else { trailing_blanks(content) };
            draft.text.extend_from_slice(&content[..content.len() - closing.len()]);
            let indent = match sibling {
                _ if tail.is_preserved => Indent::default(),
                Some(sibling) => sibling.clone(),
                None if last_line(closing).is_some() => {
                    let mut end_tag = Indent::default();
                    end_tag.learn(closing, own);
                    end_tag.deeper()
                }
                None if own.starts_line() && !markup::has_text(content) => {
                    closing = &own.lead;
                    own.deeper()
                }
                None => Indent::default(),
            };
            outcome = write(&indent, draft);
            draft.text.extend_from_slice(closing);
        });
        outcome
    }

    /// Lets `write` replace the content of `tail`, and gives an end tag to an element without one.
    fn rewrite(&mut self, tape: &Tape<'_>, tail: &Tail<'_>, write: impl FnOnce(&mut Self, &[u8])) {
        // The text of a run may have been replaced already.
        let Range { start, end } = tail.content;
        let start = start.max(self.handled).min(end);
        self.drop_from(tape, start);
        let Some(name) = tail.empty_tag else {
            write(self, &tape.text()[start..end]);
            return self.copy_from(tape, end);
        };
        self.draft.text.truncate(self.draft.text.trim_ascii_end().len());
        self.draft.text.push(b'>');
        write(self, b"");
        self.draft.text.extend(b"</".iter().chain(name));
        self.copy_from(tape, end + "/".len());
    }

    /// Removes the attribute that has its value in `row`, with the blanks on one side of it.
    pub(super) fn remove_attribute(&mut self, tape: &Tape<'_>, row: usize) {
        self.drop_from(tape, tape.offset_of(row - 1));
        let end = tape.end_of(row);
        let after = leading_blanks(&tape.text()[end..]).len();
        let is_followed = !matches!(tape.text()[end + after], b'/' | b'>' | b'\r' | b'\n');
        // The next attribute on the line takes its place.
        if is_followed {
            return self.copy_from(tape, end + after);
        }
        self.draft.text.truncate(self.draft.text.trim_ascii_end().len());
        self.copy_from(tape, end);
    }

    /// Mends the place where an element was removed, which ends at `end`. The window must
    /// hold the text up to `next`, where the next token starts.
    pub(super) fn close_gap(&mut self, tape: &Tape<'_>, end: usize, next: usize, at_top: bool) {
        let (draft, gap) = (&mut self.draft.text, &tape.text()[end..next.max(end)]);
        // Removals on one line leave ever more blanks, so those are counted only at its end.
        if let Some(next_line) = after_blank_line(gap) {
            let indent = draft.iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
            let line_start = draft.len() - indent;
            if draft[..line_start].last().map_or(at_top, is_line_end) {
                draft.truncate(line_start);
                self.drop_from(tape, end);
                return self.copy_from(tape, next - next_line.len());
            }
        }
        // The text on both sides joins, and must not become a `]]>` or one line end.
        let rest = &tape.text()[end..];
        let joins = |left: &[u8], right: &[u8]| draft.ends_with(left) && rest.starts_with(right);
        if joins(b"]]", b">") || joins(b"]", b"]>") || joins(b"\r", b"\n") {
            draft.extend_from_slice(b"<!---->");
        }
    }
}
