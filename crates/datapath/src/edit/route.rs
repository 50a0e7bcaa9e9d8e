//! A PojoPath on a document: its plan, and what it means where an edit's path misses.

use crate::engine::Miss;
use crate::engine::explain::Obstacle;

use crate::plan::{Path, Plan, Repeats, Segment, Selector, Tolerance};
use crate::pojo::path::Route;
use crate::pojo::read::Walk;
use crate::pojo::{Mode, failure};
use crate::syntax::foreign;
use crate::{Error, ErrorKind, Kind, Monitor, Remedy, Result};

/// The containers that an edit creates are written by recursion.
const MAX_SEGMENTS: usize = 512;

/// The plan for the segments before the first function.
pub(super) fn plan_of(route: Route<'_>) -> Result<Plan> {
    route.check_length(MAX_SEGMENTS)?;
    Walk::plain(route, Mode::ReturnIfNull).check_functions()?;
    let properties = route.segments.iter().take_while(|segment| !segment.is_function());
    let segments = properties.enumerate().map(|(at, segment)| {
        let selector = Selector::Property { name: segment.name().into(), index: segment.index() };
        Segment::of(selector, route.through(at).len())
    });
    let mut path = Path {
        spelling: route.through(route.len() - 1).into(),
        segments: segments.collect(),
        advisor: None,
    };
    path.join_names(|name| Selector::Property { name, index: None });
    Ok(Plan::new(path, Tolerance::of_absence(true), Repeats::LastCounts))
}

/// As [`plan_of`], for a path that must lead all the way through the document.
pub(super) fn plan_to_edit(route: Route<'_>) -> Result<Plan> {
    let plan = plan_of(route)?;
    let at = plan.path.segments.len();
    match route.segments.get(at) {
        Some(function) => {
            Err(route.error_at(at, failure::lacks_callback(function.name(), "be edited")))
        }
        None => Ok(plan),
    }
}

/// Why segment `at` cannot be edited in a value of the kind `kind`, which has no such child.
pub(super) fn wrong_kind(route: Route<'_>, at: usize, kind: Kind) -> Error {
    let segment = &route.segments[at];
    match kind {
        Kind::Null if at == 0 => route.error_at(at, failure::null_root()),
        Kind::Null => route.error_at(at - 1, failure::null_segment()),
        _ if segment.index().is_some() => route.error_at(at, failure::not_a_sequence(kind)),
        Kind::Array => route.error_at(at, failure::name_on_sequence(kind, segment.name())),
        _ => route.error_at(at, failure::unknown_property(kind, segment.name(), [])),
    }
}

pub(super) fn repeated_element(route: Route<'_>) -> Error {
    let why = "an element on the way repeats, so an index such as 0 must follow its name";
    route.error_at(route.len() - 1, Error::new(ErrorKind::UnknownProperty, why))
}

/// The error for a parent that is missing and may not be created.
pub(super) fn missing_parent(route: Route<'_>, miss: &Miss<'_>) -> Error {
    let error = match miss.obstacle {
        Obstacle::Array { length } => failure::out_of_bounds(length),
        Obstacle::Object(names) => {
            let names = names();
            let why = format!("the object that ends here has no such member ({})", names.listing());
            let error = failure::of_kind(ErrorKind::SegmentIsNull, why);
            error.with_remedy(names.nearest().unwrap_or(Remedy::CreateParents))
        }
        _ => failure::null_segment(),
    };
    route.error_at(miss.segment, error)
}

/// Fails if one of the arrays that the segments from `first` on create is longer than `limit`.
pub(super) fn check_new_arrays(route: Route<'_>, first: usize, limit: usize) -> Result<()> {
    (first..route.len()).try_for_each(|at| {
        let growth = route.segments[at].index().map(|index| failure::check_growth(0, index, limit));
        growth.unwrap_or(Ok(())).map_err(|error| route.error_at(at, error))
    })
}

/// Fails if one of the members that `miss` would lead to being added has a name that is syntax.
pub(super) fn check_new_names(route: Route<'_>, miss: &Miss<'_>) -> Result<()> {
    if let Obstacle::Object(_) = miss.obstacle {
        route.check_not_entry(miss.segment)?;
    }
    let has_stem = || matches!(miss.obstacle, Obstacle::Object(names) if names().has_stem);
    (miss.segment..route.len())
        .try_for_each(|at| route.check_new_name(at, |_| at == miss.segment && has_stem()))
}

/// Names the JSONPath that `path` spells, if it has failed or found nothing as a PojoPath.
pub(super) fn explain_foreign(
    outcome: Result<u64>,
    path: &Path,
    monitor: Option<&Monitor>,
) -> Result<u64> {
    match (outcome, monitor) {
        (Err(error), _)
            if error.path() == Some(&path.spelling)
                && let Some(meant) = foreign::query_for(path, 0) =>
        {
            Err(error.with_remedy(meant))
        }
        (Ok(0), Some(monitor)) => {
            foreign::warning(path).into_iter().for_each(|warning| monitor.warn(warning));
            Ok(0)
        }
        (outcome, _) => outcome,
    }
}
