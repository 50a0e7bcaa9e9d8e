//! A copy of a value as one run of bytes, which is a node again without any parsing.
//!
//! Each value is its kind, the length of its body, and the body: a scalar's text, an array's
//! entries, or an object's names and values in turn. Equal values give equal bytes.

use smallvec::SmallVec;

use super::node::{DistinctMembers, Kind, Name, Node, Text};

const KINDS: [Kind; 6] =
    [Kind::Null, Kind::Bool, Kind::Number, Kind::String, Kind::Array, Kind::Object];
/// A scalar fits in a record, and so its length in four bytes. A container may grow beyond that.
const CONTAINER_HEAD: usize = 1 + size_of::<u64>();
/// The most that a value or a name adds to its text.
pub(crate) const BYTES_A_VALUE: usize = CONTAINER_HEAD;

#[inline]
pub(crate) fn scalar(kind: Kind, text: &[u8], out: &mut Vec<u8>) {
    let [a, b, c, d] = (text.len() as u32).to_le_bytes();
    out.extend_from_slice(&[kind as u8, a, b, c, d]);
    out.extend_from_slice(text);
}

/// Starts a container, and tells where, for [`close`].
pub(crate) fn open(kind: Kind, out: &mut Vec<u8>) -> usize {
    out.push(kind as u8);
    out.extend_from_slice(&0u64.to_le_bytes());
    out.len() - CONTAINER_HEAD
}

pub(crate) fn close(start: usize, out: &mut [u8]) {
    let length = (out.len() - start - CONTAINER_HEAD) as u64;
    out[start + 1..start + CONTAINER_HEAD].copy_from_slice(&length.to_le_bytes());
}

/// Appends `root`, with each number as `respell` gives it, if that gives anything.
#[inline]
pub(crate) fn pack<'a, N: Node<'a>>(
    root: &N,
    respell: &mut impl FnMut(&[u8]) -> Option<Vec<u8>>,
    out: &mut Vec<u8>,
) {
    match root.kind() {
        Kind::Array | Kind::Object => pack_container(root, respell, out),
        Kind::Number if let Some(other) = respell(&root.scalar_text()) => {
            scalar(Kind::Number, &other, out)
        }
        kind => scalar(kind, &root.scalar_text(), out),
    }
}

/// It keeps its own stack, since scanned text may nest deeper than the call stack allows.
#[inline(never)]
fn pack_container<'a, N: Node<'a>>(
    root: &N,
    respell: &mut impl FnMut(&[u8]) -> Option<Vec<u8>>,
    out: &mut Vec<u8>,
) {
    let enter = |node: &N, out: &mut Vec<u8>| {
        (open(node.kind(), out), node.entries(), node.distinct_members())
    };
    let mut stack = SmallVec::<[(usize, N::Entries, DistinctMembers<'a, N>); 4]>::new();
    stack.push(enter(root, out));
    while let Some((start, entries, members)) = stack.last_mut() {
        let child = entries.next().or_else(|| {
            let (name, value) = members.next()?;
            scalar(Kind::String, &name.text(), out);
            Some(value)
        });
        match child {
            Some(child) if child.kind().is_scalar() => pack(&child, respell, out),
            Some(child) => stack.push(enter(&child, out)),
            None => {
                close(*start, out);
                stack.pop();
            }
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Packed<'a> {
    kind: Kind,
    body: &'a [u8],
}

/// Packed values, end to end.
pub(crate) struct Values<'a>(pub(crate) &'a [u8]);

impl<'a> Iterator for Values<'a> {
    type Item = Packed<'a>;

    #[inline]
    fn next(&mut self) -> Option<Packed<'a>> {
        let (&kind, rest) = self.0.split_first()?;
        let kind = KINDS[usize::from(kind)];
        let (length, rest) = match kind.is_scalar() {
            true => rest
                .split_first_chunk()
                .map(|(length, rest)| (u32::from_le_bytes(*length) as usize, rest))?,
            false => rest
                .split_first_chunk()
                .map(|(length, rest)| (u64::from_le_bytes(*length) as usize, rest))?,
        };
        self.0 = &rest[length..];
        Some(Packed { kind, body: &rest[..length] })
    }
}

pub(crate) struct Members<'a>(Values<'a>);

impl<'a> Iterator for Members<'a> {
    type Item = (&'a [u8], Packed<'a>);

    fn next(&mut self) -> Option<Self::Item> {
        Some((self.0.next()?.body, self.0.next()?))
    }
}

impl<'a> Packed<'a> {
    fn body_if(self, is_wanted: bool) -> &'a [u8] {
        if is_wanted { self.body } else { &[] }
    }
}

impl<'a> Node<'a> for Packed<'a> {
    type Name = &'a [u8];
    type Entries = Values<'a>;
    type Members = Members<'a>;

    fn kind(&self) -> Kind {
        self.kind
    }

    fn scalar_text(&self) -> Text<'a> {
        self.body_if(self.kind.is_scalar()).into()
    }

    fn entries(&self) -> Values<'a> {
        Values(self.body_if(self.kind == Kind::Array))
    }

    fn members(&self) -> Members<'a> {
        Members(Values(self.body_if(self.kind == Kind::Object)))
    }
}
