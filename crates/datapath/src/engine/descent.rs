//! The walker's shortcut for `..name`: it finds the name first, and enters only what holds it.

use std::ops::Range;

use super::Visitor;
use super::walker::Walk;
use crate::tape::Layout;
use crate::tape::Tape;
use crate::{Kind, Result};

/// Rows that are known not to be the name that a descent wants. The containers on the way to a
/// name share them, so that no row is searched again for each level of depth.
#[derive(Default)]
pub(super) struct SearchedRows {
    segment: u32,
    rows: Range<usize>,
}

/// The name that a segment descends to.
#[derive(Clone, Copy)]
struct Wanted<'p> {
    segment: u32,
    name: &'p str,
}

impl SearchedRows {
    /// The first of `rows` that is the wanted name, or else a row that is not before their end.
    #[inline]
    fn find<L: Layout>(
        &mut self,
        tape: &Tape<'_>,
        wanted: Wanted<'_>,
        rows: Range<usize>,
    ) -> usize {
        if self.segment != wanted.segment || !self.rows.contains(&rows.start) {
            *self = Self { segment: wanted.segment, rows: rows.start..rows.start };
        }
        if self.rows.end < rows.end {
            self.rows.end = L::next_name(tape, self.rows.end..rows.end, wanted.name);
        }
        self.rows.end
    }
}

impl<V: Visitor + ?Sized, L: Layout> Walk<'_, V, L> {
    /// Moves the cursor to the next child that has or holds the name that `active` descends to.
    #[inline(never)]
    pub(super) fn go_to_name(&mut self, kind: Kind, active: usize) -> Result<()> {
        let (tape, segment) = (self.tape, self.walker.selectors[active].id.segment);
        let name = self.plan.path.segments[segment as usize].selectors[0].name();
        let (Some(name), Some(frame)) = (name, self.walker.frames.last()) else { return Ok(()) };
        let wanted = Wanted { segment, name };
        let closing = (frame.first_row != 0)
            .then(|| frame.first_row + tape.index.spans[frame.first_row] as usize);
        let (end, spans) = (closing.unwrap_or(tape.index.len()), &tape.index.spans[..]);
        let to_value = if kind == Kind::Object { L::TO_VALUE } else { 0 };
        loop {
            let named = self.before_name.find::<L>(tape, wanted, self.walker.cursor..end);
            // Only an array's children need counting.
            if named >= end && closing.is_some() && kind == Kind::Object {
                self.walker.cursor = end;
                return Ok(());
            }
            let last_row = |value: usize| value + spans[value] as usize;
            self.pass_children(to_value, |row| last_row(row + to_value) >= named);
            if kind != Kind::Object || !self.follow_only_name(wanted, named)? {
                return Ok(());
            }
        }
    }

    /// If the member at the cursor holds the name in the row `named` and nowhere else, takes that
    /// name's value through the fast lane and goes past the member. True if the walk may go on.
    ///
    /// The match waits for the member's object, just as it would if each level had a frame.
    #[inline]
    fn follow_only_name(&mut self, wanted: Wanted<'_>, named: usize) -> Result<bool> {
        let (tape, member) = (self.tape, self.walker.cursor);
        let (value, first) = (member + L::TO_VALUE, wanted.segment + 1);
        if (first as usize) < self.plan.names_from
            || self.wants.paths
            || !(value + 1..tape.index.len()).contains(&named)
            || L::past_colon(tape, member + 1) != value
        {
            return Ok(false);
        }
        let (Some(after), Some(&descent)) = (tape.index.after(value), self.walker.selectors.last())
        else {
            return Ok(false);
        };
        if self.after_name.find::<L>(tape, wanted, named + 1..after) < after {
            return Ok(false);
        }
        self.walker.cursor = named + L::TO_VALUE;
        let is_followed = self.follow_names(first, descent.slot)?;
        self.walker.cursor = if is_followed { after } else { member };
        self.walker.cursor = L::past_separator(self.tape, self.walker.cursor);
        Ok(is_followed && !self.visitor.is_full())
    }
}
