//! Follows an edit's path through the tokens, and changes the text where it ends.

use std::cell::RefCell;
use std::io::{Read, Write};

use super::addition::Addition;
use super::cursor::Cursor;
use super::fresh::Fresh;
use super::gap::Gap;
use super::layout::Layout;
use super::original::Recorder;
use super::output::{Output, xml_is_not_edited};
use super::{Edit, MAX_SEGMENTS};
use crate::error::Names;
use crate::format::json::scanner::Scanner;
use crate::input::document::Bytes;
use crate::model::node::{Kind, Name, Node};
use crate::pojo::path::Route;
use crate::pojo::read::Walk;
use crate::pojo::{Mode, failure};
use crate::search::walk::names_near;
use crate::tape::index::tag;
use crate::{Document, Encoding, Error, Format, Monitor, Remedy, Result, SearchPath};

pub(super) fn run<R: Read>(
    edit: &Edit,
    document: Document<'_, R>,
    out: &mut dyn Write,
) -> Result<u64> {
    let route = edit.path.route();
    check_path(route)?;
    let (may_stall, Document { bytes, mut options, monitor }) = (document.may_stall(), document);
    options = match options.format {
        Format::Xml => return Err(xml_is_not_edited()),
        Format::Auto => options.format(Format::Json),
        _ => options,
    };
    if let Bytes::Text(_) = bytes {
        options = options.encoding(Encoding::UTF_8);
    }
    // The caller's monitor may have the verdict on an earlier document.
    let (original, own_monitor, focus) = (RefCell::default(), Monitor::new(), SearchPath::root());
    let reader = Recorder { bytes, original: &original, monitor: monitor.clone() };
    let document = Document {
        bytes: Bytes::Reader { reader, may_stall },
        options: options.lossy(false),
        monitor: Some(own_monitor.clone()),
    };
    let output = Output::new(&original, own_monitor.clone(), out);
    let cursor = Cursor::new(Scanner::new(document, &focus), output);
    let outcome = Editor { edit, route, cursor, outcome: Ok(false) }.edit_each_value();
    if let (Some(monitor), Some(verdict)) = (monitor, own_monitor.verdict()) {
        monitor.record(verdict);
    }
    outcome
}

fn check_path(route: Route<'_>) -> Result<()> {
    route.check_length(MAX_SEGMENTS)?;
    Walk::plain(route, Mode::ReturnIfNull).check_functions()?;
    match route.segments.iter().position(|segment| segment.is_function()) {
        Some(at) => {
            Err(route.blame(at, failure::lacks_callback(route.segments[at].name(), "be edited")))
        }
        None => Ok(()),
    }
}

struct Editor<'a, 'o, R> {
    edit: &'a Edit,
    route: Route<'a>,
    cursor: Cursor<'a, R, Output<'o>>,
    /// Whether the current top value has changed, or why it cannot. A repeated member replaces it.
    outcome: Result<bool>,
}

/// What is known of a container on the path, so far.
#[derive(Default)]
struct Children {
    count: usize,
    has_wanted: bool,
    /// The gap before the latest child.
    lead: Gap,
    /// What a removal has left of two gaps. It stands for the next gap, which has been dropped.
    merged: Option<Gap>,
    follows_omitted: bool,
    /// For the message about a missing parent, if the object does not stay in the window.
    names: Option<Names>,
}

impl<R: Read> Editor<'_, '_, R> {
    fn edit_each_value(mut self) -> Result<u64> {
        let (mut changed, layout) = (0, Layout::compact());
        while self.cursor.next_value()? {
            self.apply(0, &layout)?;
            changed += u64::from(std::mem::replace(&mut self.outcome, Ok(false))?);
        }
        let (window, output) = self.cursor.parts();
        output.finish(window).map(|()| changed)
    }

    /// Notes that segment `at` fails at the next token.
    fn fail(&mut self, at: usize, error: Error) {
        let error = self.route.blame(at, error);
        self.outcome = Err(self.cursor.window().locate(error, self.cursor.token().row));
    }

