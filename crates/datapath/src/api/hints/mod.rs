//! Warnings about a query that is valid but probably not what was meant. They are drawn from a
//! sample of the text after the search, which therefore pays nothing for them.

mod outline;

use self::outline::Outline;
use crate::error::{Names, quoted};
use crate::input::samples::Samples;
use crate::plan::{
    Condition, Key, Operand, Piece, Plan, Repeats, Segment, Selector, Source, Test, names,
};
use crate::syntax::foreign::{self, json_path_step};
use crate::{Kind, Monitor, Remedy, Search, Warning, WarningKind};

/// A long query was not typed, and its hints would not be read.
const MOST_STEPS: usize = 16;
const MOST_LOOKUPS: usize = 64;

impl Search {
    /// The hints that are due now that this search has run on the documents of `monitors`. There are
    /// four: a name that the first records lack, beside a near one; a number that is compared with
    /// numbers in quotes; `.length`, if nothing was found; and a filter that tests the members of a
    /// record for what the record itself has.
    ///
    /// They are drawn from the first 64 KiB of the documents that were searched without an error.
    ///
    /// ```
    /// use datapath::{Document, JsonPath, Monitor, Remedy, Search};
    ///
    /// let (search, monitor) = (Search::from("$.stop".parse::<JsonPath>()?), Monitor::new());
    /// let document = Document::from_text(r#"{"stops": []}"#).with_monitor(&monitor);
    /// assert_eq!(search.stream(document).count(), 0);
    /// let warnings = search.warnings_after([&monitor]);
    /// assert_eq!(warnings[0].remedy(), Some(&Remedy::Respell("$.stops".into())));
    /// # Ok::<(), datapath::Error>(())
    /// ```
    pub fn warnings_after<'m>(
        &self,
        monitors: impl IntoIterator<Item = &'m Monitor>,
    ) -> Vec<Warning> {
        let (plan, mut samples) = (&*self.plan, Samples::default());
        monitors.into_iter().for_each(|monitor| samples.take_over(monitor.samples().clone()));
        let mut hints = Hints { plan, has_match: samples.has_match, lookups: 0, found: Vec::new() };
        // A member called `length` that was found was meant.
        if !samples.has_match && !samples.searched.is_empty() {
            hints.found.extend(foreign::warning(&plan.path));
            hints.review_lengths();
        }
        let is_proven = samples.has_match
            && !plan.filters()
            && plan.selection.is_empty()
            && plan.computation.is_none()
            && plan.tests().next().is_none();
        if !is_proven && hints.found.is_empty() {
            hints.review(&Outline::of(samples.searched.iter()));
        }
        hints.found
    }
}

struct Hints<'p> {
    plan: &'p Plan,
    has_match: bool,
    lookups: usize,
    found: Vec<Warning>,
}

/// Some steps of the query, and the text in which they start at `start`.
#[derive(Clone, Copy)]
struct Steps<'p> {
    segments: &'p [Segment],
    text: &'p str,
    start: usize,
    is_json_path: bool,
    /// Whether a match shows that they lead somewhere.
    are_needed: bool,
}

impl<'p> Hints<'p> {
    fn review(&mut self, root: &Outline) {
        let plan = self.plan;
        let (text, is_json_path) = (&plan.path.spelling, plan.repeats == Repeats::EachCounts);
        let start = usize::from(is_json_path);
        let records = self.follow(
            vec![root],
            root,
            Steps { segments: &plan.path.segments, text, start, is_json_path, are_needed: true },
        );
        plan.conditions
            .iter()
            .for_each(|test| self.review_test(test, &test.spelling, &records, root));
        let computation = plan.computation.as_deref();
        let sources = computation.into_iter().flat_map(|it| it.inputs()).map(|input| &input.source);
        for formula in sources.clone().filter_map(Source::formula) {
            Piece::Operand(formula).for_each_query(&mut |query| {
                // A column's text is not at hand, and so none is respelled.
                let steps = Steps {
                    segments: &query.segments,
                    text: "",
                    start: 0,
                    is_json_path: false,
                    are_needed: false,
                };
                self.follow(
                    if query.is_from_root { vec![root] } else { records.clone() },
                    root,
                    steps,
                );
            });
        }
        let targets = (plan.selection.iter())
            .chain(computation.into_iter().flat_map(|it| &it.record.selection))
            .chain(sources.filter_map(Source::target));
        for key in plan.clauses.iter().map(|it| &it.key).chain(targets.map(|it| &it.key)) {
            if let Some(meant) = names::likely_call(key.as_str())
                && !records.is_empty()
                && records.iter().all(|it| it.member(key.as_str()).is_none())
            {
                let message = format!(
                    "none of the first records has {}, which is no function either; did you mean {}?",
                    quoted(key.as_str()),
                    quoted(meant)
                );
                self.add(Warning::new(WarningKind::AbsentName, message));
                continue;
            }
            let plain = [Segment::of(Selector::Member(key.as_str().into()), key.as_str().len())];
            let segments = if let Key::Nested(path) = key { &path.segments[..] } else { &plain };
            self.follow(
                records.clone(),
                root,
                Steps {
                    segments,
                    text: key.as_str(),
                    start: 0,
                    is_json_path: false,
                    are_needed: false,
                },
            );
        }
    }

