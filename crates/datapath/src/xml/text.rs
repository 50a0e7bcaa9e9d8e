//! Gathers, trims and types XML text.

use super::malformed;
use crate::Result;
use crate::error::limits;
use crate::error::quoted;
use crate::model::decimal::Decimal;
use crate::model::write;
use crate::tape::word;

/// The value of an attribute, of a run of text, or of an element without members.
#[derive(Clone, Copy)]
pub(super) struct Scalar<'t> {
    text: &'t str,
    is_verbatim: bool,
}

impl Scalar<'_> {
    pub(super) fn longest_json(self) -> usize {
        2 + self
            .text
            .bytes()
            .map(|byte| if matches!(byte, ..0x20 | b'"' | b'\\') { 6 } else { 1 })
            .sum::<usize>()
    }

    pub(super) fn write_json(self, out: &mut Vec<u8>) {
        let text = self.text.as_bytes();
        if self.is_verbatim {
            write::string(text, out);
        } else if word::lenient_literal(text).is_some() {
            out.extend(text.iter().map(u8::to_ascii_lowercase));
        } else if Decimal::parse(text).is_some() {
            out.extend_from_slice(text);
        } else {
            write::string(text, out);
        }
    }
}

/// The text between two tags. Comments do not divide it, and only literal blanks are trimmed.
pub(super) struct Run {
    text: String,
    /// The length without the blanks at the end.
    kept: usize,
    has_cdata: bool,
    max_length: usize,
}

impl Run {
    pub(super) fn new(max_length: usize) -> Self {
        Self { text: String::new(), kept: 0, has_cdata: false, max_length }
    }

    pub(super) fn is_blank(&self) -> bool {
        self.kept == 0 && !self.has_cdata
    }

    pub(super) fn scalar(&self) -> Scalar<'_> {
        Scalar { text: &self.text[..self.kept], is_verbatim: self.has_cdata }
    }

    pub(super) fn clear(&mut self) {
        self.text.clear();
        (self.kept, self.has_cdata) = (0, false);
    }

    pub(super) fn push_text(&mut self, text: &str) -> Result<()> {
        let text = if self.is_blank() { text.trim_ascii_start() } else { text };
        let (body, blanks) = text.split_at(text.trim_ascii_end().len());
        if !body.is_empty() {
            self.push_kept(body)?;
        }
        self.push(blanks)
    }

    pub(super) fn push_cdata(&mut self, text: &str) -> Result<()> {
        self.has_cdata = true;
        self.push_kept(text)
    }

    pub(super) fn push_attribute(&mut self, mut value: &str) -> Result<()> {
        while let Some((before, rest)) = value.split_once('&') {
            self.push_kept(before)?;
            let name = &rest[..rest.find([';', '&', ' ']).unwrap_or(rest.len())];
            value = rest[name.len()..].strip_prefix(';').ok_or_else(|| {
                malformed("`&` starts an entity, and by itself is written `&amp;`")
            })?;
            self.push_reference(name)?;
        }
        self.push_kept(value)
    }

    /// Only the five predefined entities are expanded, so none can grow or load anything.
    pub(super) fn push_reference(&mut self, name: &str) -> Result<()> {
        match name {
            "lt" => self.text.push('<'),
            "gt" => self.text.push('>'),
            "amp" => self.text.push('&'),
            "quot" => self.text.push('"'),
            "apos" => self.text.push('\''),
            _ if let Some(number) = name.strip_prefix('#') => {
                let (digits, radix) =
                    number.strip_prefix(['x', 'X']).map_or((number, 10), |digits| (digits, 16));
                let c = u32::from_str_radix(digits, radix)
                    .ok()
                    .filter(|_| !digits.starts_with('+'))
                    .and_then(char::from_u32);
                self.text.push(c.ok_or_else(|| {
                    malformed(format_args!("{} names no character", quoted(format!("&{name};"))))
                })?);
            }
            _ => self.text.extend(["&", name, ";"]),
        }
        self.push_kept("")
    }

    fn push_kept(&mut self, text: &str) -> Result<()> {
        self.push(text)?;
        self.kept = self.text.len();
        Ok(())
    }

    /// XML reads every line end as a line feed.
    fn push(&mut self, mut text: &str) -> Result<()> {
        if self.text.len() + text.len() > self.max_length {
            return Err(limits::too_long(self.max_length));
        }
        self.text.try_reserve(text.len()).map_err(|_| crate::error::limits::out_of_memory())?;
        while let Some(at) = memchr::memchr(b'\r', text.as_bytes()) {
            let (line, rest) = (&text[..at], &text[at + 1..]);
            self.text.extend([line, "\n"]);
            text = rest.strip_prefix('\n').unwrap_or(rest);
        }
        self.text.push_str(text);
        Ok(())
    }
}
