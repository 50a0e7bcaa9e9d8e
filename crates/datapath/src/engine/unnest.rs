//! A record with one entry in the place of an array. It is a view, so nothing is copied.

use std::cell::Cell;

use crate::model::node::{ArrayIndex, DistinctMembers, Kind, Name, Node, Text};
use crate::model::write::{self, Form};
use crate::plan::{Path, Segment, joined_from};
use crate::tape::{NameSet, TapeNode};
use crate::{Error, ErrorKind, Result};

/// How many records one may become, beside some for each of its rows.
const MOST_RECORDS: usize = 1 << 20;
const RECORDS_A_ROW: usize = 4;
/// Each of them may search the objects around it again, at a step for each member.
const STEPS_A_RECORD: usize = 256;

type Way<'p> = Vec<&'p str>;

pub(super) struct Choice<'p> {
    /// From the record to the array.
    way: Way<'p>,
    /// The handle of the entry. An empty array has none.
    entry: Option<u32>,
}

/// A record, or a value inside it.
#[derive(Clone, Copy)]
pub(super) struct Unnested<'c, N> {
    node: N,
    choices: &'c [Choice<'c>],
    /// A bit for each choice whose way leads on from here, after `depth` names.
    ahead: u32,
    depth: u32,
}

/// Calls `visit` with each record that `record`, of `rows` rows, becomes, for as long as it asks for
/// more.
pub(super) fn for_each<'a, N: TapeNode<'a>>(
    record: N,
    rows: usize,
    arrays: &[Path],
    visit: &mut dyn FnMut(Unnested<'_, N>) -> Result<bool>,
) -> Result<()> {
    let mut steps_left = (MOST_RECORDS + RECORDS_A_ROW * rows).saturating_mul(STEPS_A_RECORD);
    let mut spend = |_: Unnested<'_, N>, width: usize| {
        steps_left = steps_left.checked_sub(width.max(STEPS_A_RECORD)).ok_or_else(too_many)?;
        Ok(true)
    };
    // What is too much is refused before its first record is given.
    let (counts_members, choices) = (rows > STEPS_A_RECORD, &mut Vec::new());
    if counts_members || arrays.len() > 2 {
        expand(record, arrays, choices, counts_members.then_some(0), &mut spend)?;
    }
    expand(record, arrays, choices, None, &mut |record, _| visit(record)).map(drop)
}

/// `width` counts the members of the objects on the ways, if that is wanted.
fn expand<'a, 'p, N: TapeNode<'a>>(
    record: N,
    arrays: &'p [Path],
    choices: &mut Vec<Choice<'p>>,
    mut width: Option<usize>,
    visit: &mut dyn FnMut(Unnested<'_, N>, usize) -> Result<bool>,
) -> Result<bool> {
    let view = Unnested::of(record, choices);
    let Some((path, later)) = arrays.split_first() else { return visit(view, width.unwrap_or(0)) };
    let mut way = Way::new();
    let Some(array) = find(view, &path.segments, 0, &mut way).filter(|it| it.kind() == Kind::Array)
    else {
        return expand(record, later, choices, width, visit);
    };
    if let Some(width) = &mut width {
        way.iter().try_fold(view, |object, name| {
            *width += object.node.regrouped(false).members().count();
            object.member(name)
        });
    }
    let mut entries = array.node.entries().map(N::handle);
    let (mut entry, mut goes_on) = (entries.next(), true);
    choices.push(Choice { way, entry });
    while goes_on {
        goes_on = expand(record, later, choices, width, visit)?;
        entry = entries.next();
        let Some(choice) = choices.last_mut().filter(|_| entry.is_some()) else { break };
        choice.entry = entry;
    }
    choices.pop();
    Ok(goes_on)
}

/// What the names from `first` on lead to, in the first of their spellings that leads anywhere.
fn find<'a, 'p, N: Node<'a>>(
    node: N,
    steps: &'p [Segment],
    first: usize,
    way: &mut Way<'p>,
) -> Option<N> {
    let Some(step) = steps.get(first) else { return Some(node) };
    [(first, &step.selectors[0])].into_iter().chain(joined_from(steps, first)).find_map(
        |(last, member)| {
            let (name, length) = (member.name()?, way.len());
            let child = node.member(name)?;
            way.push(name);
            find(child, steps, last + 1, way).or_else(|| {
                way.truncate(length);
                None
            })
        },
    )
}

#[cold]
fn too_many() -> Error {
    let why = format!(
        "unnesting makes more than {MOST_RECORDS} records of this one, and {RECORDS_A_ROW} for each of its parts, where one inside an object of many members counts as several; a path to the entries has no such limit, and `$` reaches what is around them"
    );
    Error::new(ErrorKind::LimitExceeded, why)
}

impl<'c, 'a, N: TapeNode<'a>> Unnested<'c, N> {
    #[inline(always)]
    pub(super) fn whole(node: N) -> Self {
        Self { node, choices: &[], ahead: 0, depth: 0 }
    }

