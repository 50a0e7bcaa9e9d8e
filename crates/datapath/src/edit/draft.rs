//! The changed text before it is encoded.

use std::io::Write;
use std::ops::Range;

/// UTF-8 that knows which of its characters are new, since only those may be respelled.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) text: Vec<u8>,
    /// The stretches of new text that are not ASCII, in order.
    new: Vec<Range<usize>>,
}

impl Draft {
    /// Lets `write` append text that is not in the document.
    pub(super) fn write_new(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        let start = self.text.len();
        write(&mut self.text);
        if !self.text[start..].is_ascii() {
            self.new.push(start..self.text.len());
        }
    }

    /// Gives `take` each stretch of the first `length` bytes, with whether it is new, and drops them.
    pub(super) fn drain<E>(
        &mut self,
        length: usize,
        mut take: impl FnMut(&[u8], bool) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut at = 0;
        for new in self.new.iter().take_while(|new| new.start < length) {
            take(&self.text[at..new.start], false)?;
            at = new.end.min(length);
            take(&self.text[new.start..at], true)?;
        }
        take(&self.text[at..length], false)?;
        self.text.drain(..length);
        self.new.retain_mut(|new| {
            *new = new.start.saturating_sub(length)..new.end.saturating_sub(length);
            new.end > 0
        });
        Ok(())
    }
}

/// Writes `character` as it may stand in a JSON string, in ASCII.
pub(super) fn write_escape(character: char, out: &mut impl Write) -> std::io::Result<()> {
    character.encode_utf16(&mut [0; 2]).iter().try_for_each(|unit| write!(out, "\\u{unit:04x}"))
}
