//! Lays out new last members, or a new last entry, like their neighbours.

use std::borrow::Cow;

use super::draft::Draft;
use super::gap::{Gap, last_line};
use super::layout::Layout;
use super::new_value::NewValue;
use crate::pojo::path::Segment;

pub(super) struct NewChild<'e> {
    /// The one that names it, and those of the containers to create in it.
    pub(super) segments: Cow<'e, [Segment<'e>]>,
    pub(super) value: Cow<'e, NewValue>,
}

/// New children. Each method writes the container's last gap, `tail`, with them in it.
pub(super) struct Addition<'a, 'e> {
    pub(super) children: &'a [NewChild<'e>],
    /// In an array, how many nulls come before it.
    pub(super) nulls: Option<usize>,
}

impl Addition<'_, '_> {
    fn write(&self, layout: &Layout, separate: impl Fn(&mut Vec<u8>), draft: &mut Draft) {
        draft.write_new(|out| {
            for (number, NewChild { segments, value }) in self.children.iter().enumerate() {
                if number > 0 {
                    separate(out);
                }
                value.write_children(segments, self.nulls, layout, &separate, out);
            }
        });
    }

    fn write_plainly(&self, layout: &Layout, draft: &mut Draft) {
        self.write(layout, |out| layout.write_separator(out), draft);
    }

    /// Into an empty container, whose own layout is `outer`.
    pub(super) fn write_first(&self, tail: &Gap, outer: &Layout, draft: &mut Draft) {
        let (comments, blanks) = tail.text.split_at(tail.end_of_content());
        let fits =
            |it: &NewChild<'_>| it.value.fits_one_line(self.nulls.is_some(), &it.segments[1..]);
        let stays_inline = self.children.iter().all(fits);
        draft.text.extend_from_slice(comments);
        if let Some(layout) = outer.first_in(tail) {
            layout.write_line_start(&mut draft.text);
            self.write_plainly(&layout, draft);
            draft.text.extend_from_slice(blanks);
        } else if outer.has_lines() && !stays_inline {
            outer.deeper().write_line_start(&mut draft.text);
            self.write_plainly(&outer.deeper(), draft);
            outer.write_line_start(&mut draft.text);
        } else {
            draft.text.extend_from_slice(blanks);
            self.write_plainly(&outer.inline(), draft);
            draft.text.extend_from_slice(blanks);
        }
    }

    /// After a child that has the gap `lead` before it.
    pub(super) fn write_after(&self, lead: &Gap, tail: &Gap, outer: &Layout, draft: &mut Draft) {
        let (layout, (comments, blanks)) =
            (outer.after(lead), tail.text.split_at(tail.end_of_content()));
        let leading_comma = last_line(&lead.text).filter(|(_, line)| {
            lead.comma >= Some(lead.text.len() - line.len()) && line.trim_ascii().len() == 1
        });
        if let (Some((line_end, line)), None) = (leading_comma, tail.comma) {
            let separate = |out: &mut Vec<u8>| out.extend([line_end, line].concat());
            draft.text.extend_from_slice(comments);
            separate(&mut draft.text);
            self.write(&layout, separate, draft);
            draft.text.extend_from_slice(blanks);
        } else if layout.has_lines() {
            // A comment on the last child stays on its line, after its comma.
            draft.text.extend(tail.comma.is_none().then_some(b','));
            draft.text.extend_from_slice(comments);
            layout.write_line_start(&mut draft.text);
            self.write_plainly(&layout, draft);
            draft.text.extend(tail.comma.map(|_| b','));
            draft.text.extend_from_slice(blanks);
        } else {
            layout.write_separator(&mut draft.text);
            self.write_plainly(&layout, draft);
            draft.text.extend_from_slice(&tail.text);
        }
    }
}
