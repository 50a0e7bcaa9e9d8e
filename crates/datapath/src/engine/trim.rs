//! Applies the selection to a match, without copying it.

use smallvec::SmallVec;

use super::evaluator::walk_path;
use super::explain;
use crate::model::node::{Kind, Name, Node, Role, Text};
use crate::plan::{Plan, Target, Tolerance};
use crate::{Flags, Map, Result, Value};

/// A match or a part of it, as handles on what is kept. It is a node itself.
pub(crate) enum Trimmed<'t, 'a, N> {
    Whole(N),
    Selected(&'t [(&'a Target, Picked<N>)]),
    /// What a target with `[*]` reached.
    Many(&'t [N]),
}

pub(crate) enum Picked<N> {
    One(N),
    Many(Vec<N>),
}

type Kept<'a, N> = SmallVec<[(&'a Target, Picked<N>); 4]>;

/// Lends `take` the trimmed match. Returning it would cost more than finding it.
#[inline]
pub(crate) fn trim<'a, N: Node<'a>, T>(
    plan: &'a Plan,
    value: &N,
    take: impl FnOnce(Trimmed<'_, 'a, N>) -> T,
) -> Result<T> {
    let mut kept = Kept::new();
    let is_whole = plan.selection.is_empty() || value.kind() != Kind::Object;
    if !is_whole {
        select(plan, value, &mut kept)?;
    }
    Ok(take(if is_whole { Trimmed::Whole(value.clone()) } else { Trimmed::Selected(&kept) }))
}

#[inline]
fn select<'a, N: Node<'a>>(plan: &'a Plan, object: &N, kept: &mut Kept<'a, N>) -> Result<()> {
    let selection = &plan.selection;
    let tolerance = Tolerance::of_absence(plan.flags.contains(Flags::IGNORE_MISSING_TARGET));
    for (target, path) in &selection.nested {
        let mut picked = Picked::Many(Vec::new());
        let walked = walk_path(object.clone(), path, tolerance, |value| match &mut picked {
            Picked::Many(values) if path.fans_out() => values.push(value),
            _ => picked = Picked::One(value),
        });
        match walked {
            Ok(()) => kept.push((target, picked)),
            Err(miss) if tolerance.allows(miss.stop) => {}
            Err(miss) => return Err(explain::target_miss(path, &miss, object, plan.flags)),
        }
    }
    if !selection.plain.is_empty() {
        let names = selection.plain.iter().map(|target| &*target.name);
        object.find_members(names, |which, value| {
            let target = &selection.plain[which];
            match kept.iter_mut().find(|(earlier, _)| std::ptr::eq(*earlier, target)) {
                Some((_, earlier)) => *earlier = Picked::One(value),
                None => kept.push((target, Picked::One(value))),
            }
        });
    }
    Ok(())
}

impl<N> Picked<N> {
    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::Many(nodes) if nodes.is_empty())
    }
}

impl<N: Clone> Picked<N> {
    #[inline]
    pub(crate) fn as_node<'a>(&self) -> Trimmed<'_, 'a, N> {
        match self {
            Self::One(node) => Trimmed::Whole(node.clone()),
            Self::Many(nodes) => Trimmed::Many(nodes),
        }
    }
}

impl<N: Clone> Clone for Trimmed<'_, '_, N> {
    fn clone(&self) -> Self {
        match self {
            Self::Whole(node) => Self::Whole(node.clone()),
            Self::Selected(members) => Self::Selected(members),
            Self::Many(nodes) => Self::Many(nodes),
        }
    }
}

impl<'t, 'a, N: Node<'a>> Node<'a> for Trimmed<'t, 'a, N> {
    type Name = TrimmedName<'a, N>;
    type Entries = Entries<'t, 'a, N>;
    type Members = Members<'t, 'a, N>;

    fn kind(&self) -> Kind {
        match self {
            Self::Whole(node) => node.kind(),
            Self::Selected(_) => Kind::Object,
            Self::Many(_) => Kind::Array,
        }
    }

