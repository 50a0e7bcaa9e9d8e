//! Evaluates the logical expressions of JSONPath.

use std::borrow::Cow;
use std::cmp::Ordering;

use smallvec::{SmallVec, smallvec};

use super::evaluator::{Children, Evaluator, Halt};
use crate::error::count_chars;
use crate::model::decimal::{self, Decimal};
use crate::model::node::{Kind, Name, Node, Text};
use crate::plan::i_regexp::Regex;
use crate::plan::{
    Comparison, Condition, Literal, Operand, Pattern, Pick, Selector, Subquery, Test, Tolerance,
    i_regexp,
};
use crate::tape::word;
use crate::{Result, Value};

/// Compiling a pattern takes about a step for this many bytes of the result.
const PATTERN_BYTES_A_STEP: usize = 8;

/// What a query inside a filter has reached.
#[derive(Clone)]
pub(super) struct Reached<N> {
    pub(super) count: usize,
    /// The first few, as many as the query's user needs.
    pub(super) nodes: SmallVec<[N; 1]>,
}

/// The last pattern that came from the document, since records often share one.
pub(super) struct CompiledPattern {
    source: String,
    is_whole: bool,
    regex: Option<Regex>,
}

/// One value of an operand.
enum Item<'p, N> {
    Node(N),
    Literal(&'p Literal),
    Count(usize),
}

/// None is the RFC's "Nothing". Only XML gives more than one.
type Items<'p, N> = SmallVec<[Item<'p, N>; 1]>;

/// The verdict of `test` on every value that is no object, if that is always the same.
#[inline]
pub(super) fn verdict_without_members(test: &Test) -> Option<bool> {
    let verdict = test.verdict_without_members.as_ref()?;
    Some(*verdict.get_or_init(|| {
        let mut evaluator = Evaluator::new(Tolerance::of_absence(true));
        evaluator.holds(&test.condition, &&Value::Null).unwrap_or(false)
    }))
}

impl<'a, N: Node<'a>> Evaluator<N> {
    #[inline]
    pub(super) fn passes(&mut self, test: &Test, node: &N) -> Result<bool> {
        self.spend(1)?;
        match verdict_without_members(test) {
            Some(verdict) if node.kind() != Kind::Object => Ok(verdict),
            _ => self.holds(&test.condition, node),
        }
    }

    fn holds(&mut self, condition: &Condition, node: &N) -> Result<bool> {
        match condition {
            Condition::Any(parts) | Condition::All(parts) => {
                let decisive = matches!(condition, Condition::Any(_));
                for part in parts {
                    if self.holds(part, node)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
            Condition::Not(part) => Ok(!self.holds(part, node)?),
            Condition::Exists(query) => Ok(self.reach(query, node, 1, 0)?.count > 0),
            Condition::Compare(left, comparison, right) => {
                self.compare(left, *comparison, right, node)
            }
            Condition::Matches { subject, pattern } => self.matches(subject, pattern, node),
        }
    }

    /// Counts what `query` reaches up to `counted`, and keeps the first `kept` of it.
    fn reach(
        &mut self,
        query: &Subquery,
        node: &N,
        counted: usize,
        kept: usize,
    ) -> Result<Reached<N>> {
        // A query from the root gives the same for every value under test.
        let key = std::ptr::from_ref(query).addr();
        let find =
            |known: &[(usize, Reached<N>)]| known.binary_search_by_key(&key, |(key, _)| *key);
        if query.is_from_root
            && let Ok(at) = find(&self.from_root)
        {
            return Ok(self.from_root[at].1.clone());
        }
        let start = self.root.as_ref().filter(|_| query.is_from_root).unwrap_or(node).clone();
        let mut reached = Reached { count: 0, nodes: SmallVec::new() };
        let walked = self.walk(start, &query.segments, 0, &mut |node| {
            reached.count += 1;
            if reached.count <= kept {
                reached.nodes.push(node);
            }
            reached.count < counted
        });
        if let Err(Halt::Failed(error)) = walked {
            return Err(error);
        }
        if query.is_from_root
            && let Err(at) = find(&self.from_root)
        {
            self.from_root.insert(at, (key, reached.clone()));
        }
        Ok(reached)
    }

    fn items<'p>(&mut self, operand: &'p Operand, node: &N) -> Result<Items<'p, N>> {
        const ALL: usize = usize::MAX;
        let nodes = match operand {
            Operand::Literal(literal) => return Ok(smallvec![Item::Literal(literal)]),
            Operand::Count(query) => {
                return Ok(smallvec![Item::Count(self.reach(query, node, ALL, 0)?.count)]);
            }
            Operand::Length(of) => {
                return Ok(self.items(of, node)?.iter().filter_map(Item::length).collect());
            }
            Operand::Singular(query) => self.reach(query, node, ALL, ALL)?.nodes,
            Operand::Value(query) => match self.reach(query, node, 2, 1)? {
                Reached { count: 1, nodes } => nodes,
                _ => SmallVec::new(),
            },
        };
        Ok(nodes.into_iter().map(Item::Node).collect())
    }

