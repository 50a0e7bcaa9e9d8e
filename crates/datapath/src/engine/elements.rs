//! What the walker decides about an XML element only from what follows: whether a name stands for
//! prefixed elements, and whether `content` needs the whole element.
//!
//! It looks a fixed way ahead, so that neither depends on where a window ends.

use super::Visitor;
use super::frames::ActiveSelector;
use super::walker::Walk;
use crate::error::quoted;
use crate::model::node::CONTENT;
use crate::plan::{Among, Fit, Selector};
use crate::tape::Layout;
use crate::tape::index;
use crate::{Error, ErrorKind, Kind, Result};

impl<V: Visitor + ?Sized, L: Layout> Walk<'_, V, L> {
    #[inline(always)]
    fn fit(&self, among: &Among, name_row: usize) -> Option<Fit> {
        let fit = among.fit(&L::name(self.tape, name_row), || L::role(self.tape, name_row));
        fit.filter(|_| !L::is_later_run(self.tape, name_row))
    }

    /// Whether the member at `name_row` is one of those that `active` picks among.
    #[inline(always)]
    pub(super) fn is_among(&self, active: usize, among: &Among, name_row: usize) -> bool {
        self.fit(among, name_row).is_some_and(|fit| {
            fit == Fit::Exact || self.walker.selectors[active].takes_prefixed == Some(true)
        })
    }

    /// Decides for each selector that the member at the cursor fits with a prefix whether that counts.
    /// False if more rows must come first.
    #[inline]
    pub(super) fn settle_prefixes(&mut self, first_selector: usize) -> bool {
        let is_settled = |active: &ActiveSelector| active.takes_prefixed.is_some();
        if self.walker.selectors[first_selector..].iter().all(is_settled)
            || !L::name(self.tape, self.walker.cursor).contains(&b':')
        {
            return true;
        }
        (first_selector..self.walker.selectors.len()).all(|at| {
            let active = self.walker.selectors[at];
            match active.id.find(self.plan) {
                Some(Selector::Among(among))
                    if active.takes_prefixed.is_none()
                        && self.fit(among, self.walker.cursor) == Some(Fit::Prefixed) =>
                {
                    let has_exact = self.find_exact(at, among);
                    self.walker.selectors[at].takes_prefixed =
                        has_exact.map(|has_exact| !has_exact);
                    has_exact.is_some()
                }
                _ => true,
            }
        })
    }

    /// Whether a near sibling after the cursor has exactly the name. None until that is known.
    fn find_exact(&mut self, active: usize, among: &Among) -> Option<bool> {
        let (tape, cursor) = (self.tape, self.walker.cursor);
        let limit = tape.offset_of(cursor) + self.walker.reach_ahead();
        let mut row = self.walker.selectors[active].ahead.row.max(cursor);
        while let Some(next) = tape.index.after(row + 1).filter(|&next| next < tape.index.len()) {
            if index::closes(tape.index.tags[next]) || tape.offset_of(next) > limit {
                return Some(false);
            }
            if self.fit(among, next) == Some(Fit::Exact) {
                return Some(true);
            }
            row = next;
        }
        self.walker.selectors[active].ahead.row = row;
        (tape.frontier > limit).then_some(false)
    }

    /// Fails if the member at the cursor shows that the walk did not look far enough ahead.
    #[inline]
    pub(super) fn check_among(&self, active: usize, among: &Among) -> Result<()> {
        let (row, name) = (self.walker.cursor, &among.name);
        let holds_text = || {
            let frame = self.walker.frames.last();
            frame.and_then(|frame| frame.rare.as_ref()).is_some_and(|rare| rare.holds_text)
        };
        let (kind, why) = if self.walker.selectors[active].takes_prefixed == Some(true)
            && self.fit(among, row) == Some(Fit::Exact)
        {
            let (name, reach) = (quoted(name), self.walker.reach_ahead());
            let why = format!(
                "{name} comes more than {reach} bytes after an element with a prefix that was taken for it; write the prefix to get those, or a search path or PojoPath to get this"
            );
            (ErrorKind::DuplicateKey, why)
        } else if L::is_mixed_run(self.tape, row) && !holds_text() {
            let why = format!(
                "`content` is all the text in its element, but the first beside the children comes more than {} bytes into it; select the element itself",
                self.walker.reach_ahead()
            );
            (ErrorKind::LimitExceeded, why)
        } else {
            return Ok(());
        };
        Err(self.tape.locate(Error::new(kind, why), row))
    }

    /// Whether the value at the cursor is held for its `content`. None if more rows must come first.
    #[inline]
    pub(super) fn hold_for_text(&self, kind: Kind) -> Result<Option<bool>> {
        let (tape, row) = (self.tape, self.walker.cursor);
        let asks_for_text = || {
            let segments = self
                .walker
                .tasks
                .iter()
                .map(|task| &self.plan.path.segments[task.segment as usize]);
            segments.flat_map(|segment| &segment.selectors).any(|it| it.name() == Some(CONTENT))
        };
        // The document itself has no text.
        if !L::NAMES_REPEAT
            || kind != Kind::Object
            || self.walker.frames.len() == 0
            || !asks_for_text()
        {
            return Ok(Some(false));
        }
        let limit = tape.offset_of(row) + self.walker.reach_ahead();
        if tape.index.after(row).is_none() && tape.frontier <= limit {
            return Ok(None);
        }
        let is_name =
            |name: &usize| tape.index.tags.get(*name).is_some_and(|&tag| !index::closes(tag));
        let names = std::iter::successors(Some(row + 1).filter(is_name), |name| {
            tape.index.after(name + 1).filter(is_name)
        });
        if !names
            .take_while(|&name| tape.offset_of(name) <= limit)
            .any(|name| L::is_mixed_run(tape, name))
        {
            return Ok(Some(false));
        }
        Ok(self.hold_value()?.then_some(true))
    }
}
