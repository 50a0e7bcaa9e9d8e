//! Reads what a [`Computation`] asks of a match, or of a group.

use std::cell::Cell;

use encoding_detect::Doubt;

use super::evaluator::{Evaluator, walk_path};
use super::fields::{self, Bound, Lookup, Record, SLOTS_A_BLOCK};
use super::records::Evaluations;
use super::selection::{self, Part, PartList, next_child};
use super::unnest::{self, Unnested};
use super::{Findings, Location, clauses, explain};
use crate::compute::{Datum, Takes};
use crate::model::node::{Kind, Name, Node};
use crate::model::write;
use crate::plan::{Computation, Input, Key, Operand, Operation, Plan, Source, Tolerance};
use crate::tape::{Layout, Shape, TapeNode, with_layout};
use crate::{Error, Flags, Result, Value};

type Take<'t> = dyn FnMut(Datum<'_>) -> Result<()> + 't;

/// One record or group, whose values are computed only when they are asked for.
pub(crate) trait Cells {
    /// Gives `take` the value of `input` or, if `is_apart`, each of those that it reaches.
    fn read(
        &mut self,
        input: &Input,
        takes: Takes,
        is_apart: bool,
        take: impl FnMut(Datum<'_>) -> Result<()>,
    ) -> Result<()>;

    /// Appends its row as compact JSON.
    fn write_row(&mut self, out: &mut Vec<u8>) -> Result<()>;
}

/// What is done with each record that a match becomes.
pub(crate) trait RecordTaker {
    /// Tells whether more are wanted.
    fn take(&mut self, cells: &mut impl Cells) -> Result<bool>;
}

/// Which elements that have text beside their children stand as that text in a row.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Flattening {
    Nothing,
    Row,
    Columns,
}

pub(crate) struct Calculator {
    slots: Vec<u32>,
    shape: Shape,
    evaluations: Evaluations,
    /// The number of the root that `evaluations` know.
    root: u64,
    flattening: Flattening,
    /// About the filter that follows unnesting.
    pub(crate) findings: Findings,
    /// Set from the place on where the encoding is in doubt.
    pub(crate) doubt: Option<Doubt>,
}

impl Calculator {
    pub(crate) fn new(computation: &Computation, flattening: Flattening) -> Self {
        Self {
            slots: vec![0; computation.record.program().fields.slots.max(SLOTS_A_BLOCK)],
            shape: Shape::default(),
            evaluations: Evaluations::for_document(),
            root: 0,
            flattening,
            findings: Findings::default(),
            doubt: None,
        }
    }

    /// A calculator for later matches.
    pub(crate) fn fork(&self) -> Self {
        let (slots, findings) = (self.slots.clone(), self.findings.fork());
        Self {
            slots,
            findings,
            shape: Shape::default(),
            evaluations: Evaluations::default(),
            root: 0,
            ..*self
        }
    }

    pub(crate) fn join(&mut self, later: Self) {
        self.evaluations.work_left =
            self.evaluations.work_left.saturating_add(later.evaluations.work_left);
        self.findings.join(later.findings);
    }

    /// Gives `taker` each record that the match at `place` becomes, for as long as it asks for
    /// more. Its errors have no place yet.
    pub(crate) fn for_each(
        &mut self,
        computation: &Computation,
        place: &Location<'_>,
        taker: &mut impl RecordTaker,
    ) -> Result<()> {
        self.evaluations.prepare_for(place, &mut self.root);
        with_layout!(place.tape, |L| self.for_each_in::<L>(computation, place, taker))
    }

    #[inline]
    fn for_each_in<L: Layout>(
        &mut self,
        computation: &Computation,
        place: &Location<'_>,
        taker: &mut impl RecordTaker,
    ) -> Result<()> {
        let Self { slots, shape, evaluations, findings, .. } = self;
        let (node, plan) = (place.node::<L>(), &computation.record);
        let setting = Setting {
            computation,
            plan: place.plan,
            names_repeat: L::NAMES_REPEAT,
            flattening: self.flattening,
            doubt: &self.doubt,
        };
        if computation.unnest.is_empty() {
            let (program, slots) =
                (plan.program(), Cell::from_mut(&mut slots[..]).as_slice_of_cells());
            if let Some(level) = program.fields.levels.first() {
                fields::clear(slots);
                if node.kind() == Kind::Object {
                    node.bind_in_run(&level.names, slots, shape);
                }
            }
            let record =
                View { node: Unnested::whole(node), bound: Some(Bound { node, program, slots }) };
            return taker.take(&mut Reading { record, evaluations, setting }).map(drop);
        }
        let tests = &if L::NAMES_REPEAT { plan.for_repeating_names() } else { plan }.conditions;
        let rows = place.tape.index.after(place.at.row).map_or(0, |after| after - place.at.row);
        unnest::for_each(node, rows, &computation.unnest, &mut |node| {
            let (record, tested) = (View { node, bound: None }, node.regrouped(false));
            for test in tests {
                if !evaluations.evaluate(place.plan, tested, |it| it.passes(test, &tested))? {
                    return Ok(true);
                }
            }
            match clauses::sift(plan, &record, place.root, findings)? {
                true => taker.take(&mut Reading { record, evaluations, setting }),
                false => Ok(true),
            }
        })
    }
}