    fn compare(
        &mut self,
        left: &Operand,
        comparison: Comparison,
        right: &Operand,
        node: &N,
    ) -> Result<bool> {
        if let Some(verdict) = compare_member_with_literal(left, comparison, right, node) {
            return Ok(verdict);
        }
        let (lefts, rights) = (self.items(left, node)?, self.items(right, node)?);
        if lefts.is_empty() && rights.is_empty() {
            return Ok(comparison != Comparison::Less);
        }
        for left in &lefts {
            for right in &rights {
                self.spend(1)?;
                let holds = match (left.scalar(right), right.scalar(left), left, right) {
                    (Some(left), Some(right), ..) => compare_scalars(&left, comparison, &right),
                    (None, None, Item::Node(left), Item::Node(right)) => {
                        comparison != Comparison::Less && self.are_equal(left, right)?
                    }
                    _ => false,
                };
                if holds {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Compares two values in depth, with its own stack.
    fn are_equal(&mut self, left: &N, right: &N) -> Result<bool> {
        let sorted = |node: &N| {
            let mut members: Vec<_> = node.distinct_members().collect();
            members.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
            members
        };
        let mut pairs = vec![(left.clone(), right.clone(), 0)];
        while let Some((left, right, depth)) = pairs.pop() {
            self.spend(1)?;
            self.check_depth(depth)?;
            match (left.kind(), right.kind()) {
                (Kind::Array, Kind::Array) => {
                    let (mut lefts, mut rights) = (left.entries(), right.entries());
                    loop {
                        match (lefts.next(), rights.next()) {
                            (Some(left), Some(right)) => pairs.push((left, right, depth + 1)),
                            (None, None) => break,
                            _ => return Ok(false),
                        }
                    }
                }
                (Kind::Object, Kind::Object) => {
                    let (lefts, rights) = (sorted(&left), sorted(&right));
                    if !lefts.iter().map(|(name, _)| name).eq(rights.iter().map(|(name, _)| name)) {
                        return Ok(false);
                    }
                    let values = lefts.into_iter().zip(rights);
                    pairs.extend(values.map(|((_, left), (_, right))| (left, right, depth + 1)));
                }
                (left_kind, right_kind) => {
                    let (left, right) =
                        ((left_kind, left.scalar_text()), (right_kind, right.scalar_text()));
                    if !compare_scalars(&left, Comparison::Equal, &right) {
                        return Ok(false);
                    }
                }
            }
        }
        Ok(true)
    }

    fn matches(&mut self, subject: &Operand, pattern: &Pattern, node: &N) -> Result<bool> {
        let subjects = self.items(subject, node)?;
        let is_match = |regex: &Option<Regex>| {
            let Some(regex) = regex else { return Ok(false) };
            let mut verdicts =
                subjects.iter().filter_map(Item::string).map(|text| regex.is_match(&text));
            verdicts.find(|verdict| !matches!(verdict, Ok(false))).unwrap_or(Ok(false))
        };
        let (sources, is_whole) = match pattern {
            Pattern::Compiled(regex) => return is_match(regex),
            Pattern::FromDocument { .. } if subjects.is_empty() => return Ok(false),
            Pattern::FromDocument { source, is_whole } => (self.items(source, node)?, *is_whole),
        };
        for source in sources.iter().filter_map(Item::string) {
            let Ok(source) = str::from_utf8(&source) else { continue };
            let compiled = match self.last_pattern.take() {
                Some(last) if last.source == source && last.is_whole == is_whole => last,
                _ => {
                    let regex = i_regexp::compile(source, is_whole)?;
                    self.spend(regex.as_ref().map_or(0, Regex::size) / PATTERN_BYTES_A_STEP)?;
                    Box::new(CompiledPattern { source: source.into(), is_whole, regex })
                }
            };
            if is_match(&self.last_pattern.insert(compiled).regex)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The commonest comparison, `@.a.b` with a literal, without the lists that others need.
#[inline]
fn compare_member_with_literal<'a, N: Node<'a>>(
    left: &Operand,
    comparison: Comparison,
    right: &Operand,
    node: &N,
) -> Option<bool> {
    let (query, literal) = match (left, right) {
        (Operand::Singular(query), Operand::Literal(literal))
        | (Operand::Literal(literal), Operand::Singular(query)) => (query, literal),
        _ => return None,
    };
    let holds = |found: &(Kind, Text<'_>)| {
        let literal = (literal.kind, Cow::Borrowed(literal.text.as_bytes()));
        match left {
            Operand::Singular(_) => compare_scalars(found, comparison, &literal),
            _ => compare_scalars(&literal, comparison, found),
        }
    };
    if query.is_from_root {
        return None;
    }
    if node.follows_target_type() {
        return any_namesake(query, node, |member| {
            Item::Node(member).scalar(&Item::Literal(literal)).is_some_and(|found| holds(&found))
        });
    }
    let mut node = node.clone();
    for segment in &query.segments {
        let Selector::Name(name) = segment.only()? else { return None };
        match (node.kind() == Kind::Object).then(|| node.member(name)).flatten() {
            Some(member) => node = member,
            None => return Some(false),
        }
    }
    Some(node.kind() == literal.kind && holds(&(literal.kind, node.scalar_text())))
}

/// Whether `test` holds for a member that `query` reaches in XML. None unless it is one name.
#[inline]
fn any_namesake<'a, N: Node<'a>>(
    query: &Subquery,
    node: &N,
    test: impl Fn(N) -> bool,
) -> Option<bool> {
    let [segment] = &*query.segments else { return None };
    let among = match segment.only()? {
        Selector::Among(among) if matches!(among.pick, Pick::Every) => among,
        _ => return None,
    };
    for (name, member) in node.members() {
        if among.selects(&name.text(), || name.role()) && test(member) {
            return Some(true);
        }
    }
    Some(false)
}

#[inline]
fn compare_scalars(
    (kind, left): &(Kind, Text<'_>),
    comparison: Comparison,
    (other_kind, right): &(Kind, Text<'_>),
) -> bool {
    let order = match kind {
        _ if kind != other_kind => None,
        Kind::Number => decimal::compare(left, right),
        // UTF-8 sorts by code point.
        Kind::String if comparison != Comparison::Equal => Some(left.cmp(right)),
        _ => (left == right).then_some(Ordering::Equal),
    };
    order.is_some_and(|order| match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::Less => order.is_lt(),
        Comparison::LessOrEqual => order.is_le(),
    })
}

impl<'a, N: Node<'a>> Item<'_, N> {
    /// Its kind and text as it is compared with `other`; none for an array or an object.
    fn scalar<'s>(&'s self, other: &Self) -> Option<(Kind, Text<'s>)>
    where
        'a: 's,
    {
        match self {
            Self::Literal(literal) => Some((literal.kind, literal.text.as_bytes().into())),
            Self::Count(count) => Some((Kind::Number, count.to_string().into_bytes().into())),
            Self::Node(node) => match (node.inner_text(), other) {
                (Some(text), Self::Literal(Literal { kind: Kind::String, .. })) => {
                    Some((Kind::String, text))
                }
                (Some(text), _) => Some(typed(text)),
                (None, _) => node.kind().is_scalar().then(|| (node.kind(), node.scalar_text())),
            },
        }
    }

    fn string<'s>(&'s self) -> Option<Text<'s>>
    where
        'a: 's,
    {
        match self {
            Self::Literal(Literal { kind: Kind::String, text }) => Some(text.as_bytes().into()),
            Self::Node(node) => node
                .inner_text()
                .or_else(|| (node.kind() == Kind::String).then(|| node.scalar_text())),
            _ => None,
        }
    }

    fn length(&self) -> Option<Self> {
        Some(Self::Count(match self {
            Self::Node(node) if !node.kind().is_scalar() => Children::of(node).count(),
            _ => count_chars(&self.string()?) as usize,
        }))
    }
}

/// XML text as the value that it spells.
fn typed(text: Text<'_>) -> (Kind, Text<'_>) {
    match word::lenient_literal(&text) {
        Some(b'n') => (Kind::Null, b"null".into()),
        Some(b't') => (Kind::Bool, b"true".into()),
        Some(_) => (Kind::Bool, b"false".into()),
        None if Decimal::parse(&text).is_some() => (Kind::Number, text),
        None => (Kind::String, text),
    }
}
