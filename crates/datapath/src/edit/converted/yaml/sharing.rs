//! What anchors, aliases and `<<` mean to an edit.

use std::collections::HashMap;

use super::Splicer;
use crate::edit::converted::refusal;
use crate::edit::revision::{Fate, Revision};
use crate::error::quoted;
use crate::format::fault::{Fault, Outcome};
use crate::format::yaml::tree::{Id, Shape};
use crate::syntax::foreign::json_path_step;

impl<'s> Splicer<'s> {
    pub(super) fn fate_of(&self, id: Id) -> Option<&'s Fate> {
        self.fates.as_ref()?.get(&id).copied()
    }

    /// Whether the edit has made just this revision in the node, which then reaches its aliases.
    pub(super) fn has_revised(&self, id: Id, revision: &Revision) -> bool {
        self.fate_of(id).is_some_and(|fate| fate.inner.as_ref() == Some(revision))
    }

    pub(super) fn has_lost_name(&self, value: Id) -> bool {
        self.fate_of(value).is_some_and(|fate| fate.is_removed || fate.new_name.is_some())
    }

    /// The values that the `<<` of a mapping offer it, whether it has their names or not.
    pub(super) fn inherited_by(&self, mapping: Id) -> HashMap<&'s str, Id> {
        let (tree, mut inherited) = (self.tree, HashMap::new());
        for (_, merged) in
            tree.own_members(mapping).filter(|(key, _)| tree.nodes[*key].is_merge_key())
        {
            for (key, value) in
                tree.merge_sources(merged).into_iter().flat_map(|it| tree.members(it))
            {
                inherited.entry(tree.name(key)).or_insert(value);
            }
        }
        inherited
    }

    /// The JSONPath of the place where a node is written.
    fn path_of(&self, id: Id) -> String {
        let (tree, mut path) = (self.tree, String::from("$"));
        let holds = |outer: Id| (outer..tree.nodes[outer].after()).contains(&id);
        let mut next = tree.roots().find(|&root| holds(root));
        while let Some(outer) = next.filter(|&outer| outer != id) {
            let step = match tree.nodes[outer].shape {
                Shape::Mapping { .. } => (tree.own_members(outer))
                    .find(|&(key, value)| key == id || holds(value))
                    .map(|(key, value)| (json_path_step(tree.name(key)), value)),
                _ => (tree.children(outer).enumerate())
                    .find(|&(_, entry)| holds(entry))
                    .map(|(index, entry)| (format!("[{index}]"), entry)),
            };
            next = step.map(|(step, inner)| (path += &step, inner).1);
        }
        quoted(path)
    }

    /// The refusal of a change, at the offset `at`, to what is written in the node `source`.
    pub(super) fn shared(&self, source: Id, at: usize) -> Fault {
        let why = format!(
            "this is shared with {}, so a change there reaches every use; make it there, or set this one whole",
            self.path_of(source)
        );
        refusal(why, at)
    }

    /// Fails if an alias stays and its anchor does not.
    pub(super) fn check_anchors(&self) -> Outcome {
        let is_orphan = |&id: &Id| !self.is_gone[id] && self.is_gone[self.tree.resolve(id)];
        (0..self.tree.nodes.len()).find(is_orphan).map_or(Ok(()), |alias| {
            let anchor = self.path_of(self.tree.resolve(alias));
            let why = format!("the anchor at {anchor} must stay, since this alias uses it");
            Err(refusal(why, self.places[alias].start))
        })
    }
}