/// A record, which has slots unless it is unnested.
struct View<'v, N> {
    node: Unnested<'v, N>,
    bound: Option<Bound<'v, N>>,
}

impl<'v, 'a, N: TapeNode<'a>> Record<'a> for View<'v, N> {
    type Node = Unnested<'v, N>;

    fn node(&self) -> &Self::Node {
        &self.node
    }

    #[inline(always)]
    fn key(&self, number: usize) -> Lookup<Self::Node> {
        match self.bound.as_ref().map(|bound| bound.key(number)) {
            Some(Lookup::Found(value)) => Lookup::Found(Unnested::whole(value)),
            Some(Lookup::Absent) => Lookup::Absent,
            _ => Lookup::Unknown,
        }
    }
}

#[derive(Clone, Copy)]
struct Setting<'s> {
    computation: &'s Computation,
    plan: &'s Plan,
    names_repeat: bool,
    flattening: Flattening,
    doubt: &'s Option<Doubt>,
}

struct Reading<'r, N> {
    record: View<'r, N>,
    evaluations: &'r mut Evaluations,
    setting: Setting<'r>,
}

impl<'r, 'a, N: TapeNode<'a>> Reading<'r, N> {
    /// Text beyond ASCII is not computed on while its encoding is in doubt.
    #[inline]
    fn check_text<'t>(&self, text: impl FnOnce() -> crate::model::node::Text<'t>) -> Result<()> {
        match *self.setting.doubt {
            Some(doubt) if !text().is_ascii() => Err(Error::of_doubt(doubt)),
            _ => Ok(()),
        }
    }

    /// What a slot tells of `input`. Where names repeat, a query means more than a key.
    #[inline(always)]
    fn look_up(&self, input: &Input) -> Lookup<Unnested<'r, N>> {
        match input.key {
            Some(number) if !self.setting.names_repeat || input.adapted.is_none() => {
                self.record.key(number)
            }
            _ => Lookup::Unknown,
        }
    }

    /// The value of `input` if it is a member that is a string without escapes, or a number.
    #[inline(always)]
    fn at_hand(&self, input: &Input, takes: Takes) -> Option<Datum<'a>> {
        let Bound { node, program, slots } = self.record.bound.as_ref()?;
        let field = program.keys[input.key?].fields.first().filter(|field| field.level == 0)?;
        let handle = slots[field.slot as usize].get();
        if handle == 0 || self.setting.doubt.is_some() {
            return None;
        }
        let value = node.at_handle(handle);
        match value.first_token()? {
            [b'"', text @ .., b'"']
                if (takes == Takes::Any || !value.is_cell())
                    && text.iter().all(|&byte| byte != b'\\') =>
            {
                Some(Datum::new(Kind::String, text))
            }
            number @ [b'0'..=b'9', ..] => Some(Datum::new(Kind::Number, number)),
            _ => None,
        }
    }

    #[inline(never)]
    fn read_any(
        &mut self,
        input: &Input,
        takes: Takes,
        is_apart: bool,
        take: &mut Take<'_>,
    ) -> Result<()> {
        let value = match self.look_up(input) {
            Lookup::Found(node) => Datum::read(&node, takes)?,
            Lookup::Absent => Datum::NULL,
            Lookup::Unknown => return self.search(input, takes, is_apart, take),
        };
        self.check_text(|| value.lend().text)?;
        take(value)
    }

    #[inline(never)]
    fn search(
        &mut self,
        input: &Input,
        takes: Takes,
        is_apart: bool,
        take: &mut Take<'_>,
    ) -> Result<()> {
        let node = self.record.node;
        let formula = match &input.source {
            Source::Key(target) => {
                let value = value_at(&target.key, node, takes)?;
                return self.check_text(|| value.lend().text).and_then(|()| take(value));
            }
            Source::Formula(formula) => {
                input.adapted.as_ref().filter(|_| self.setting.names_repeat).unwrap_or(formula)
            }
        };
        self.check_text(|| node.text())?;
        let node = node.regrouped(false);
        self.evaluations.evaluate(self.setting.plan, node, |evaluator| match is_apart {
            true => evaluator.compute_each(formula, &node, takes, take),
            false => take(evaluator.compute(formula, &node, takes)?),
        })
    }

    fn write_parts(&self, parts: &[Part<Unnested<'r, N>>], out: &mut Vec<u8>) {
        let targets = &self.setting.computation.record.selection;
        selection::write(parts, targets, |node, out| self.write_column(node, out), out);
    }

    #[inline]
    fn write_column(&self, node: &Unnested<'r, N>, out: &mut Vec<u8>) {
        match (self.setting.flattening == Flattening::Columns).then(|| node.mixed_text()).flatten()
        {
            Some(text) => write::string(&text, out),
            None => node.write_compact(out),
        }
    }

    fn write_whole(&self, out: &mut Vec<u8>) {
        let node = &self.record.node;
        match self.setting.flattening {
            Flattening::Row if let Some(text) = node.mixed_text() => write::string(&text, out),
            Flattening::Columns if self.setting.names_repeat && node.members().next().is_some() => {
                for ((name, value), number) in node.members().zip(0..) {
                    out.push(if number == 0 { b'{' } else { b',' });
                    name.write_quoted(out);
                    out.push(b':');
                    self.write_column(&value, out);
                }
                out.push(b'}');
            }
            _ => node.write_compact(out),
        }
    }

    fn write_columns(&mut self, out: &mut Vec<u8>) -> Result<()> {
        let Computation { record: plan, columns, rows, .. } = self.setting.computation;
        let mut parts = Vec::new();
        let mut list = PartList { plan, parts: &mut parts, keep: Unnested::clone };
        if columns.iter().all(Option::is_none) {
            list.select(&self.record)?;
            if parts.is_empty() {
                self.write_whole(out)
            } else {
                self.write_parts(&parts, out)
            }
            return Ok(());
        }
        list.add_object(&self.record, self.record.node.kind() != Kind::Object)?;
        let (start, mut kept, mut targets) = (out.len(), &parts[1..], 0..);
        for (column, named) in columns.iter().zip(&rows.selection) {
            let Some(input) = column else {
                let target = targets.next();
                if let Some(value) = (kept.first().map(|part| part.target) == target)
                    .then(|| next_child(&mut kept))
                    .flatten()
                {
                    out.extend_from_slice(&named.label);
                    self.write_parts(value, out);
                }
                continue;
            };
            out.extend_from_slice(&named.label);
            match self.look_up(input) {
                Lookup::Found(value) => value.write_compact(out),
                _ => self.search(input, Takes::Any, false, &mut |value| value.write(out))?,
            }
        }
        out[start] = b'{';
        out.push(b'}');
        Ok(())
    }
}

