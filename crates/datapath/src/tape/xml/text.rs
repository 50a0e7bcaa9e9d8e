//! The text of a value, and the kind that it spells.

use std::borrow::Cow;

use super::decode::{self, Content, LineEnds};
use super::node::Reading;
use super::{XmlNode, is_mixed_run, tag};
use crate::model::decimal::Decimal;
use crate::model::node::{Kind, Text};
use crate::tape::word;

/// A float holds every integer of this many digits, so no later tool can round one.
const MOST_DIGITS: usize = 15;

impl<'a> XmlNode<'a> {
    /// A scalar's text as it is spelled.
    #[inline]
    pub(super) fn spelled(self) -> Text<'a> {
        if self.is_mixed() && self.reading != Reading::RunsApart {
            return self.parent().all_text(self.tag() & tag::PRESERVED != 0);
        }
        if self.tag() & tag::ESCAPED == 0 {
            Cow::Borrowed(self.undecoded())
        } else {
            self.decoded()
        }
    }

    /// Whether it is the run that stands for all the text in its element.
    #[inline]
    pub(crate) fn is_mixed(self) -> bool {
        self.tag() & tag::ROLE == tag::TEXT && is_mixed_run(self.index.tags[self.row - 1])
    }

    /// A scalar's text, trimmed if it should be, but with any references and markup still in it.
    #[inline]
    fn undecoded(self) -> &'a [u8] {
        let tag = self.tag();
        if tag & tag::STORED != 0 {
            return self.stored_text();
        }
        let source = &self.text[self.offset()..][..self.index.spans[self.row] as usize];
        let content = match tag & tag::ROLE {
            tag::ATTRIBUTE => return &source[1..source.len() - 1],
            tag::ELEMENT => {
                let start = source.iter().position(|&byte| byte == b'>').map_or(0, |at| at + 1);
                let end = source.iter().rposition(|&byte| byte == b'<').unwrap_or(0);
                source.get(start..end).unwrap_or_default()
            }
            _ => source,
        };
        if tag & tag::PRESERVED == 0 { content.trim_ascii() } else { content }
    }

    #[cold]
    fn stored_text(self) -> &'a [u8] {
        let stored = &self.index.stored;
        match stored.entries_of(self.row..self.row + 1).last() {
            Some(entry) if self.tag() & tag::PRESERVED != 0 => stored.whole(entry),
            _ => stored.text(self.row),
        }
    }

    fn decoded(self) -> Text<'a> {
        let (tag, source) = (self.tag(), self.undecoded());
        // Text that is one CDATA section and nothing else needs no copy.
        if let Some([data @ .., b']', b']', b'>']) = source.strip_prefix(decode::CDATA_START)
            && tag & tag::ROLE != tag::ATTRIBUTE
            && decode::closer_end(data, 0, b"]]>").is_none()
            && memchr::memchr(b'\r', data).is_none()
        {
            return Cow::Borrowed(data);
        }
        let mut content = Content { text: Vec::with_capacity(source.len()), kept: None };
        if tag & tag::ROLE == tag::ATTRIBUTE {
            decode::attribute(source, LineEnds::Raw, &mut content.text);
            return Cow::Owned(content.text);
        }
        content.push_source(source, LineEnds::Raw);
        Cow::Owned(if tag & tag::PRESERVED == 0 { content.into_trimmed() } else { content.text })
    }

    #[inline]
    pub(super) fn scalar_kind(self) -> Kind {
        let tag = self.tag();
        if tag & tag::STRING != 0
            || self.is_mixed()
            || tag & tag::ESCAPED != 0 && !may_be_typed(self.undecoded())
        {
            return Kind::String;
        }
        self.kind_of(&self.spelled())
    }

    /// A scalar's kind, and its text with a keyword in lower case.
    #[inline]
    pub(super) fn typed(self) -> (Kind, Text<'a>) {
        let text = self.spelled();
        if self.tag() & tag::STRING != 0 || self.is_mixed() {
            return (Kind::String, text);
        }
        match self.kind_of(&text) {
            Kind::Bool | Kind::Null if self.reading == Reading::ByValue => word::by_value(text),
            kind => (kind, text),
        }
    }

    #[inline]
    fn kind_of(self, text: &[u8]) -> Kind {
        match text {
            _ if self.reading == Reading::ByValue => word::by_value(text.into()).0,
            b"true" | b"false" => Kind::Bool,
            [b'-' | b'0'..=b'9', ..]
                if is_short_integer(text)
                    || self.index.types_every_number && Decimal::parse(text).is_some() =>
            {
                Kind::Number
            }
            _ => Kind::String,
        }
    }

    /// All the text in an element that has members, trimmed at both ends.
    pub(super) fn text_inside(self) -> Text<'a> {
        let last = self.row + self.index.spans[self.row] as usize;
        let mut first = self.row + 1;
        while first < last && self.index.tags[first] & tag::ROLE == tag::ATTRIBUTE {
            first += 2;
        }
        if first == last && self.index.stored.entries_of(last..last + 1).is_empty() {
            return Cow::Borrowed(b"");
        }
        if first + 2 == last && self.index.tags[first] & tag::ROLE == tag::TEXT {
            let run = self.with_row(first + 1);
            if run.tag() & tag::ESCAPED == 0 && run.tag() & tag::STORED == 0 {
                return Cow::Borrowed(run.undecoded().trim_ascii());
            }
        }
        self.all_text(false)
    }

    /// Blanks between children have no rows, so this reads the source, with the stored runs in
    /// place of what they replace.
    #[inline(never)]
    fn all_text(self, is_preserved: bool) -> Text<'a> {
        let last = self.row + self.index.spans[self.row] as usize;
        let (mut content, mut at) = (Content::default(), self.offset());
        let stored = &self.index.stored;
        let runs = stored.entries_of(self.row + 1..last + 1).iter();
        for run in runs.filter(|entry| !entry.source.is_empty()) {
            let before = self.text.get(at..run.source.start as usize).unwrap_or_default();
            content.push_source(before, LineEnds::Raw);
            content.push_decoded(stored.whole(run), run.kept.start as usize..run.kept.end as usize);
            at = at.max(run.source.end as usize);
        }
        let rest = self.text.get(at..self.with_row(last).offset()).unwrap_or_default();
        content.push_source(rest, LineEnds::Raw);
        Cow::Owned(if is_preserved { content.text } else { content.into_trimmed() })
    }
}

#[inline]
fn is_short_integer(text: &[u8]) -> bool {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    text == b"0"
        || matches!(digits, [b'1'..=b'9', ..])
            && digits.len() <= MOST_DIGITS
            && digits.iter().all(u8::is_ascii_digit)
}

/// False if `source` is a string however it decodes, as nearly all text with references is.
fn may_be_typed(source: &[u8]) -> bool {
    let (start, rest) = source.split_at(word::typed_end(source, 0));
    let starts_keyword = |keyword: &&[u8]| {
        keyword.get(..start.len()).is_some_and(|prefix| prefix.eq_ignore_ascii_case(start))
    };
    let may_go_on = match rest.trim_ascii_start() {
        reference @ [b'&', ..] => {
            super::reference::predefined(super::reference::name(reference)).is_none()
        }
        rest => matches!(rest, [] | [b'<', ..]),
    };
    may_go_on
        && (matches!(start, [b'-' | b'0'..=b'9', ..])
            || [&b"true"[..], b"false", b"null"].iter().any(starts_keyword))
}
