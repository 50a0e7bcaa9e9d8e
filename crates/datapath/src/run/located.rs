//! A node in memory that remembers the way to it. Only searches that ask for paths use it.

use std::rc::Rc;

use crate::MatchPath;
use crate::engine::Step;
use crate::model::node::{ArrayIndex, Kind, Name, Node, Text};

#[derive(Clone)]
pub(crate) struct Located<'a, N> {
    pub(crate) node: N,
    way: Option<Rc<Link<'a>>>,
}

struct Link<'a> {
    parent: Option<Rc<Link<'a>>>,
    step: Step<'a>,
}

impl<'a, N> Located<'a, N> {
    pub(crate) fn root(node: N) -> Self {
        Self { node, way: None }
    }

    pub(crate) fn path(&self) -> MatchPath {
        let links: Vec<_> =
            std::iter::successors(self.way.as_deref(), |link| link.parent.as_deref()).collect();
        MatchPath::of(links.into_iter().rev().map(|link| link.step.clone()))
    }
}

fn child<'a, N>(parent: &Option<Rc<Link<'a>>>, step: Step<'a>, node: N) -> Located<'a, N> {
    Located { node, way: Some(Rc::new(Link { parent: parent.clone(), step })) }
}

/// The entries or members of a located node.
pub(crate) struct Children<'a, I> {
    parent: Option<Rc<Link<'a>>>,
    children: I,
}

pub(crate) struct Entries<'a, N: Node<'a>>(Children<'a, std::iter::Enumerate<N::Entries>>);

impl<'a, N: Node<'a>> Iterator for Entries<'a, N> {
    type Item = Located<'a, N>;

    fn next(&mut self) -> Option<Self::Item> {
        let (index, entry) = self.0.children.next()?;
        Some(child(&self.0.parent, Step::Index(index), entry))
    }
}

pub(crate) struct Members<'a, N: Node<'a>>(Children<'a, N::Members>);

impl<'a, N: Node<'a>> Iterator for Members<'a, N> {
    type Item = (N::Name, Located<'a, N>);

    fn next(&mut self) -> Option<Self::Item> {
        let (name, value) = self.0.children.next()?;
        let member = child(&self.0.parent, Step::Name(name.text()), value);
        Some((name, member))
    }
}

impl<'a, N: Node<'a>> Node<'a> for Located<'a, N> {
    type Name = N::Name;
    type Entries = Entries<'a, N>;
    type Members = Members<'a, N>;

    fn kind(&self) -> Kind {
        self.node.kind()
    }

    fn scalar_text(&self) -> Text<'a> {
        self.node.scalar_text()
    }

    fn entries(&self) -> Self::Entries {
        Entries(Children { parent: self.way.clone(), children: self.node.entries().enumerate() })
    }

    fn members(&self) -> Self::Members {
        Members(Children { parent: self.way.clone(), children: self.node.members() })
    }

    fn member(&self, name: &str) -> Option<Self> {
        let member = self.node.member(name)?;
        Some(child(&self.way, Step::Name(name.as_bytes().to_vec().into()), member))
    }

    fn entry(&self, index: ArrayIndex) -> Option<Self> {
        let entry = self.node.entry(index)?;
        Some(child(&self.way, Step::Index(index.resolve(|| self.node.entries().count())?), entry))
    }
}
