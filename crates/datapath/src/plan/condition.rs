//! The logical expressions of JSONPath.

use std::sync::OnceLock;

use super::{Segment, Selector};
use crate::model::Kind;

/// A whole filter expression.
#[derive(Debug, Clone)]
pub(crate) struct Test {
    pub(crate) spelling: String,
    pub(crate) condition: Condition,
    /// Present if the test only asks for members of its value, and so has one verdict on all that
    /// is no object. The engine fills it in, and then need not hold an array to test it.
    pub(crate) verdict_without_members: Option<OnceLock<bool>>,
}

#[derive(Debug, Clone)]
pub(crate) enum Condition {
    Any(Vec<Condition>),
    All(Vec<Condition>),
    Not(Box<Condition>),
    Exists(Subquery),
    Compare(Operand, Comparison, Operand),
    Matches { subject: Operand, pattern: Pattern },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    Less,
    LessOrEqual,
}

#[derive(Debug, Clone)]
pub(crate) enum Operand {
    Literal(Literal),
    /// What a query of names and indexes reaches: one value at most, except in XML.
    Singular(Subquery),
    /// What a query reaches, if that is exactly one value.
    Value(Subquery),
    Count(Subquery),
    Length(Box<Operand>),
}

#[derive(Debug, Clone)]
pub(crate) struct Literal {
    pub(crate) kind: Kind,
    /// A string's content, or any other scalar's spelling.
    pub(crate) text: String,
}

#[derive(Debug, Clone)]
pub(crate) enum Pattern {
    /// None if a stored query has one that is invalid, which matches nothing.
    Compiled(Option<super::i_regexp::Regex>),
    FromDocument {
        source: Operand,
        is_whole: bool,
    },
}

/// A path inside a filter.
#[derive(Debug, Clone)]
pub(crate) struct Subquery {
    /// Whether it starts at the root, and not at the value under test.
    pub(crate) is_from_root: bool,
    /// Where its first segment starts in the spelling.
    pub(crate) start: usize,
    /// From its `@` or `$` on. It is empty if the query stands for what is missing.
    pub(crate) spelling: Box<str>,
    pub(crate) segments: Vec<Segment>,
}

impl Test {
    pub(crate) fn new(spelling: &str, condition: Condition) -> Self {
        let mut survey = Survey::default();
        survey.add(&condition);
        let mut asks_only_for_members = !survey.uses_root;
        condition.for_each_query(&mut |query| {
            let is_name = |selector: &Selector| matches!(selector, Selector::Name(_));
            asks_only_for_members &= query
                .segments
                .first()
                .is_some_and(|first| !first.is_descendant && first.selectors.iter().all(is_name));
        });
        Self {
            spelling: spelling.into(),
            condition,
            verdict_without_members: asks_only_for_members.then(OnceLock::new),
        }
    }

    /// The same test where `@` is nothing at all, so that it never looks at the value it is given.
    pub(super) fn of_nothing(&self) -> Self {
        let mut condition = self.condition.clone();
        condition.change_each_query(&mut |query| {
            if !query.is_from_root {
                (query.segments, query.spelling) = (vec![Segment::nothing()], "".into());
            }
        });
        Self { condition, verdict_without_members: None, ..self.clone() }
    }
}

impl Condition {
    /// Whether it is one comparison, pattern or query, and the same for every value under test.
    pub(crate) fn depends_only_on_root(&self) -> bool {
        if let Self::Any(_) | Self::All(_) | Self::Not(_) = self {
            return false;
        }
        let (mut of_root, mut of_value) = (false, false);
        self.for_each_query(&mut |query| {
            *(if query.is_from_root { &mut of_root } else { &mut of_value }) = true
        });
        of_root && !of_value
    }

    /// Visits each comparison, pattern and lone query in it, but not those in their filters.
    pub(crate) fn for_each_leaf<'c>(&'c self, visit: &mut impl FnMut(&'c Self)) {
        match self {
            Self::Any(parts) | Self::All(parts) => {
                parts.iter().for_each(|part| part.for_each_leaf(visit))
            }
            Self::Not(part) => part.for_each_leaf(visit),
            leaf => visit(leaf),
        }
    }

    /// Visits its own queries, and not those in their filters.
    pub(crate) fn for_each_query<'c>(&'c self, visit: &mut impl FnMut(&'c Subquery)) {
        let operands = match self {
            Self::Any(parts) | Self::All(parts) => {
                return parts.iter().for_each(|part| part.for_each_query(visit));
            }
            Self::Not(part) => return part.for_each_query(visit),
            Self::Exists(query) => return visit(query),
            Self::Compare(left, _, right)
            | Self::Matches {
                subject: left,
                pattern: Pattern::FromDocument { source: right, .. },
            } => [Some(left), Some(right)],
            Self::Matches { subject, .. } => [Some(subject), None],
        };
        operands.into_iter().flatten().filter_map(Operand::query).for_each(visit);
    }

    /// As [`Condition::for_each_query`], to change them.
    pub(super) fn change_each_query(&mut self, change: &mut impl FnMut(&mut Subquery)) {
        let operands = match self {
            Self::Any(parts) | Self::All(parts) => {
                return parts.iter_mut().for_each(|part| part.change_each_query(change));
            }
            Self::Not(part) => return part.change_each_query(change),
            Self::Exists(query) => return change(query),
            Self::Compare(left, _, right)
            | Self::Matches {
                subject: left,
                pattern: Pattern::FromDocument { source: right, .. },
            } => [Some(left), Some(right)],
            Self::Matches { subject, .. } => [Some(subject), None],
        };
        operands.into_iter().flatten().filter_map(Operand::query_mut).for_each(change);
    }
}

impl Operand {
    pub(crate) fn is_from_root(&self) -> bool {
        self.query().is_some_and(|query| query.is_from_root)
    }

    pub(crate) fn query(&self) -> Option<&Subquery> {
        match self {
            Self::Literal(_) => None,
            Self::Singular(query) | Self::Value(query) | Self::Count(query) => Some(query),
            Self::Length(operand) => operand.query(),
        }
    }

    fn query_mut(&mut self) -> Option<&mut Subquery> {
        match self {
            Self::Literal(_) => None,
            Self::Singular(query) | Self::Value(query) | Self::Count(query) => Some(query),
            Self::Length(operand) => operand.query_mut(),
        }
    }
}

/// What a plan must know of all its nested filters.
#[derive(Default)]
pub(super) struct Survey {
    pub(super) uses_root: bool,
    /// How many segments can lead to one value more than once.
    pub(super) multipliers: usize,
    pub(super) compiles_patterns: bool,
}

impl Survey {
    pub(super) fn add(&mut self, condition: &Condition) {
        condition.for_each_leaf(&mut |leaf| {
            self.compiles_patterns |=
                matches!(leaf, Condition::Matches { pattern: Pattern::FromDocument { .. }, .. });
        });
        condition.for_each_query(&mut |query| {
            self.uses_root |= query.is_from_root;
            self.add_segments(&query.segments);
        });
    }

    pub(super) fn add_segments(&mut self, segments: &[Segment]) {
        for segment in segments {
            self.multipliers += usize::from(segment.only().is_none());
            for selector in &segment.selectors {
                if let Selector::Filter(test) = selector {
                    self.add(&test.condition);
                }
            }
        }
    }
}
