//! Reads the rows off the tree, each with a JSONPath that selects just the values it counts.

use indexmap::IndexMap;

use super::PathSink;
use super::tree::{Figures, KINDS, PathNode};
use crate::error::{Warning, WarningKind};
use crate::model::node::Role;
use crate::syntax::foreign::json_path_step;
use crate::{JsonPath, Kind, Value};

/// The rows, with the paths left unspelled, since they may share long beginnings.
#[derive(Default)]
pub(crate) struct Rows {
    rows: Vec<Row>,
    /// Whether a path was too long or too deep for a query.
    lacks_long_paths: bool,
}

struct Row {
    parent: Option<usize>,
    step: String,
    length: usize,
    wildcards: usize,
    figures: Figures,
    first: u64,
}

/// The nodes that a path selects.
#[derive(Default)]
struct Selected<'t> {
    /// Those whose way it spells.
    own: Vec<&'t PathNode>,
    /// XML elements that it reaches too, since a name without a prefix selects those with one.
    prefixed: Vec<&'t PathNode>,
}

impl<'t> Selected<'t> {
    fn all(&self) -> impl Iterator<Item = &'t PathNode> {
        self.own.iter().chain(&self.prefixed).copied()
    }

    fn then<I: Iterator<Item = &'t PathNode>>(&self, next: impl Fn(&'t PathNode) -> I) -> Self {
        let step = |nodes: &[&'t PathNode]| nodes.iter().copied().flat_map(&next).collect();
        Self { own: step(&self.own), prefixed: step(&self.prefixed) }
    }

    fn by_name(&self, has_xml: bool) -> IndexMap<&'t str, Self> {
        let mut named = IndexMap::<_, Self>::new();
        for member in self.own.iter().flat_map(|node| &node.members) {
            named.entry(&*member.name).or_default().own.push(&member.node);
        }
        for (at, node) in self.all().enumerate().filter(|_| has_xml) {
            for member in &node.members {
                let local = member.name.split_once(':').filter(|_| member.role == Role::Element);
                let whole = (at >= self.own.len()).then_some(&*member.name);
                for name in local.map(|(_, local)| local).into_iter().chain(whole) {
                    named.get_mut(name).into_iter().for_each(|it| it.prefixed.push(&member.node));
                }
            }
        }
        named
    }
}

impl Rows {
    pub(crate) fn of(sink: &PathSink) -> Self {
        let mut rows = Self::default();
        let root = Selected { own: vec![&sink.root], prefixed: Vec::new() };
        rows.add(None, "$".into(), &root, sink.has_xml);
        rows
    }

    fn add(&mut self, parent: Option<usize>, step: String, selected: &Selected<'_>, has_xml: bool) {
        let Some(first) = selected.own.iter().map(|node| node.figures.first()).min() else {
            return;
        };
        let (length, wildcards) =
            parent.map_or((0, 0), |parent| (self.rows[parent].length, self.rows[parent].wildcards));
        let length = length + step.len();
        let wildcards = wildcards + usize::from(matches!(&*step, ".*" | "[*]" | "[:]"));
        if length > JsonPath::MAX_LENGTH || wildcards > JsonPath::MAX_NESTING {
            return self.lacks_long_paths = true;
        }
        let mut figures = Figures::default();
        selected.all().for_each(|node| figures.add(&node.figures));
        let row = Some(self.rows.len());
        self.rows.push(Row { parent, step, length, wildcards, figures, first });

        if selected.all().any(PathNode::is_folded) {
            let children = selected.then(|node| {
                let members = node.members.iter().filter(|member| member.role != Role::Text);
                members.map(|member| &member.node).chain(node.others.as_deref())
            });
            return self.add(row, ".*".into(), &children, has_xml);
        }
        let named = selected.by_name(has_xml);
        // `[*]` would select the members too.
        let has_objects = selected.all().any(|node| node.figures.counts[Kind::Object as usize] > 0);
        let step = if has_objects { "[:]" } else { "[*]" };
        self.add(
            row,
            step.into(),
            &selected.then(|node| node.others.as_deref().into_iter()),
            has_xml,
        );
        named.iter().for_each(|(name, nodes)| self.add(row, json_path_step(name), nodes, has_xml));
    }

    /// Each row's path, the counts of its kinds from the largest on, and its example.
    pub(crate) fn in_order(
        self,
    ) -> impl Iterator<Item = (String, Vec<(Kind, u64)>, Option<Value>)> {
        let mut order: Vec<_> =
            (0..self.rows.len()).filter(|&row| self.rows[row].first != u64::MAX).collect();
        order.sort_by_key(|&row| self.rows[row].first);
        order.into_iter().map(move |row| {
            let way = std::iter::successors(Some(row), |&row| self.rows[row].parent);
            let mut steps: Vec<_> = way.map(|row| &*self.rows[row].step).collect();
            steps.reverse();
            let Figures { counts, firsts, example } = &self.rows[row].figures;
            let mut kinds: Vec<_> = KINDS.into_iter().zip(*counts).filter(|it| it.1 > 0).collect();
            kinds.sort_by_key(|&(kind, count)| (std::cmp::Reverse(count), firsts[kind as usize]));
            (steps.concat(), kinds, example.as_ref().map(|example| example.value.clone()))
        })
    }
}

impl PathSink {
    /// Tells what the rows lack, if anything.
    pub(crate) fn cut(&self) -> Option<Warning> {
        let why = if self.budget.is_closed {
            "there are more paths than fit in memory, so the later ones are left out"
        } else if self.root.has_early_fold() {
            "there are more paths than fit in memory, so some names are folded into `.*` early"
        } else if self.is_too_deep || Rows::of(self).lacks_long_paths {
            "the deepest paths are left out"
        } else {
            return None;
        };
        Some(Warning::new(WarningKind::PathsCut, format!("the list is cut: {why}")))
    }
}
