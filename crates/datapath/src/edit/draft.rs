//! The changed text before it is encoded.

use std::ops::Range;

/// UTF-8 that knows which of its characters are new, since only those may be respelled.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) text: Vec<u8>,
    /// The stretches of new text that are not ASCII, in order.
    new: Vec<(Range<usize>, Origin)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Document,
    /// New text in which an escape means the same as its character.
    Value,
    /// A new XML name, in which there are no escapes.
    Name,
}

impl Draft {
    /// Lets `write` append text that is not in the document.
    pub(super) fn write_new(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        self.write(Origin::Value, write);
    }

    #[cfg(feature = "xml")]
    pub(super) fn write_name(&mut self, name: &str) {
        self.write(Origin::Name, |out| out.extend_from_slice(name.as_bytes()));
    }

    fn write(&mut self, origin: Origin, write: impl FnOnce(&mut Vec<u8>)) {
        let start = self.text.len();
        write(&mut self.text);
        if !self.text[start..].is_ascii() {
            self.new.push((start..self.text.len(), origin));
        }
    }

    /// Gives `take` each stretch of the first `length` bytes, with its origin, and drops them.
    pub(super) fn drain<E>(
        &mut self,
        length: usize,
        mut take: impl FnMut(&[u8], Origin) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut at = 0;
        for (new, origin) in self.new.iter().take_while(|(new, _)| new.start < length) {
            take(&self.text[at..new.start], Origin::Document)?;
            at = new.end.min(length);
            take(&self.text[new.start..at], *origin)?;
        }
        take(&self.text[at..length], Origin::Document)?;
        self.text.drain(..length);
        self.new.retain_mut(|(new, _)| {
            *new = new.start.saturating_sub(length)..new.end.saturating_sub(length);
            new.end > 0
        });
        Ok(())
    }
}
