//! Where a walk stands.

use super::{Frames, Part, Selected, Step};
use crate::compute::Datum;
use crate::plan::Plan;
use crate::tape::{Layout, Shape, Tape};
use crate::{Error, Kind, Position};

/// A value on the tape, with what is known of the way to it. Nothing here costs until it is asked.
#[derive(Clone, Copy)]
#[expect(missing_debug_implementations, reason = "users cannot name it")]
pub struct Location<'w> {
    pub(crate) plan: &'w Plan,
    pub(crate) tape: &'w Tape<'w>,
    pub(crate) at: ValueRef,
    pub(crate) frames: &'w Frames,
    /// The kind of the root.
    pub(crate) root: Kind,
    /// Whether the path has ended on an array or passed a `[*]`.
    pub(crate) is_array: bool,
    /// What the selection keeps of a match.
    pub(crate) parts: &'w [Part],
    /// The shape of a record in a run of like ones.
    pub(crate) shape: Option<&'w Shape>,
}

/// Which value on a tape is meant.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ValueRef {
    pub(crate) row: usize,
    /// In XML, whether the later members of the same name belong to the value too.
    pub(crate) is_gathered: bool,
    /// The names of the plan's segments from this one on lead here from the innermost frame.
    pub(super) names_from: u32,
}

impl ValueRef {
    #[inline]
    pub(crate) fn at(row: usize) -> Self {
        Self { row, is_gathered: false, names_from: u32::MAX }
    }
}

impl<'w> Location<'w> {
    pub(crate) fn position(&self) -> Position {
        self.known_position().unwrap_or(Position::START)
    }

    fn known_position(&self) -> Option<Position> {
        let own = || Some(self.tape.position_at(self.tape.offset_of(self.at.row)));
        self.frames.origin.as_ref().map_or_else(own, |origin| origin.position)
    }

    #[cold]
    pub(crate) fn locate(&self, error: Error) -> Error {
        match self.known_position() {
            Some(position) => error.at(position),
            None => error,
        }
    }

    /// The way from the root to this one.
    pub(crate) fn steps(&self) -> impl Iterator<Item = Step<'w>> + use<'w> {
        let segments =
            self.plan.path.segments.get(self.at.names_from as usize..).unwrap_or_default();
        let names = segments.iter().filter_map(|segment| segment.only()?.name());
        let names = names.map(|name| Step::Name(name.as_bytes().into()));
        self.frames.steps(self.tape, self.at.is_gathered).chain(names)
    }

    /// The name or the index of the value. A root has none.
    pub(super) fn key(&self) -> Datum<'static> {
        let steps =
            self.steps().filter(|step| matches!(step, Step::Name(_)) || !self.tape.names_repeat());
        match steps.last() {
            Some(Step::Name(name)) => Datum::new(Kind::String, name.into_owned()),
            Some(Step::Index(index)) => Datum::of_count(index),
            None => Datum::NULL,
        }
    }

    /// See [`Tape::check_room`].
    #[inline]
    pub(crate) fn check_room(&self, copies: usize, bytes_a_row: usize) -> crate::Result<()> {
        if copies == 0 {
            return Ok(());
        }
        let parent = self.frames.last().filter(|_| self.at.is_gathered);
        self.tape.check_room(
            parent.map_or(self.at.row, |parent| parent.first_row),
            copies,
            bytes_a_row,
        )
    }

    /// About how many bytes of text the value has, if it is complete.
    pub(crate) fn span(&self) -> usize {
        let after = self.tape.index.after(self.at.row).unwrap_or(self.at.row);
        self.tape.offset_of(after) - self.tape.offset_of(self.at.row)
    }

    /// What is kept of the value as compact JSON, if its shape shows that it stands so in the text.
    #[inline(always)]
    pub(crate) fn verbatim(&self) -> Option<&'w [u8]> {
        self.shape.filter(|_| self.parts.is_empty())?.verbatim(self.tape, self.at.row)
    }

    /// The complete value, whole.
    #[inline(always)]
    pub(crate) fn node<L: Layout>(&self) -> L::Node<'w> {
        if L::NAMES_REPEAT && self.at.is_gathered {
            L::gathered(self.tape, self.at.row)
        } else {
            L::node(self.tape, self.at.row)
        }
    }

    #[inline(always)]
    pub(crate) fn selected<L: Layout>(&self) -> Selected<'w, L::Node<'w>> {
        Selected::new(self.node::<L>(), self.parts, &self.plan.selection)
    }
}

/// Evaluates an expression with what is kept of the complete value at a location, as a node.
macro_rules! with_value {
    ($place:expr, |$value:ident| $body:expr) => {
        $crate::tape::with_layout!($place.tape, |L| {
            let $value = $place.selected::<L>();
            $body
        })
    };
}
pub(crate) use with_value;
