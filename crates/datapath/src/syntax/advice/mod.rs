//! Finds what is valid in a query but probably not meant, and spells what was.
//!
//! The text alone raises a doubt. Whether a warning is due is decided afterwards, from the
//! [`Evidence`] of the search.

mod key;
mod predicate;
mod reading;

use std::hash::{DefaultHasher, Hash, Hasher};

pub(crate) use self::key::tidy as tidy_key;
use self::key::{Outline, spell};
use self::reading::Reading;
use super::lookalike::{self, Lookalike};
use crate::error::evidence::{Evidence, OtherSpelling, bit};
use crate::error::{Warning, WarningKind, quoted};
use crate::model::decimal::{self, Decimal};
use crate::plan::{Clause, Key, Operator, Plan, ValueTest};
use crate::{Flags, Remedy};

/// What to watch for while a clause is tested.
pub(crate) struct ClauseDoubt {
    /// Holds for a value which shows that the clause is meant as it is written.
    pub(crate) as_written: Option<ValueTest>,
    /// The numbers that it compares by spelling.
    pub(crate) numbers: Vec<String>,
    /// A bit for each byte, modulo 64, that another spelling of one of them can start with.
    initials: u64,
    /// Whether they are all digits, so that other digits are another number.
    are_digits: bool,
}

impl ClauseDoubt {
    pub(crate) fn of(clause: &Clause, flags: Flags) -> Self {
        let mut doubt =
            Self { as_written: None, numbers: Vec::new(), initials: 0, are_digits: false };
        let ValueTest::AnyOf(alternatives) = &clause.test else {
            doubt.as_written = Reading::meant(clause).map(|_| match &clause.test {
                // Much is greater than ` 10`, and nothing that is meant.
                ValueTest::String(_, text) => ValueTest::String(Operator::Equal, text.clone()),
                other => other.clone(),
            });
            return doubt;
        };
        if flags.contains(Flags::VALUE_IS_REGEX) {
            return doubt;
        }
        let texts = || alternatives.iter().map(|alternative| alternative.text().to_owned());
        doubt.as_written = Reading::meant(clause)
            .map(|meant| ValueTest::any_of(texts().filter(|text| !meant.keeps(text)).collect()));
        doubt.numbers = texts().filter(|text| Decimal::parse(text.as_bytes()).is_some()).collect();
        doubt.are_digits = doubt.numbers.concat().bytes().all(|byte| byte.is_ascii_digit());
        let initials = doubt.numbers.iter().filter_map(|number| digits(number.as_bytes()).next());
        doubt.initials = initials.chain(*b"-0").fold(0, |all, byte| all | 1 << (byte % 64));
        doubt
    }

    /// Whether `number`, which the clause does not spell, has the value of one that it does.
    #[inline]
    pub(crate) fn is_respelled_by(&self, number: &[u8]) -> bool {
        number.first().is_some_and(|byte| self.initials >> (byte % 64) & 1 != 0)
            && !(self.are_digits && number.iter().all(u8::is_ascii_digit))
            && self.has_value_of(number)
    }

    #[inline(never)]
    fn has_value_of(&self, number: &[u8]) -> bool {
        self.numbers.iter().map(String::as_bytes).any(|ours| {
            digits(ours).zip(digits(number)).all(|(ours, theirs)| ours == theirs)
                && decimal::compare(ours, number).is_some_and(|order| order.is_eq())
        })
    }
}

/// The digits of a number from the first that is not zero, without its exponent.
fn digits(number: &[u8]) -> impl Iterator<Item = u8> {
    let mantissa = number.iter().copied().take_while(|byte| byte | 0x20 != b'e');
    mantissa.filter(u8::is_ascii_digit).skip_while(|&digit| digit == b'0')
}

/// Tells apart the searches whose evidence cannot be joined.
pub(crate) fn fingerprint(plan: &Plan) -> u64 {
    let mut hasher = DefaultHasher::new();
    plan.path.spelling.hash(&mut hasher);
    texts(plan).for_each(|text| text.hash(&mut hasher));
    hasher.finish()
}

/// How many names deep a key or a target can be meant to go.
pub(crate) fn most_names(plan: &Plan) -> usize {
    const MOST: usize = 8;
    MOST.min(1 + texts(plan).map(|text| text.matches(['.', '[']).count()).max().unwrap_or(0))
}

fn texts(plan: &Plan) -> impl Iterator<Item = &str> {
    let targets = plan.selection.in_written_order().map(|target| &*target.name);
    plan.clauses.iter().map(|clause| &*clause.spelling).chain(targets)
}

/// The filter that was probably meant, as far as its text tells.
pub(crate) fn respelled(clauses: &[Clause]) -> Option<Remedy> {
    let readings = clauses.iter().map(|clause| {
        let mut reading = Reading::meant(clause).unwrap_or_else(|| Reading::as_written(clause));
        reading.parts_mut().for_each(|part| part.key = tidy_key(&part.key));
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

/// A warning each, at most, for the path, the filter and the selection.
pub(crate) fn review(plan: &Plan, evidence: &Evidence) -> impl Iterator<Item = Warning> {
    let outline = Outline::of(evidence);
    let path = (!evidence.has_candidate).then(|| {
        let lookalikes = Lookalike::all(&plan.path);
        let sighted = evidence.sighting.first.and_then(|(_, which)| lookalikes.get(which));
        lookalike::warning(&plan.path, sighted)
    });
    let selection = review_selection(plan, evidence, &outline);
    [path.flatten(), review_filter(plan, evidence, &outline), selection].into_iter().flatten()
}

fn review_filter(plan: &Plan, evidence: &Evidence, outline: &Outline<'_>) -> Option<Warning> {
    let (mut causes, mut readings, open) = (Causes::default(), Vec::new(), &evidence.clauses);
    for (at, clause) in plan.clauses.iter().enumerate() {
        let is_absent = open.absent & bit(at) != 0 && evidence.has_object;
        let meant = (open.doubted & bit(at) != 0).then(|| Reading::meant(clause)).flatten();
        let mut reading = meant.unwrap_or_else(|| Reading::as_written(clause));
        for (place, part) in reading.parts_mut().enumerate() {
            if place > 0 || is_absent {
                let (key, cause) = outline.mend(&part.key, "candidate");
                causes.0.extend((place == 0).then_some(cause));
                part.key = key;
            }
        }
        let shown = quoted(&clause.spelling);
        causes
            .0
            .extend(reading.cause.iter().map(|(kind, why)| (*kind, format!("in {shown}, {why}"))));
        if let Some(OtherSpelling { number, .. }) =
            open.other_spellings.iter().find(|it| it.bit == bit(at))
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

/// The readings as one filter, or else as a predicate.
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
        let (mended, cause) = outline.mend(&written, "match");
        is_new |= mended != written;
        causes.0.push(cause);
        targets.extend((!mended.is_empty()).then_some(mended));
    }
    let selection = targets.join(",");
    is_new &= selection.parse::<super::TargetElements>().is_ok_and(|it| !it.is_empty());
    causes.warning(|| is_new.then_some(Remedy::UseSelection(selection)))
}
