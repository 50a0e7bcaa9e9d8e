//! How one value is written on its line.

use crate::Result;
use crate::error::limits::reserve;
use crate::model::node::{Kind, Node};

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
}

impl Style {
    /// Compact JSON.
    pub const fn new() -> Self {
        Self { raw: false, pretty: false, color: false }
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

    /// Appends the line of `value`.
    #[inline]
    pub(crate) fn write_node<'a>(self, value: &impl Node<'a>, out: &mut Vec<u8>) -> Result<()> {
        if self == Self::new() {
            value.write_json(out);
            out.push(b'\n');
            return Ok(());
        }
        self.write_styled(value, out)
    }

    #[inline(never)]
    fn write_styled<'a>(self, value: &impl Node<'a>, out: &mut Vec<u8>) -> Result<()> {
        let text = match value.kind() {
            Kind::String if self.raw => Some(value.scalar_text()),
            Kind::Object if self.raw => value.mixed_text(),
            _ => None,
        };
        let Some(text) = text else { return self.write_line(out, |out| value.write_json(out)) };
        let start = out.len();
        write_text(&text, out);
        if self.color {
            super::color::escape_controls(out, start)?;
        }
        out.push(b'\n');
        Ok(())
    }

    /// Appends one line, for the value whose compact JSON `write` appends.
    #[inline]
    pub(crate) fn write_line(
        self,
        out: &mut Vec<u8>,
        write: impl FnOnce(&mut Vec<u8>),
    ) -> Result<()> {
        let start = out.len();
        write(out);
        if self.pretty || self.color {
            self.restyle(out, start)?;
        }
        out.push(b'\n');
        Ok(())
    }

    fn restyle(self, out: &mut Vec<u8>, start: usize) -> Result<()> {
        let take = |out: &mut Vec<u8>| {
            let mut text = Vec::new();
            reserve(&mut text, out.len() - start)?;
            text.extend(out.drain(start..));
            Ok::<_, crate::Error>(text)
        };
        if self.pretty && matches!(out[start], b'[' | b'{') {
            crate::model::write::indent(&take(out)?, out)?;
        }
        if self.color {
            super::color::write(&take(out)?, out)?;
        }
        Ok(())
    }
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