impl<'a, N: TapeNode<'a>> Cells for Reading<'_, N> {
    #[inline(always)]
    fn read(
        &mut self,
        input: &Input,
        takes: Takes,
        is_apart: bool,
        mut take: impl FnMut(Datum<'_>) -> Result<()>,
    ) -> Result<()> {
        match self.at_hand(input, takes) {
            Some(value) => take(value),
            None => self.read_any(input, takes, is_apart, &mut take),
        }
    }

    fn write_row(&mut self, out: &mut Vec<u8>) -> Result<()> {
        let start = out.len();
        match self.setting.computation.columns.is_empty() {
            true => self.write_whole(out),
            false => self.write_columns(out)?,
        }
        self.check_text(|| out[start..].into())
    }
}

/// What `key` reaches in `record`: null if that is nothing, and an array after a `[*]`.
fn value_at<'a, N: Node<'a>>(key: &Key, record: N, takes: Takes) -> Result<Datum<'a>> {
    let path = match key {
        Key::Plain(name) => {
            return record.member(name).map_or(Ok(Datum::NULL), |it| Datum::read(&it, takes));
        }
        Key::Nested(path) if path.starts_with_name() && record.kind() != Kind::Object => {
            return Ok(Datum::NULL);
        }
        Key::Nested(path) => path,
    };
    let (tolerance, mut reached) =
        (Tolerance::of_absence(true), smallvec::SmallVec::<[N; 1]>::new());
    match walk_path(record, path, tolerance, |value| reached.push(value)) {
        Err(miss) if tolerance.allows(miss.stop) => Ok(Datum::NULL),
        Err(miss) => Err(explain::target_miss(path, &miss, Flags::IGNORE_MISSING)),
        Ok(()) if path.fans_out() => {
            Datum::list(reached.iter().map(|it| Datum::of(it, Takes::Any)))
        }
        Ok(()) => reached.first().map_or(Ok(Datum::NULL), |it| Datum::read(it, takes)),
    }
}

/// A group, by its keys and then its results.
pub(crate) struct GroupCells<'g> {
    pub(crate) computation: &'g Computation,
    pub(crate) cells: &'g [Datum<'g>],
}

impl Cells for GroupCells<'_> {
    fn read(
        &mut self,
        input: &Input,
        takes: Takes,
        _: bool,
        mut take: impl FnMut(Datum<'_>) -> Result<()>,
    ) -> Result<()> {
        let Some(formula) = input.source.formula() else { return take(Datum::NULL) };
        if let Some(Operation::Cell(number)) = Operand::operation(formula) {
            return take(self.cells[*number].lend());
        }
        let mut evaluator = Evaluator::new(Tolerance::of_absence(true));
        evaluator.memory().cells = self.cells.iter().map(|cell| cell.lend().into_owned()).collect();
        take(evaluator.compute(formula, &&Value::Null, takes)?)
    }

    fn write_row(&mut self, out: &mut Vec<u8>) -> Result<()> {
        let (start, Computation { columns, rows, .. }) = (out.len(), self.computation);
        for (input, named) in columns.iter().flatten().zip(&rows.selection) {
            out.extend_from_slice(&named.label);
            self.read(input, Takes::Any, false, |value| value.write(out))?;
        }
        out[start] = b'{';
        out.push(b'}');
        Ok(())
    }
}
