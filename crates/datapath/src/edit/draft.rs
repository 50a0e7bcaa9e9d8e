//! The changed text before it is encoded.

use std::ops::Range;

/// UTF-8 that knows which of its characters are new, since only those may be respelled.
#[derive(Default)]
pub(super) struct Draft {
    pub(super) text: Vec<u8>,
    /// The stretches of new text that are not ASCII, in order.
    new: Vec<(Range<usize>, Origin)>,
    /// How many bytes have been drained.
    drained: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Document,
    /// New text in which an escape means the same as its character.
    Value,
    /// New text in which there are no escapes, such as an XML name.
    Literal,
}

#[cfg(feature = "xml")]
type Stretches = std::collections::VecDeque<(std::collections::VecDeque<u8>, Origin)>;

impl Draft {
    /// Lets `write` append text that is not in the document.
    pub(super) fn write_new(&mut self, write: impl FnOnce(&mut Vec<u8>)) {
        self.write(Origin::Value, write);
    }

    #[cfg(any(feature = "toml", feature = "xml", feature = "yaml"))]
    pub(super) fn write_literal(&mut self, text: &[u8]) {
        self.write(Origin::Literal, |out| out.extend_from_slice(text));
    }

    /// The place of an offset in the text, which outlasts what is drained before it.
    #[cfg(feature = "xml")]
    pub(super) fn pin(&self, offset: usize) -> u64 {
        self.drained + offset as u64
    }

    #[cfg(feature = "xml")]
    pub(super) fn offset_of(&self, pin: u64) -> usize {
        (pin.saturating_sub(self.drained) as usize).min(self.text.len())
    }

    /// Puts each of `parts` at its pin.
    #[cfg(feature = "xml")]
    pub(super) fn insert(&mut self, mut parts: Vec<(u64, Self)>) {
        parts.sort_by_key(|(pin, _)| *pin);
        let offsets = Vec::from_iter(parts.iter().map(|(pin, _)| self.offset_of(*pin)));
        let Some(&first) = offsets.first() else { return };
        let new = self.new.split_off(self.new.partition_point(|(new, _)| new.start < first));
        let new = new.into_iter().map(|(new, origin)| (new.start - first..new.end - first, origin));
        let (text, mut at) = (self.text.split_off(first), first);
        let mut rest = Self { text, new: new.collect(), drained: 0 }.into_stretches();
        for ((_, part), offset) in parts.into_iter().zip(offsets) {
            self.take_from(&mut rest, offset - std::mem::replace(&mut at, offset));
            self.take_from(&mut part.into_stretches(), usize::MAX);
        }
        self.take_from(&mut rest, usize::MAX);
    }

    #[cfg(feature = "xml")]
    fn into_stretches(mut self) -> Stretches {
        let mut stretches = Stretches::new();
        let Ok(()) = self.drain::<std::convert::Infallible>(self.text.len(), |text, origin| {
            stretches.push_back((text.to_vec().into(), origin));
            Ok(())
        });
        stretches
    }

    #[cfg(feature = "xml")]
    fn take_from(&mut self, stretches: &mut Stretches, mut length: usize) {
        while let Some((text, origin)) = stretches.front_mut().filter(|_| length > 0) {
            let taken = length.min(text.len());
            self.write(*origin, |out| out.extend(text.drain(..taken)));
            length -= taken;
            stretches.pop_front_if(|(text, _)| text.is_empty());
        }
    }

    fn write(&mut self, origin: Origin, write: impl FnOnce(&mut Vec<u8>)) {
        let start = self.text.len();
        write(&mut self.text);
        if origin != Origin::Document && !self.text[start..].is_ascii() {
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
        self.drained += length as u64;
        self.new.retain_mut(|(new, _)| {
            *new = new.start.saturating_sub(length)..new.end.saturating_sub(length);
            new.end > 0
        });
        Ok(())
    }
}
