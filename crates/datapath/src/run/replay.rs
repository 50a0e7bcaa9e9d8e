//! A source that takes back the text which threads could not use.

use std::collections::VecDeque;

use super::text_file::TextFile;
use super::{Arrival, TextSource};
use crate::error::starts_char;
use crate::tape::{CHUNK, TextBuffer};
use crate::{Error, Monitor, Result};

pub(super) struct Replay<'s> {
    source: &'s mut (dyn TextSource + Send),
    /// Each text with the offset of its unread rest.
    returned: VecDeque<(Vec<u8>, usize)>,
    /// The end, the doubt or the error that was read, and comes after the returned text.
    ending: Option<Result<Arrival>>,
    /// How much more it gives before it says [`Arrival::NotYet`].
    pub(super) allowance: usize,
}

impl<'s> Replay<'s> {
    pub(super) fn new(source: &'s mut (dyn TextSource + Send)) -> Self {
        Self { source, returned: VecDeque::new(), ending: None, allowance: 0 }
    }

    /// Makes `text` come before anything that was put back earlier.
    pub(super) fn put_back(&mut self, text: &[u8]) {
        if !text.is_empty() {
            self.returned.push_front((text.into(), 0));
        }
    }

    /// Appends more text, unless the end, a doubt or an error is next, which is then kept for later.
    pub(super) fn read_ahead(&mut self, text: &mut TextBuffer<'_>) -> bool {
        if self.returned.is_empty() && self.ending.is_some() {
            return false;
        }
        match self.next(text) {
            Ok(Arrival::More) => return true,
            outcome => self.ending = Some(outcome),
        }
        false
    }

    /// As [`TextSource::file`], for the text that this gives next.
    pub(super) fn file_from_here(&self) -> Option<(TextFile, u64)> {
        let (file, offset) = self.source.file().filter(|_| self.ending.is_none())?;
        let returned: usize =
            self.returned.iter().map(|(text, start)| file.stored_length(&text[*start..])).sum();
        Some((file, offset.checked_sub(returned as u64)?))
    }

    /// Goes past `text`, which was made of `stored_length` bytes of that file, if all of it is what
    /// this would have given.
    pub(super) fn skip_all(&mut self, text: &[u8], stored_length: usize) -> Result<bool> {
        let mut passed = 0;
        while let Some((returned, start)) = self.returned.front_mut() {
            let length = (returned.len() - *start).min(text.len() - passed);
            (passed, *start) = (passed + length, *start + length);
            if *start < returned.len() {
                return Ok(true);
            }
            self.returned.pop_front();
        }
        passed += self.source.skip(text, passed, stored_length)?;
        if passed < text.len() {
            self.put_back(&text[..passed]);
        }
        Ok(passed == text.len())
    }

    fn next(&mut self, text: &mut TextBuffer<'_>) -> Result<Arrival> {
        let Some((returned, start)) = self.returned.front_mut() else {
            return match self.ending.take() {
                Some(ending) => ending,
                None => self.source.read(text),
            };
        };
        let rest = &returned[*start..];
        let is_boundary = |&end: &usize| rest.get(end).is_none_or(|&byte| starts_char(byte));
        let length = (CHUNK..).find(is_boundary).unwrap_or(CHUNK).min(rest.len());
        text.push(&rest[..length])?;
        *start += length;
        if *start == returned.len() {
            self.returned.pop_front();
        }
        Ok(Arrival::More)
    }
}

impl TextSource for Replay<'_> {
    fn read(&mut self, text: &mut TextBuffer<'_>) -> Result<Arrival> {
        if self.allowance == 0 {
            return Ok(Arrival::NotYet);
        }
        let (length, arrival) = (text.len(), self.next(text));
        self.allowance = self.allowance.saturating_sub(text.len() - length);
        arrival
    }

    fn may_stall(&self) -> bool {
        self.source.may_stall()
    }

    fn is_flowing(&self) -> bool {
        !self.returned.is_empty() || self.source.is_flowing()
    }

    fn mark_length(&self) -> usize {
        self.source.mark_length()
    }

    fn monitor(&self) -> Option<&Monitor> {
        self.source.monitor()
    }

    fn take_damage(&mut self) -> Option<Error> {
        self.returned.is_empty().then(|| self.source.take_damage())?
    }
}
