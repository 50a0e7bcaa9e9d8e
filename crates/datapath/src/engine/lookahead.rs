//! Counts children ahead of the walk, for selectors that count from the end.
//!
//! The walk waits at a child until enough later ones have started to know whether it is selected.
//! So `[-3:]` holds three entries, and `[:-1]` gives each entry when the next one starts.

use super::Visitor;
use super::frames::Lookahead;
use super::walker::Walk;
use crate::plan::Move;
use crate::tape::Layout;
use crate::tape::index;
use crate::{Kind, Result};

impl<V: Visitor + ?Sized, L: Layout> Walk<'_, V, L> {
    /// Whether every selector knows enough to decide on the child at the cursor.
    pub(super) fn look_ahead(&mut self, kind: Kind, first_selector: usize) -> Result<bool> {
        let entries = self.walker.frames.last().map_or(0, |frame| frame.entries);
        for at in first_selector..self.walker.selectors.len() {
            let active = self.walker.selectors[at];
            let Some(choice) = active.id.meet(self.plan, kind) else { continue };
            let counts = |row| {
                if let Move::Among(among) = choice { self.is_among(at, among, row) } else { true }
            };
            if choice.lookahead() == 0 || !counts(self.walker.cursor) {
                continue;
            }
            let index = if kind == Kind::Array { entries } else { active.named };
            let mut ahead = active.ahead;
            let needed = (index + 1).saturating_add(choice.lookahead());
            let knows = self.send(&mut ahead, kind, index, needed, counts)?;
            self.walker.selectors[at].ahead = ahead;
            if !knows {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Moves `ahead` on until it has counted `needed` children or the container ends. The child at
    /// the cursor has the number `index`. False if the rows run out first.
    fn send(
        &self,
        ahead: &mut Lookahead,
        kind: Kind,
        index: usize,
        needed: usize,
        counts: impl Fn(usize) -> bool,
    ) -> Result<bool> {
        let (tokens, to_value) =
            (&self.tape.index, if kind == Kind::Object { L::TO_VALUE } else { 0 });
        if ahead.length <= index {
            (ahead.row, ahead.length) = (self.walker.cursor + to_value, index + 1);
        }
        while ahead.length < needed && !ahead.has_ended {
            let after = (ahead.row < tokens.len()).then(|| tokens.after(ahead.row)).flatten();
            let Some(after) = after else { return Ok(false) };
            let next = L::past_separator(self.tape, after);
            let Some(&tag) = tokens.tags.get(next) else { return Ok(false) };
            self.check_span(self.walker.cursor..next)?;
            ahead.has_ended = index::closes(tag);
            if !ahead.has_ended {
                (ahead.row, ahead.length) =
                    (next + to_value, ahead.length + usize::from(counts(next)));
            }
        }
        Ok(true)
    }
}