    /// Applies the segments from `at` on to the value at the cursor.
    fn apply(&mut self, at: usize, layout: &Layout) -> Result<()> {
        let (kind, value) = (self.cursor.token().kind(), self.edit.value.as_ref());
        match (self.route.segments.get(at), kind, value) {
            (None, _, Some(value)) => return self.replace(value, at, layout),
            (Some(segment), ..)
                if kind == Kind::Object || (kind == Kind::Array && segment.index().is_some()) =>
            {
                return self.in_container(at, layout);
            }
            (None, ..) | (_, Kind::Null, None) => {}
            (_, Kind::Null, _) if at == 0 => self.fail(at, failure::null_root()),
            (_, Kind::Null, Some(value)) if self.edit.creates => {
                return self.replace(value, at, layout);
            }
            (_, Kind::Null, _) => self.fail(at - 1, failure::null_segment()),
            (Some(segment), ..) if segment.index().is_some() => {
                self.fail(at, failure::not_a_sequence(kind))
            }
            (Some(segment), Kind::Array, _) => {
                self.fail(at, failure::name_on_sequence(kind, segment.name()))
            }
            (Some(segment), ..) => {
                self.fail(at, failure::unknown_property(kind, segment.name(), []))
            }
        }
        self.cursor.pass_value()
    }

    /// Whether the arrays that the segments from `at` on create stay within the limit.
    fn may_create(&mut self, at: usize) -> bool {
        let limit = self.edit.growth_limit;
        let excess = (at..self.route.len()).find_map(|at| {
            Some((at, failure::check_growth(0, self.route.segments[at].index()?, limit).err()?))
        });
        excess.map(|(at, error)| self.fail(at, error)).is_none()
    }

    /// Puts `value`, inside the containers of the segments from `at` on, in place of the next.
    fn replace(&mut self, value: &Fresh, at: usize, layout: &Layout) -> Result<()> {
        if !self.may_create(at) {
            return self.cursor.pass_value();
        }
        let start = self.cursor.token().offset();
        let (window, output) = self.cursor.parts();
        output.drop_from(window, start, true);
        value.write_within(&self.route.segments[at..], layout, &mut output.text);
        self.cursor.pass_value()?;
        let end = self.cursor.previous().end();
        let (window, output) = self.cursor.parts();
        output.drop_from(window, end, false);
        self.outcome = Ok(true);
        Ok(())
    }

    /// Goes on to the next child or the closing bracket, keeping the gap before it in the window.
    #[inline]
    fn cross_gap(&mut self) -> Result<bool> {
        self.cursor.hold(1);
        let has_child = self.cursor.next_child()?;
        self.cursor.check_held().map(|()| has_child)
    }

    /// Copies the gap that was just crossed, and tells where it starts.
    #[inline]
    fn copy_gap(&self, gap: &mut Gap) -> usize {
        let (before, next) = (self.cursor.held(), self.cursor.token());
        let start = before.end();
        gap.text.clear();
        gap.text.extend_from_slice(&self.cursor.window().text()[start..next.offset()]);
        gap.comma =
            (next.row > before.row + 1).then(|| next.with_row(next.row - 1).offset() - start);
        start
    }

    fn in_container(&mut self, at: usize, outer: &Layout) -> Result<()> {
        let (segment, start) = (&self.route.segments[at], self.cursor.token());
        let (index, first_row) =
            (segment.index().filter(|_| start.kind() == Kind::Array), start.row);
        let is_parent = at + 1 == self.route.len();
        let (removes, needs_parent) = match self.edit.value {
            None => (is_parent, false),
            Some(_) => (false, !is_parent && !self.edit.creates),
        };
        let names = (needs_parent && !self.cursor.is_complete()).then(Names::default);
        let (mut children, mut layout) = (Children { names, ..Children::default() }, outer.clone());
        self.cursor.enter();
        let mut has_child = self.cross_gap()?;
        while has_child {
            let token = self.cursor.token();
            let is_wanted =
                index.map_or_else(|| token.is(segment.name()), |index| index == children.count);
            if let Some(names) =
                children.names.as_mut().filter(|_| index.is_none() && !children.has_wanted)
            {
                names.consider(segment.name(), &token.scalar_text());
            }
            (children.count, children.has_wanted) =
                (children.count + 1, children.has_wanted || is_wanted);
            if is_wanted && removes {
                has_child = self.remove_child(index.is_none(), &mut children)?;
                continue;
            }
            self.end_removal(&mut children);
            // Only the wanted child, or one that a new child may follow, has a layout to learn.
            let shows_layout = self.edit.value.is_some() && (is_wanted || !children.has_wanted);
            if shows_layout {
                self.copy_gap(&mut children.lead);
            }
            if index.is_none() {
                self.pass_name(shows_layout.then_some(&mut layout))?;
            }
            children.follows_omitted = self.cursor.token().tag() == tag::OMITTED;
            if is_wanted {
                self.outcome = Ok(false);
                self.apply(at + 1, &layout.after(&children.lead))?;
            } else {
                self.cursor.pass_value()?;
            }
            has_child = self.cross_gap()?;
        }
        self.end_removal(&mut children);
        match &self.edit.value {
            Some(_) if !children.has_wanted && needs_parent => {
                self.lack_parent(at, index, children, first_row)
            }
            Some(value) if !children.has_wanted => {
                self.append(value, at, index, &children, &layout)
            }
            _ => {}
        }
        self.cursor.leave();
        Ok(())
    }

