//! How a place in the document is laid out, as learnt on the way to it.

use std::sync::Arc;

use super::gap::{Gap, last_line, leading_blanks};

/// A few bytes that are copied for every container, and so must be cheap to copy.
#[derive(Debug, Clone, Default)]
pub(super) struct Blanks {
    /// The bytes if they fit, and in the last place how many they are.
    short: [u8; 16],
    long: Option<Arc<Vec<u8>>>,
}

impl Blanks {
    #[inline]
    pub(super) fn from_slice(bytes: &[u8]) -> Self {
        let (mut word, length) = (0, bytes.len());
        if length >= size_of::<u128>() {
            return Self { long: Some(Arc::new(bytes.into())), ..Self::default() };
        }
        // One store, which the next copy can read without a stall.
        bytes.iter().rev().for_each(|&byte| word = word << 8 | u128::from(byte));
        Self { short: (word | (length as u128) << 120).to_le_bytes(), long: None }
    }
}

impl std::ops::Deref for Blanks {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        match (&self.long, &self.short) {
            (Some(long), _) => long,
            (None, [bytes @ .., length]) => &bytes[..usize::from(*length)],
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Layout {
    /// The line end, if the value here is on a line of its own.
    line_end: Option<&'static [u8]>,
    /// The line end, if this value or one around it is on a line of its own.
    outer_line_end: Option<&'static [u8]>,
    /// The indentation of the value's first line.
    indent: Blanks,
    /// One level of indentation.
    unit: Blanks,
    /// From a member's name to its value.
    pub(super) colon: Blanks,
    /// Between two children on one line, if that has been seen.
    comma: Option<Blanks>,
}

impl Layout {
    #[inline]
    pub(super) fn compact() -> Self {
        let (unit, colon) = (Blanks::from_slice(b"  "), Blanks::from_slice(b":"));
        Self {
            line_end: None,
            outer_line_end: None,
            indent: Blanks::default(),
            unit,
            colon,
            comma: None,
        }
    }

    /// The layout of the child that follows `gap`, in a container with this layout.
    pub(super) fn after(&self, gap: &Gap) -> Self {
        let Some((line_end, line)) = last_line(&gap.text) else {
            let is_plain = gap.comma.is_some() && !gap.has_comment();
            let comma =
                if is_plain { Some(Blanks::from_slice(&gap.text)) } else { self.comma.clone() };
            return Self { line_end: None, comma, ..self.clone() };
        };
        let indent = leading_blanks(line);
        let unit = indent.strip_prefix(&*self.indent).filter(|unit| !unit.is_empty());
        let unit = unit.map_or_else(|| self.unit.clone(), Blanks::from_slice);
        let line_end = Some(line_end);
        Self {
            line_end,
            outer_line_end: line_end,
            indent: Blanks::from_slice(indent),
            unit,
            ..self.clone()
        }
    }

    /// The layout of a child of a new container here.
    pub(super) fn deeper(&self) -> Self {
        let mut deeper = self.clone();
        if self.has_lines() {
            deeper.indent = Blanks::from_slice(&[&*self.indent, &*self.unit].concat());
        }
        deeper
    }

    /// The layout of a value that stays on the current line.
    pub(super) fn inline(&self) -> Self {
        Self { line_end: None, ..self.clone() }
    }

    /// The layout of a value that brings its own lines, which it keeps unless the whole text is one line.
    pub(super) fn spread(&self) -> Self {
        Self { line_end: self.line_end.or(self.outer_line_end), ..self.clone() }
    }

    /// The layout of the first child of a container whose inside, `gap`, has a line end.
    pub(super) fn first_in(&self, gap: &Gap) -> Option<Self> {
        let (line_end, line) = last_line(&gap.text)?;
        let bracket = Self {
            line_end: Some(line_end),
            indent: Blanks::from_slice(leading_blanks(line)),
            ..self.clone()
        };
        Some(bracket.deeper())
    }

    /// Takes up a member's colon, unless it has a comment or a line end beside it.
    #[inline]
    pub(super) fn learn_colon(&mut self, colon: &[u8]) {
        if !self.colon.iter().eq(colon) && colon.iter().all(|byte| b" \t:=>".contains(byte)) {
            self.colon = Blanks::from_slice(colon);
        }
    }

    pub(super) fn has_lines(&self) -> bool {
        self.line_end.is_some()
    }

    pub(super) fn unit(&self) -> &[u8] {
        &self.unit
    }

    /// Whether a blank follows each comma and colon.
    pub(super) fn is_spaced(&self) -> bool {
        self.comma.as_ref().unwrap_or(&self.colon).ends_with(b" ")
    }

    /// Starts a line with this indentation, if there are lines here.
    pub(super) fn write_line_start(&self, out: &mut Vec<u8>) {
        if let Some(line_end) = self.line_end {
            out.extend_from_slice(line_end);
            out.extend_from_slice(&self.indent);
        }
    }

    /// What goes between two children with this layout.
    pub(super) fn write_separator(&self, out: &mut Vec<u8>) {
        match &self.comma {
            _ if self.has_lines() => out.push(b','),
            Some(comma) => out.extend_from_slice(comma),
            None => out.extend_from_slice(if self.is_spaced() { b", " } else { b"," }),
        }
        self.write_line_start(out);
    }
}
