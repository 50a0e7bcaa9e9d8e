//! Where a walk stands.

use super::{Frames, Step};
use crate::plan::Plan;
use crate::tape::Tape;
use crate::{Error, Kind, Position};

/// A value on the tape, with what is known of the way to it. Nothing here costs until it is asked.
#[derive(Clone, Copy)]
pub(crate) struct Place<'w> {
    pub(crate) plan: &'w Plan,
    pub(crate) tape: &'w Tape<'w>,
    pub(crate) spot: Spot,
    pub(crate) frames: &'w Frames,
    /// The kind of the root.
    pub(crate) root: Kind,
    /// Whether the path has ended on an array or passed a `[*]`.
    pub(crate) is_array: bool,
}

/// Which value on a tape is meant.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Spot {
    pub(crate) row: usize,
    /// In XML, whether the later members of the same name belong to the value too.
    pub(crate) is_gathered: bool,
    /// The names of the plan's segments from this one on lead here from the innermost frame.
    pub(super) names_from: u32,
}

impl Spot {
    #[inline]
    pub(crate) fn at(row: usize) -> Self {
        Self { row, is_gathered: false, names_from: u32::MAX }
    }
}

impl<'w> Place<'w> {
    pub(crate) fn position(&self) -> Position {
        self.tape.position_at(self.tape.offset_of(self.spot.row))
    }

    #[cold]
    pub(crate) fn locate(&self, error: Error) -> Error {
        error.at(self.position())
    }

    /// The way from the root to this one.
    pub(crate) fn steps(&self) -> impl Iterator<Item = Step<'w>> + use<'w> {
        let segments =
            self.plan.path.segments.get(self.spot.names_from as usize..).unwrap_or_default();
        let names = segments.iter().filter_map(|segment| segment.only()?.name());
        let names = names.map(|name| Step::Name(name.as_bytes().into()));
        self.frames.steps(self.tape, self.spot.is_gathered).chain(names)
    }

    /// See [`Tape::check_room`].
    #[inline]
    pub(crate) fn check_room(&self, copies: usize, bytes_a_row: usize) -> crate::Result<()> {
        if copies == 0 {
            return Ok(());
        }
        let parent = self.frames.last().filter(|_| self.spot.is_gathered);
        self.tape.check_room(
            parent.map_or(self.spot.row, |parent| parent.first_row),
            copies,
            bytes_a_row,
        )
    }

    /// About how many bytes of text the value has, if it is complete.
    pub(crate) fn span(&self) -> usize {
        let after = self.tape.index.after(self.spot.row).unwrap_or(self.spot.row);
        self.tape.offset_of(after) - self.tape.offset_of(self.spot.row)
    }

    #[cfg(feature = "xml")]
    pub(crate) fn xml_node(&self) -> crate::tape::xml::XmlNode<'w> {
        use crate::model::node::Node;
        use crate::tape::xml::{self, XmlNode};

        let gathered = self.frames.last().filter(|_| self.spot.is_gathered).and_then(|parent| {
            let name = str::from_utf8(xml::name(self.tape, self.spot.row - 1)).ok()?;
            XmlNode::at(self.tape, parent.first_row).member(name)
        });
        gathered.unwrap_or_else(|| XmlNode::at(self.tape, self.spot.row))
    }
}

/// Evaluates an expression with the complete value at a place as a node, of whichever type the
/// tape's format has.
macro_rules! with_node {
    ($place:expr, |$node:ident| $body:expr) => {
        match $place {
            #[cfg(feature = "xml")]
            place if place.tape.is_xml => {
                let $node = place.xml_node();
                $body
            }
            place => {
                let $node = place.tape.token(place.spot.row);
                $body
            }
        }
    };
}

pub(crate) use with_node;
