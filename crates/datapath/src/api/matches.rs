//! One match of a streaming search.

use std::fmt;

use serde::Deserialize;

use crate::engine::trim::trim;
use crate::engine::{Place, refuse_repeats_at, with_node};
use crate::model::deserializer::NodeDeserializer;
use crate::model::node::Node;
use crate::model::write;
use crate::run::Cursor;
use crate::{Kind, MatchPath, Position, Result, Value};

/// One match of any streaming search.
pub type Match<'a> = Survivor<'a>;

/// One match, still in the read buffer. It displays as compact JSON (`{:#}` indents).
///
/// Its path, its position and its value are each worked out only when they are asked for.
///
/// ```
/// use datapath::{Document, Query};
///
/// #[derive(serde::Deserialize)]
/// struct Stop<'a> {
///     town: &'a str,
/// }
///
/// let json = "[{\"town\": \"Alder\", \"km\": 0},\n {\"town\": \"Birch\", \"km\": 18}]";
/// let mut matches = ".||km>10".parse::<Query>()?.stream(Document::from_text(json));
/// let found = matches.next_match()?.unwrap();
/// assert_eq!(found.to_typed::<Stop>()?.town, "Birch");
/// assert_eq!(found.path().as_str(), "$[1]");
/// assert_eq!((found.position().line(), found.position().offset()), (2, 30));
/// # Ok::<(), datapath::Error>(())
/// ```
pub struct Survivor<'a> {
    place: Place<'a>,
    /// Known beforehand if the match had to wait for its turn.
    path: Option<&'a str>,
    is_strict: bool,
}

impl<'a> Survivor<'a> {
    #[inline]
    pub(super) fn at(cursor: &'a Cursor<'_>) -> Option<Self> {
        cursor.current().map(|(place, path)| Self { place, path, is_strict: cursor.is_strict() })
    }

    /// Which kind of value it is.
    pub fn kind(&self) -> Kind {
        with_node!(&self.place, |node| node.kind())
    }

    /// The way to it from its root, which in JSON Lines is its line.
    pub fn path(&self) -> MatchPath {
        self.path.map_or_else(|| MatchPath::of(self.place.steps()), MatchPath::from_normalized)
    }

    /// Where it starts in the text: its line, column and byte offset.
    pub fn position(&self) -> Position {
        self.place.position()
    }

    /// Appends its compact JSON, with strings and numbers as the document spells them.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        let written = with_node!(&self.place, |node| trim(self.place.plan, &node, |kept| kept
            .write_json(out)));
        debug_assert!(written.is_ok(), "the search has applied the selection once already");
    }

    /// Copies it into an owned value.
    ///
    /// # Errors
    ///
    /// If it nests deeper than [`Value::MAX_DEPTH`], a string holds half of a surrogate pair, or
    /// [strict](crate::Dialect::Strict) reading meets a repeated member.
    pub fn to_value(&self) -> Result<Value> {
        self.place.check_room(2, Value::BYTES_A_ROW)?;
        self.check_repeats()?;
        let value =
            with_node!(&self.place, |node| trim(self.place.plan, &node, |kept| kept.to_value()));
        value.flatten().map_err(|error| self.place.locate(error))
    }

    /// Converts it to the caller's own type, which may borrow from the read buffer. A `&str` needs
    /// a string without escapes; a `Cow<str>` with `#[serde(borrow)]` takes any.
    ///
    /// # Errors
    ///
    /// `conversion` names the member that does not fit, and `duplicate-key` one that repeats under
    /// [`Dialect::Strict`](crate::Dialect::Strict).
    pub fn to_typed<T: Deserialize<'a>>(&self) -> Result<T> {
        self.check_repeats()?;
        let plan = self.place.plan;
        let typed = with_node!(&self.place, |node| match plan.selection.is_empty() {
            true => T::deserialize(NodeDeserializer::new(node)),
            false =>
                trim(plan, &node, |kept| T::deserialize(NodeDeserializer::new(kept))).flatten(),
        });
        typed.map_err(|error| self.place.locate(error))
    }

    #[inline]
    fn check_repeats(&self) -> Result<()> {
        let checked = if self.is_strict { refuse_repeats_at(&self.place) } else { Ok(()) };
        checked.map_err(|error| self.place.locate(error))
    }
}

impl fmt::Display for Survivor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write::display(f, |out| self.write_json(out))
    }
}

impl fmt::Debug for Survivor<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
