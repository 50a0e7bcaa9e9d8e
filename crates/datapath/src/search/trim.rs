//! Applies the selection to a survivor, without copying it.

use smallvec::SmallVec;

use super::explain;
use super::walk::{self, Tolerance};
use crate::model::node::{Kind, Node};
use crate::syntax::Target;
use crate::{Flags, Map, Query, Result, Value};

/// A survivor, as handles on the parts of it that are kept.
pub(crate) enum Trimmed<'t, N> {
    Whole(&'t N),
    Selected(&'t [(&'t Target, Picked<N>)]),
}

pub(crate) type Members<'q, N> = SmallVec<[(&'q Target, Picked<N>); 4]>;

pub(crate) enum Picked<N> {
    One(N),
    /// What a target with `[*]` reached.
    Many(Vec<N>),
}

/// Lends `take` the trimmed survivor. Returning it would cost more than finding it.
#[inline]
pub(super) fn trim<'a, N: Node<'a>, T>(
    query: &Query,
    survivor: &N,
    take: impl FnOnce(Trimmed<'_, N>) -> T,
) -> Result<T> {
    let mut kept = Members::new();
    Ok(take(if select(query, survivor, &mut kept)? {
        Trimmed::Selected(&kept)
    } else {
        Trimmed::Whole(survivor)
    }))
}

/// Fills `kept` if the selection applies to `survivor`.
#[inline]
pub(crate) fn select<'q, 'a, N: Node<'a>>(
    query: &'q Query,
    survivor: &N,
    kept: &mut Members<'q, N>,
) -> Result<bool> {
    let selection = &query.criteria.selection;
    if selection.is_empty() || survivor.kind() != Kind::Object {
        return Ok(false);
    }
    let tolerance = Tolerance::of_absence(query.flags.contains(Flags::IGNORE_MISSING_TARGET));
    for (target, path) in selection.nested() {
        let mut picked = Picked::Many(Vec::new());
        let walked =
            walk::walk(survivor.clone(), path, tolerance, &mut |value| match &mut picked {
                Picked::Many(values) if path.fans_out() => values.push(value),
                _ => picked = Picked::One(value),
            });
        match walked {
            Ok(()) => kept.push((target, picked)),
            Err(miss) if tolerance.allows(miss.stop) => {}
            Err(miss) => return Err(explain::target_miss(path, &miss, query.flags)),
        }
    }
    if !selection.plain().is_empty() {
        let names = selection.plain().iter().map(|target| &*target.name);
        survivor.find_members(names, |which, value| {
            let target = &selection.plain()[which];
            match kept.iter_mut().find(|(earlier, _)| std::ptr::eq(*earlier, target)) {
                Some((_, earlier)) => *earlier = Picked::One(value),
                None => kept.push((target, Picked::One(value))),
            }
        });
    }
    Ok(true)
}

impl<'a, N: Node<'a>> Trimmed<'_, N> {
    #[inline]
    pub(crate) fn write_json(&self, out: &mut Vec<u8>) {
        match self {
            Self::Whole(node) => node.write_json(out),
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

    pub(crate) fn to_value(&self) -> Result<Value> {
        let members = match self {
            Self::Whole(node) => return node.to_value(),
            Self::Selected(members) => members,
        };
        let member = |(target, picked): &(&Target, Picked<N>)| {
            let value = match picked {
                Picked::One(node) => node.to_value()?,
                Picked::Many(nodes) => nodes.iter().map(N::to_value).collect::<Result<_>>()?,
            };
            Ok((target.name.clone(), value))
        };
        members.iter().map(member).collect::<Result<Map>>().map(Value::Object)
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
