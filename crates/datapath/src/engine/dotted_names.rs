//! A run of steps such as `log.level` also names the member that has the dots in its name, where
//! the nested one is absent.

use super::Visitor;
use super::frames::{ActiveSelector, SelectorId, Task};
use super::walker::Walk;
use crate::error::quoted;
use crate::model::node::{Kind, Node};
use crate::plan::{Move, Segment, Selector, joined_from};
use crate::tape::Layout;
use crate::{Error, ErrorKind, Result};

/// How long an object is looked through. Nearly every `get` on a large document waits for this much.
const REACH: usize = 256 << 10;

/// How far a path's names lead.
pub(super) struct Followed<N> {
    pub(super) node: N,
    /// The first segment that is still to be applied.
    pub(super) next: usize,
    /// The last segment that the first name on the way stands for.
    first_run_end: usize,
}

/// Follows the names from segment `first` on as far as any spelling of them leads. Among those
/// that lead equally far, the one with the shortest first name counts.
pub(super) fn follow<'a, N: Node<'a>>(node: N, segments: &[Segment], first: usize) -> Followed<N> {
    let name = |at: usize| segments.get(at)?.only().filter(|it| it.name().is_some());
    let mut best = Followed { node: node.clone(), next: first, first_run_end: first };
    let Some(own) = name(first) else { return best };
    for (last, selector) in [(first, own)].into_iter().chain(joined_from(segments, first)) {
        let child = match (selector.meet(node.kind()), selector) {
            (Move::Entry(index), _) => node.entry(index),
            // An element that does not repeat is its own first entry.
            (_, Selector::Property { index: Some(0), .. }) if node.follows_target_type() => {
                Some(node.clone())
            }
            (Move::Member(name), _) => node.member(name),
            _ => None,
        };
        if let Some(further) = child.map(|child| follow(child, segments, last + 1))
            && further.next > best.next
        {
            best = Followed { first_run_end: last, ..further };
            if name(best.next).is_none() {
                break;
            }
        }
    }
    best
}

impl<V: Visitor + ?Sized, L: Layout> Walk<'_, V, L> {
    /// Activates the selector for the member that the one task names in the object at the cursor.
    /// An object that is too long to look through gets one for each spelling. False if more rows
    /// must come first.
    #[inline(never)]
    pub(super) fn choose_spelling(&mut self, task: Task) -> Result<bool> {
        let (segments, first) = (&self.written_plan.path.segments, task.segment as usize);
        let (plan, object) = (self.plan, L::node(self.tape, self.walker.cursor));
        let runs = || joined_from(segments, first);
        let is_short = if runs().next().is_some() {
            self.ends_within(self.walker.cursor, REACH)
        } else {
            Some(true)
        };
        let Some(is_short) = is_short else { return Ok(false) };
        let has_flat = is_short
            && runs().any(|(_, it)| it.name().and_then(|name| object.member(name)).is_some());
        let chosen = if has_flat { follow(object, segments, first).first_run_end } else { first };
        if chosen == first {
            self.activate(task, &plan.path.segments[first], Kind::Object)?;
        }
        for (last, _) in runs().filter(|(last, _)| !is_short || *last == chosen) {
            let own = plan.path.segments[last].selectors.len();
            let id = SelectorId::new(last as u32, own + (last - first - 1));
            self.walker.selectors.push(ActiveSelector::new(id, task.slot));
        }
        Ok(true)
    }

    /// Whether the member at the cursor counts for the selector `active`, where a long object has
    /// one for each spelling.
    #[inline]
    pub(super) fn is_spelling_taken(&self, active: usize) -> Result<bool> {
        let first = self.walker.frames.last().map_or(0, |frame| frame.first_selector);
        let selectors = &self.walker.selectors;
        let Some(earlier) =
            (first..selectors.len()).find(|&at| at != active && selectors[at].named > 0)
        else {
            return Ok(true);
        };
        let state = &self.walker.root_state;
        if earlier < active && state.matches > 0 && !state.has_created {
            return Ok(false);
        }
        let name = |at: usize| {
            selectors[at].id.find(self.plan).and_then(Selector::name).unwrap_or_default()
        };
        let why = format!(
            "this object has both {} and {}, and is too long to look ahead in; put the name that is meant in double quotes",
            quoted(name(earlier)),
            quoted(name(active))
        );
        Err(self.tape.locate(Error::new(ErrorKind::DuplicateKey, why), self.walker.cursor))
    }
}
