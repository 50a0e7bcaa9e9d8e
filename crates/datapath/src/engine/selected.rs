//! What a selection keeps of a match, as a node.

use super::selection::{Kept, Part, build, next_child, write};
use crate::model::node::{Kind, Name, Node, Role, Text};
use crate::plan::Target;
use crate::tape::TapeNode;
use crate::{Result, Value};

/// What is kept of a match on a tape, or a value inside that. It is a node itself.
#[derive(Clone, Copy)]
pub(crate) struct Selected<'a, N> {
    /// The value, if it has no parts.
    node: N,
    parts: &'a [Part],
    targets: &'a [Target],
}

impl<'a, N: TapeNode<'a>> Selected<'a, N> {
    #[inline(always)]
    pub(super) fn new(node: N, parts: &'a [Part], targets: &'a [Target]) -> Self {
        Self { node, parts, targets }
    }

    /// The value, if nothing is left out of it.
    #[inline(always)]
    pub(crate) fn whole(&self) -> Option<&N> {
        self.parts.is_empty().then_some(&self.node)
    }

    /// The targets that it has, each with its number. None unless it is a trimmed object.
    #[inline(always)]
    pub(crate) fn columns(&self) -> Option<Children<'a, N>> {
        (self.whole().is_none() && self.kind() == Kind::Object).then(|| self.children(Kind::Object))
    }

    #[inline(always)]
    fn children(&self, kind: Kind) -> Children<'a, N> {
        let parts = if self.kind() == kind { &self.parts[1..] } else { &[] };
        Children(Self { parts, ..*self })
    }

    #[inline(always)]
    fn write_parts(&self, out: &mut Vec<u8>) {
        let (start, [Part { kept: Kept::Container(Kind::Object, 1..), .. }, members @ ..]) =
            (out.len(), self.parts)
        else {
            return self.write_nested(out);
        };
        for part in members {
            let Kept::Whole(handle) = part.kept else {
                out.truncate(start);
                return self.write_nested(out);
            };
            out.extend_from_slice(&self.targets[part.target as usize].label);
            self.node.at_handle(handle).write_compact(out);
        }
        out[start] = b'{';
        out.push(b'}');
    }

    #[inline(never)]
    fn write_nested(self, out: &mut Vec<u8>) {
        write(
            self.parts,
            self.targets,
            |handle, out| self.node.at_handle(*handle).write_compact(out),
            out,
        );
    }
}

/// The children of a container that has parts, each with the number of its target.
pub(crate) struct Children<'a, N>(Selected<'a, N>);

impl<'a, N: TapeNode<'a>> Iterator for Children<'a, N> {
    type Item = (usize, Selected<'a, N>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let parts = next_child(&mut self.0.parts)?;
        let child = match parts[0].kept {
            Kept::Whole(handle) => {
                Selected { node: self.0.node.at_handle(handle), parts: &[], ..self.0 }
            }
            Kept::Container(..) => Selected { parts, ..self.0 },
        };
        Some((parts[0].target as usize, child))
    }
}

impl<'a, N: TapeNode<'a>> Node<'a> for Selected<'a, N> {
    type Name = SelectedName<'a, N>;
    type Entries = Entries<'a, N>;
    type Members = Members<'a, N>;

    #[inline(always)]
    fn kind(&self) -> Kind {
        match self.parts.first() {
            Some(Part { kept: Kept::Container(kind, _), .. }) => *kind,
            _ => self.node.kind(),
        }
    }

    #[inline]
    fn scalar_text(&self) -> Text<'a> {
        self.whole().map(N::scalar_text).unwrap_or_default()
    }

    #[inline(always)]
    fn first_token(&self) -> Option<&'a [u8]> {
        self.whole()?.first_token()
    }

    fn entries(&self) -> Self::Entries {
        self.whole().map_or_else(
            || Entries::Kept(self.children(Kind::Array)),
            |node| Entries::Own(node.entries()),
        )
    }

    fn members(&self) -> Self::Members {
        self.whole().map_or_else(
            || Members::Kept(self.children(Kind::Object)),
            |node| Members::Own(node.members()),
        )
    }

    fn repeats(&self) -> Vec<u32> {
        self.whole().map(N::repeats).unwrap_or_default()
    }

    fn later_by(self, distance: u32) -> Self {
        Self { node: self.node.later_by(distance), ..self }
    }

    fn inner_text(&self) -> Option<Text<'a>> {
        self.whole()?.inner_text()
    }

    fn mixed_text(&self) -> Option<Text<'a>> {
        self.whole()?.mixed_text()
    }

    fn is_cell(&self) -> bool {
        self.whole().is_some_and(N::is_cell)
    }

    fn cell_number(&self) -> crate::Result<Option<Text<'a>>> {
        self.whole().map_or(Ok(None), N::cell_number)
    }

    fn follows_target_type(&self) -> bool {
        self.whole().is_some_and(N::follows_target_type)
    }

    #[inline(always)]
    fn write_compact(&self, out: &mut Vec<u8>) {
        match self.whole() {
            Some(node) => node.write_compact(out),
            None => self.write_parts(out),
        }
    }

    fn to_value(&self) -> Result<Value> {
        let whole = |handle: &u32| self.node.at_handle(*handle).to_value();
        self.whole()
            .map_or_else(|| build(self.parts, self.targets, &whole, Value::MAX_DEPTH), N::to_value)
    }
}

pub(crate) enum SelectedName<'a, N: Node<'a>> {
    Own(N::Name),
    Target(&'a str),
}

impl<'a, N: Node<'a>> Name<'a> for SelectedName<'a, N> {
    fn text(&self) -> Text<'a> {
        match self {
            Self::Own(name) => name.text(),
            Self::Target(name) => name.text(),
        }
    }

    fn role(&self) -> Role {
        if let Self::Own(name) = self { name.role() } else { Role::Element }
    }

    fn write_quoted(&self, out: &mut Vec<u8>) {
        match self {
            Self::Own(name) => name.write_quoted(out),
            Self::Target(name) => name.write_quoted(out),
        }
    }
}

pub(crate) enum Entries<'a, N: Node<'a>> {
    Own(N::Entries),
    Kept(Children<'a, N>),
}

impl<'a, N: TapeNode<'a>> Iterator for Entries<'a, N> {
    type Item = Selected<'a, N>;

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Own(entries) => entries.next().map(|node| Selected::new(node, &[], &[])),
            Self::Kept(children) => children.next().map(|(_, entry)| entry),
        }
    }
}

pub(crate) enum Members<'a, N: Node<'a>> {
    Own(N::Members),
    Kept(Children<'a, N>),
}

impl<'a, N: TapeNode<'a>> Iterator for Members<'a, N> {
    type Item = (SelectedName<'a, N>, Selected<'a, N>);

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Self::Own(members) => members
                .next()
                .map(|(name, node)| (SelectedName::Own(name), Selected::new(node, &[], &[]))),
            Self::Kept(children) => children
                .next()
                .map(|(number, it)| (SelectedName::Target(&it.targets[number].name), it)),
        }
    }
}
