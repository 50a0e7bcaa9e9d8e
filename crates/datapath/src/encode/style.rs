//! How one value is written on its line.

use super::{toml, yaml};
use crate::model::node::{Kind, Node};
use crate::model::write::{self, Form};
use crate::{Error, ErrorKind, Result};

/// How a value is printed. The default is compact JSON.
///
/// ```
/// let style = datapath::Style::new().raw(true).pretty(true);
/// assert_ne!(style, datapath::Style::default());
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[must_use]
pub struct Style {
    pub(crate) raw: bool,
    pretty: bool,
    pub(crate) color: bool,
    pub(crate) nul: bool,
    pub(crate) notation: Notation,
}

/// An [`Output`](crate::Output) chooses this.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum Notation {
    #[default]
    Json,
    Yaml,
    Toml,
}

impl Style {
    /// Compact JSON.
    pub const fn new() -> Self {
        Self { raw: false, pretty: false, color: false, nul: false, notation: Notation::Json }
    }

    /// Prints a string as its text, without quotes or escapes. Half of a surrogate pair, which is
    /// no text, stays an escape.
    pub const fn raw(self, raw: bool) -> Self {
        Self { raw, ..self }
    }

    /// Indents arrays and objects by two spaces a level.
    pub const fn pretty(self, pretty: bool) -> Self {
        Self { pretty, ..self }
    }

    /// Colours names and scalars with ANSI escapes, and escapes the control characters in strings
    /// and labels, so that a terminal obeys none. A raw string keeps only its tabs and line ends.
    pub const fn color(self, color: bool) -> Self {
        Self { color, ..self }
    }

    /// Ends each value with a NUL in place of a line feed, as `xargs -0` wants. A raw string that
    /// holds one is then a `conversion` error.
    pub const fn nul(self, nul: bool) -> Self {
        Self { nul, ..self }
    }

    /// The style of values in `notation` that are [joined](super::Joining).
    pub(crate) fn for_joining(self, notation: Notation) -> Self {
        Self { raw: false, nul: true, notation, ..self }
    }

    #[inline(always)]
    fn end(self) -> u8 {
        if self.nul { 0 } else { b'\n' }
    }

    /// Appends the line of `value`. `size` is how long its text may be, if it is large.
    #[inline(always)]
    pub(crate) fn write_line<'a>(
        self,
        value: &impl Node<'a>,
        size: usize,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        if self == Self::new() {
            value.write_compact(out);
        } else {
            self.write_styled(value, size, out)?;
        }
        out.push(self.end());
        Ok(())
    }

    #[inline(never)]
    fn write_styled<'a>(self, value: &impl Node<'a>, size: usize, out: &mut Vec<u8>) -> Result<()> {
        match self.notation {
            Notation::Json => {}
            Notation::Yaml => return yaml::Layout::USUAL.write(value, yaml::After::Nothing, out),
            Notation::Toml => return toml::document(value, out),
        }
        let text = match value.kind() {
            Kind::String if self.raw => Some(value.scalar_text()),
            Kind::Object if self.raw => value.mixed_text(),
            _ => None,
        };
        let Some(text) = text else { return self.write_value(value, 0, size, out) };
        if self.nul && text.contains(&0) {
            return Err(Error::new(
                ErrorKind::Conversion,
                "this string holds a NUL, and would be taken for two",
            ));
        }
        let start = out.len();
        write_text(&text, out);
        if self.color { super::color::escape_controls(out, start) } else { Ok(()) }
    }

    /// Appends `value` as JSON, for a place `level` containers deep.
    pub(crate) fn write_value<'a>(
        self,
        value: &impl Node<'a>,
        level: usize,
        size: usize,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        if self.pretty || self.color {
            return write::value(value, self.form(level, size), out);
        }
        value.write_compact(out);
        Ok(())
    }

    fn form(self, level: usize, margin: usize) -> Form {
        let paint = self.color.then_some(super::color::paint as write::Paint);
        Form { keeps_spelling: true, level: self.pretty.then_some(level), paint, margin }
    }

    /// Appends the line of an object with one member or none. Its value is an array of `entries`, or
    /// else the only one of them. Each has been written for the level [`Self::ENTRY_LEVEL`].
    pub(crate) fn write_result<'e>(
        self,
        member: Option<(&str, bool)>,
        entries: impl Iterator<Item = &'e [u8]>,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        let form = self.form(0, 0);
        out.push(b'{');
        if let Some((name, is_array)) = member {
            form.new_line(1, out)?;
            form.name(&name, out)?;
            out.extend(is_array.then_some(b'['));
            let mut is_empty = true;
            for entry in entries {
                out.extend((!std::mem::take(&mut is_empty)).then_some(b','));
                if is_array {
                    Form { margin: entry.len(), ..form }.new_line(Self::ENTRY_LEVEL, out)?;
                    out.extend_from_slice(entry);
                } else {
                    // Every line but the first has one indent too many.
                    let lines = entry.split_inclusive(|&byte| self.pretty && byte == b'\n');
                    lines
                        .enumerate()
                        .for_each(|(at, line)| out.extend_from_slice(&line[2 * at.min(1)..]));
                }
            }
            if is_array && !is_empty {
                form.new_line(1, out)?;
            }
            out.extend(is_array.then_some(b']'));
            form.new_line(0, out)?;
        }
        out.extend([b'}', self.end()]);
        Ok(())
    }

    pub(crate) const ENTRY_LEVEL: usize = 2;
}

/// Appends a string's content, in which half of a surrogate pair goes back to its escape.
pub(super) fn write_text(mut rest: &[u8], out: &mut Vec<u8>) {
    while let Err(error) = str::from_utf8(rest) {
        let (text, tail) = rest.split_at(error.valid_up_to());
        let (surrogate, tail) = tail.split_at(3);
        let mut quoted = Vec::new();
        crate::model::write::string(surrogate, &mut quoted);
        out.extend(text.iter().chain(&quoted[1..quoted.len() - 1]));
        rest = tail;
    }
    out.extend_from_slice(rest);
}