    fn scalar_text(&self) -> Text<'a> {
        if let Self::Whole(node) = self { node.scalar_text() } else { Text::default() }
    }

    #[inline(always)]
    fn first_token(&self) -> Option<&'a [u8]> {
        if let Self::Whole(node) = self { node.first_token() } else { None }
    }

    fn entries(&self) -> Self::Entries {
        match self {
            Self::Whole(node) => Entries::Own(node.entries()),
            Self::Selected(_) => Entries::Many([].iter()),
            Self::Many(nodes) => Entries::Many(nodes.iter()),
        }
    }

    fn members(&self) -> Self::Members {
        match self {
            Self::Whole(node) => Members::Own(node.members()),
            Self::Selected(members) => Members::Selected(members.iter()),
            Self::Many(_) => Members::Selected([].iter()),
        }
    }

    fn repeats(&self) -> Vec<u32> {
        if let Self::Whole(node) = self { node.repeats() } else { Vec::new() }
    }

    fn later_by(self, distance: u32) -> Self {
        if let Self::Whole(node) = self { Self::Whole(node.later_by(distance)) } else { self }
    }

    fn inner_text(&self) -> Option<Text<'a>> {
        if let Self::Whole(node) = self { node.inner_text() } else { None }
    }

    fn mixed_text(&self) -> Option<Text<'a>> {
        if let Self::Whole(node) = self { node.mixed_text() } else { None }
    }

    fn follows_target_type(&self) -> bool {
        matches!(self, Self::Whole(node) if node.follows_target_type())
    }

    #[inline]
    fn write_json(&self, out: &mut Vec<u8>) {
        match self {
            Self::Whole(node) => node.write_json(out),
            Self::Many(nodes) => write_joined(*b"[]", nodes, out, N::write_json),
            Self::Selected(members) => {
                write_joined(*b"{}", members, out, |(target, picked), out| {
                    out.extend_from_slice(&target.json_label);
                    match picked {
                        Picked::One(node) => node.write_json(out),
                        Picked::Many(nodes) => write_joined(*b"[]", nodes, out, N::write_json),
                    }
                })
            }
        }
    }

    fn to_value(&self) -> Result<Value> {
        match self {
            Self::Whole(node) => node.to_value(),
            Self::Many(nodes) => nodes.iter().map(N::to_value).collect(),
            Self::Selected(members) => (members.iter())
                .map(|(target, picked)| Ok((target.name.clone(), picked.as_node().to_value()?)))
                .collect::<Result<Map>>()
                .map(Value::Object),
        }
    }
}

pub(crate) enum TrimmedName<'a, N: Node<'a>> {
    Own(N::Name),
    Target(&'a str),
}

impl<'a, N: Node<'a>> Name<'a> for TrimmedName<'a, N> {
    fn text(&self) -> Text<'a> {
        match self {
            Self::Own(name) => name.text(),
            Self::Target(name) => name.text(),
        }
    }

    fn role(&self) -> Role {
        if let Self::Own(name) = self { name.role() } else { Role::Element }
    }
}

pub(crate) enum Entries<'t, 'a, N: Node<'a>> {
    Own(N::Entries),
    Many(std::slice::Iter<'t, N>),
}

impl<'t, 'a, N: Node<'a>> Iterator for Entries<'t, 'a, N>
where
    'a: 't,
{
    type Item = Trimmed<'t, 'a, N>;

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Own(entries) => entries.next(),
            Self::Many(nodes) => nodes.next().cloned(),
        }
        .map(Trimmed::Whole)
    }
}

pub(crate) enum Members<'t, 'a, N: Node<'a>> {
    Own(N::Members),
    Selected(std::slice::Iter<'t, (&'a Target, Picked<N>)>),
}

impl<'t, 'a, N: Node<'a>> Iterator for Members<'t, 'a, N> {
    type Item = (TrimmedName<'a, N>, Trimmed<'t, 'a, N>);

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Own(members) => {
                members.next().map(|(name, value)| (TrimmedName::Own(name), Trimmed::Whole(value)))
            }
            Self::Selected(members) => members
                .next()
                .map(|(target, picked)| (TrimmedName::Target(&target.name), picked.as_node())),
        }
    }
}

#[inline]
pub(crate) fn write_joined<T>(
    [open, close]: [u8; 2],
    items: &[T],
    out: &mut Vec<u8>,
    write: impl Fn(&T, &mut Vec<u8>),
) {
    out.push(open);
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            out.push(b',');
        }
        write(item, out);
    }
    out.push(close);
}
