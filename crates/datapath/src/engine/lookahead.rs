//! Counts children ahead of the walk, for selectors that count from the end.
//!
//! The walk waits at a child until enough later ones have started to know whether it is selected.
//! So `[-3:]` holds three entries, and `[:-1]` gives each entry when the next one starts.

use super::Visitor;
use super::frames::Scout;
use super::walker::Walk;
use crate::plan::Move;
use crate::tape::index;
use crate::{Kind, Result};

impl<V: Visitor> Walk<'_, V> {
    /// Whether every watch knows enough to decide on the child at the cursor.
    pub(super) fn look_ahead(&mut self, kind: Kind, first_watch: usize) -> Result<bool> {
        let entries = self.walker.frames.last().map_or(0, |frame| frame.entries);
        for at in first_watch..self.walker.watches.len() {
            let watch = self.walker.watches[at];
            let Some(choice) = watch.id.meet(self.plan, kind) else { continue };
            let counts = |row| {
                if let Move::Among(among) = choice { self.is_among(at, among, row) } else { true }
            };
            if choice.lookahead() == 0 || !counts(self.walker.cursor) {
                continue;
            }
            let index = if kind == Kind::Array { entries } else { watch.named };
            let mut scout = watch.scout;
            let needed = (index + 1).saturating_add(choice.lookahead());
            let knows = self.send(&mut scout, kind, index, needed, counts)?;
            self.walker.watches[at].scout = scout;
            if !knows {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Moves `scout` on until it has counted `needed` children or the container ends. The child at
    /// the cursor has the number `index`. False if the rows run out first.
    fn send(
        &self,
        scout: &mut Scout,
        kind: Kind,
        index: usize,
        needed: usize,
        counts: impl Fn(usize) -> bool,
    ) -> Result<bool> {
        // Only XML counts the members of an object, and there a value follows its name directly.
        let (tokens, to_value) = (&self.tape.index, usize::from(kind == Kind::Object));
        if scout.length <= index {
            (scout.row, scout.length) = (self.walker.cursor + to_value, index + 1);
        }
        while scout.length < needed && !scout.has_ended {
            let after = (scout.row < tokens.len()).then(|| tokens.after(scout.row)).flatten();
            let Some(after) = after else { return Ok(false) };
            let next = after + usize::from(tokens.tags.get(after) == Some(&b','));
            let Some(&tag) = tokens.tags.get(next) else { return Ok(false) };
            self.check_span(self.walker.cursor..next)?;
            scout.has_ended = index::closes(tag);
            if !scout.has_ended {
                (scout.row, scout.length) =
                    (next + to_value, scout.length + usize::from(counts(next)));
            }
        }
        Ok(true)
    }
}
