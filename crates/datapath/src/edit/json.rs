//! Splices changes into JSON as it streams past.

use std::borrow::Cow;

use super::addition::{Addition, NewChild};
use super::gap::{Gap, Hole};
use super::layout::Layout;
use super::new_value::NewValue;
use super::output::Output;
use super::revision::{Added, Changes, Key, Revision};
use crate::model::node::{Node, into_str};
use crate::model::write;
use crate::pojo::path::Segment;
use crate::tape::Tape;
use crate::tape::index::{self, tag};
use crate::{Error, ErrorKind, Remedy, Result};

pub(super) struct JsonSplicer<'e> {
    pub(super) output: Output,
    /// The containers that the walk is inside.
    containers: Vec<Container<'e>>,
    /// The memory of the last container's `lead`, for the next one.
    spare_text: Vec<u8>,
    /// The layout of the value that the walk has come to.
    layout: Layout,
    /// Whether that value's text is being dropped for a new one.
    is_replacing: bool,
    /// Whether the new one is a scalar root, which must not run into the next root.
    is_scalar_root: bool,
    max_record: usize,
}

/// What is known of a container on the path, so far.
struct Container<'e> {
    /// Its own layout, with the colon of its members once one has been seen.
    layout: Layout,
    /// How many stay.
    children: usize,
    /// Whether a child may yet have to be laid out like the latest one.
    may_grow: bool,
    /// The gap before the latest child.
    lead: Gap,
    /// What is left of the gaps before a child that is being removed.
    before_removed: Option<Hole>,
    /// Whether the latest child that stays is an omitted entry, as in `[1,,2]`.
    follows_omitted: bool,
    new_children: Vec<NewChild<'e>>,
}

/// The rows of a child: the last before it, its name or else its value, and its value.
#[derive(Clone, Copy)]
pub(super) struct Rows {
    pub(super) previous: usize,
    pub(super) first: usize,
    pub(super) value: usize,
}

impl<'e> JsonSplicer<'e> {
    pub(super) fn new(output: Output, max_record: usize) -> Self {
        Self {
            output,
            containers: Vec::new(),
            spare_text: Vec::new(),
            layout: Layout::compact(),
            is_replacing: false,
            is_scalar_root: false,
            max_record,
        }
    }

    pub(super) fn end_root(&mut self) {
        self.layout = Layout::compact();
    }

