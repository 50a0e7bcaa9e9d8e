//! The logical expressions of JSONPath.

use std::sync::OnceLock;

use super::{Formula, Operation, Piece, PieceMut, Segment, Selector};
use crate::model::Kind;

/// A whole filter expression.
#[derive(Debug, Clone)]
pub(crate) struct Test {
    pub(crate) spelling: String,
    pub(crate) condition: Condition,
    /// Present if the test only asks for members of its value, and so has one verdict on all that
    /// is no object. The engine fills it in, and then need not hold an array to test it.
    pub(crate) verdict_without_members: Option<OnceLock<bool>>,
    /// Whether it asks for the name or the index of its value.
    pub(crate) uses_key: bool,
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
    /// An array of all that a query reaches.
    All(Subquery),
    Formula(Box<Formula>),
}

#[derive(Debug, Clone)]
pub(crate) struct Literal {
    pub(crate) kind: Kind,
    /// A string's content, another scalar's spelling, or the compact JSON of a parameter's container.
    pub(crate) text: String,
}

#[derive(Debug, Clone)]
pub(crate) enum Pattern {
    /// None if a stored query has one that is invalid, which matches nothing.
    Compiled(Option<crate::pattern::i_regexp::Regex>),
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
    /// From its `@` or `$` on, if it has one. It is empty if the query stands for what is missing.
    pub(crate) spelling: Box<str>,
    pub(crate) segments: Vec<Segment>,
}

impl Test {
    pub(crate) fn new(spelling: &str, condition: Condition) -> Self {
        let mut survey = Survey::default();
        survey.add(Piece::Condition(&condition));
        let uses_key = Piece::Condition(&condition).has(is_key);
        let mut asks_only_for_members = !(survey.uses_root || uses_key);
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
            uses_key,
        }
    }

    /// The same test where `@` is nothing at all, so that it never looks at the value it is given.
    pub(super) fn of_nothing(&self) -> Self {
        let mut condition = self.condition.clone();
        PieceMut::Condition(&mut condition).for_each(&mut |piece| {
            if let PieceMut::Query(query) = piece
                && !query.is_from_root
            {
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
        of_root && !of_value && !Piece::Condition(self).has(is_key)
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
        Piece::Condition(self).for_each_query(visit);
    }
}

impl Operand {
    /// Whether it is what one query from the root gives.
    pub(crate) fn is_from_root(&self) -> bool {
        match self {
            Self::Literal(_) | Self::Formula(_) => false,
            Self::Singular(query) | Self::Value(query) | Self::Count(query) | Self::All(query) => {
                query.is_from_root
            }
            Self::Length(operand) => operand.is_from_root(),
        }
    }

    /// Its first query.
    pub(crate) fn query(&self) -> Option<&Subquery> {
        Piece::Operand(self).first_query()
    }
}

impl Subquery {
    /// The member of the value under test that it starts with.
    pub(crate) fn first_member(&self) -> Option<&str> {
        self.segments.first().filter(|_| !self.is_from_root)?.only()?.name()
    }

    pub(crate) fn has_only_names(&self) -> bool {
        self.segments.iter().all(|segment| matches!(segment.only(), Some(Selector::Name(_))))
    }

    /// Where it starts in the text, with any `@` or `$`.
    pub(crate) fn sign_start(&self) -> usize {
        self.start - usize::from(self.spelling.starts_with(['@', '$']))
    }
}

fn is_key(operation: &Operation) -> bool {
    matches!(operation, Operation::Key)
}

/// What a plan must know of all its nested filters.
#[derive(Default)]
pub(super) struct Survey {
    pub(super) uses_root: bool,
    /// How many segments can lead to one value more than once.
    pub(super) multipliers: usize,
    pub(super) compiles_patterns: bool,
    pub(super) uses_key: bool,
    /// The first parameter.
    pub(super) unbound: Option<String>,
    pub(super) unbound_function: Option<Box<str>>,
}

impl Survey {
    pub(super) fn add(&mut self, expression: Piece<'_>) {
        expression.for_each(&mut |piece| match piece {
            Piece::Condition(Condition::Matches {
                pattern: Pattern::FromDocument { .. }, ..
            }) => self.compiles_patterns = true,
            Piece::Query(query) => {
                self.uses_root |= query.is_from_root;
                self.add_segments(&query.segments);
            }
            Piece::Operand(Operand::Formula(formula)) => match &formula.operation {
                Operation::Key => self.uses_key = true,
                Operation::OwnCall(spelling, None) => {
                    self.unbound_function = Some(spelling.clone())
                }
                Operation::Parameter => {
                    _ = self.unbound.get_or_insert_with(|| formula.spelling.to_string())
                }
                Operation::Steps(segments) => self.add_segments(segments),
                _ => {}
            },
            _ => {}
        });
    }

    pub(super) fn add_segments(&mut self, segments: &[Segment]) {
        for segment in segments {
            self.multipliers += usize::from(segment.only().is_none());
            for selector in &segment.selectors {
                match selector {
                    Selector::Filter(test) => self.add(Piece::Condition(&test.condition)),
                    Selector::Parameter(spelling) => {
                        _ = self.unbound.get_or_insert_with(|| spelling.clone())
                    }
                    _ => {}
                }
            }
        }
    }
}
