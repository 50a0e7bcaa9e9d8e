//! The tokens of a window of text.

use super::stored::Stored;
use crate::error::limits::out_of_memory;
use crate::{Kind, Result};

/// A token's tag is its first byte in plain JSON, and these stand for the rest.
pub(crate) mod tag {
    pub(crate) const NUMBER: u8 = b'0';
    pub(crate) const SINGLE_QUOTED: u8 = b'\'';
    /// A string without quotes.
    pub(crate) const BARE: u8 = b'w';
    /// The null that an omitted array entry means. It has no text.
    pub(crate) const OMITTED: u8 = b'_';

    // A table's cell is spelled as JSON spells it, and its tag says how its column writes numbers.
    pub(crate) const CELL_NUMBER: u8 = 0x80;
    /// A string, in a column without a decimal comma.
    pub(crate) const CELL_POINT: u8 = 0x81;
    pub(crate) const CELL_COMMA: u8 = 0x82;
    /// A string, in a column whose marks may be those of thousands.
    pub(crate) const CELL_DOUBT: u8 = 0x83;
}

#[inline]
pub(crate) fn kind_of(tag: u8) -> Kind {
    static KINDS: [Kind; 256] = {
        let (mut kinds, mut tag) = ([Kind::Null; 256], 0);
        while tag < 256 {
            kinds[tag] = match tag as u8 {
                b'{' => Kind::Object,
                b'[' => Kind::Array,
                b'"' | tag::SINGLE_QUOTED | tag::BARE | tag::CELL_POINT..=tag::CELL_DOUBT => {
                    Kind::String
                }
                b't' | b'f' => Kind::Bool,
                b'n' | tag::OMITTED => Kind::Null,
                _ => Kind::Number,
            };
            tag += 1;
        }
        kinds
    };
    KINDS[usize::from(tag)]
}

#[inline]
pub(crate) fn opens(tag: u8) -> bool {
    tag | 0x20 == b'{'
}

#[inline]
pub(crate) fn closes(tag: u8) -> bool {
    tag | 0x20 == b'}'
}

/// Three columns with a row for each token, commas and colons included.
///
/// Row 0 is no token. It stands for every open bracket that has left the window.
#[derive(Default)]
pub(crate) struct TokenIndex {
    pub(crate) tags: Vec<u8>,
    /// Where each token starts in the window's text.
    pub(crate) offsets: Vec<u32>,
    /// How many rows away a bracket's partner is. Zero while that is unknown, and for any other
    /// token of JSON. XML keeps lengths here.
    pub(crate) spans: Vec<u32>,
    /// From this row on, only blanks lie between tokens, and each is spelled as JSON spells it.
    pub(crate) regular_from: usize,
    pub(crate) stored: Stored,
    /// Whether text without a kind of its own is a number wherever it spells one.
    pub(crate) types_every_number: bool,
}

impl TokenIndex {
    pub(crate) const FIRST: usize = 1;
    /// The stack of open brackets packs a row and a flag into 32 bits.
    const MAX_ROWS: usize = 1 << 31;

    pub(crate) const fn new() -> Self {
        Self {
            tags: Vec::new(),
            offsets: Vec::new(),
            spans: Vec::new(),
            regular_from: 0,
            stored: Stored::new(),
            types_every_number: false,
        }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.tags.len()
    }

    /// Makes room for more rows, without aborting when memory is short.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, rows: usize) -> Result<()> {
        let rows = rows + Self::FIRST;
        let capacity = self.tags.capacity().min(self.offsets.capacity()).min(self.spans.capacity());
        if self.len() + rows > capacity.min(Self::MAX_ROWS - 1) {
            self.reserve_more(rows)?;
        }
        if self.tags.is_empty() {
            self.push(0, 0);
        }
        Ok(())
    }

    #[cold]
    fn reserve_more(&mut self, rows: usize) -> Result<()> {
        let fits = self.len() + rows < Self::MAX_ROWS
            && self.tags.try_reserve(rows).is_ok()
            && self.offsets.try_reserve(rows).is_ok()
            && self.spans.try_reserve(rows).is_ok();
        if fits { Ok(()) } else { Err(out_of_memory()) }
    }

    #[inline]
    pub(crate) fn push(&mut self, tag: u8, offset: usize) {
        self.tags.push(tag);
        self.offsets.push(offset as u32);
        self.spans.push(0);
    }

    /// Appends blank rows, to be filled in.
    #[inline]
    pub(crate) fn grow(&mut self, rows: usize) {
        let length = self.len() + rows;
        self.tags.resize(length, 0);
        self.offsets.resize(length, 0);
        self.spans.resize(length, 0);
    }

    pub(crate) fn truncate(&mut self, rows: usize) {
        self.tags.truncate(rows);
        self.offsets.truncate(rows);
        self.spans.truncate(rows);
    }

    pub(crate) fn clear(&mut self) {
        self.truncate(0);
        self.regular_from = 0;
        self.stored.clear();
    }

    /// Notes that the text up to the next token is not plain JSON.
    pub(crate) fn mark_irregular(&mut self) {
        self.regular_from = self.len() + 1;
    }

    /// The row after the value that starts at `row`, unless the value is still incomplete.
    #[inline]
    pub(crate) fn after(&self, row: usize) -> Option<usize> {
        if !opens(self.tags[row]) {
            return Some(row + 1);
        }
        let span = self.spans[row] as usize;
        (span != 0).then_some(row + span + 1)
    }

    /// Drops the tokens before `row`, for a text that loses its first `bytes`.
    pub(crate) fn discard(&mut self, row: usize, bytes: usize) {
        self.tags.drain(Self::FIRST..row);
        self.offsets.drain(Self::FIRST..row);
        self.spans.drain(Self::FIRST..row);
        self.offsets[Self::FIRST..].iter_mut().for_each(|offset| *offset -= bytes as u32);
        self.regular_from = self.regular_from.saturating_sub(row - Self::FIRST);
        self.stored.discard(row - Self::FIRST, bytes);
    }
}
