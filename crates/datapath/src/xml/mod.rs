//! XML as JSON text, so that the one scanner and the one search serve both.
//!
//! An element's members are known only at its end, since a name that comes again turns into an
//! array. To stream, the converter uses the path: elements off its leading names are checked and
//! dropped, and each element that those names reach is converted and sent on by itself.

mod input;
mod parts;
mod text;
mod tree;

use std::collections::VecDeque;
use std::io::Read;

use self::input::Input;
use self::parts::{Part, Parts};
use self::tree::Tree;
use crate::error::limits;
use crate::error::limits::out_of_memory;
use crate::input::source::{Decoded, drain_chars};
use crate::model::write;
use crate::search::explain::{self, Found};
use crate::search::walk::Stop;
use crate::syntax::Step;
use crate::{Error, Kind, Position, ReadOptions, Result, SearchPath};

pub(crate) struct Converter<'a, R> {
    parts: Parts<'a, R>,
    focus: Focus<'a>,
    max_record: usize,
    /// Where the element being held starts.
    held_from: (Position, u64),
    ready: VecDeque<u8>,
    /// Set when the input is over; an error is given after the text before it.
    outcome: Option<Result<()>>,
}

impl<'a, R: Read> Converter<'a, R> {
    /// `head` is the text that was read to tell that it is XML, and starts at `position`.
    pub(crate) fn new(
        rest: Decoded<'a, R>,
        head: &[u8],
        position: Position,
        options: &ReadOptions,
        path: &'a SearchPath,
    ) -> Self {
        Self {
            parts: Parts::new(
                Input::new(rest, head, position, options.max_record),
                options.max_depth,
            ),
            focus: Focus::new(path),
            max_record: options.max_record,
            held_from: (position, 0),
            ready: VecDeque::new(),
            outcome: None,
        }
    }

    /// Reads whole characters of JSON. Zero at the end.
    pub(crate) fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        // What is ready goes out before a read that might wait.
        while self.outcome.is_none()
            && self.ready.len() < buffer.len()
            && (self.ready.is_empty() || self.parts.has_markup_at_hand())
        {
            self.outcome = self.convert_some().transpose();
            if !self.focus.json.is_empty() {
                self.ready.try_reserve(self.focus.json.len()).map_err(|_| out_of_memory())?;
                self.ready.extend(&self.focus.json);
                self.focus.json.clear();
            }
        }
        if self.ready.is_empty() {
            self.outcome.replace(Ok(())).transpose()?;
        }
        Ok(drain_chars(&mut self.ready, buffer))
    }

    /// Gives something at the input's end.
    fn convert_some(&mut self) -> Result<Option<()>> {
        if self.focus.tree.is_empty() {
            self.held_from = (self.parts.position(), self.parts.offset());
        }
        let goes_on = self.parts.next(&mut |part| self.focus.take(part))?;
        if !self.focus.tree.is_empty()
            && self.parts.offset() - self.held_from.1 > self.max_record as u64
        {
            return Err(limits::too_long(self.max_record).at(self.held_from.0));
        }
        Ok((!goes_on).then_some(()))
    }
}

/// Writes the JSON that the path can see.
struct Focus<'a> {
    path: &'a SearchPath,
    /// The path's leading member names.
    names: Vec<&'a str>,
    /// The open elements that those names have reached, the document first.
    levels: Vec<Level>,
    /// How deep inside a dropped element the input is.
    dropping: usize,
    /// The element at the last name that is being read.
    tree: Tree,
    /// The first such element, until a second shows whether they form an array.
    first: Vec<u8>,
    json: Vec<u8>,
}

#[derive(Default)]
struct Level {
    /// Whether `{` has been written; an element with only text is no object.
    is_object: bool,
    /// How often the path's name has occurred in it.
    found: usize,
}

impl<'a> Focus<'a> {
    fn new(path: &'a SearchPath) -> Self {
        let names = path
            .steps()
            .iter()
            .map_while(|step| if let Step::Member(name) = step { Some(&**name) } else { None })
            .collect();
        Self {
            path,
            names,
            levels: Vec::new(),
            dropping: 0,
            tree: Tree::default(),
            first: Vec::new(),
            json: Vec::new(),
        }
    }

    fn take(&mut self, part: Part<'_>) -> Result<()> {
        if self.dropping > 0 {
            self.dropping = self.dropping + usize::from(matches!(part, Part::Open(_)))
                - usize::from(matches!(part, Part::Close(_)));
            return Ok(());
        }
        if !self.tree.is_empty() {
            return self.hold(part);
        }
        match part {
            Part::Open(_) if self.names.is_empty() => self.hold(part)?,
            Part::Open(_) if self.levels.is_empty() => self.levels.push(Level::default()),
            Part::Open(name) => {
                if !self.begin_member(name)? {
                    self.dropping = 1;
                } else if self.levels.len() == self.names.len() {
                    self.hold(part)?;
                } else {
                    self.levels.push(Level::default());
                }
            }
            Part::Close(text) => self.close_level(text),
        }
        Ok(())
    }

    fn hold(&mut self, part: Part<'_>) -> Result<()> {
        if self.tree.take(part)? {
            let is_undecided = !self.names.is_empty()
                && !self.is_always_array()
                && self.levels.last().is_some_and(|level| level.found == 1);
            self.tree.drain_json(if is_undecided { &mut self.first } else { &mut self.json })?;
        }
        Ok(())
    }

    /// To an index, one value and an array of that one are the same.
    fn is_always_array(&self) -> bool {
        self.path.steps().len() > self.names.len()
    }

    /// Writes what comes before a member's value, and tells whether the path wants the value.
    fn begin_member(&mut self, name: &str) -> Result<bool> {
        let (step, always_array) = (self.levels.len() - 1, self.is_always_array());
        let (level, json) = (&mut self.levels[step], &mut self.json);
        let (is_wanted, is_last) = (name == self.names[step], step + 1 == self.names.len());
        if level.found == 0 {
            json.push(if std::mem::replace(&mut level.is_object, true) { b',' } else { b'{' });
            write::string(name.as_bytes(), json);
            // Other names are kept only for the message if the wanted one never comes.
            json.extend(
                if !is_wanted {
                    ":0"
                } else if is_last && always_array {
                    ":["
                } else {
                    ":"
                }
                .bytes(),
            );
        } else if is_wanted && !is_last {
            return Err(explain::path_miss(
                self.path,
                step + 1,
                Stop::UnexpectedArray,
                &Found::Other(Kind::Array),
            ));
        } else if is_wanted {
            if level.found == 1 && !always_array {
                json.push(b'[');
                json.append(&mut self.first);
            }
            json.push(b',');
        }
        level.found += usize::from(is_wanted);
        Ok(is_wanted)
    }

    fn close_level(&mut self, text: Option<text::Scalar<'_>>) {
        let is_last = self.levels.len() == self.names.len();
        let Some(level) = self.levels.pop() else { return };
        if let Some(text) = text {
            return text.write_json(&mut self.json);
        }
        self.json.append(&mut self.first);
        if is_last && level.found > usize::from(!self.is_always_array()) {
            self.json.push(b']');
        }
        self.json.push(b'}');
    }
}

fn malformed(message: impl std::fmt::Display) -> Error {
    Error::new(crate::ErrorKind::BadDocument, crate::error::escape_controls(&message.to_string()))
}