    #[inline]
    fn pass_name(&mut self, layout: Option<&mut Layout>) -> Result<()> {
        self.cursor.hold(0);
        self.cursor.pass_name()?;
        self.cursor.check_held()?;
        if let Some(layout) = layout {
            let colon = self.cursor.held().end()..self.cursor.token().offset();
            layout.learn_colon(&self.cursor.window().text()[colon]);
        }
        Ok(())
    }

    /// Drops the next child with the gaps around it, and tells whether another follows.
    fn remove_child(&mut self, is_member: bool, children: &mut Children) -> Result<bool> {
        let (mut before, mut after) = (Gap::default(), Gap::default());
        let start = self.copy_gap(&mut before);
        let (window, output) = self.cursor.parts();
        output.drop_from(window, start, true);
        if is_member {
            self.pass_name(None)?;
        }
        self.cursor.pass_value()?;
        let has_child = self.cross_gap()?;
        self.copy_gap(&mut after);
        let before = children.merged.take().unwrap_or(before);
        children.merged = Some(before.close(after, !has_child, children.follows_omitted));
        self.outcome = Ok(true);
        Ok(has_child)
    }

    /// Writes the gap that removals have left, and copies again from the next token on.
    #[inline]
    fn end_removal(&mut self, children: &mut Children) {
        if let Some(merged) = children.merged.take() {
            let next = self.cursor.token().offset();
            let (window, output) = self.cursor.parts();
            output.drop_from(window, next, false);
            output.text.extend_from_slice(&merged.text);
        }
    }

    #[cold]
    fn lack_parent(
        &mut self,
        at: usize,
        index: Option<usize>,
        children: Children,
        first_row: usize,
    ) {
        if index.is_some() {
            return self.fail(at, failure::out_of_bounds(children.count));
        }
        let name = self.route.segments[at].name();
        let names = children
            .names
            .unwrap_or_else(|| names_near(name, &self.cursor.window().token(first_row)));
        let why = format!("the object that ends here has no such member ({})", names.listing());
        let error = failure::of_kind(crate::ErrorKind::SegmentIsNull, why);
        self.fail(at, error.with_remedy(names.nearest().unwrap_or(Remedy::CreateParents)));
    }

    /// Adds the child that segment `at` names before the closing bracket, which is next.
    fn append(
        &mut self,
        value: &Fresh,
        at: usize,
        index: Option<usize>,
        children: &Children,
        outer: &Layout,
    ) {
        let growth =
            index.map(|index| failure::check_growth(children.count, index, self.edit.growth_limit));
        if let Some(Err(error)) = growth {
            return self.fail(at, error);
        }
        if !self.may_create(at + 1) {
            return;
        }
        let mut tail = Gap::default();
        let start = self.copy_gap(&mut tail);
        let addition = Addition {
            value,
            segments: &self.route.segments[at..],
            nulls: index.map(|index| index - children.count),
        };
        let end = self.cursor.token().offset();
        let (window, output) = self.cursor.parts();
        output.drop_from(window, start, true);
        if children.count == 0 {
            addition.write_first(&tail, outer, &mut output.text);
        } else {
            addition.write_after(&children.lead, &tail, outer, &mut output.text);
        }
        output.drop_from(window, end, false);
        self.outcome = Ok(true);
    }
}
