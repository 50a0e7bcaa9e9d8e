//! What a search asks for, in one form for every path language. It parses no query and reads no
//! document.
//!
//! A [`Plan`] is a path of segments, tests for what the path reaches, and a selection of what is
//! kept. Where the languages differ, the difference is a [`Selector`] or a field of the plan, so
//! that the engine need not know which language it runs.

mod clause;
mod computation;
mod condition;
mod formula;
mod lifting;
pub(crate) mod names;
mod parameters;
mod path;
mod pieces;
mod program;
mod request;
mod selection;
mod selector;
mod value_test;
mod xml;

use std::sync::{Arc, OnceLock};

pub(crate) use clause::{Clause, Key};
pub(crate) use computation::{Computation, Grouping, Input};
pub(crate) use condition::{Comparison, Condition, Literal, Operand, Pattern, Subquery, Test};
pub(crate) use formula::{Aggregate, Formula, Operation, OwnFunction};
pub(crate) use path::{Path, Segment, join_names, joined_from};
pub(crate) use pieces::{Piece, PieceMut};
pub(crate) use program::{Expr, Field, Program, StringTest, Term};
pub(crate) use request::Request;
pub(crate) use selection::{Column, Source, Target};
pub(crate) use selector::{Move, Selector, Slice, Stop};
pub(crate) use value_test::{Alternative, Operator, ValueTest};
pub(crate) use xml::{Among, Fit, Pick};

use crate::error::{Error, ErrorKind, Flags, Result, quoted};

#[derive(Debug, Clone)]
pub(crate) struct Plan {
    pub(crate) path: Path,
    pub(crate) tolerance: Tolerance,
    pub(crate) repeats: Repeats,
    pub(crate) order: Order,
    /// What the path reaches must pass all of these, and then the clauses.
    pub(crate) conditions: Vec<Test>,
    pub(crate) clauses: Vec<Clause>,
    /// In written order. If there is none, everything is kept.
    pub(crate) selection: Vec<Target>,
    /// Further keys that are read of each record, by a computation.
    pub(crate) inputs: Vec<Key>,
    /// What becomes of the matches. They are then whole, and it has the selection.
    pub(crate) computation: Option<Arc<Computation>>,
    /// What an edit stores in place of each match.
    pub(crate) update: Option<Operand>,
    /// Why it cannot run, such as a parameter that is not bound.
    pub(crate) refusal: Option<(ErrorKind, String)>,
    /// Whether each match becomes a row, of a table or of groups.
    pub(crate) makes_rows: bool,
    pub(crate) flags: Flags,
    /// The conditions as they apply to a member that is not there.
    pub(crate) conditions_if_missing: Vec<Test>,
    /// Whether a test looks at the root, which must then be held whole.
    pub(crate) holds_root: bool,
    /// Whether an expression asks for the name or the index of its value.
    pub(crate) uses_key: bool,
    /// Whether a test takes a pattern from the document.
    pub(crate) compiles_patterns: bool,
    /// Whether one value can cost so much that the work needs a limit.
    pub(crate) may_multiply: bool,
    /// Whether the path can still miss after it has reached something.
    pub(crate) may_miss_late: bool,
    /// The first segment from which on the path has only single names, and perhaps a spread.
    pub(crate) names_from: usize,
    /// Whether a run of the path's steps can name one member.
    pub(crate) joins_names: bool,
    /// The members that the conditions ask for, unless the path reaches values of every sort.
    pub(crate) tested_members: Vec<String>,
    /// Whether the path has been given a spread for the sake of the other parts.
    has_added_spread: bool,
    for_repeating_names: OnceLock<Box<Plan>>,
    program: OnceLock<Box<Program>>,
}

/// Which stops find nothing instead of failing.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tolerance {
    pub(crate) dead_end: bool,
    pub(crate) missing: bool,
}

/// What it means when an object on the path has the wanted name twice.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Repeats {
    /// The later member replaces all that came of the earlier.
    LastCounts,
    EachCounts,
}

