//! Runs a plan, and hands what it finds to a [`Sink`]. It knows nothing of printing or threads.
//!
//! The [`Walker`] follows a plan through a tape as rows arrive. The [`Evaluator`] follows one
//! through a value that is all at hand: an owned value, a struct, or a record on the tape that a
//! filter looks into. Both take every decision from [`Selector::meet`](crate::plan::Selector::meet).

mod children;
mod closing;
mod condition;
mod descent;
mod elements;
mod evaluator;
pub(crate) mod explain;
mod filtering;
mod frames;
mod guard;
mod key_watch;
mod lookahead;
mod lookout;
mod matcher;
mod names;
mod observer;
mod occurrences;
mod order;
mod place;
mod tally;
mod testing;
pub(crate) mod trim;
mod values;
mod visitor;
mod walker;

pub(crate) use evaluator::{Evaluator, Halt};
pub(crate) use frames::{Frames, Step};
pub(crate) use guard::{Guard, asks_beyond_ascii, refuse_repeats, refuse_repeats_at};
pub(crate) use key_watch::KeyWatch;
pub(crate) use lookout::Lookout;
pub(crate) use matcher::{Matcher, Sink, refine};
pub(crate) use observer::Observer;
pub(crate) use order::{SharedSlots, Slot};
pub(crate) use place::{Place, Spot, with_node};
pub(crate) use tally::Keeping;
pub(crate) use visitor::{Child, Inside, Miss, Outcome, Visitor};
pub(crate) use walker::{Counts, Progress, Walker};
