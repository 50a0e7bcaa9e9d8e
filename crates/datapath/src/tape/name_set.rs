//! The names that one pass through an object looks for.

use crate::model::string::Opening;

/// Names with their slots, chained by their first bytes.
#[derive(Debug, Clone)]
pub(crate) struct NameSet {
    /// For each byte after a quote, the place of the first name that it can start.
    heads: [u32; 256],
    names: Vec<Entry>,
}

#[derive(Debug, Clone)]
struct Entry {
    name: Box<[u8]>,
    opening: Opening,
    slot: u32,
    next: u32,
}

const NO_NAME: u32 = u32::MAX;

/// The byte after the opening quote of `name`.
#[inline(always)]
fn initial(name: &[u8]) -> u8 {
    name.first().copied().unwrap_or(b'"')
}

impl NameSet {
    pub(crate) fn new() -> Self {
        let mut heads = [NO_NAME; 256];
        // Any name can start with an escape.
        heads[usize::from(b'\\')] -= 1;
        Self { heads, names: Vec::new() }
    }

    /// Adds a name that it does not have.
    pub(crate) fn insert(&mut self, name: &str, slot: u32) {
        let name = name.as_bytes();
        let next =
            std::mem::replace(&mut self.heads[usize::from(initial(name))], self.names.len() as u32);
        self.names.push(Entry { name: name.into(), opening: Opening::of(name), slot, next });
    }

    /// False if no name can be spelled with `first` as its first byte.
    #[inline(always)]
    pub(super) fn may_have(&self, first: u8) -> bool {
        self.heads[usize::from(first)] != NO_NAME
    }

    /// The slot of the name that starts with `first` and passes `is_it`.
    #[inline(always)]
    pub(super) fn find(&self, first: u8, is_it: impl Fn(&Opening, &[u8]) -> bool) -> Option<usize> {
        let mut entry = self.names.get(self.heads[usize::from(first)] as usize)?;
        while !is_it(&entry.opening, &entry.name) {
            entry = self.names.get(entry.next as usize)?;
        }
        Some(entry.slot as usize)
    }

    #[inline]
    pub(super) fn slot_of(&self, name: &[u8]) -> Option<usize> {
        self.find(initial(name), |_, ours| ours == name)
    }
}