/// The order in which matches are given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    /// That of RFC 9535: by selector, and a value's children before their descendants.
    Selectors,
    /// That in which they start in the text.
    Document,
    /// As `Document`, and a value that is selected several times is given once.
    DocumentOnce,
}

impl Plan {
    /// A plan that gives all that `path` reaches, whole.
    pub(crate) fn new(path: Path, tolerance: Tolerance, repeats: Repeats) -> Self {
        let mut after_each = path.selectors().skip_while(|selector| !selector.is_each());
        let may_miss_late = after_each.any(|selector| !selector.is_each());
        drop(after_each);
        let mut plan = Self {
            joins_names: path.segments.iter().any(|segment| !segment.joined.is_empty()),
            path,
            tolerance,
            repeats,
            order: Order::Selectors,
            conditions: Vec::new(),
            clauses: Vec::new(),
            selection: Vec::new(),
            inputs: Vec::new(),
            computation: None,
            update: None,
            refusal: None,
            uses_key: false,
            makes_rows: false,
            flags: Flags::NONE,
            conditions_if_missing: Vec::new(),
            holds_root: false,
            compiles_patterns: false,
            may_multiply: false,
            may_miss_late,
            names_from: 0,
            tested_members: Vec::new(),
            has_added_spread: false,
            for_repeating_names: OnceLock::new(),
            program: OnceLock::new(),
        };
        plan.change(|_| {});
        plan
    }

    /// Whether a root can have no more than one match.
    pub(crate) fn is_singular(&self) -> bool {
        let is_one = |selector: &Selector| {
            matches!(
                selector,
                Selector::Name(_)
                    | Selector::Entry(_)
                    | Selector::Member(_)
                    | Selector::EntryOrSelf(_)
            )
        };
        self.computation.is_none()
            && self.path.segments.iter().all(|it| it.only().is_some_and(is_one))
    }

    /// The plan whose one match is each root.
    pub(crate) fn root() -> Self {
        Self::new(Path::default(), Tolerance::of_absence(true), Repeats::LastCounts)
    }

    /// The plan that has no match and holds nothing.
    pub(crate) fn nothing() -> Self {
        let mut plan = Self::root();
        plan.change(|plan| plan.path.segments.push(Segment::nothing()));
        plan
    }

    /// Applies `change`, and works out again what follows from the plan's parts.
    pub(crate) fn change(&mut self, change: impl FnOnce(&mut Self)) {
        if std::mem::take(&mut self.has_added_spread) {
            self.path.segments.pop();
        }
        change(self);
        self.find_tested_members();
        self.spread_if_read();
        let mut survey = condition::Survey::default();
        survey.add_segments(&self.path.segments);
        let later = self.computation.iter().flat_map(|computation| &computation.record.conditions);
        self.conditions
            .iter()
            .chain(later)
            .for_each(|test| survey.add(Piece::Condition(&test.condition)));
        for input in self.computation.iter().flat_map(|computation| computation.inputs()) {
            input
                .source
                .formula()
                .into_iter()
                .for_each(|formula| survey.add(Piece::Operand(formula)));
        }
        self.update.iter().for_each(|formula| survey.add(Piece::Operand(formula)));
        self.uses_key = survey.uses_key;
        self.refusal = survey.unbound.map(|spelling| {
            let member = quoted(format!("$.{}", &spelling[1..]));
            (
                ErrorKind::Unbound,
                format!(
                    "the parameter {} has no value; a member of the root is written {member}",
                    quoted(spelling)
                ),
            )
        });
        if let Some(spelling) = survey.unbound_function {
            self.refusal = Some((
                ErrorKind::Unbound,
                format!("no function is bound to {}", quoted(&*spelling)),
            ));
        }
        (self.holds_root, self.compiles_patterns) = (survey.uses_root, survey.compiles_patterns);
        self.may_multiply = survey.multipliers > 1 || survey.compiles_patterns;
        let is_name =
            |selector: &Selector| selector.name().is_some() || matches!(selector, Selector::Spread);
        let last_other =
            self.path.segments.iter().rposition(|segment| !segment.only().is_some_and(is_name));
        // Only the frames know a key, and the walker passes names without them.
        self.names_from =
            if self.uses_key { usize::MAX } else { last_other.map_or(0, |last| last + 1) };
        self.conditions_if_missing = self.conditions.iter().map(Test::of_nothing).collect();
        (self.for_repeating_names, self.program) = (OnceLock::new(), OnceLock::new());
    }

