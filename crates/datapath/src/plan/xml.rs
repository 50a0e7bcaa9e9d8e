//! Adapts a plan to XML, where an array is only a name that repeats.
//!
//! A name and the index, slice or filter after it become one selector, which counts the elements
//! of that name as they pass.

use super::{Move, PieceMut, Segment, Selector};
use crate::model::Kind;
use crate::model::node::Role;

/// Selects among the members that have one name.
#[derive(Debug, Clone)]
pub(crate) struct Among {
    pub(crate) name: String,
    /// Whether `Body` selects the element `s:Body`, where its parent has no `Body`.
    ignores_prefix: bool,
    pub(crate) pick: Pick,
    /// Whether the parent is held whole, so that a second member of this name is known before the
    /// first one gives a match.
    pub(crate) holds_parent: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fit {
    Exact,
    /// It counts only where no member fits exactly.
    Prefixed,
}

/// Which of the members of one name are selected.
#[derive(Debug, Clone)]
pub(crate) enum Pick {
    Every,
    /// The only one. A second makes them an array, which the next segment does not expect.
    Only,
    /// All of them together, as one value.
    Gathered,
    /// Each, as the end of the path. A second makes the result an array.
    Spread,
    /// Those that this selector, which is the next segment's, takes from an array of them.
    By(Selector),
}

impl Among {
    /// How a member that is called `name` fits, if it does.
    #[inline(always)]
    pub(crate) fn fit(&self, name: &[u8], role: impl FnOnce() -> Role) -> Option<Fit> {
        // The last byte rules out most names without a call of `memcmp`.
        if self.name.as_bytes().last().is_some_and(|last| name.last() != Some(last)) {
            return None;
        }
        match name.strip_suffix(self.name.as_bytes())? {
            [] => Some(Fit::Exact),
            [_, .., b':'] if self.ignores_prefix && role() == Role::Element => Some(Fit::Prefixed),
            _ => None,
        }
    }

    /// What the index, slice or filter after the name does, if there is one.
    #[inline]
    pub(crate) fn by(&self) -> Option<Move<'_>> {
        if let Pick::By(selector) = &self.pick { Some(selector.meet(Kind::Array)) } else { None }
    }

    /// How many segments a selected member has passed.
    pub(crate) fn segments(&self) -> usize {
        1 + usize::from(matches!(self.pick, Pick::By(_) | Pick::Spread))
    }
}

pub(super) fn adapt_segments(segments: &mut [Segment]) {
    for selector in segments.iter_mut().flat_map(|segment| &mut segment.selectors) {
        if let Selector::Filter(test) = selector {
            adapt(PieceMut::Condition(&mut test.condition));
        }
    }
    // A search path streams as far as its first index. What that reaches is one record.
    let mut in_record = false;
    // Whether the names of the last segment have taken over this one's indexes, slices and filters.
    let mut follows_name = false;
    for at in 0..segments.len() {
        let (segment, next) = (&segments[at], segments.get(at + 1));
        let selectors: Vec<_> = (segment.selectors.iter())
            .filter(|selector| !(follows_name && picks_among(selector)))
            .collect();
        in_record |= segment.selectors.iter().any(|selector| selector.name().is_none());
        let has_only_names = selectors.iter().all(|selector| selector.name().is_some());
        let next = next.filter(|next| has_only_names && !next.is_descendant);
        let takes_from_next = !selectors.is_empty() && next.is_some();
        let adapted =
            selectors.into_iter().flat_map(|selector| replacements(selector, next, in_record));
        let joined =
            segment.joined.iter().flat_map(|selector| replacements(selector, next, in_record));
        (segments[at].selectors, segments[at].joined) = (adapted.collect(), joined.collect());
        follows_name = takes_from_next;
    }
}

/// Whether a name takes this selector from the segment after it.
fn picks_among(selector: &Selector) -> bool {
    match selector {
        Selector::Wildcard { is_bracketed } => *is_bracketed,
        Selector::Property { index, .. } => index.is_some(),
        other => other.name().is_none(),
    }
}

/// The selectors that replace `selector`: one for each selector that it takes from the `next`
/// segment, and one for whatever else follows.
fn replacements(selector: &Selector, next: Option<&Segment>, in_record: bool) -> Vec<Selector> {
    let Some(name) = selector.name() else { return vec![selector.clone()] };
    let among = |pick| {
        let is_member = matches!(selector, Selector::Member(_));
        let holds_parent = is_member && in_record && matches!(pick, Pick::Only | Pick::Gathered);
        let ignores_prefix = matches!(selector, Selector::Name(_)) && !name.contains(':');
        Selector::Among(Box::new(Among { name: name.into(), ignores_prefix, pick, holds_parent }))
    };
    let next = next.map_or(&[][..], |next| &next.selectors);
    let picks = next.iter().filter(|next| picks_among(next)).map(|next| match next {
        Selector::Spread => among(Pick::Spread),
        other => among(Pick::By(other.clone())),
    });
    let otherwise = match (selector, next) {
        (_, [_, ..]) if next.iter().all(picks_among) => None,
        (Selector::Name(_), _) => Some(Pick::Every),
        (Selector::Member(_), []) => Some(Pick::Gathered),
        (_, []) => Some(Pick::Spread),
        _ => Some(Pick::Only),
    };
    picks.chain(otherwise.map(among)).collect()
}

pub(super) fn adapt(expression: PieceMut<'_>) {
    expression.for_each(&mut |piece| {
        if let PieceMut::Query(query) = piece {
            adapt_segments(&mut query.segments);
        }
    });
}
