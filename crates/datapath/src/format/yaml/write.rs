//! Writes the nodes of a document as JSON, with a copy in place of each alias.

use super::tree::{Id, Shape, Tree};
use super::{Allowance, scalar};
use crate::format::converted::Json;
use crate::format::fault::{Fault, Outcome};

/// What a node that is written again counts for beside its text.
const BYTES_A_NODE: usize = 4;

/// A container that is being written.
struct Open<'t> {
    rest: Rest<'t>,
    /// Where the alias or the merge is that it is a copy for.
    copied_at: Option<usize>,
}

enum Rest<'t> {
    /// The next child, and the node after the last.
    Entries(Id, Id),
    Members(Id, Id),
    /// With the nodes of the mapping itself.
    Merged(std::slice::Iter<'t, (Id, Id)>, std::ops::Range<Id>),
}

/// The tree's text starts at the offset `start` of the source. A fault's offset is in that text.
pub(super) fn roots(
    tree: &Tree<'_>,
    start: usize,
    allowance: &mut Allowance,
    out: &mut Json<'_>,
) -> Outcome {
    let written: Outcome = tree.roots().try_for_each(|root| {
        out.start_root(start + tree.nodes[root].span().start)?;
        value(tree, root, start, allowance, out)?;
        out.text.push(b'\n');
        out.end_root();
        Ok(())
    });
    written.map_err(|fault| Fault { offset: fault.offset - start, ..fault })
}

/// It keeps its own stack, since aliases can nest without end.
fn value(
    tree: &Tree<'_>,
    root: Id,
    start: usize,
    allowance: &mut Allowance,
    out: &mut Json<'_>,
) -> Outcome {
    let place = |id: Id| start + tree.nodes[id].span().start;
    let (mut open, mut next) = (Vec::<Open<'_>>::new(), Some((None, root, None)));
    loop {
        if let Some((key, id, copied_at)) = next.take() {
            let (target, at, length) = (tree.resolve(id), place(id), out.text.len());
            let copied_at: Option<usize> = copied_at.or((target != id).then_some(at));
            if let Some(key) = key {
                out.token(b"", place(key))?;
                out.string(tree.name(key).as_bytes(), at)?;
                out.text.push(b':');
            }
            let node = &tree.nodes[target];
            let (opener, rest) = match node.shape {
                Shape::Sequence { .. } => (b"[", Some(Rest::Entries(target + 1, node.after()))),
                Shape::Mapping { .. } => (
                    b"{",
                    Some(match tree.merged(target) {
                        Some(members) => Rest::Merged(members.iter(), target..node.after()),
                        None => Rest::Members(target + 1, node.after()),
                    }),
                ),
                _ => (b" ", None),
            };
            match rest {
                Some(rest) => {
                    out.token(opener, at)?;
                    open.push(Open { rest, copied_at });
                }
                None => match scalar::token(node).map_err(|error| Fault::new(error, at))? {
                    Some(token) => out.token(token.as_bytes(), at)?,
                    None => {
                        out.token(b"", at).and_then(|()| out.string(node.text.as_bytes(), at))?
                    }
                },
            }
            if let Some(at) = copied_at.or(key.filter(|&key| tree.resolve(key) != key).map(place)) {
                allowance.spend(out.text.len() - length + BYTES_A_NODE, at)?;
            }
        }
        let Some(Open { rest, copied_at }) = open.last_mut() else { return Ok(()) };
        let take = |child: &mut Id| std::mem::replace(child, tree.nodes[*child].after());
        let closer = if let Rest::Entries(..) = rest { b']' } else { b'}' };
        next = match rest {
            Rest::Entries(child, end) => (child < end).then(|| (None, take(child), *copied_at)),
            Rest::Members(child, end) => {
                (child < end).then(|| (Some(take(child)), take(child), *copied_at))
            }
            Rest::Merged(members, own) => members.next().map(|&(key, value)| {
                (Some(key), value, copied_at.or((!own.contains(&key)).then(|| place(own.start))))
            }),
        };
        if next.is_some() {
            out.separate();
        } else {
            out.text.push(closer);
            open.pop();
        }
    }
}
