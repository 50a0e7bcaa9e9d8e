//! XML's rows as the engine sees them.

use std::cell::Cell;
use std::ops::Range;

use super::{XmlNode, tag};
use crate::model::node::{Kind, Node, Role, Text};
use crate::tape::{Layout, NameSet, Occurrences, Tape, TapeNode, index};

/// In a handle, this marks the first of several values of one name.
const ARRAY: u32 = 1 << 31;

pub(crate) enum XmlLayout {}

impl Layout for XmlLayout {
    type Node<'a> = XmlNode<'a>;

    const TO_VALUE: usize = 1;
    const NAMES_REPEAT: bool = true;

    #[inline(always)]
    fn node<'a>(tape: &'a Tape<'_>, row: usize) -> XmlNode<'a> {
        XmlNode::at(tape, row)
    }

    #[inline]
    fn ungrouped<'a>(tape: &'a Tape<'_>, row: usize) -> XmlNode<'a> {
        XmlNode::at(tape, row).ungrouped()
    }

    #[inline]
    fn unheld<'a>(tape: &'a Tape<'_>, row: usize) -> XmlNode<'a> {
        XmlNode::at(tape, row).ungrouped().with_runs_apart()
    }

    #[inline]
    fn gathered<'a>(tape: &'a Tape<'_>, row: usize) -> XmlNode<'a> {
        XmlNode::at(tape, row).at_handle(row as u32 | ARRAY)
    }

    #[inline(always)]
    fn name<'a>(tape: &'a Tape<'_>, name_row: usize) -> Text<'a> {
        super::name(tape, name_row).into()
    }

    fn occurrences(tape: &Tape<'_>, row: usize, name: &str) -> Occurrences {
        match XmlNode::at(tape, row).member(name) {
            None => Occurrences::None,
            Some(member) if member.is_array => Occurrences::Several,
            Some(member) => Occurrences::One(member.row),
        }
    }

    fn kind(tape: &Tape<'_>, row: usize) -> Kind {
        let kind = index::kind_of(tape.index.tags[row]);
        if kind.is_scalar() { XmlNode::at(tape, row).kind() } else { kind }
    }

    #[inline(always)]
    fn role(tape: &Tape<'_>, name_row: usize) -> Role {
        super::role(tape, name_row)
    }

    #[inline(always)]
    fn is_mixed_run(tape: &Tape<'_>, name_row: usize) -> bool {
        super::is_mixed_run(tape.index.tags[name_row])
    }

    #[inline(always)]
    fn is_later_run(tape: &Tape<'_>, name_row: usize) -> bool {
        super::is_later_run(tape.index.tags[name_row])
    }

    fn repeated_text(tape: &Tape<'_>, rows: Range<usize>) -> usize {
        let tags = &tape.index.tags[rows.clone()];
        let runs = memchr::memchr2_iter(tag::MIXED_RUN, tag::MIXED_RUN | tag::SUPPLIED, tags);
        let length = |at: usize| {
            let open = XmlNode::at(tape, rows.start + at + 1).parent().row();
            let close = open + tape.index.spans[open] as usize;
            tape.offset_of(close) - tape.offset_of(open) + tape.index.stored.size_of(open..close)
        };
        runs.map(length).sum()
    }

    /// Entities can stand for far more than their references.
    #[inline(always)]
    fn stored_text(tape: &Tape<'_>, rows: Range<usize>) -> usize {
        tape.index.stored.size_of(rows)
    }
}

impl<'a> TapeNode<'a> for XmlNode<'a> {
    #[inline(always)]
    fn handle(self) -> u32 {
        self.row as u32 | if self.is_array { ARRAY } else { 0 }
    }

    #[inline(always)]
    fn at_handle(self, handle: u32) -> Self {
        let mut node = self.with_row((handle & !ARRAY) as usize);
        node.is_array = handle & ARRAY != 0;
        node
    }

    #[inline(always)]
    fn regrouped(mut self, is_grouped: bool) -> Self {
        self.is_grouped = is_grouped;
        self
    }

    #[inline]
    fn bind(self, names: &NameSet, slots: &[Cell<u32>]) {
        for name in self.names() {
            if let Some(slot) = names.slot_of(name.bytes()) {
                slots[slot]
                    .update(|first| if first == 0 { name.row as u32 + 1 } else { first | ARRAY });
            }
        }
    }
}
