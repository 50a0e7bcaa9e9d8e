//! What is printed before a match, to tell where it is.

use std::io::Write;

use super::match_path;
use crate::Result;
use crate::encode::escape_controls;
use crate::engine::{Location, Needs};
use crate::error::limits::reserve;

#[derive(Debug, Clone, Default)]
pub(crate) struct Labels {
    /// The document's name, if that is shown.
    pub(crate) name: Option<Box<str>>,
    pub(crate) shows_line: bool,
    pub(crate) shows_path: bool,
    pub(crate) escapes_controls: bool,
    /// Whether a match is labelled once, however many lines it has.
    pub(crate) is_one_unit: bool,
}

impl Labels {
    pub(super) fn is_empty(&self) -> bool {
        self.name.is_none() && !self.shows_line && !self.shows_path
    }

    /// The name of the document that the match at `place` is from, if that is shown.
    pub(super) fn name_at<'l>(&'l self, place: &Location<'l>) -> Option<&'l str> {
        let own = place.frames.origin.as_ref().and_then(|origin| origin.name.as_deref());
        self.name.as_deref().map(|name| own.unwrap_or(name))
    }

    pub(crate) fn needs(&self) -> Needs {
        Needs { paths: self.shows_path, positions: self.shows_line, ..Needs::MATCHES }
    }

    /// Appends what `write` appends, with the labels of the match at `place`.
    #[inline(always)]
    pub(super) fn write(
        &self,
        place: &Location<'_>,
        out: &mut Vec<u8>,
        write: impl FnOnce(&mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        let start = out.len();
        if self.shows_path {
            match_path::write_of(place, out);
            self.escape(out, start)?;
            out.push(b'\t');
        }
        write(out).inspect_err(|_| out.truncate(start)).map_err(|error| place.locate(error))?;
        if self.name.is_some() || self.shows_line {
            self.put_before_each_line(place, out, start).inspect_err(|_| out.truncate(start))?;
        }
        Ok(())
    }

    fn escape(&self, out: &mut Vec<u8>, start: usize) -> Result<()> {
        if self.escapes_controls { escape_controls(out, start) } else { Ok(()) }
    }

    fn put_before_each_line(
        &self,
        place: &Location<'_>,
        out: &mut Vec<u8>,
        start: usize,
    ) -> Result<()> {
        let (name, line) = (self.name_at(place), self.shows_line.then(|| place.position().line()));
        let mut lines = Vec::new();
        reserve(&mut lines, out.len() - start)?;
        lines.extend(out.drain(start..).as_slice());
        for text in lines.split_inclusive(|&byte| byte == b'\n' && !self.is_one_unit) {
            reserve(out, text.len() + 6 * name.map_or(0, str::len) + 24)?;
            let label = out.len();
            out.extend(name.iter().flat_map(|name| name.bytes().chain(*b":")));
            self.escape(out, label)?;
            // Writing to a vector cannot fail.
            line.inspect(|line| _ = write!(out, "{line}:"));
            out.extend_from_slice(text);
        }
        Ok(())
    }
}
