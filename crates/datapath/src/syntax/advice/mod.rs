//! Finds what is valid in a query but probably not meant, and spells what was.
//!
//! The text alone raises a doubt. Whether a warning is due is decided afterwards, from the
//! [`Evidence`] of the search.

mod condition;
mod doubt;
mod key;
mod predicate;
mod reading;

use std::hash::{DefaultHasher, Hash, Hasher};

pub(crate) use self::condition::{ConditionKey, review as review_conditions};
pub(crate) use self::doubt::ClauseDoubt;
pub(crate) use self::key::tidy as tidy_key;
use self::key::{Outline, spell};
use self::reading::Reading;
use super::lookalike::{self, Lookalike};
use crate::Remedy;
use crate::error::evidence::{Evidence, OtherSpelling, bit};
use crate::error::{Warning, WarningKind, quoted};
use crate::plan::{Clause, Key, Plan, Repeats};

/// A hash of the query's text. Evidence may be merged only between searches with the same hash.
pub(crate) fn fingerprint(plan: &Plan) -> u64 {
    let mut hasher = DefaultHasher::new();
    plan.path.spelling.hash(&mut hasher);
    plan.conditions.iter().for_each(|test| test.spelling.hash(&mut hasher));
    clauses_and_targets(plan).for_each(|text| text.hash(&mut hasher));
    hasher.finish()
}

/// How many names deep a key or a target can be meant to go.
pub(crate) fn most_names(plan: &Plan) -> usize {
    const MOST: usize = 8;
    let separators = clauses_and_targets(plan).map(|text| text.matches(['.', '[']).count());
    MOST.min(1 + separators.max().unwrap_or(0))
}

fn clauses_and_targets(plan: &Plan) -> impl Iterator<Item = &str> {
    let targets = plan.selection.in_written_order().map(|target| &*target.name);
    plan.clauses.iter().map(|clause| &*clause.spelling).chain(targets)
}

/// The filter that was probably meant, as far as its text tells.
pub(crate) fn respelled(clauses: &[Clause]) -> Option<Remedy> {
    let readings = clauses.iter().map(|clause| {
        let mut reading = Reading::meant(clause).unwrap_or_else(|| Reading::as_written(clause));
        reading.comparisons_mut().for_each(|part| part.key = tidy_key(&part.key));
        reading
    });
    remedy(clauses, &readings.collect::<Vec<_>>(), &Outline::of(&Evidence::default()))
}

/// What is wrong with one part of a query, from the first cause on.
#[derive(Default)]
struct Causes(Vec<(WarningKind, String)>);

impl Causes {
    fn warning(self, remedy: impl FnOnce() -> Option<Remedy>) -> Option<Warning> {
        let kind = self.0.first()?.0;
        let causes: Vec<_> = self.0.into_iter().map(|(_, cause)| cause).collect();
        Some(Warning::new(kind, causes.join("; ")).with_remedy(remedy()))
    }
}

/// A warning each, at most, for the path, the keys of each condition, the filter and the selection.
pub(crate) fn review(plan: &Plan, evidence: &Evidence) -> impl Iterator<Item = Warning> {
    let outline = Outline::of(evidence);
    let path = (!evidence.has_record).then(|| {
        let lookalikes = Lookalike::all(&plan.path);
        let sighted = evidence.sighting.first.and_then(|(_, which)| lookalikes.get(which));
        condition_on_array(plan, evidence).or_else(|| lookalike::warning(&plan.path, sighted))
    });
    let selection = selection_without_objects(plan, evidence, &outline)
        .or_else(|| review_selection(plan, evidence, &outline));
    (path.flatten().into_iter())
        .chain(review_conditions(plan, &evidence.condition_keys))
        .chain(review_filter(plan, evidence, &outline))
        .chain(selection)
}

