//! Writes YAML in block style, so that readers of 1.1 and of 1.2 take it alike.

use std::borrow::Cow;
use std::sync::LazyLock;

use regex::Regex;

use crate::error::limits::reserve;
use crate::model::node::{DistinctMembers, Kind, Name, Node, into_str};
use crate::model::write;
use crate::{Error, ErrorKind, Result};

/// Output would otherwise grow with the square of the depth.
const DEEPEST: usize = 1024;
/// A longer key needs a `?` before it.
const LONGEST_KEY: usize = 1000;

/// How the lines of a block are laid out.
#[derive(Clone, Copy)]
pub(crate) struct Layout<'l> {
    pub(crate) line_end: &'l str,
    /// How far a mapping lies to the right of its key, and how far a sequence does.
    pub(crate) step: usize,
    pub(crate) sequence_step: usize,
}

/// What a value follows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum After {
    Nothing,
    /// The colon of a key in this column.
    Key(usize),
    /// A dash in this column.
    Dash(usize),
}

impl Layout<'_> {
    pub(super) const USUAL: Self = Self { line_end: "\n", step: 2, sequence_step: 2 };

    pub(crate) fn new_line(self, column: usize, out: &mut Vec<u8>) -> Result<()> {
        reserve(out, column + 64)?;
        out.extend_from_slice(self.line_end.as_bytes());
        out.resize(out.len() + column, b' ');
        Ok(())
    }

    /// Appends `root`, with the blank or the line end before it and no line end after it.
    pub(crate) fn write<'a, N: Node<'a>>(
        self,
        root: &N,
        after: After,
        out: &mut Vec<u8>,
    ) -> Result<()> {
        enum Rest<'a, N: Node<'a>> {
            Entries(N::Entries),
            Members(DistinctMembers<'a, N>),
        }
        // Each with its column, and whether its next child starts a line.
        let (mut open, mut next) =
            (Vec::<(Rest<'a, N>, usize, bool)>::new(), Some((root.clone(), after)));
        loop {
            if let Some((node, after)) = next.take() {
                let (rest, step) = match node.kind() {
                    Kind::Array if node.entries().next().is_some() => {
                        (Some(Rest::Entries(node.entries())), self.sequence_step)
                    }
                    Kind::Object if node.members().next().is_some() => {
                        (Some(Rest::Members(node.distinct_members())), self.step)
                    }
                    _ => (None, self.step),
                };
                let (column, starts_line) = match after {
                    After::Nothing => (0, false),
                    After::Key(column) => (column + step, rest.is_some()),
                    After::Dash(column) => (column + 2, false),
                };
                out.extend((after != After::Nothing && !starts_line).then_some(b' '));
                match rest {
                    Some(_) if open.len() == DEEPEST => return Err(too_deep()),
                    Some(rest) => open.push((rest, column, starts_line)),
                    None if node.kind() == Kind::String => {
                        self.string(&into_str(node.scalar_text())?, column.max(2), out)?
                    }
                    None => flow(&node, out)?,
                }
            }
            let Some((rest, column, starts_line)) = open.last_mut() else { return Ok(()) };
            let child = match rest {
                Rest::Entries(entries) => entries.next().map(|entry| (None, entry)),
                Rest::Members(members) => members.next().map(|(name, value)| (Some(name), value)),
            };
            let Some((name, value)) = child else {
                open.pop();
                continue;
            };
            if std::mem::replace(starts_line, true) {
                self.new_line(*column, out)?;
            }
            next = Some((
                value,
                match name {
                    Some(name) => self
                        .key(&into_str(name.text())?, *column, out)
                        .map(|()| After::Key(*column))?,
                    None => {
                        out.push(b'-');
                        After::Dash(*column)
                    }
                },
            ));
        }
    }

    /// Appends a key in `column`, and its colon.
    pub(crate) fn key(self, name: &str, column: usize, out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        key(name, false, out)?;
        if out.len() - start > LONGEST_KEY {
            out.splice(start..start, *b"? ");
            self.new_line(column, out)?;
        }
        out.push(b':');
        Ok(())
    }

    /// Text of several lines becomes a literal block in `column`, if that can hold it.
    fn string(self, text: &str, column: usize, out: &mut Vec<u8>) -> Result<()> {
        if !text.contains('\n') || !fits_block(text) {
            return string(text, false, out);
        }
        out.extend_from_slice(if text.ends_with('\n') { b"|" } else { b"|-" });
        self.block_lines(text, column, out)
    }

    /// Appends the lines of a block scalar, each after a line end.
    pub(crate) fn block_lines(self, text: &str, column: usize, out: &mut Vec<u8>) -> Result<()> {
        for line in text.split_terminator('\n') {
            self.new_line(if line.is_empty() { 0 } else { column }, out)?;
            reserve(out, line.len())?;
            out.extend_from_slice(line.as_bytes());
        }
        Ok(())
    }
}

fn too_deep() -> Error {
    Error::new(ErrorKind::LimitExceeded, format!("YAML is written up to {DEEPEST} levels deep"))
}

/// Whether a literal block holds `text` without a digit or a `+`, which would take in the blank
/// lines after it.
pub(crate) fn fits_block(text: &str) -> bool {
    !text.is_empty()
        && !text.starts_with([' ', '\t', '\n'])
        && !text.ends_with("\n\n")
        && text.chars().all(|c| c == '\n' || c == '\t' || !needs_escape(c))
        && text.split('\n').all(|line| line.is_empty() || !line.trim_ascii().is_empty())
}

/// Appends `node` on one line, as it may stand inside brackets.
pub(crate) fn flow<'a>(node: &impl Node<'a>, out: &mut Vec<u8>) -> Result<()> {
    flow_within(node, DEEPEST / 4, out)
}

fn flow_within<'a>(node: &impl Node<'a>, depth_left: usize, out: &mut Vec<u8>) -> Result<()> {
    let inner = || depth_left.checked_sub(1).ok_or_else(too_deep);
    match node.kind() {
        Kind::Array => {
            out.push(b'[');
            for (number, entry) in node.entries().enumerate() {
                out.extend_from_slice(if number > 0 { b", " } else { b"" });
                flow_within(&entry, inner()?, out)?;
            }
            out.push(b']');
        }
        Kind::Object => {
            out.push(b'{');
            for (number, (name, value)) in node.distinct_members().enumerate() {
                out.extend_from_slice(if number > 0 { b", " } else { b"" });
                key(&into_str(name.text())?, true, out)?;
                out.extend_from_slice(b": ");
                flow_within(&value, inner()?, out)?;
            }
            out.push(b'}');
        }
        Kind::String => string(&into_str(node.scalar_text())?, true, out)?,
        Kind::Number => out.extend_from_slice(number(&into_str(node.scalar_text())?).as_bytes()),
        Kind::Bool | Kind::Null => out.extend_from_slice(&node.scalar_text()),
    }
    Ok(())
}

