//! Lays out a new last member or entry like its neighbours.

use super::fresh::Fresh;
use super::gap::{Gap, last_line};
use super::layout::Layout;
use crate::pojo::path::Segment;

/// A new child. Each method writes the container's last gap, `tail`, with the child in it.
pub(super) struct Addition<'a> {
    pub(super) value: &'a Fresh,
    /// The child's own segment, and those of the containers to create in it.
    pub(super) segments: &'a [Segment<'a>],
    /// In an array, how many nulls come before it.
    pub(super) nulls: Option<usize>,
}

impl Addition<'_> {
    fn write(&self, layout: &Layout, out: &mut Vec<u8>) {
        self.value.write_children(
            self.segments,
            self.nulls,
            layout,
            |out| layout.write_separator(out),
            out,
        );
    }

    /// Into an empty container, whose own layout is `outer`.
    pub(super) fn write_first(&self, tail: &Gap, outer: &Layout, out: &mut Vec<u8>) {
        let (comments, blanks) = tail.text.split_at(tail.end_of_content());
        let stays_inline = self.value.fits_one_line(self.nulls.is_some(), &self.segments[1..]);
        out.extend_from_slice(comments);
        if let Some(layout) = outer.first_in(tail) {
            layout.write_line_start(out);
            self.write(&layout, out);
            out.extend_from_slice(blanks);
        } else if outer.has_lines() && !stays_inline {
            outer.deeper().write_line_start(out);
            self.write(&outer.deeper(), out);
            outer.write_line_start(out);
        } else {
            out.extend_from_slice(blanks);
            self.write(&outer.inline(), out);
            out.extend_from_slice(blanks);
        }
    }

    /// After a child that has the gap `lead` before it.
    pub(super) fn write_after(&self, lead: &Gap, tail: &Gap, outer: &Layout, out: &mut Vec<u8>) {
        let (layout, (comments, blanks)) =
            (outer.after(lead), tail.text.split_at(tail.end_of_content()));
        let leading_comma = last_line(&lead.text).filter(|(_, line)| {
            lead.comma >= Some(lead.text.len() - line.len()) && line.trim_ascii().len() == 1
        });
        if let (Some((line_end, line)), None) = (leading_comma, tail.comma) {
            let separate = |out: &mut Vec<u8>| out.extend([line_end, line].concat());
            out.extend_from_slice(comments);
            separate(out);
            self.value.write_children(self.segments, self.nulls, &layout, separate, out);
            out.extend_from_slice(blanks);
        } else if layout.has_lines() {
            // A comment on the last child stays on its line, after its comma.
            out.extend(tail.comma.is_none().then_some(b','));
            out.extend_from_slice(comments);
            layout.write_line_start(out);
            self.write(&layout, out);
            out.extend(tail.comma.map(|_| b','));
            out.extend_from_slice(blanks);
        } else {
            layout.write_separator(out);
            self.write(&layout, out);
            out.extend_from_slice(&tail.text);
        }
    }
}