    /// Puts `value`, inside a new container for each of `parents`, in place of the one in `row`.
    pub(super) fn replace(
        &mut self,
        tape: &Tape<'_>,
        row: usize,
        value: &NewValue,
        parents: &[Segment<'_>],
    ) {
        self.output.drop_from(tape, tape.offset_of(row));
        self.is_scalar_root = self.containers.is_empty() && value.is_scalar();
        if self.is_scalar_root {
            self.output.part_from_previous_root();
        }
        self.output.draft.write_new(|out| value.write_within(parents, &self.layout, out));
        self.is_replacing = true;
    }

    /// Gives the member that starts in `row` another name.
    pub(super) fn rename(&mut self, tape: &Tape<'_>, row: usize, name: &str) {
        self.output.drop_from(tape, tape.offset_of(row));
        self.output.draft.write_new(|out| write::string(name.as_bytes(), out));
        self.output.copy_from(tape, tape.token(row).end());
    }

    /// Notes a last child for the innermost container.
    pub(super) fn add(&mut self, child: NewChild<'e>) {
        if let Some(container) = self.containers.last_mut() {
            container.new_children.push(child);
        }
    }

    pub(super) fn has_added(&self, name: &str) -> bool {
        let mut added = self.containers.last().into_iter().flat_map(|it| &it.new_children);
        added.any(|child| child.segments[0].name() == name)
    }

    pub(super) fn open(&mut self, may_grow: bool) {
        self.containers.push(Container {
            layout: self.layout.clone(),
            children: 0,
            may_grow,
            lead: Gap { text: std::mem::take(&mut self.spare_text), comma: None },
            before_removed: None,
            follows_omitted: false,
            new_children: Vec::new(),
        });
    }

    /// The innermost container gets no new child.
    pub(super) fn stop_growing(&mut self) {
        self.containers.last_mut().into_iter().for_each(|container| container.may_grow = false);
    }

    pub(super) fn remove_child(&mut self, tape: &Tape<'_>, rows: Rows) -> Result<()> {
        let Some(container) = self.containers.last_mut() else { return Ok(()) };
        let merged = container.gap_after_removal(tape, rows.previous, rows.first, false);
        self.output.drop_from(tape, tape.token(rows.previous).end());
        let hole =
            merged.unwrap_or_else(|| Hole::new(Gap::between(tape, rows.previous, rows.first)));
        let held = container.before_removed.insert(hole).gap.text.len();
        if held > self.max_record { Err(too_much_held(self.max_record)) } else { Ok(()) }
    }

    /// Takes a child that stays. If it `may_get_text`, its layout is learnt.
    #[inline]
    pub(super) fn keep_child(&mut self, tape: &Tape<'_>, rows: Rows, may_get_text: bool) {
        let (Rows { previous, first, value }, Some(container)) = (rows, self.containers.last_mut())
        else {
            return;
        };
        container.children += 1;
        if let Some(merged) = container.gap_after_removal(tape, previous, first, false) {
            self.output.resume_with(tape, tape.offset_of(first), &merged.gap);
        }
        container.follows_omitted = tape.index.tags[value] == tag::OMITTED;
        if container.may_grow || may_get_text {
            container.lead.copy_between(tape, previous, first);
            if first != value {
                let colon = &tape.text()[tape.token(first).end()..tape.offset_of(value)];
                container.layout.learn_colon(colon);
            }
            if may_get_text {
                self.layout = container.layout.after(&container.lead);
            }
        }
    }

    /// A value that was not opened has ended in row `last`.
    #[inline]
    pub(super) fn pass(&mut self, tape: &Tape<'_>, last: usize) {
        if std::mem::take(&mut self.is_replacing) {
            self.output.copy_from(tape, tape.token(last).end());
            self.output.parts_from_next_root = self.is_scalar_root;
        }
    }

    /// The innermost container closes in `row`, after the token in row `previous`.
    pub(super) fn close(&mut self, tape: &Tape<'_>, previous: usize, row: usize) {
        let Some(mut container) = self.containers.pop() else { return };
        let merged = container.gap_after_removal(tape, previous, row, true).map(|hole| hole.gap);
        let Container { layout, lead, children, new_children, .. } = container;
        let Some(first) = new_children.first() else {
            merged.inspect(|gap| self.output.resume_with(tape, tape.offset_of(row), gap));
            self.spare_text = lead.text;
            return self.spare_text.clear();
        };
        let index = first.segments[0].index().filter(|_| tape.index.tags[row] == b']');
        let nulls = index.map(|index| index.saturating_sub(children));
        let addition = Addition { children: &new_children, nulls };
        let tail = merged.unwrap_or_else(|| Gap::between(tape, previous, row));
        self.output.drop_from(tape, tape.token(previous).end());
        match children {
            0 => addition.write_first(&tail, &layout, &mut self.output.draft),
            _ => addition.write_after(&lead, &tail, &layout, &mut self.output.draft),
        }
        self.output.copy_from(tape, tape.offset_of(row));
    }

    /// Makes `revision` in the complete value in `row`, which is then to be passed.
    pub(super) fn revise(
        &mut self,
        tape: &Tape<'_>,
        row: usize,
        revision: &Revision,
    ) -> Result<()> {
        match revision {
            Revision::Replace(new) => self.replace(tape, row, &NewValue::of_value(&new.value), &[]),
            Revision::Inside(changes) if index::opens(tape.index.tags[row]) => {
                self.revise_children(tape, row, changes)?
            }
            // It is meant for a later member of the same name.
            Revision::Inside(_) => {}
        }
        Ok(())
    }

    fn revise_children(&mut self, tape: &Tape<'_>, row: usize, changes: &Changes) -> Result<()> {
        let (tags, is_array) = (&tape.index.tags, tape.index.tags[row] == b'[');
        let mut added =
            changes.added.iter().filter(|it| it.key.index().is_some() == is_array).peekable();
        let (mut previous, mut first) = (row, row + 1);
        self.open(added.peek().is_some());
        for number in 0.. {
            let value = first + if is_array { 0 } else { 2 };
            let after = (!index::closes(tags[first])).then(|| tape.index.after(value)).flatten();
            let Some(after) = after else { break };
            let fate = match is_array {
                true => changes.of_index(number),
                false => into_str(tape.token(first).scalar_text())
                    .ok()
                    .and_then(|it| changes.of_name(&it)),
            };
            let (rows, here) = (Rows { previous, first, value }, Key::Index(number));
            if fate.is_some_and(|fate| fate.is_removed) {
                self.remove_child(tape, rows)?;
            } else {
                self.keep_child(tape, rows, fate.is_some() || added.peek().is_some());
            }
            while let Some(new) = added.next_if(|new| new.key == here) {
                self.insert(tape, rows, after, &NewValue::of_value(&new.stored.value));
            }
            if let Some(inner) = fate.and_then(|fate| fate.inner.as_ref()) {
                self.revise(tape, value, inner)?;
                self.pass(tape, after - 1);
            }
            (previous, first) = (after - 1, after + usize::from(tags[after] == b','));
        }
        for Added { key, stored } in added {
            let segment =
                key.name().map_or(Segment::entry(0), |it| Segment::property(it.to_owned()));
            let value = Cow::Owned(NewValue::of_value(&stored.value));
            self.add(NewChild { segments: vec![segment].into(), value });
        }
        self.close(tape, previous, first);
        Ok(())
    }

    /// Puts an entry before the one that has just been kept, which ends before the row `after`.
    fn insert(&mut self, tape: &Tape<'_>, rows: Rows, after: usize, value: &NewValue) {
        // No comma comes before the first entry, so the one after it shows the style.
        let layout = match !self.layout.has_lines() && tape.index.tags[after] == b',' {
            true => self.layout.after(&Gap::between(tape, after - 1, after + 1)).inline(),
            false => self.layout.clone(),
        };
        self.output.copy_from(tape, tape.offset_of(rows.first));
        self.output.draft.write_new(|out| {
            value.write_within(&[], &layout, out);
            layout.write_separator(out);
        });
    }
}

impl Container<'_> {
    /// What is left of the gaps around the child that has just been removed, if one has.
    fn gap_after_removal(
        &mut self,
        tape: &Tape<'_>,
        previous: usize,
        next: usize,
        is_last: bool,
    ) -> Option<Hole> {
        let mut hole = self.before_removed.take()?;
        hole.close(Gap::between(tape, previous, next), is_last, self.follows_omitted);
        Some(hole)
    }
}

/// Whether a comma goes is known only where a run of removals ends, so what follows it is held.
#[cold]
fn too_much_held(max_record: usize) -> Error {
    let why = format!(
        "the comments and blanks among the removed values up to here must be held, and take more than {max_record} bytes"
    );
    Error::new(ErrorKind::LimitExceeded, why).with_remedy(Remedy::RaiseMaxRecord)
}