    /// Notes the queries of JSONPath that end in `.length`, which in other dialects is no member.
    fn review_lengths(&mut self) {
        let (plan, path) = (self.plan, &*self.plan.path.spelling);
        let mut add = |text: &str, start: usize, query: &str, is_in_filter: bool| {
            let subject = query.strip_suffix(".length").filter(|it| !it.ends_with('.'));
            let Some(subject) = subject.filter(|_| self.found.len() < MOST_STEPS) else { return };
            let (advice, meant) = match is_in_filter {
                true => ("a length is written `length(…)`", format!("length({subject})")),
                false => ("the number of matches of `[*]` is a length", format!("{subject}[*]")),
            };
            let why = format!("{} asks for a member called `length`, and {advice}", quoted(query));
            let remedy =
                Remedy::Respell([&text[..start], &meant, &text[start + query.len()..]].concat());
            self.found.push(Warning::new(WarningKind::LengthAsMember, why).with_remedy(remedy));
        };
        let filters = plan.path.selectors().filter_map(Selector::test).map(|test| (test, path));
        let mut tests: Vec<_> =
            filters.chain(plan.conditions.iter().map(|it| (it, &*it.spelling))).collect();
        while let Some((test, text)) = tests.pop() {
            test.condition.for_each_query(&mut |query| {
                add(text, query.sign_start(), &query.spelling, true);
                let inner = query.segments.iter().flat_map(|segment| &segment.selectors);
                tests.extend(inner.filter_map(Selector::test).map(|test| (test, text)));
            });
        }
        if plan.repeats == Repeats::EachCounts {
            add(path, 0, path, false);
        }
    }

