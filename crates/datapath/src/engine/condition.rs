//! Evaluates the logical expressions of JSONPath.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::evaluator::{Children, Evaluator, Halt, occurrences};
use crate::compute::{Datum, Takes, identity};
use crate::error::count_chars;
use crate::error::limits::out_of_memory;
use crate::model::decimal::{self, Rounded};
use crate::model::node::{Kind, Name, Node, Text};
use crate::pattern::i_regexp::{self, Regex};
use crate::plan::{
    Comparison, Condition, Literal, Operand, Pattern, Pick, Segment, Selector, Subquery, Test,
    Tolerance,
};
use crate::tape::word;
use crate::{Result, Value};

/// Compiling a pattern takes about a step for this many bytes of the result.
const PATTERN_BYTES_A_STEP: usize = 8;

/// What a query inside a filter has reached.
struct Reached<N> {
    count: usize,
    /// The first few, as many as the query's user needs.
    nodes: SmallVec<[N; 1]>,
}

/// What need not be worked out again for the next value under test. The parts of a condition that
/// depend only on the root are known by their addresses.
#[derive(Default)]
pub(super) struct Memory {
    verdicts: BTreeMap<usize, bool>,
    operands: BTreeMap<usize, Arc<[Known]>>,
    patterns: BTreeMap<usize, Arc<[Regex]>>,
    /// The last pattern that came from a value under test, since records often share one.
    last_pattern: Option<Box<CompiledPattern>>,
    /// That of the value under test, if it is asked for.
    pub(super) key: Option<Datum<'static>>,
    /// Those of the group that is computed on.
    pub(super) cells: Vec<Datum<'static>>,
}

impl Memory {
    pub(super) fn forget_root(&mut self) {
        *self = Self { last_pattern: self.last_pattern.take(), ..Self::default() };
    }
}

fn address<T>(part: &T) -> usize {
    std::ptr::from_ref(part).addr()
}

struct CompiledPattern {
    source: String,
    is_whole: bool,
    regex: Option<Regex>,
}

/// One value of an operand from the root.
pub(super) enum Known {
    Scalar(Kind, Vec<u8>),
    /// XML's text, whose kind depends on what it is compared with.
    Text(Vec<u8>),
    /// With its place among the evaluator's containers.
    Container(usize),
}

