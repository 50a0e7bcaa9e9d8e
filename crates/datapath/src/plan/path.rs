//! A path as a list of segments, with the text that messages show for each.

use super::{Selector, Stop};
use crate::Remedy;
use crate::model::Kind;

/// The most steps that one member's name can stand for.
const MOST_JOINED: usize = 12;

/// What a language suggests when a path of its has stopped at a segment.
pub(crate) type Advisor = fn(&Path, usize, Stop) -> Option<Remedy>;

#[derive(Debug, Clone, Default)]
pub(crate) struct Path {
    /// As the user wrote it.
    pub(crate) spelling: String,
    pub(crate) segments: Vec<Segment>,
    pub(crate) advisor: Option<Advisor>,
}

/// One step from a value to some of its children.
#[derive(Debug, Clone)]
pub(crate) struct Segment {
    pub(crate) selectors: Box<[Selector]>,
    /// Whether the selectors also apply to every value inside.
    pub(crate) is_descendant: bool,
    /// Where it ends in the spelling.
    pub(crate) end: usize,
    /// The members whose names have dots, and that a run of steps which ends here names too. The
    /// first stands for two steps, the next for three.
    pub(crate) joined: Box<[Selector]>,
}

impl Segment {
    pub(crate) fn of(selector: Selector, end: usize) -> Self {
        Self { selectors: Box::new([selector]), end, ..Self::nothing() }
    }

    /// The segment that selects nothing.
    pub(crate) fn nothing() -> Self {
        Self { selectors: Box::new([]), is_descendant: false, end: 0, joined: Box::new([]) }
    }

    /// The selector, if there is just one and it applies to the value alone.
    #[inline]
    pub(crate) fn only(&self) -> Option<&Selector> {
        match &*self.selectors {
            [selector] if !self.is_descendant => Some(selector),
            _ => None,
        }
    }
}

impl Path {
    /// Lets each run of names without quotes also name the member that has the dots in its name.
    pub(crate) fn join_names(&mut self, member: fn(String) -> Selector) {
        let bare: Vec<_> =
            (0..self.segments.len()).map(|at| self.bare_name(at).is_some()).collect();
        join_names(&mut self.segments, &bare, member);
    }

    /// The name that a segment asks for, if it is written without quotes.
    pub(crate) fn bare_name(&self, segment: usize) -> Option<&str> {
        self.segments[segment].only()?.name().filter(|name| *name == self.spelling_of(segment))
    }

    /// This search path with `name` in quotes, if the steps from `segment` on spell that name.
    pub(crate) fn with_dotted_name(&self, segment: usize, name: &str) -> Option<String> {
        let steps: Vec<_> = (segment..self.segments.len())
            .take(name.split('.').count())
            .map_while(|at| self.bare_name(at))
            .collect();
        let rest = &self.spelling[self.prefix(segment + steps.len()).len()..];
        (steps.join(".") == name)
            .then(|| format!("{}[{}]{rest}", self.prefix(segment), crate::Value::from(name)))
    }

    /// Whether nothing but a spread follows `segment`.
    pub(crate) fn is_last_step(&self, segment: usize) -> bool {
        self.segments[segment + 1..].iter().all(|later| later.end == self.segments[segment].end)
    }

    /// Whether it starts with a member's name.
    pub(crate) fn starts_with_name(&self) -> bool {
        self.selectors().next().is_some_and(|first| first.name().is_some())
    }

    pub(crate) fn selectors(&self) -> impl DoubleEndedIterator<Item = &Selector> {
        self.segments.iter().flat_map(|segment| &segment.selectors)
    }

    /// Whether it has the `[*]` of a search path.
    #[inline]
    pub(crate) fn fans_out(&self) -> bool {
        self.selectors().any(Selector::is_each)
    }

    /// The spelling of the first `count` segments.
    pub(crate) fn prefix(&self, count: usize) -> &str {
        &self.spelling[..count.checked_sub(1).map_or(0, |last| self.segments[last].end)]
    }

    /// The spelling of one segment, without a dot that only joins it to the one before.
    pub(crate) fn spelling_of(&self, segment: usize) -> &str {
        let spelling = self.prefix(segment + 1)[self.prefix(segment).len()..].trim_start();
        let spelling = spelling
            .strip_prefix('$')
            .filter(|_| self.starts_at_dollar(segment))
            .unwrap_or(spelling);
        match self.segments[segment].is_descendant {
            true => spelling,
            false => spelling.strip_prefix('.').unwrap_or(spelling),
        }
    }

    /// In a search path and a PojoPath, `$` is a letter like any other.
    fn starts_at_dollar(&self, segment: usize) -> bool {
        let is_name =
            |first: &Selector| matches!(first, Selector::Member(_) | Selector::Property { .. });
        segment == 0 && !self.selectors().next().is_some_and(is_name)
    }

    pub(crate) fn last_name(&self) -> Option<&str> {
        self.selectors().rev().find_map(Selector::name)
    }

    /// What the result is called when the root is of the kind `root`.
    pub(crate) fn result_name(&self, root: Kind) -> &str {
        self.last_name().unwrap_or_else(|| {
            let has_step = self.selectors().any(|selector| !matches!(selector, Selector::Spread));
            if root == Kind::Array || has_step { "anonymousArray" } else { "root" }
        })
    }
}

/// As [`Path::join_names`]. `bare` tells of each segment whether it is written without quotes.
pub(crate) fn join_names(segments: &mut [Segment], bare: &[bool], member: fn(String) -> Selector) {
    for last in 1..segments.len() {
        let mut earlier = (0..=last)
            .rev()
            .take(MOST_JOINED)
            .map_while(|at| segments[at].only().filter(|_| bare[at])?.name());
        let Some(mut name) = earlier.next().map(String::from) else { continue };
        let joined = earlier
            .map(|step| {
                name = format!("{step}.{name}");
                member(name.clone())
            })
            .collect();
        segments[last].joined = joined;
    }
}

/// For each run of several steps from segment `first` on, its last segment and the member that it
/// names.
#[inline]
pub(crate) fn joined_from(
    segments: &[Segment],
    first: usize,
) -> impl Iterator<Item = (usize, &Selector)> {
    (first + 1..segments.len())
        .map_while(move |last| Some((last, segments[last].joined.get(last - first - 1)?)))
}
