//! Runs a plan, and hands what it finds to a [`Collector`]. It knows nothing of formats, printing or
//! threads.
//!
//! The [`Walker`] follows a plan's path through a tape as rows arrive, and runs the plan's program on
//! each record that it reaches. The [`Evaluator`] follows a path through a value that is all at
//! hand: an owned value, a struct, or a part of a record that the program has no field for. Both
//! take every step from [`Selector::meet`](crate::plan::Selector::meet).

mod calculator;
mod children;
mod clauses;
mod closing;
mod collector;
mod condition;
mod descent;
mod dotted_names;
mod doubts;
mod elements;
mod evaluator;
pub(crate) mod explain;
mod fields;
mod findings;
mod formulas;
mod frames;
mod guard;
mod location;
mod lookahead;
mod matcher;
mod occurrences;
mod order;
mod records;
mod root_state;
mod runs;
mod selected;
mod selection;
#[cfg(test)]
mod tests;
mod unnest;
mod updater;
mod values;
mod visitor;
mod walker;

pub(crate) use calculator::{Calculator, Cells, Flattening, GroupCells, RecordTaker};
pub use collector::{Collector, Match};
pub(crate) use collector::{Event, Needs};
pub(crate) use evaluator::{Evaluator, Halt};
pub(crate) use findings::Findings;
pub(crate) use frames::{Frames, Origin, Step};
pub(crate) use guard::{Guard, asks_beyond_ascii, refuse_repeats, refuse_repeats_at};
pub(crate) use location::{Location, ValueRef, with_value};
pub(crate) use matcher::{Matcher, MatcherFor};
pub(crate) use order::{Outlet, SharedSlots, Slot};
pub(crate) use root_state::Keeping;
pub(crate) use selected::Selected;
pub(crate) use selection::{Part, refine};
pub(crate) use updater::Updater;
pub(crate) use visitor::{Child, Gaps, Inside, Miss, Outcome, Reading, Visitor, Wants};
pub(crate) use walker::{Counts, Progress, Walker};
