//! How one value is written on its line.

use crate::model::node::Node;
use crate::model::string;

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
    pub(crate) fn write_node<'a>(self, value: &impl Node<'a>, out: &mut Vec<u8>) {
        if self.raw && let Some(text) = value.mixed_text() {
 return out.extend(text.iter().chain(b"\n")); }
        self.write_line(out, |out| value.write_json(out));
    }

    /// Appends one line, for the value whose compact JSON `write` appends.
    #[inline]
    pub(crate) fn write_line(self, out: &mut Vec<u8>, write: impl FnOnce(&mut Vec<u8>)) {
        let start = out.len();
        write(out);
        if self != Self::new() {
            self.restyle(out, start);
        }
        out.push(b'\n');
    }

    fn restyle(self, out: &mut Vec<u8>, start: usize) {
        match out[start..] {
            [b'"', ..] if self.raw => {
                unquote(out, start);
                if self.color {
                    super::color::escape_controls(out, start);
                }
                return;
            }
            [b'[' | b'{', ..] if self.pretty => {
                crate::model::write::indent(&out.split_off(start), out)
            }
            _ => {}
        }
        if self.color {
            super::color::write(&out.split_off(start), out);
        }
    }
}

fn unquote(out: &mut Vec<u8>, start: usize) {
    if !string::end(out, start).1 {
        out.pop();
        out.remove(start);
        return;
    }
    let json = out.split_off(start);
    write_text(&string::content(&json, 0), out);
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
