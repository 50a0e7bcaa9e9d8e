//! Tells when a path was probably meant for another member than the one it names.

use crate::engine::{KeyWatch, Lookout, Miss};
use crate::plan::{Path, Plan};
use crate::pojo::path::Route;
use crate::syntax::advice::review_conditions;
use crate::syntax::{foreign, lookalike};
use crate::{Error, ErrorKind, Monitor, Result};

/// Fails if the member that `miss` is about would be created beside the one that was meant.
pub(super) fn check_creation(
    lookout: Option<&Lookout>,
    route: Route<'_>,
    path: &Path,
    miss: &Miss<'_>,
) -> Result<()> {
    let Some(meant) = lookout.and_then(|lookout| lookout.beside(miss.segment)) else {
        return Ok(());
    };
    let name = crate::Value::from(route.segments[miss.segment].name()).to_string();
    let why = format!(
        "{}; nothing is added beside it unless the new name is in quotes, as in {}",
        meant.cause(),
        crate::error::quoted(name)
    );
    let error = Error::new(ErrorKind::Creation, why).with_remedy(meant.remedy(path));
    Err(route.error_at(miss.segment, error))
}

/// Warns `monitor` if an edit that has succeeded has probably not done what was meant.
pub(super) fn review_edit(
    plan: &Plan,
    key_watch: &KeyWatch,
    first_added: Option<usize>,
    monitor: &Monitor,
) {
    let added = first_added.and_then(|segment| foreign::warning_of_addition(&plan.path, segment));
    let conditions = review_conditions(plan, &key_watch.seen);
    conditions.into_iter().chain(added).for_each(|warning| monitor.warn(warning));
}

/// Adds advice about a similar name to an error, or warns `monitor` if nothing was found.
pub(super) fn conclude(
    outcome: Result<u64>,
    path: &Path,
    lookout: Option<&Lookout>,
    monitor: Option<&Monitor>,
) -> Result<u64> {
    let sighted = lookout.and_then(Lookout::first);
    match (outcome, monitor) {
        (Err(error), _) if error.kind() != ErrorKind::Creation => {
            Err(lookalike::amend(error, path, sighted))
        }
        (Ok(0), Some(monitor)) => {
            lookalike::warning(path, sighted).into_iter().for_each(|warning| monitor.warn(warning));
            Ok(0)
        }
        (outcome, _) => outcome,
    }
}