fn review_filter(plan: &Plan, evidence: &Evidence, outline: &Outline<'_>) -> Option<Warning> {
    let (mut causes, mut readings, seen) = (Causes::default(), Vec::new(), &evidence.clauses);
    for (at, clause) in plan.clauses.iter().enumerate() {
        let is_absent = seen.absent & bit(at) != 0 && evidence.has_object;
        let meant = (seen.doubted & bit(at) != 0).then(|| Reading::meant(clause)).flatten();
        let mut reading = meant.unwrap_or_else(|| Reading::as_written(clause));
        for (place, part) in reading.comparisons_mut().enumerate() {
            // The search looked only for the first key. The others were part of its value.
            if place > 0 || is_absent {
                let (key, cause) = outline.suggest(&part.key, "record");
                causes.0.extend((place == 0).then_some(cause));
                part.key = key;
            }
        }
        let shown = quoted(&clause.spelling);
        if let Some((kind, why)) = &reading.cause {
            causes.0.push((*kind, format!("in {shown}, {why}")));
        }
        if let Some(OtherSpelling { number, .. }) =
            seen.other_spellings.iter().find(|it| it.bit == bit(at))
        {
            let why =
                format!("{shown} compares spellings, and the document has {}", quoted(number));
            causes.0.push((WarningKind::NumberSpelling, why));
            reading.compare_numbers_by_value();
        }
        readings.push(reading);
    }
    causes.warning(|| remedy(&plan.clauses, &readings, outline))
}

/// The readings as a filter or as a predicate, whichever says them better.
fn remedy(clauses: &[Clause], readings: &[Reading], outline: &Outline<'_>) -> Option<Remedy> {
    let filter = || {
        let spelled: Vec<_> = readings.iter().map(Reading::to_clauses).collect::<Option<_>>()?;
        let is_new = !spelled.iter().eq(clauses.iter().map(|clause| &clause.spelling));
        let filter = spelled.join(";");
        let is_valid = filter.parse::<super::Filter>().is_ok_and(|it| it.check_wildcards().is_ok());
        (is_new && is_valid).then_some(Remedy::UseFilter(filter))
    };
    let predicate = || predicate::spell(readings, outline).map(Remedy::UsePredicate);
    if readings.iter().any(|reading| reading.prefers_predicate) {
        return predicate().or_else(filter);
    }
    filter()
}

/// Unlike a search path, a JSONPath does not go on into the array at its end, so `$` with a
/// condition is a common slip on an array of objects.
fn condition_on_array(plan: &Plan, evidence: &Evidence) -> Option<Warning> {
    (matches!(plan.repeats, Repeats::EachCounts) && evidence.has_dropped_array).then(|| {
        let path = &plan.path.spelling;
        let message =
            format!("the condition tests objects, but the path {} reaches arrays", quoted(path));
        Warning::new(WarningKind::AbsentName, message)
            .with_remedy(Remedy::Respell(format!("{path}[*]")))
    })
}

/// The same slip with a selection.
fn selection_without_objects(
    plan: &Plan,
    evidence: &Evidence,
    outline: &Outline<'_>,
) -> Option<Warning> {
    let is_json_path = matches!(plan.repeats, Repeats::EachCounts);
    let target = plan.selection.in_written_order().find(|target| target.name != ".")?;
    let objects_are_inside = outline.facts.iter().any(|fact| !fact.names.is_empty());
    (is_json_path && !evidence.has_object && objects_are_inside).then(|| {
        let (path, name) = (&plan.path.spelling, quoted(&target.name));
        let message = format!(
            "{name} is looked for in objects, but the path {} reaches arrays of them",
            quoted(path)
        );
        Warning::new(WarningKind::AbsentName, message)
            .with_remedy(Remedy::Respell(format!("{path}[*]")))
    })
}

fn review_selection(plan: &Plan, evidence: &Evidence, outline: &Outline<'_>) -> Option<Warning> {
    let (mut causes, mut is_new, mut targets) = (Causes::default(), false, Vec::new());
    for target in plan.selection.in_written_order() {
        let is_plain = plan.selection.plain.iter().any(|plain| plain.column == target.column);
        let is_bare = !target.name.contains(',')
            && matches!(super::key::parse(&target.name), Ok(Key::Plain(name)) if name == target.name);
        let written = if is_plain && !is_bare { spell(&target.name) } else { target.name.clone() };
        if evidence.absent_targets & bit(target.column) == 0 || !evidence.has_matching_object {
            targets.push(written);
            continue;
        }
        let (mended, cause) = outline.suggest(&written, "match");
        is_new |= mended != written;
        causes.0.push(cause);
        targets.extend((!mended.is_empty()).then_some(mended));
    }
    let selection = targets.join(",");
    is_new &= selection.parse::<super::TargetElements>().is_ok_and(|it| !it.is_empty());
    causes.warning(|| is_new.then_some(Remedy::UseSelection(selection)))
}