/// To 1.1, an exponent needs a point before it, and a sign.
fn number(json: &str) -> Cow<'_, str> {
    match (json, json.split_once(['e', 'E'])) {
        ("NaN", _) => ".nan".into(),
        ("Infinity", _) => ".inf".into(),
        ("-Infinity", _) => "-.inf".into(),
        (_, Some((mantissa, exponent))) => {
            let point = if mantissa.contains('.') { "" } else { ".0" };
            let sign = if exponent.starts_with(['+', '-']) { "" } else { "+" };
            format!("{mantissa}{point}{}{sign}{exponent}", &json[mantissa.len()..][..1]).into()
        }
        _ => json.into(),
    }
}

/// The keys `y` and `n` stay plain, as in the coordinates that people write.
pub(crate) fn key(name: &str, is_in_flow: bool, out: &mut Vec<u8>) -> Result<()> {
    if matches!(name, "y" | "Y" | "n" | "N") {
        out.extend_from_slice(name.as_bytes());
        return Ok(());
    }
    string(name, is_in_flow, out)
}

/// Appends `text` on one line, with quotes only if it needs them.
pub(crate) fn string(text: &str, is_in_flow: bool, out: &mut Vec<u8>) -> Result<()> {
    if is_other_value(text) || !can_be_plain(text, is_in_flow) {
        return double_quoted(text, out);
    }
    reserve(out, text.len()).map(|()| out.extend_from_slice(text.as_bytes()))
}