    /// What `steps` may lead to from `places`.
    fn follow<'o>(
        &mut self,
        mut places: Vec<&'o Outline>,
        root: &'o Outline,
        steps: Steps<'_>,
    ) -> Vec<&'o Outline> {
        self.lookups += 1;
        if self.lookups > MOST_LOOKUPS || steps.segments.len() > MOST_STEPS {
            return Vec::new();
        }
        let mut trail = Vec::new();
        for (at, segment) in steps.segments.iter().enumerate() {
            if segment.is_descendant {
                std::mem::take(&mut places)
                    .iter()
                    .for_each(|place| place.add_with_descendants(&mut places));
                dedup(&mut places);
            }
            let select = |selector| places.iter().flat_map(move |place| place.children(selector));
            let mut next: Vec<_> =
                segment.selectors.iter().take(MOST_STEPS).flat_map(select).collect();
            dedup(&mut next);
            for test in segment.selectors.iter().filter_map(Selector::test) {
                let is_on_root = at == 0
                    && steps.start == 1
                    && !segment.is_descendant
                    && steps.text.starts_with('$');
                if !(is_on_root && self.is_about_root(test, &next, root)) {
                    self.review_test(test, steps.text, &next, root);
                }
            }
            trail.push(std::mem::replace(&mut places, next));
            if places.is_empty() {
                if !(steps.are_needed && self.has_match) {
                    self.suggest_name(&trail, steps);
                }
                break;
            }
        }
        places
    }

    /// Whether `test` asks the members of the root for what only the root has.
    fn is_about_root(&mut self, test: &Test, members: &[&Outline], root: &Outline) -> bool {
        let mut names = Vec::new();
        test.condition.for_each_query(&mut |query| names.extend(query.first_member()));
        let is_slip = names.iter().any(|name| root.member(name).is_some())
            && names.iter().all(|name| members.iter().all(|member| member.member(name).is_none()));
        if is_slip {
            let message = format!(
                "the filter in {} tests each member of a record, but only the record itself has {}",
                quoted(&self.plan.path.spelling),
                quoted(names[0])
            );
            let remedy = Remedy::UsePredicate(test.spelling.trim().into());
            self.found
                .push(Warning::new(WarningKind::FilterOnMembers, message).with_remedy(remedy));
        }
        is_slip
    }

    fn review_test(&mut self, test: &Test, text: &str, tested: &[&Outline], root: &Outline) {
        let is_needed =
            |condition: &Condition| !matches!(condition, Condition::Any(_) | Condition::Not(_));
        let are_needed = match &test.condition {
            Condition::All(parts) => {
                parts.iter().all(|part| is_needed(part) && !matches!(part, Condition::All(_)))
            }
            other => is_needed(other),
        };
        test.condition.for_each_leaf(&mut |leaf| {
            leaf.for_each_query(&mut |query| {
                let steps = Steps {
                    segments: &query.segments,
                    text,
                    start: query.start,
                    is_json_path: true,
                    are_needed,
                };
                let values = self.follow(
                    if query.is_from_root { vec![root] } else { tested.to_vec() },
                    root,
                    steps,
                );
                let (Condition::Compare(Operand::Singular(_), _, Operand::Literal(literal))
                | Condition::Compare(Operand::Literal(literal), _, Operand::Singular(_))) = leaf
                else {
                    return;
                };
                let any = |has: fn(&Outline) -> bool| values.iter().any(|value| has(value));
                let why = match literal.kind {
                    _ if are_needed && self.has_match => return,
                    Kind::Number if any(|it| it.has_quoted_number) && !any(|it| it.has_number) => {
                        "a number, but has numbers in quotes, which are strings"
                    }
                    Kind::String
                        if literal.text.parse::<f64>().is_ok()
                            && any(|it| it.has_number)
                            && !any(|it| it.has_string) =>
                    {
                        "a number in quotes, which is a string, but has numbers"
                    }
                    _ => return,
                };
                let message = format!(
                    "{} is compared with {why}; the filter of a Context search takes both alike",
                    quoted(&*query.spelling)
                );
                self.add(Warning::new(WarningKind::QuotedNumber, message));
            })
        });
    }

    /// `trail` has the places at which each segment was applied, and the last has selected nothing.
    fn suggest_name(&mut self, trail: &[Vec<&Outline>], steps: Steps<'_>) {
        let (Steps { segments, text, .. }, last) = (steps, trail.len() - 1);
        let name =
            |at: usize| segments.get(at).filter(|it| it.selectors.len() == 1)?.selectors[0].name();
        let (Some(wanted), places) = (name(last), &trail[last]) else { return };
        let joined = |at: usize, count: usize| {
            Some((at..at + count).map(name).collect::<Option<Vec<_>>>()?.join("."))
        };
        let runs = (0..=last)
            .rev()
            .flat_map(|at| (last + 1 - at..=segments.len() - at).map(move |count| (at, count)));
        let mut dotted = runs.filter_map(|(at, count)| Some((at, count, joined(at, count)?)));
        let (kind, at, count, meant) = match dotted
            .find(|(at, _, name)| trail[*at].iter().any(|it| it.member(name).is_some()))
        {
            // A key names that member too.
            Some(_) if segments.iter().any(|it| !it.joined.is_empty()) => return,
            Some((at, count, name)) => (WarningKind::DottedName, at, count, name),
            None => {
                let mut near = Names::default();
                places
                    .iter()
                    .flat_map(|it| it.members.keys())
                    .for_each(|name| near.compare(wanted, name.as_bytes()));
                let bare = wanted.trim_matches(['{', '}', '.', '@', '$', ' ']);
                let bare =
                    Some(bare).filter(|bare| places.iter().any(|it| it.member(bare).is_some()));
                let Some(meant) = bare.or(near.nearest_name()) else { return };
                (WarningKind::AbsentName, last, 1, meant.into())
            }
        };
        let start = at.checked_sub(1).map_or(steps.start, |before| segments[before].end);
        let (written, rest) = (
            joined(at, count).unwrap_or_default(),
            text.get(segments[at + count - 1].end..).unwrap_or_default(),
        );
        let (message, remedy) = match kind {
            WarningKind::DottedName => (
                format!(
                    "dots separate steps, so {} is not the member of that name",
                    quoted(written)
                ),
                (!steps.is_json_path && steps.are_needed)
                    .then(|| self.plan.path.with_dotted_name(at, &meant))
                    .flatten()
                    .map(Remedy::Respell),
            ),
            _ => (
                format!(
                    "none of the first records has {}, and the nearest name is {}",
                    quoted(written),
                    quoted(&meant)
                ),
                None,
            ),
        };
        let respelled = steps.is_json_path.then(|| {
            let step = json_path_step(&meant);
            let step = if segments[at].is_descendant {
                format!("..{}", step.trim_start_matches('.'))
            } else {
                step
            };
            Remedy::Respell([&text[..start], &step, rest].concat())
        });
        self.add(Warning::new(kind, message).with_remedy(respelled.or(remedy)));
    }

    fn add(&mut self, warning: Warning) {
        if self.found.iter().all(|earlier| earlier.message() != warning.message()) {
            self.found.push(warning);
        }
    }
}

fn dedup(places: &mut Vec<&Outline>) {
    let mut seen = std::collections::HashSet::new();
    places.retain(|place| seen.insert(std::ptr::from_ref(*place)));
}