    fn find_tested_members(&mut self) {
        self.tested_members.clear();
        for test in &self.conditions {
            test.condition.for_each_query(&mut |query| {
                self.tested_members.extend(query.first_member().map(String::from));
            });
        }
    }

    /// At the root and after a name, an array stands for its entries if their members are read, or
    /// if matches become rows.
    fn spread_if_read(&mut self) {
        let last = self.path.segments.last();
        let ends_in_name = last.is_none_or(|last| {
            !last.selectors.is_empty() && last.selectors.iter().all(|it| it.name().is_some())
        });
        let mut keys = (self.clauses.iter().map(|clause| &clause.key))
            .chain(self.selection.iter().map(|target| &target.key));
        self.has_added_spread = ends_in_name
            && (self.makes_rows
                || self.computation.as_ref().is_some_and(|it| it.takes_entries())
                || !self.tested_members.is_empty()
                || keys.any(Key::starts_with_name));
        let is_wildcard = |it: &Selector| matches!(it, Selector::Wildcard { is_bracketed: false });
        if last.is_none_or(|last| {
            last.selectors.iter().any(is_wildcard) || (last.is_descendant && !ends_in_name)
        }) {
            self.tested_members.clear();
        }
        if self.has_added_spread {
            self.path.segments.push(Segment::of(Selector::Spread, last.map_or(0, |last| last.end)));
        }
    }

    /// What a walk does with each record, compiled when it is first needed.
    #[inline]
    pub(crate) fn program(&self) -> &Program {
        self.program.get_or_init(|| Box::new(Program::compile(self)))
    }

    /// The same plan for a tape of XML, on which a repeated name is no array. Its segments keep
    /// their numbers.
    pub(crate) fn for_repeating_names(&self) -> &Self {
        self.for_repeating_names.get_or_init(|| {
            let mut plan = Self { program: OnceLock::new(), ..self.clone() };
            xml::adapt_segments(&mut plan.path.segments);
            let tests = plan.conditions.iter_mut().chain(&mut plan.conditions_if_missing);
            tests.for_each(|test| xml::adapt(PieceMut::Condition(&mut test.condition)));
            plan.update.iter_mut().for_each(|formula| xml::adapt(PieceMut::Operand(formula)));
            Box::new(plan)
        })
    }

    /// The filters of the path, without those inside them, and then the conditions.
    pub(crate) fn tests(&self) -> impl Iterator<Item = &Test> {
        self.path.selectors().filter_map(Selector::test).chain(&self.conditions)
    }

    /// Fails unless it can run.
    #[inline]
    pub(crate) fn check(&self) -> Result<()> {
        self.refusal.as_ref().map_or(Ok(()), |(kind, why)| Err(Error::new(*kind, why)))
    }

    /// The columns of its rows. There are none if matches are kept whole.
    pub(crate) fn columns(&self) -> &[Target] {
        self.computation.as_ref().map_or(&self.selection, |computation| &computation.rows.selection)
    }

    /// Whether something that the path reaches may be dropped.
    pub(crate) fn filters(&self) -> bool {
        !self.clauses.is_empty() || !self.conditions.is_empty()
    }
}

impl Tolerance {
    pub(crate) fn of_absence(is_tolerated: bool) -> Self {
        Self { dead_end: is_tolerated, missing: is_tolerated }
    }

    #[inline]
    pub(crate) fn allows(self, stop: Stop) -> bool {
        match stop {
            Stop::DeadEnd => self.dead_end,
            Stop::Missing => self.missing,
            Stop::UnexpectedArray => false,
        }
    }
}
