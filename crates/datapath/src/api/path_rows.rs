//! Reads the rows off a tree of paths, each with a JSONPath that selects just the values it counts.

use indexmap::IndexMap;

use crate::model::node::Role;
use crate::sink::paths::PathSink;
use crate::sink::paths::tree::{Figures, KINDS, PathNode};
use crate::syntax::foreign::json_path_step;
use crate::{JsonPath, Kind, Value};

/// The rows, with the paths left unspelled, since they may share long beginnings.
#[derive(Default)]
pub(super) struct Rows {
    rows: Vec<Row>,
    /// Whether a path was too long or too deep for a query.
    pub(super) lacks_long_paths: bool,
}

struct Row {
    parent: Option<usize>,
    step: String,
    length: usize,
    wildcards: usize,
    figures: Figures,
    first: u64,
}

/// The nodes that a path spells.
type Selected<'t> = Vec<&'t PathNode>;

impl Rows {
    pub(super) fn of(sink: &PathSink) -> Self {
        let mut rows = Self::default();
        rows.add(None, "$".into(), &vec![&sink.root]);
        rows
    }

    fn add(&mut self, parent: Option<usize>, step: String, selected: &Selected<'_>) {
        let Some(first) = selected.iter().map(|node| node.figures.first()).min() else {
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
        selected.iter().for_each(|node| figures.add(&node.figures));
        let row = Some(self.rows.len());
        self.rows.push(Row { parent, step, length, wildcards, figures, first });

        if selected.iter().any(|node| node.is_folded()) {
            let children = selected.iter().flat_map(|node| {
                let members = node.members.iter().filter(|member| member.role != Role::Text);
                members.map(|member| &member.node).chain(node.others.as_deref())
            });
            return self.add(row, ".*".into(), &children.collect());
        }
        let mut named = IndexMap::<_, Selected<'_>>::new();
        for member in selected.iter().flat_map(|node| &node.members) {
            named.entry(&*member.name).or_default().push(&member.node);
        }
        // `[*]` would select the members too.
        let has_objects =
            selected.iter().any(|node| node.figures.counts[Kind::Object as usize] > 0);
        let step = if has_objects { "[:]" } else { "[*]" };
        self.add(
            row,
            step.into(),
            &selected.iter().filter_map(|node| node.others.as_deref()).collect(),
        );
        named.iter().for_each(|(name, nodes)| self.add(row, json_path_step(name), nodes));
    }

    /// Each row's path, the counts of its kinds from the largest on, and its example.
    pub(super) fn in_order(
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