/// One value of an operand.
pub(super) enum Item<'p, N> {
    Node(N),
    Literal(&'p Literal),
    Count(usize),
    Known(Arc<[Known]>, usize),
    Computed(Datum<'static>),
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
    pub(crate) fn passes(&mut self, test: &Test, node: &N) -> Result<bool> {
        self.spend(1)?;
        match verdict_without_members(test) {
            _ if self.doubts.is_some() => self.holds_with_causes(&test.condition, node),
            Some(verdict) if node.kind() != Kind::Object => Ok(verdict),
            _ => self.holds(&test.condition, node),
        }
    }

    pub(super) fn memory(&mut self) -> &mut Memory {
        self.memory.get_or_insert_default()
    }

    #[inline]
    pub(super) fn holds(&mut self, condition: &Condition, node: &N) -> Result<bool> {
        if self.root.is_none() || !condition.depends_only_on_root() {
            return self.work_out(condition, node);
        }
        self.holds_for_root(condition, node)
    }

    #[inline(never)]
    fn holds_for_root(&mut self, condition: &Condition, node: &N) -> Result<bool> {
        if let Some(&verdict) = self.memory().verdicts.get(&address(condition)) {
            return Ok(verdict);
        }
        let verdict = self.work_out(condition, node)?;
        self.memory().verdicts.insert(address(condition), verdict);
        Ok(verdict)
    }

    fn work_out(&mut self, condition: &Condition, node: &N) -> Result<bool> {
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
        let start = self.root.as_ref().filter(|_| query.is_from_root).unwrap_or(node).clone();
        let mut reached = Reached { count: 0, nodes: SmallVec::new() };
        let walked = self.walk(start, &query.segments, 0, &mut |node| {
            reached.count += 1;
            if reached.count <= kept {
                if reached.nodes.try_reserve(1).is_err() {
                    return false;
                }
                reached.nodes.push(node);
            }
            reached.count < counted
        });
        if let Err(Halt::Failed(error)) = walked {
            return Err(error);
        }
        if reached.nodes.len() < reached.count.min(kept) {
            return Err(out_of_memory());
        }
        Ok(reached)
    }

    pub(super) fn items<'p>(&mut self, operand: &'p Operand, node: &N) -> Result<Items<'p, N>> {
        if !operand.is_from_root() {
            return self.find_items(operand, node);
        }
        let known = match self.memory().operands.get(&address(operand)) {
            Some(known) => known.clone(),
            None => {
                let items = self.find_items(operand, node)?;
                let known: Arc<[_]> = items.into_iter().map(|item| self.remember(item)).collect();
                self.memory().operands.insert(address(operand), known.clone());
                known
            }
        };
        let item = |(at, it): (usize, &Known)| match it {
            Known::Container(place) => Item::Node(self.containers[*place].clone()),
            _ => Item::Known(known.clone(), at),
        };
        Ok(known.iter().enumerate().map(item).collect())
    }

    fn remember(&mut self, item: Item<'_, N>) -> Known {
        match item {
            // A cell's marks can be judged only beside what it is compared with.
            Item::Node(node) if node.is_cell() => {
                self.containers.push(node);
                Known::Container(self.containers.len() - 1)
            }
            Item::Node(node) if let Some(text) = node.inner_text() => Known::Text(text.into()),
            Item::Node(node) if !node.kind().is_scalar() => {
                self.containers.push(node);
                Known::Container(self.containers.len() - 1)
            }
            item => {
                let (kind, text) = item.scalar(&item).unwrap_or((Kind::Null, Text::default()));
                Known::Scalar(kind, text.into())
            }
        }
    }

    fn find_items<'p>(&mut self, operand: &'p Operand, node: &N) -> Result<Items<'p, N>> {
        const ALL: usize = usize::MAX;
        let nodes = match operand {
            Operand::Literal(literal) => return Ok(smallvec![Item::Literal(literal)]),
            Operand::Count(query) => {
                return Ok(smallvec![Item::Count(self.reach(query, node, ALL, 0)?.count)]);
            }
            Operand::Length(of) => {
                let items = self.find_items(of, node)?;
                return collect(items.iter().filter_map(Item::length));
            }
            Operand::Formula(_) => {
                return Ok(smallvec![Item::Computed(
                    self.compute(operand, node, Takes::Any)?.into_owned()
                )]);
            }
            Operand::Singular(query) | Operand::All(query) => {
                self.reach(query, node, ALL, ALL)?.nodes
            }
            Operand::Value(query) => match self.reach(query, node, 2, 1)? {
                Reached { count: 1, nodes } => nodes,
                _ => SmallVec::new(),
            },
        };
        collect(nodes.into_iter().map(Item::Node))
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
        if let Some(verdict) = compare_members(left, comparison, right, node) {
            return Ok(verdict);
        }
        let (lefts, rights) = (self.items(left, node)?, self.items(right, node)?);
        if lefts.is_empty() && rights.is_empty() {
            return Ok(comparison != Comparison::Less);
        }
        for left in &lefts {
            for right in &rights {
                self.spend(1)?;
                let numbers = (left.cell_number(right)?, right.cell_number(left)?);
                let (left, right) =
                    (numbers.0.as_ref().unwrap_or(left), numbers.1.as_ref().unwrap_or(right));
                let holds = match (left.scalar(right), right.scalar(left), left, right) {
                    (Some(left), Some(right), ..) => compare_scalars(&left, comparison, &right),
                    (None, None, Item::Node(left), Item::Node(right)) => {
                        comparison != Comparison::Less && self.are_equal(left, right)?
                    }
                    (None, None, ..) if comparison != Comparison::Less => {
                        identity::are_same(&left.to_datum(Takes::Any), &right.to_datum(Takes::Any))?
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

    /// The kind of what `leaf` has met in place of a value to compare, or of a true one to test.
    /// The inner none stands for nothing at all.
    pub(super) fn accident(&mut self, leaf: &Condition, node: &N) -> Result<Option<Option<Kind>>> {
        let kind = |item: &Item<'_, N>, other: &Item<'_, N>| match item {
            Item::Node(node) if item.scalar(other).is_none() => Some(node.kind()),
            Item::Computed(Datum { kind, .. }) | Item::Literal(Literal { kind, .. }) => Some(*kind),
            _ => item.scalar(other).map(|(kind, _)| kind),
        };
        let text = Operand::Literal(Literal { kind: Kind::String, text: String::new() });
        let (ours, theirs) = match leaf {
            Condition::Compare(ours, _, theirs) | Condition::Compare(theirs, _, ours)
                if ours.query().is_some() =>
            {
                (ours, theirs)
            }
            Condition::Matches { subject, .. } => (subject, &text),
            Condition::Exists(query) => {
                let reached = self.reach(query, node, usize::MAX, usize::MAX)?.nodes;
                let is_false =
                    |node: &N| node.kind() == Kind::Bool && *node.scalar_text() == *b"false";
                return Ok((!reached.is_empty() && reached.iter().all(is_false))
                    .then_some(Some(Kind::Bool)));
            }
            _ => return Ok(None),
        };
        let (ours, theirs) = (self.items(ours, node)?, self.items(theirs, node)?);
        let is_alike =
            ours.iter().any(|one| theirs.iter().any(|other| kind(one, other) == kind(other, one)));
        Ok((!is_alike).then(|| kind(ours.first()?, theirs.first()?)))
    }

    /// Compares two values in depth, with its own stack.
    fn are_equal(&mut self, left: &N, right: &N) -> Result<bool> {
        let mut pairs = vec![(left.by_value(), right.by_value(), 0)];
        while let Some((left, right, depth)) = pairs.pop() {
            self.spend(1)?;
            self.check_depth(depth)?;
            let mut add = |left, right| {
                pairs.try_reserve(1).map_err(|_| out_of_memory())?;
                pairs.push((left, right, depth + 1));
                Ok::<_, crate::Error>(())
            };
            match (left.kind(), right.kind()) {
                (Kind::Array, Kind::Array) => {
                    let (mut lefts, mut rights) = (left.entries(), right.entries());
                    loop {
                        match (lefts.next(), rights.next()) {
                            (Some(left), Some(right)) => add(left, right)?,
                            (None, None) => break,
                            _ => return Ok(false),
                        }
                    }
                }
                (Kind::Object, Kind::Object) => {
                    // Only the narrower is sorted, so that a wide one costs little beside it.
                    let shared = left.members().zip(right.members()).count();
                    let is_left_wider = left.members().nth(shared).is_some();
                    let (narrow, wide) = if is_left_wider { (right, left) } else { (left, right) };
                    let mut members = Vec::new();
                    members.try_reserve_exact(shared).map_err(|_| out_of_memory())?;
                    members.extend(
                        narrow.distinct_members().map(|(name, it)| (name.text(), it, None)),
                    );
                    members.sort_unstable_by(|one, other| one.0.cmp(&other.0));
                    for (name, value) in wide.members() {
                        let name = name.text();
                        match members.binary_search_by(|member| member.0.cmp(&name)) {
                            Ok(at) => members[at].2 = Some(value),
                            Err(_) => return Ok(false),
                        }
                    }
                    for (_, ours, theirs) in members {
                        let Some(theirs) = theirs else { return Ok(false) };
                        add(ours, theirs)?;
                    }
                }
                (left_kind, right_kind) if left_kind != right_kind => return Ok(false),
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
        let is_match = |regex: Option<&Regex>| {
            let Some(regex) = regex else { return Ok(false) };
            let mut verdicts =
                subjects.iter().filter_map(Item::string).map(|text| regex.is_match(&text));
            verdicts.find(|verdict| !matches!(verdict, Ok(false))).unwrap_or(Ok(false))
        };
        let (sources, is_whole) = match pattern {
            Pattern::Compiled(regex) => return is_match(regex.as_ref()),
            Pattern::FromDocument { .. } if subjects.is_empty() => return Ok(false),
            Pattern::FromDocument { source, is_whole } if source.is_from_root() => {
                let patterns = self.patterns_of_root(source, *is_whole, node)?;
                let mut verdicts = patterns.iter().map(|regex| is_match(Some(regex)));
                return verdicts.find(|verdict| !matches!(verdict, Ok(false))).unwrap_or(Ok(false));
            }
            Pattern::FromDocument { source, is_whole } => (self.items(source, node)?, *is_whole),
        };
        for source in sources.iter().filter_map(Item::string) {
            let Ok(source) = str::from_utf8(&source) else { continue };
            let compiled = match self.memory().last_pattern.take() {
                Some(last) if last.source == source && last.is_whole == is_whole => last,
                _ => {
                    let regex = self.compile(source, is_whole)?;
                    Box::new(CompiledPattern { source: source.into(), is_whole, regex })
                }
            };
            if is_match(self.memory().last_pattern.insert(compiled).regex.as_ref())? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn patterns_of_root(
        &mut self,
        source: &Operand,
        is_whole: bool,
        node: &N,
    ) -> Result<Arc<[Regex]>> {
        if let Some(patterns) = self.memory().patterns.get(&address(source)) {
            return Ok(patterns.clone());
        }
        let mut patterns = Vec::new();
        for source in self.find_items(source, node)?.iter().filter_map(Item::string) {
            if let Ok(source) = str::from_utf8(&source) {
                patterns.extend(self.compile(source, is_whole)?);
            }
        }
        Ok(self.memory().patterns.entry(address(source)).or_insert(patterns.into()).clone())
    }

    fn compile(&mut self, source: &str, is_whole: bool) -> Result<Option<Regex>> {
        let regex = i_regexp::compile(source, is_whole)?;
        self.spend(regex.as_ref().map_or(0, Regex::size) / PATTERN_BYTES_A_STEP).map(|()| regex)
    }
}

fn collect<'p, N>(items: impl Iterator<Item = Item<'p, N>>) -> Result<Items<'p, N>> {
    let mut all = Items::new();
    for item in items {
        all.try_reserve(1).map_err(|_| out_of_memory())?;
        all.push(item);
    }
    Ok(all)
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
    if query.is_from_root || !literal.kind.is_scalar() {
        return None;
    }
    if node.follows_target_type() {
        return any_namesake(query, node, |member| {
            Item::Node(member).scalar(&Item::Literal(literal)).is_some_and(|found| holds(&found))
        });
    }
    let Some(node) = member_at(&query.segments, node)? else { return Some(false) };
    if let Some(found) = node.rounded()
        && literal.kind == Kind::Number
        && let Some(order) = Rounded::parse(&literal.text).and_then(|wanted| found.order(wanted))
    {
        let is_left = matches!(left, Operand::Singular(_));
        return Some(accepts(comparison, if is_left { order } else { order.reverse() }));
    }
    Some(node.kind() == literal.kind && holds(&(literal.kind, node.scalar_text())))
}

/// Likewise `@.a.b` with `@.c`, unless both are arrays or objects.
#[inline]
fn compare_members<'a, N: Node<'a>>(
    left: &Operand,
    comparison: Comparison,
    right: &Operand,
    node: &N,
) -> Option<bool> {
    let (Operand::Singular(left), Operand::Singular(right)) = (left, right) else { return None };
    if left.is_from_root || right.is_from_root || node.follows_target_type() {
        return None;
    }
    // `@.a.b` and `@.a.c` look for `a` once.
    let is_shared = |(one, other): &(&Segment, &Segment)| {
        plain_name(one).is_some_and(|name| plain_name(other) == Some(name))
    };
    let shared = left.segments.iter().zip(&right.segments).take_while(is_shared).count();
    let parent = member_at(&left.segments[..shared], node)??;
    let find = |query: &Subquery| member_at(&query.segments[shared..], &parent);
    let (left, right) = match (find(left)?, find(right)?) {
        (Some(left), Some(right)) => (left, right),
        (None, None) => return Some(comparison != Comparison::Less),
        _ => return Some(false),
    };
    if let Some(order) = left.rounded().and_then(|left| left.order(right.rounded()?)) {
        return Some(accepts(comparison, order));
    }
    let scalar = |node: &N| (node.kind(), node.scalar_text());
    (left.kind().is_scalar() || right.kind().is_scalar())
        .then(|| compare_scalars(&scalar(&left), comparison, &scalar(&right)))
}

/// What `segments` reach from `node`. None unless they are plain names that lead to no table's cell.
#[inline(always)]
fn member_at<'a, N: Node<'a>>(segments: &[Segment], node: &N) -> Option<Option<N>> {
    let mut node = node.clone();
    for segment in segments {
        let name = plain_name(segment)?;
        match (node.kind() == Kind::Object).then(|| node.member(name)).flatten() {
            Some(member) => node = member,
            None => return Some(None),
        }
    }
    (!node.is_cell()).then_some(Some(node))
}

#[inline(always)]
fn plain_name(segment: &Segment) -> Option<&str> {
    match segment.only()? {
        Selector::Name(name) if segment.joined.is_empty() => Some(name),
        _ => None,
    }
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
    Some(node.any_member(&among.name, &test).unwrap_or_else(|| occurrences(node, among).any(&test)))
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
    order.is_some_and(|order| accepts(comparison, order))
}

#[inline]
fn accepts(comparison: Comparison, order: Ordering) -> bool {
    match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::Less => order.is_lt(),
        Comparison::LessOrEqual => order.is_le(),
    }
}

impl<'a, N: Node<'a>> Item<'_, N> {
    /// Its [number](Node::cell_number), if it is a cell and `other` may be a number.
    fn cell_number(&self, other: &Self) -> Result<Option<Self>> {
        let number = match (self, other) {
            (_, Self::Literal(Literal { kind, .. }) | Self::Computed(Datum { kind, .. }))
                if *kind != Kind::Number =>
            {
                None
            }
            (Self::Node(node), _) => node.cell_number()?,
            _ => None,
        };
        Ok(number.map(|number| Self::Computed(Datum::new(Kind::Number, number.into_owned()))))
    }

    /// Its kind and text as it is compared with `other`; none for an array or an object.
    fn scalar<'s>(&'s self, other: &Self) -> Option<(Kind, Text<'s>)>
    where
        'a: 's,
    {
        let typed = |text| match other {
            Self::Literal(Literal { kind: Kind::String, .. })
            | Self::Computed(Datum { kind: Kind::String, .. }) => (Kind::String, text),
            _ => word::by_value(text),
        };
        match self {
            Self::Literal(Literal { kind, text }) => {
                kind.is_scalar().then(|| (*kind, text.as_bytes().into()))
            }
            Self::Computed(Datum { kind, text }) => {
                kind.is_scalar().then(|| (*kind, (**text).into()))
            }
            Self::Count(count) => Some((Kind::Number, count.to_string().into_bytes().into())),
            Self::Node(node) => match node.inner_text() {
                Some(text) => Some(typed(text)),
                None => node.kind().is_scalar().then(|| (node.kind(), node.scalar_text())),
            },
            Self::Known(known, at) => match &known[*at] {
                Known::Scalar(kind, text) => Some((*kind, text.into())),
                Known::Text(text) => Some(typed(text.into())),
                Known::Container(_) => None,
            },
        }
    }

    fn string<'s>(&'s self) -> Option<Text<'s>>
    where
        'a: 's,
    {
        match self {
            Self::Literal(Literal { kind: Kind::String, text }) => Some(text.as_bytes().into()),
            Self::Computed(Datum { kind: Kind::String, text }) => Some((**text).into()),
            Self::Known(known, at)
                if let Known::Scalar(Kind::String, text) | Known::Text(text) = &known[*at] =>
            {
                Some(text.into())
            }
            Self::Node(node) => node
                .inner_text()
                .or_else(|| (node.kind() == Kind::String).then(|| node.scalar_text())),
            _ => None,
        }
    }

    pub(super) fn to_datum<'s>(&'s self, takes: Takes) -> Datum<'s>
    where
        'a: 's,
    {
        match self {
            Self::Node(node) => Datum::of(node, takes),
            Self::Literal(literal) => Datum::new(literal.kind, literal.text.as_bytes()),
            Self::Count(count) => Datum::of_count(*count),
            Self::Computed(value) => value.lend(),
            Self::Known(known, at) => match &known[*at] {
                Known::Scalar(kind, text) => Datum::new(*kind, text),
                Known::Text(text) => Datum::of_untyped(text.into(), takes),
                Known::Container(_) => Datum::NULL,
            },
        }
    }

    fn length(&self) -> Option<Self> {
        Some(Self::Count(match self {
            Self::Node(node) if !node.kind().is_scalar() => Children::of(node).count(),
            Self::Computed(Datum { kind, .. }) | Self::Literal(Literal { kind, .. })
                if !kind.is_scalar() =>
            {
                self.to_datum(Takes::Any)
                    .look_inside(|node| Ok(Children::of(&node).count()))
                    .ok()?
            }
            _ => count_chars(&self.string()?) as usize,
        }))
    }
}

impl<'p, 'a, N: Node<'a>> Item<'p, N> {
    #[inline]
    pub(super) fn into_datum<'x>(self, takes: Takes) -> Result<Datum<'x>>
    where
        'a: 'x,
        'p: 'x,
    {
        match self {
            Self::Node(node) => Datum::read(&node, takes),
            Self::Literal(literal) => Ok(Datum::new(literal.kind, literal.text.as_bytes())),
            other => Ok(other.to_datum(takes).into_owned()),
        }
    }
}
