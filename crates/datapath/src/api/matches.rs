//! What can be asked of a [`Match`].

use std::fmt;

use serde::Deserialize;

use crate::engine::{refuse_repeats_at, with_value};
use crate::model::deserializer::NodeDeserializer;
use crate::model::node::Node;
use crate::model::write;
use crate::{Kind, Match, MatchPath, Position, Result, Value};

impl<'a> Match<'a> {
    /// Which kind of value it is.
    pub fn kind(&self) -> Kind {
        with_value!(self.place, |value| value.kind())
    }

    /// The way to it from its root, which in JSON Lines is its line.
    pub fn path(&self) -> MatchPath {
        let of_record = || self.place.frames.origin.as_ref()?.path.as_deref();
        self.path
            .or_else(of_record)
            .map_or_else(|| MatchPath::of(self.place.steps()), MatchPath::from_normalized)
    }

    /// Where it starts in the text: its line, column and byte offset.
    pub fn position(&self) -> Position {
        self.place.position()
    }

    /// Appends its compact JSON, with strings and numbers as the document spells them.
    pub fn write_json(&self, out: &mut Vec<u8>) {
        with_value!(self.place, |value| value.write_compact(out));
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
        with_value!(self.place, |value| value.to_value()).map_err(|error| self.place.locate(error))
    }

    /// Converts it to the caller's own type, which may borrow from the read buffer. A `&str` needs
    /// a string without escapes; a `Cow<str>` with `#[serde(borrow)]` takes any. A
    /// `Box<serde_json::value::RawValue>` gets compact JSON, with numbers as they are spelled.
    ///
    /// # Errors
    ///
    /// `conversion` names the member that does not fit, and `duplicate-key` one that repeats under
    /// [`Dialect::Strict`](crate::Dialect::Strict).
    pub fn to_typed<T: Deserialize<'a>>(&self) -> Result<T> {
        self.check_repeats()?;
        let typed = with_value!(self.place, |value| match value.whole() {
            Some(whole) => T::deserialize(NodeDeserializer::new(*whole)),
            None => T::deserialize(NodeDeserializer::new(value)),
        });
        typed.map_err(|error| self.place.locate(error))
    }

    #[inline]
    pub(super) fn check_repeats(&self) -> Result<()> {
        let checked = if self.is_strict { refuse_repeats_at(&self.place) } else { Ok(()) };
        checked.map_err(|error| self.place.locate(error))
    }
}

impl fmt::Display for Match<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        with_value!(self.place, |value| write::display(f, &value))
    }
}

impl fmt::Debug for Match<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
