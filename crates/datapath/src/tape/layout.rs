//! What the rows of a tape mean. The engine is written over this, and so knows no format.

use std::cell::Cell;
use std::ops::Range;

use super::{NameSet, Occurrences, Shape, Tape, Token, index};
use crate::model::node::{Kind, Name, Node, Role, Text};

/// How the rows of a format are stepped through and named.
pub(crate) trait Layout: 'static {
    type Node<'a>: TapeNode<'a>;

    /// How many rows a member's value lies after its name.
    const TO_VALUE: usize;
    /// Whether a list is a name that repeats, as in XML, where members also have roles.
    const NAMES_REPEAT: bool;

    /// The complete value in `row`, in which the members of one name are an array.
    fn node<'a>(tape: &'a Tape<'_>, row: usize) -> Self::Node<'a>;

    /// The same, where each member stands by itself.
    fn ungrouped<'a>(tape: &'a Tape<'_>, row: usize) -> Self::Node<'a> {
        Self::node(tape, row)
    }

    /// As [`Layout::ungrouped`], for a walk that holds nothing around the value.
    fn unheld<'a>(tape: &'a Tape<'_>, row: usize) -> Self::Node<'a> {
        Self::node(tape, row)
    }

    /// The value in `row` together with the later ones of its name, in a complete object.
    fn gathered<'a>(tape: &'a Tape<'_>, row: usize) -> Self::Node<'a> {
        Self::node(tape, row)
    }

    /// `row`, or the next if it only stands between two children.
    #[inline(always)]
    fn past_separator(_tape: &Tape<'_>, row: usize) -> usize {
        row
    }

    /// `row`, or the next if it only stands between a name and its value.
    #[inline(always)]
    fn past_colon(_tape: &Tape<'_>, row: usize) -> usize {
        row
    }

    fn name<'a>(tape: &'a Tape<'_>, name_row: usize) -> Text<'a>;

    fn has_name(tape: &Tape<'_>, name_row: usize, name: &str) -> bool {
        *Self::name(tape, name_row) == *name.as_bytes()
    }

    /// How often the complete object in `row` has the member `name`.
    fn occurrences(tape: &Tape<'_>, row: usize, name: &str) -> Occurrences;

    /// A row before which, at any depth, none of `rows` is the name `name`.
    fn next_name(_tape: &Tape<'_>, rows: Range<usize>, _name: &str) -> usize {
        rows.start
    }

    /// The kind of the value that starts in `row`, which need not be complete.
    fn kind(tape: &Tape<'_>, row: usize) -> Kind {
        index::kind_of(tape.index.tags[row])
    }

    #[inline(always)]
    fn role(_tape: &Tape<'_>, _name_row: usize) -> Role {
        Role::Element
    }

    /// Whether the name is that of a run which stands for all the text in its element.
    #[inline(always)]
    fn is_mixed_run(_tape: &Tape<'_>, _name_row: usize) -> bool {
        false
    }

    /// Whether the name is that of a run which an earlier one stands for.
    #[inline(always)]
    fn is_later_run(_tape: &Tape<'_>, _name_row: usize) -> bool {
        false
    }

    /// How much of its own text the complete value in `rows` gives more than once.
    #[inline(always)]
    fn repeated_text(_tape: &Tape<'_>, _rows: Range<usize>) -> usize {
        0
    }

    /// How much text `rows` stand for that is not in the window.
    #[inline(always)]
    fn stored_text(_tape: &Tape<'_>, _rows: Range<usize>) -> usize {
        0
    }
}

/// A node that a number stands for, among those of its tape. That *handle* is never zero, and
/// moves with the node's row.
pub(crate) trait TapeNode<'a>: Node<'a> + Copy {
    fn handle(self) -> u32;

    fn at_handle(self, handle: u32) -> Self;

    /// Goes once through the members, and puts the handle of each that has one of `names` in that
    /// name's slot, which must hold zero.
    fn bind(self, names: &NameSet, slots: &[Cell<u32>]);

    /// The same value, in which the members of one name are an array, or each stand by themselves.
    #[inline(always)]
    fn regrouped(self, _is_grouped: bool) -> Self {
        self
    }

    /// The same for an object in a run of them, which `shape` may learn from. True if it has that shape.
    fn bind_in_run(self, names: &NameSet, slots: &[Cell<u32>], _shape: &mut Shape) -> bool {
        self.bind(names, slots);
        false
    }
}

/// A row for every token, commas and colons included.
pub(crate) enum JsonLayout {}

impl Layout for JsonLayout {
    type Node<'a> = Token<'a>;

    const TO_VALUE: usize = 2;
    const NAMES_REPEAT: bool = false;

    #[inline(always)]
    fn node<'a>(tape: &'a Tape<'_>, row: usize) -> Token<'a> {
        tape.token(row)
    }

    #[inline(always)]
    fn past_separator(tape: &Tape<'_>, row: usize) -> usize {
        row + usize::from(tape.index.tags.get(row) == Some(&b','))
    }

    #[inline(always)]
    fn past_colon(tape: &Tape<'_>, row: usize) -> usize {
        row + usize::from(tape.index.tags.get(row) == Some(&b':'))
    }

    #[inline(always)]
    fn name<'a>(tape: &'a Tape<'_>, name_row: usize) -> Text<'a> {
        tape.token(name_row).scalar_text()
    }

    #[inline(always)]
    fn has_name(tape: &Tape<'_>, name_row: usize, name: &str) -> bool {
        tape.token(name_row).is(name)
    }

    #[inline(always)]
    fn occurrences(tape: &Tape<'_>, row: usize, name: &str) -> Occurrences {
        tape.token(row).occurrences(name)
    }

    #[inline]
    fn next_name(tape: &Tape<'_>, rows: Range<usize>, name: &str) -> usize {
        tape.token(rows.start).next_name(name, rows.end)
    }
}

/// Evaluates an expression with a name for the layout of a tape.
macro_rules! with_layout {
    ($tape:expr, |$layout:ident| $body:expr) => {
        match $tape.is_xml {
            #[cfg(feature = "xml")]
            true => {
                type $layout = $crate::tape::xml::XmlLayout;
                $body
            }
            _ => {
                type $layout = $crate::tape::JsonLayout;
                $body
            }
        }
    };
}
pub(crate) use with_layout;

/// For callers that are not written over a layout.
impl Tape<'_> {
    #[inline]
    pub(crate) fn name(&self, name_row: usize) -> Text<'_> {
        with_layout!(self, |L| L::name(self, name_row))
    }

    pub(crate) fn kind(&self, row: usize) -> Kind {
        with_layout!(self, |L| L::kind(self, row))
    }

    #[inline]
    pub(crate) fn role(&self, name_row: usize) -> Role {
        with_layout!(self, |L| L::role(self, name_row))
    }

    pub(crate) fn names_repeat(&self) -> bool {
        with_layout!(self, |L| L::NAMES_REPEAT)
    }

    pub(super) fn repeated_text(&self, rows: Range<usize>) -> usize {
        with_layout!(self, |L| L::repeated_text(self, rows))
    }
}
