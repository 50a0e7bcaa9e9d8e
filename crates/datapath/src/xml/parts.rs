//! Checks XML and reduces it to nested members. Attributes and runs of text are members too.

use std::io::Read;

use quick_xml::Reader;
use quick_xml::errors::IllFormedError;
use quick_xml::events::{BytesStart, Event};
use smallvec::SmallVec;

use super::input::Input;
use super::malformed;
use super::text::{Run, Scalar};
use crate::error::limits;
use crate::error::quoted;
use crate::{Error, Position, Result};

/// The document itself is the outermost member, and has an empty name.
#[derive(Clone, Copy)]
pub(super) enum Part<'p> {
    Open(&'p str),
    /// With the member's value, unless it had members of its own.
    Close(Option<Scalar<'p>>),
}

type Receiver<'r> = dyn FnMut(Part<'_>) -> Result<()> + 'r;

pub(super) struct Parts<'a, R> {
    parser: Reader<Input<'a, R>>,
    token: Vec<u8>,
    nesting: Nesting,
}

struct Nesting {
    depth: usize,
    max_depth: usize,
    has_begun: bool,
    /// Whether the innermost element has had an attribute or a child.
    has_members: bool,
    run: Run,
}

impl<'a, R: Read> Parts<'a, R> {
    pub(super) fn new(input: Input<'a, R>, max_depth: usize) -> Self {
        let nesting = Nesting {
            depth: 0,
            max_depth,
            has_begun: false,
            has_members: false,
            run: Run::new(input.max_token),
        };
        Self { parser: Reader::from_reader(input), token: Vec::new(), nesting }
    }

    pub(super) fn position(&mut self) -> Position {
        self.parser.get_mut().position()
    }

    pub(super) fn offset(&self) -> u64 {
        self.parser.get_ref().offset()
    }

    pub(super) fn has_markup_at_hand(&self) -> bool {
        self.parser.get_ref().has_markup_at_hand()
    }

    /// Gives `receive` the parts of the next token. False after the last.
    pub(super) fn next(&mut self, receive: &mut Receiver<'_>) -> Result<bool> {
        self.token.clear();
        self.parser.get_mut().start_token();
        let outcome = match self.parser.read_event_into(&mut self.token) {
            Ok(event) => {
                self.parser.get_mut().check_token().and_then(|()| self.nesting.take(event, receive))
            }
            Err(_) if let Some(failure) = self.parser.get_mut().failure.take() => {
                return Err(failure);
            }
            Err(error) => Err(explain(&error)),
        };
        outcome.map_err(|error| error.at(self.parser.get_mut().token_position()))
    }
}

fn explain(error: &quick_xml::Error) -> Error {
    use quick_xml::Error::{IllFormed, Syntax};
    match error {
        IllFormed(IllFormedError::MismatchedEndTag { expected, found }) => malformed(format_args!(
            "expected {}, found {}",
            quoted(format!("</{expected}>")),
            quoted(format!("</{found}>"))
        )),
        IllFormed(IllFormedError::UnmatchedEndTag(name)) => {
            malformed(format_args!("{} closes no element", quoted(format!("</{name}>"))))
        }
        IllFormed(IllFormedError::UnclosedReference) => {
            malformed("`&` starts an entity, and by itself is written `&amp;`")
        }
        IllFormed(why) => malformed(why),
        Syntax(quick_xml::errors::SyntaxError::InvalidBangMarkup) => {
            malformed("`<!` starts a comment, CDATA or a doctype")
        }
        Syntax(why) => malformed(format_args!("{why}, so the input may be truncated")),
        other => malformed(other),
    }
}

impl Nesting {
    fn take(&mut self, event: Event<'_>, receive: &mut Receiver<'_>) -> Result<bool> {
        match event {
            Event::Start(tag) => self.open(&tag, receive)?,
            Event::Empty(tag) => self.open(&tag, receive).and_then(|()| self.close(receive))?,
            Event::End(_) => self.close(receive)?,
            Event::Text(text) if self.depth == 0 && text.trim_ascii().is_empty() => {}
            Event::Text(_) | Event::CData(_) | Event::GeneralRef(_) if self.depth == 0 => {
                return Err(malformed(format_args!(
                    "the text {} stands outside any element",
                    quoted(event.trim_ascii())
                )));
            }
            Event::Text(text) => self.run.push_text(&text)?,
            Event::CData(text) => self.run.push_cdata(&text)?,
            Event::GeneralRef(name) => self.run.push_reference(&name)?,
            Event::Comment(_) | Event::Decl(_) | Event::PI(_) | Event::DocType(_) => {}
            Event::Eof if self.depth > 0 => return Err(limits::truncated("an element")),
            Event::Eof if !self.has_begun => {
                return Err(malformed("the input is empty: it holds no XML element"));
            }
            Event::Eof => return receive(Part::Close(None)).map(|()| false),
        }
        Ok(true)
    }

    fn open(&mut self, tag: &BytesStart<'_>, receive: &mut Receiver<'_>) -> Result<()> {
        if self.depth == self.max_depth {
            return Err(limits::too_deep(self.max_depth));
        }
        if !std::mem::replace(&mut self.has_begun, true) {
            receive(Part::Open(""))?;
        }
        self.end_run(receive)?;
        receive(Part::Open(checked_name(tag.name().0)?))?;
        self.depth += 1;

        let mut names = SmallVec::<[&str; 8]>::new();
        // The parser's own check for repeats takes quadratic time.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|why| {
                malformed(format_args!("in the tag {}, {why}", quoted(tag.name().0)))
            })?;
            names.push(checked_name(attribute.key.0)?);
            self.run.push_attribute(&attribute.value)?;
            receive(Part::Open(attribute.key.0))?;
            receive(Part::Close(Some(self.run.scalar())))?;
            self.run.clear();
        }
        self.has_members = !names.is_empty();
        names.sort_unstable();
        match names.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => {
                Err(malformed(format_args!("the attribute {} is given twice", quoted(pair[0]))))
            }
            None => Ok(()),
        }
    }

    fn close(&mut self, receive: &mut Receiver<'_>) -> Result<()> {
        if self.has_members {
            self.end_run(receive)?;
        }
        receive(Part::Close((!self.has_members).then(|| self.run.scalar())))?;
        self.run.clear();
        (self.depth, self.has_members) = (self.depth.saturating_sub(1), true);
        Ok(())
    }

    fn end_run(&mut self, receive: &mut Receiver<'_>) -> Result<()> {
        if !self.run.is_blank() {
            receive(Part::Open("content"))?;
            receive(Part::Close(Some(self.run.scalar())))?;
        }
        self.run.clear();
        Ok(())
    }
}

fn checked_name(name: &str) -> Result<&str> {
    let may_start = |byte: &u8| byte.is_ascii_alphabetic() || matches!(byte, b'_' | b':' | 0x80..);
    let may_follow = |byte: &u8| may_start(byte) || matches!(byte, b'0'..=b'9' | b'-' | b'.');
    if name.as_bytes().first().is_some_and(may_start) && name.as_bytes().iter().all(may_follow) {
        return Ok(name);
    }
    Err(malformed(format_args!("{} is no XML name; a `<` in text is written `&lt;`", quoted(name))))
}
