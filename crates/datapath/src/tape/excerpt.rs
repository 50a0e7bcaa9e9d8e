//! A copy of one value, which outlives the window that it was in.

use super::index::TokenIndex;
use super::stored::Entry;
use super::{Nesting, Tape, TextBuffer};
use crate::error::limits::out_of_memory;
use crate::model::node::Text;
use crate::{Position, Result};

const WORD: usize = size_of::<u32>();
const ENTRY: usize = 7 * WORD;

/// One complete value of JSON or XML, in one allocation.
pub(crate) struct Excerpt {
    /// The tags, offsets, spans, stored entries, stored bytes and text, in that order.
    packed: Box<[u8]>,
    position: Position,
    rows: u32,
    entries: u32,
    text_length: u32,
    regular_from: u32,
    is_xml: bool,
    types_every_number: bool,
}

impl Tape<'_> {
    /// Copies the complete value that starts at `row`.
    pub(crate) fn excerpt(&self, row: usize) -> Result<Excerpt> {
        let index = &self.index;
        let rows = row..index.after(row).unwrap_or(row + 1);
        let (start, moved) = (self.offset_of(row), row - TokenIndex::FIRST);
        let text = &self.text()[start..self.end_of(rows.end - 1)];
        let (mut tags, mut entries) =
            (&index.tags[rows.clone()], index.stored.entries_of(rows.clone()));
        let mut stored = index.stored.bytes_of(entries);
        let mixed = self.mixed_run(row);
        if let Some((tag, entry, text)) = &mixed {
            (tags, entries, stored) =
                (std::slice::from_ref(tag), std::slice::from_ref(entry), text);
        }

        let size = rows.len() * (1 + 2 * WORD) + entries.len() * ENTRY + stored.len() + text.len();
        let mut packed = Vec::new();
        packed.try_reserve_exact(size).map_err(|_| out_of_memory())?;
        packed.extend_from_slice(tags);
        let offsets = index.offsets[rows.clone()].iter().map(|offset| offset - start as u32);
        packed.extend(offsets.flat_map(u32::to_ne_bytes));
        packed.extend(index.spans[rows.clone()].iter().flat_map(|span| span.to_ne_bytes()));
        for entry in entries {
            let Entry { row, whole, kept, source } =
                entry.moved_down(moved, entries[0].whole.start as usize, start);
            let words =
                [row, whole.start, whole.end, kept.start, kept.end, source.start, source.end];
            packed.extend(words.into_iter().flat_map(u32::to_ne_bytes));
        }
        packed.extend_from_slice(stored);
        packed.extend_from_slice(text);
        Ok(Excerpt {
            packed: packed.into_boxed_slice(),
            position: self.position_at(start),
            rows: rows.len() as u32,
            entries: entries.len() as u32,
            text_length: text.len() as u32,
            regular_from: index.regular_from.saturating_sub(moved) as u32,
            is_xml: self.is_xml,
            types_every_number: index.types_every_number,
        })
    }

    /// A run that stands for all the text in its element leaves the element as a stored text.
    #[cfg_attr(not(feature = "xml"), expect(unused_variables))]
    fn mixed_run(&self, row: usize) -> Option<(u8, Entry, Text<'_>)> {
        #[cfg(feature = "xml")]
        if let node = super::xml::XmlNode::at(self, row)
            && self.is_xml
            && node.is_mixed()
        {
            use super::xml::tag::{SCALAR, STORED, STRING, TEXT};
            let text = crate::model::node::Node::scalar_text(&node);
            let all = 0..text.len() as u32;
            let entry = Entry { row: row as u32, whole: all.clone(), kept: all, source: 0..0 };
            return Some((SCALAR | TEXT | STRING | STORED, entry, text));
        }
        None
    }

    /// Where the text of the value whose last row is `row` ends.
    #[inline]
    pub(crate) fn end_of(&self, row: usize) -> usize {
        if !self.is_xml {
            return self.token(row).end();
        }
        let start = self.offset_of(row);
        let rest = &self.text()[start..];
        if self.index.tags[row] != b'}' {
            return start + self.index.spans[row] as usize;
        }
        // An element ends with a tag or with the reference that it comes from, and the document
        // with the text.
        let last = if rest.first() == Some(&b'&') { b';' } else { b'>' };
        start + rest.iter().position(|&byte| byte == last).map_or(0, |at| at + 1)
    }
}

impl Excerpt {
    /// The memory that it takes, in bytes.
    pub(crate) fn size(&self) -> usize {
        size_of::<Self>() + self.packed.len()
    }

    /// Makes `into` hold this value alone, at [`TokenIndex::FIRST`].
    pub(crate) fn restore(&self, into: &mut Tape<'_>) -> Result<()> {
        let rows = self.rows as usize;
        let (tags, rest) = self.packed.split_at(rows);
        let (offsets, rest) = rest.split_at(rows * WORD);
        let (spans, rest) = rest.split_at(rows * WORD);
        let (entries, rest) = rest.split_at(self.entries as usize * ENTRY);
        let (stored, text) = rest.split_at(rest.len() - self.text_length as usize);

        let index = &mut into.index;
        index.clear();
        index.reserve(rows)?;
        index.tags.extend_from_slice(tags);
        index.offsets.extend(words(offsets));
        index.spans.extend(words(spans));
        index.regular_from = self.regular_from as usize;
        index.types_every_number = self.types_every_number;
        index.stored.replace(entries.chunks_exact(ENTRY).map(unpack_entry), stored)?;

        into.text.discard(into.text.len());
        if into.text.room(text.len())?.len() < text.len() {
            // A buffer that borrows has no room.
            into.text = TextBuffer::default();
        }
        into.text.room(text.len())?.copy_from_slice(text);
        into.text.reveal(text.len());
        into.start_at(self.position);
        (into.frontier, into.frontier_position) = (text.len(), self.position.after(text));
        (into.nesting, into.is_xml) = (Nesting::default(), self.is_xml);
        Ok(())
    }
}

fn words(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().map(|word| u32::from_ne_bytes(*word))
}

fn unpack_entry(bytes: &[u8]) -> Entry {
    let mut words = words(bytes);
    let mut next = || words.next().unwrap_or(0);
    Entry { row: next(), whole: next()..next(), kept: next()..next(), source: next()..next() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::node::Node;

    #[test]
    fn json_keeps_its_position_and_regularity() {
        let text = b"[1,\n ['a', 2,]]";
        let mut tape = Tape::over(TextBuffer::borrowing(text));
        tape.text.reveal(text.len());
        (tape.frontier, tape.frontier_position) = (text.len(), Position::START.after(text));
        tape.index.reserve(10).unwrap();
        for (&tag, offset) in b"[0,[',0,]]".iter().zip([0, 1, 2, 5, 6, 9, 11, 12, 13, 14]) {
            tape.index.push(tag, offset);
        }
        (tape.index.spans[4], tape.index.spans[9]) = (5, 5);
        tape.index.mark_irregular();

        // A tape that borrows its text must serve too.
        let mut scratch = Tape::over(TextBuffer::borrowing(b""));
        for (row, json, column) in [(4, r#"["a",2]"#, 2), (7, "2", 8)] {
            tape.excerpt(row).unwrap().restore(&mut scratch).unwrap();
            let mut written = Vec::new();
            scratch.token(TokenIndex::FIRST).write_compact(&mut written);
            assert_eq!(written, json.as_bytes());
            assert_eq!(scratch.position_at(0), Position { line: 2, column, ..Position::START });
        }
    }
}
