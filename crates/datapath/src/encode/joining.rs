//! Makes one text of values that each end in a NUL. So a value is written without knowing whether
//! it is the first, as a thread must write it.

use std::io::{self, Write};

use super::style::Notation;
use super::{Style, write_out};
use crate::error::limits::reserve;
use crate::{Error, ErrorKind, Result};

pub(crate) struct Joining<W> {
    style: Style,
    /// How many values have started.
    count: u64,
    is_in_value: bool,
    /// The first value, while it may be the only one and stand by itself.
    first: Option<Vec<u8>>,
    text: Vec<u8>,
    out: W,
}

impl<W: Write> Joining<W> {
    /// JSON becomes an array, or a value by itself if it `may_stand_alone` and turns out to.
    pub(crate) fn new(style: Style, may_stand_alone: bool, out: W) -> Self {
        let first = (may_stand_alone || style.notation == Notation::Toml).then(Vec::new);
        Self { style, count: 0, is_in_value: false, first, text: Vec::new(), out }
    }

    /// Appends a part of a value that is one of several.
    fn append(&mut self, part: &[u8]) {
        if self.style.notation != Notation::Json {
            return self.text.extend_from_slice(part);
        }
        for line in part.split_inclusive(|&byte| byte == b'\n') {
            self.text.extend_from_slice(line);
            self.text.extend_from_slice(if line.ends_with(b"\n") { b"  " } else { b"" });
        }
    }

    fn start_value(&mut self) {
        self.count += 1;
        match (self.style.notation, self.count) {
            (Notation::Json, 1) if self.first.is_none() => self.append(b"[\n"),
            (Notation::Json, 2..) => {
                self.give_up_first();
                self.append(b",\n");
            }
            (Notation::Yaml, 2..) => self.append(b"---\n"),
            _ => {}
        }
    }

    fn give_up_first(&mut self) {
        if let Some(first) = self.first.take() {
            self.append(b"[\n");
            self.append(&first);
        }
    }

    /// Writes the end. `is_one_root` tells whether the input has been a single value.
    pub(crate) fn finish(mut self, is_one_root: bool) -> Result<()> {
        match (self.style.notation, self.count) {
            (Notation::Toml, 2..) => {
                let why = "TOML holds one match, and the search has more";
                return Err(Error::new(ErrorKind::Conversion, why));
            }
            (Notation::Json, 0) => self.text.extend(b"[]\n"),
            (Notation::Json, _) if !is_one_root || self.first.is_none() => {
                self.give_up_first();
                self.text.extend(b"\n]\n");
            }
            _ => {
                self.text = self.first.take().unwrap_or_default();
                self.text.extend((!self.text.is_empty()).then_some(b'\n'));
            }
        }
        write_out(&mut self.out, &self.text)
    }
}

impl<W: Write> Write for Joining<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = &bytes[..bytes.len().min(256 << 10)];
        for part in bytes.split_inclusive(|&byte| byte == 0) {
            if !self.is_in_value {
                self.start_value();
            }
            let value = part.strip_suffix(b"\0");
            self.is_in_value = value.is_none();
            match &mut self.first {
                Some(first) => reserve(first, part.len())
                    .map(|()| first.extend_from_slice(value.unwrap_or(part)))?,
                None => self.append(value.unwrap_or(part)),
            }
            self.text.extend(
                (self.style.notation == Notation::Yaml && !self.is_in_value).then_some(b'\n'),
            );
        }
        self.out.write_all(self.text.drain(..).as_slice()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