pub(crate) fn double_quoted(text: &str, out: &mut Vec<u8>) -> Result<()> {
    reserve(
        out,
        text.len() + 5 * text.matches(|c| c == '"' || c == '\\' || needs_escape(c)).count() + 2,
    )?;
    out.push(b'"');
    for c in text.chars() {
        match c {
            '"' | '\\' => out.extend([b'\\', c as u8]),
            '\n' => out.extend(b"\\n"),
            '\r' => out.extend(b"\\r"),
            '\t' => out.extend(b"\\t"),
            _ if needs_escape(c) => write::unit_escape(c as u16, out),
            _ => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    out.push(b'"');
    Ok(())
}

/// Whether YAML forbids it, or 1.1 takes it for a line end.
pub(crate) fn needs_escape(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// Whether `text` is one scalar without quotes, whatever its kind.
fn can_be_plain(text: &str, is_in_flow: bool) -> bool {
    let opens_well = match text.as_bytes() {
        [] | [b'-', b'-', b'-', ..] | [b'.', b'.', b'.', ..] | [b'-'] | [b'-', b' ', ..] => false,
        [first, ..] => !b" ?:,[]{}#&*!|>'\"%@`".contains(first),
    };
    opens_well
        && !(text.ends_with([' ', ':'])
            || text.contains(": ")
            || text.contains(" #")
            || text.contains(needs_escape))
        && !(is_in_flow && text.contains([',', '[', ']', '{', '}', '?', ':']))
}

/// What 1.1 takes a plain scalar for where 1.2, as it is read here, has a string.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OlderKind {
    Bool,
    Octal,
    Date,
}

pub(crate) fn older_kind(text: &str) -> Option<OlderKind> {
    static DATE: LazyLock<Regex> = LazyLock::new(|| {
        let time = r"([Tt]|[ \t]+)\d\d?:\d\d?:\d\d?(\.\d*)?[ \t]*(Z|[-+]\d\d?(:\d\d)?)?";
        Regex::new(&format!(r"(?-u)^\d{{4}}-\d\d?-\d\d?({time})?$")).expect("it is valid")
    });
    match text.as_bytes() {
        _ if ["y", "n", "yes", "no", "on", "off"]
            .iter()
            .any(|it| it.eq_ignore_ascii_case(text)) =>
        {
            Some(OlderKind::Bool)
        }
        [b'0', rest @ ..]
            if !rest.is_empty() && rest.iter().all(|it| matches!(it, b'0'..=b'7')) =>
        {
            Some(OlderKind::Octal)
        }
        [b'0'..=b'9', _, _, _, b'-', ..] if DATE.is_match(text) => Some(OlderKind::Date),
        _ => None,
    }
}

/// Whether some reader takes `text`, without quotes, for something other than a string.
fn is_other_value(text: &str) -> bool {
    static NUMBER: LazyLock<Regex> = LazyLock::new(|| {
        let decimal = r"(\d[\d_]*(:[0-5]?\d)*(\.[\d_]*)?|\.[\d_]+)(e[-+]?\d+)?";
        let others = r"0b[01_]+|0o[0-7_]+|0x[\da-f_]+|\.inf|\.nan";
        Regex::new(&format!("(?i-u)^[-+]?({decimal}|{others})$")).expect("it is valid")
    });
    ["~", "null", "true", "false", "<<", "="].iter().any(|word| word.eq_ignore_ascii_case(text))
        || older_kind(text).is_some()
        || (text.starts_with(|c| matches!(c, '0'..='9' | '-' | '+' | '.')) && NUMBER.is_match(text))
}