    fn of(record: N, choices: &'c [Choice<'c>]) -> Self {
        let all = Self { node: record, choices, ahead: 0, depth: 0 };
        let every = u32::MAX.checked_shr(u32::BITS - choices.len() as u32).unwrap_or(0);
        all.arrive(every, 0, || Some(record)).unwrap_or(all)
    }

    fn numbers(mut bits: u32) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let number = (bits != 0).then(|| bits.trailing_zeros() as usize);
            bits &= bits.wrapping_sub(1);
            number
        })
    }

    /// The choices whose next name passes `is_it`.
    #[inline]
    fn through(&self, is_it: impl Fn(&str) -> bool) -> u32 {
        let numbers = Self::numbers(self.ahead)
            .filter(|&at| is_it(self.choices[at].way[self.depth as usize]));
        numbers.fold(0, |bits, number| bits | 1 << number)
    }

    /// The last of the choices in `bits` whose way has `depth` names.
    fn ending(&self, bits: u32, depth: u32) -> Option<&Choice<'c>> {
        Self::numbers(bits)
            .map(|at| &self.choices[at])
            .filter(|it| it.way.len() == depth as usize)
            .last()
    }

    /// The value that the choices in `bits` reach after `depth` names: an entry, or else its `own`.
    fn arrive(&self, bits: u32, depth: u32, own: impl FnOnce() -> Option<N>) -> Option<Self> {
        let node = match self.ending(bits, depth) {
            Some(choice) => self.node.at_handle(choice.entry?),
            None => own()?,
        };
        let longer = Self::numbers(bits).filter(|&at| self.choices[at].way.len() > depth as usize);
        Some(Self {
            node,
            choices: self.choices,
            ahead: longer.fold(0, |bits, at| bits | 1 << at),
            depth,
        })
    }
}

pub(super) struct Entries<'c, 'a, N: Node<'a>>(N::Entries, std::marker::PhantomData<&'c ()>);

impl<'c, 'a, N: TapeNode<'a>> Iterator for Entries<'c, 'a, N> {
    type Item = Unnested<'c, N>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(Unnested::whole)
    }
}

pub(super) struct Members<'c, 'a, N: Node<'a>> {
    object: Unnested<'c, N>,
    members: DistinctMembers<'a, N>,
    /// The choices whose member has been given. Its name may repeat.
    given: u32,
}

impl<'c, 'a, N: TapeNode<'a>> Iterator for Members<'c, 'a, N> {
    type Item = (N::Name, Unnested<'c, N>);

    fn next(&mut self) -> Option<Self::Item> {
        self.members.find_map(|(name, value)| {
            let bits = self.object.through(|wanted| name.is(wanted));
            let is_repeat = self.given & bits != 0;
            self.given |= bits;
            Some((
                name,
                self.object
                    .arrive(bits, self.object.depth + 1, || Some(value))
                    .filter(|_| !is_repeat)?,
            ))
        })
    }
}

impl<'c, 'a, N: TapeNode<'a>> Node<'a> for Unnested<'c, N> {
    type Name = N::Name;
    type Entries = Entries<'c, 'a, N>;
    type Members = Members<'c, 'a, N>;

    #[inline(always)]
    fn kind(&self) -> Kind {
        self.node.kind()
    }

    #[inline(always)]
    fn scalar_text(&self) -> Text<'a> {
        self.node.scalar_text()
    }

    fn entries(&self) -> Self::Entries {
        Entries(self.node.entries(), std::marker::PhantomData)
    }

    fn members(&self) -> Self::Members {
        Members { object: *self, members: self.node.distinct_members(), given: 0 }
    }

    fn member(&self, name: &str) -> Option<Self> {
        match self.through(|wanted| wanted == name) {
            0 => self.node.member(name).map(Self::whole),
            bits => self.arrive(bits, self.depth + 1, || self.node.member(name)),
        }
    }

    fn any_member(&self, name: &str, test: impl Fn(Self) -> bool) -> Option<bool> {
        match self.through(|wanted| wanted == name) {
            0 => self.node.any_member(name, |member| test(Self::whole(member))),
            _ => self.member(name).map(test),
        }
    }

    fn entry(&self, index: ArrayIndex) -> Option<Self> {
        self.node.entry(index).map(Self::whole)
    }

    fn text(&self) -> Text<'a> {
        if self.ahead == 0 {
            return self.node.text();
        }
        let mut text = Vec::new();
        self.write_compact(&mut text);
        text.into()
    }

    #[inline(always)]
    fn inner_text(&self) -> Option<Text<'a>> {
        self.node.inner_text()
    }

    fn mixed_text(&self) -> Option<Text<'a>> {
        self.node.mixed_text().filter(|_| self.ahead == 0)
    }

    fn is_cell(&self) -> bool {
        self.node.is_cell()
    }

    fn cell_number(&self) -> Result<Option<Text<'a>>> {
        self.node.cell_number()
    }

    fn by_value(&self) -> Self {
        Self { node: self.node.by_value(), ..*self }
    }

    fn follows_target_type(&self) -> bool {
        self.node.follows_target_type()
    }

    #[inline]
    fn write_compact(&self, out: &mut Vec<u8>) {
        match self.ahead {
            0 => self.node.write_compact(out),
            // Only indents and paint ask for memory in a way that can fail.
            _ => {
                _ = write::value(
                    &self.regrouped(true),
                    Form { keeps_spelling: true, ..Form::default() },
                    out,
                )
            }
        }
    }
}

/// A handle stands for the value as it is on the tape.
impl<'a, N: TapeNode<'a>> TapeNode<'a> for Unnested<'_, N> {
    fn handle(self) -> u32 {
        self.node.handle()
    }

    fn at_handle(self, handle: u32) -> Self {
        Self::whole(self.node.at_handle(handle))
    }

    fn bind(self, names: &NameSet, slots: &[Cell<u32>]) {
        self.node.bind(names, slots);
    }

    #[inline(always)]
    fn regrouped(self, is_grouped: bool) -> Self {
        Self { node: self.node.regrouped(is_grouped), ..self }
    }
}
