//! Makes a revision in the text of a YAML document.
//!
//! Each step gives the value that its node should have afterwards, *as it is written*: with its
//! anchor, and with aliases and `<<` unresolved.

mod places;
mod sharing;
mod writing;

use std::collections::HashMap;

use self::places::Place;
use self::writing::{Around, NewEntry};
use super::splices::{Spliced, Splices};
use super::{refusal, unfaithful};
use crate::edit::compare::Likeness;
use crate::edit::revision::{Changes, Fate, Key, Revision};
use crate::encode::yaml::{After, Layout};
use crate::error::quoted;
use crate::format::fault::{Fault, Outcome};
use crate::format::yaml::tree::{Id, Shape, Tree};
use crate::format::yaml::{Allowance, scalar};
use crate::{Map, Number, ReadOptions, Value};

/// Starts what stands for an anchor, an alias or a `<<` in a value as it is written.
const SYNTAX: char = '\0';

pub(super) fn splice(
    text: &str,
    revisions: &[Option<Revision>],
    options: &ReadOptions,
) -> Outcome<Spliced> {
    let (tree, mut first_offset) = (parse(text, options)?, 0);
    // A new block scalar may take in the comment after it, and one at the end needs its line end.
    for is_cautious in [false, true] {
        let mut splicer = Splicer::new(&tree, text, is_cautious)?;
        let mut expected = Vec::new();
        for (root, revision) in tree.roots().zip(revisions) {
            expected.push(splicer.node(root, revision.as_ref(), Around::Block(After::Nothing))?);
        }
        splicer.check_anchors()?;
        let expected = Value::Array(expected);
        for must_stay in [false, true] {
            let spliced = splicer.out.finish(must_stay);
            let found = spliced.text().and_then(|text| read(text, options));
            if found.is_some_and(|found| Likeness::Value.holds(&found, &expected)) {
                return Ok(spliced);
            }
        }
        first_offset = splicer.out.first_offset();
    }
    Err(unfaithful(first_offset))
}

fn parse<'t>(text: &'t str, options: &ReadOptions) -> Outcome<Tree<'t>> {
    let mut allowance = Allowance::new();
    allowance.start_document(text.len());
    Tree::parse(text, options, &mut allowance)
}

/// The roots of `text` as they are written.
fn read(text: &str, options: &ReadOptions) -> Option<Value> {
    let tree = parse(text, &options.max_depth(options.max_depth.min(Value::MAX_DEPTH))).ok()?;
    tree.roots().map(|root| as_written(&tree, text, root).ok()).collect()
}

fn as_written(tree: &Tree<'_>, text: &str, id: Id) -> Outcome<Value> {
    let node = &tree.nodes[id];
    let value = match node.shape {
        Shape::Alias(_) => format!("{SYNTAX}{}", &text[node.span()]).into(),
        Shape::Sequence { .. } => {
            tree.children(id).map(|it| as_written(tree, text, it)).collect::<Outcome<_>>()?
        }
        Shape::Mapping { .. } => {
            let mut members = Map::new();
            for (key, value) in tree.own_members(id) {
                put(&mut members, name_as_written(tree, key), as_written(tree, text, value)?);
            }
            Value::Object(members)
        }
        _ => {
            match scalar::token(node).map_err(|it| Fault::new(it, node.span().start))?.as_deref() {
                None => Value::from(&*node.text),
                Some("null") => Value::Null,
                Some(flag @ ("true" | "false")) => Value::Bool(flag == "true"),
                Some(number) => Value::Number(Number::from_valid(number)),
            }
        }
    };
    Ok(with_anchor(tree, text, id, value))
}

/// A repeated name gets a number, so that each of its values is compared.
fn put(members: &mut Map, name: String, value: Value) {
    let repeats = members.get(&name).is_some();
    members.insert(if repeats { format!("{name}{SYNTAX}{}", members.len()) } else { name }, value);
}

fn name_as_written(tree: &Tree<'_>, key: Id) -> String {
    if tree.nodes[key].is_merge_key() { format!("{SYNTAX}<<") } else { tree.name(key).into() }
}

fn with_anchor(tree: &Tree<'_>, text: &str, id: Id, value: Value) -> Value {
    match tree.nodes[id].properties.as_ref().and_then(|it| it.anchor.clone()) {
        Some(anchor) => [format!("{SYNTAX}{}", &text[anchor]).into(), value].into(),
        None => value,
    }
}

struct Splicer<'s> {
    tree: &'s Tree<'s>,
    text: &'s str,
    places: Vec<Place>,
    out: Splices,
    layout: Layout<'static>,
    /// Whether every new value stays on one line.
    is_cautious: bool,
    /// What has become of each value so far, if the document has aliases or merges.
    fates: Option<HashMap<Id, &'s Fate>>,
    /// Whether each node has been removed or written over.
    is_gone: Vec<bool>,
}

impl<'s> Splicer<'s> {
    fn new(tree: &'s Tree<'s>, text: &'s str, is_cautious: bool) -> Outcome<Self> {
        let out = Splices::new(text);
        let places = places::find(tree, &out)?;
        let shares =
            tree.nodes.iter().any(|it| matches!(it.shape, Shape::Alias(_)) || it.is_merge_key());
        Ok(Self {
            layout: writing::layout_of(tree, &places, &out),
            tree,
            text,
            places,
            out,
            is_cautious,
            fates: shares.then(HashMap::new),
            is_gone: vec![false; tree.nodes.len()],
        })
    }

    fn node(&mut self, id: Id, revision: Option<&'s Revision>, around: Around) -> Outcome<Value> {
        let (tree, text) = (self.tree, self.text);
        let value = match (revision, tree.nodes[id].shape) {
            (None, _) => return as_written(tree, text, id),
            (Some(revision), Shape::Alias(_)) if self.has_revised(tree.resolve(id), revision) => {
                return as_written(tree, text, id);
            }
            (Some(Revision::Replace(stored)), shape) => {
                let first = id + usize::from(!matches!(shape, Shape::Alias(_)));
                self.is_gone[first..tree.nodes[id].after()].fill(true);
                let at = self.places[id].start;
                self.replace(id, stored, around).map_err(|error| Fault::new(error, at))?
            }
            (Some(Revision::Inside(changes)), Shape::Sequence { .. }) => {
                self.sequence(id, changes, around)?
            }
            (Some(Revision::Inside(changes)), Shape::Mapping { .. }) => {
                self.mapping(id, changes, around)?
            }
            (Some(_), _) => return Err(self.shared(tree.resolve(id), self.places[id].start)),
        };
        Ok(with_anchor(tree, text, id, value))
    }

    /// The child that starts with the node `first` and has its value in `id`. None if it is removed.
    fn child(
        &mut self,
        first: Id,
        id: Id,
        fate: Option<&'s Fate>,
        around: Around,
    ) -> Outcome<Option<Value>> {
        if let (Some(fates), Some(fate)) = (&mut self.fates, fate) {
            fates.insert(id, fate);
        }
        if fate.is_some_and(|fate| fate.is_removed) {
            self.is_gone[first..self.tree.nodes[id].after()].fill(true);
            return Ok(None);
        }
        self.node(id, fate.and_then(|fate| fate.inner.as_ref()), around).map(Some)
    }

    fn sequence(&mut self, id: Id, changes: &'s Changes, around: Around) -> Outcome<Value> {
        let (mut entries, mut added) = (Vec::new(), changes.added.iter().peekable());
        let (children, inner) = (Vec::from_iter(self.tree.children(id)), self.around_children(id));
        for (index, &child) in children.iter().enumerate() {
            while let Some(new) = added.next_if(|new| new.key == Key::Index(index)) {
                entries.push(new.stored.value.clone());
            }
            entries.extend(self.child(child, child, changes.of_index(index), inner)?);
        }
        entries.extend(added.map(|new| new.stored.value.clone()));
        let new = Vec::from_iter(
            changes.added.iter().map(|it| NewEntry { key: &it.key, stored: &it.stored }),
        );
        let removed =
            |(index, &child)| (child, changes.of_index(index).is_some_and(|it| it.is_removed));
        self.change_entries(
            id,
            &Vec::from_iter(children.iter().enumerate().map(removed)),
            &new,
            around,
        )?;
        Ok(Value::Array(entries))
    }

    fn mapping(&mut self, id: Id, changes: &'s Changes, around: Around) -> Outcome<Value> {
        let (tree, inner, inherited) = (self.tree, self.around_children(id), self.inherited_by(id));
        let (mut members, mut children) = (Map::new(), Vec::new());
        // For each name, how many of its members have been passed, and how many are left.
        let mut own = HashMap::<&str, (usize, usize)>::new();
        for (key, _) in tree.own_members(id).filter(|(key, _)| !tree.nodes[*key].is_merge_key()) {
            own.entry(tree.name(key)).or_default().1 += 1;
        }
        for (key, value) in tree.own_members(id) {
            let (name, at) = (tree.name(key), self.places[value].lead);
            let counts = own.get_mut(name).filter(|_| !tree.nodes[key].is_merge_key());
            let fate = counts.and_then(|(earlier, left)| {
                (*earlier, *left) = (*earlier + 1, *left - 1);
                changes.of_member(name, *earlier - 1, *left)
            });
            let new_name = fate.and_then(|it| it.new_name.as_deref()).filter(|it| *it != name);
            let is_removed = fate.is_some_and(|it| it.is_removed);
            if (is_removed || new_name.is_some())
                && inherited.get(name).is_some_and(|&it| !self.has_lost_name(it))
            {
                let why = format!(
                    "without its own {}, the mapping would inherit one through `<<`",
                    quoted(name)
                );
                return Err(refusal(why, at));
            }
            if let Some(new_name) = new_name {
                self.rename(key, new_name, inner).map_err(|error| Fault::new(error, at))?;
            }
            let name = new_name.map_or_else(|| name_as_written(tree, key), String::from);
            if let Some(value) = self.child(key, value, fate, inner)? {
                put(&mut members, name, value);
            }
            children.push((value, is_removed));
        }
        let mut new = Vec::new();
        for (key, fate) in changes
            .fates
            .iter()
            .filter(|(key, _)| key.name().is_some_and(|it| !own.contains_key(it)))
        {
            let at = self.places[id].start;
            let source =
                *key.name().and_then(|name| inherited.get(name)).ok_or_else(|| unfaithful(at))?;
            match fate {
                _ if self.fate_of(source) == Some(fate) => {}
                Fate { inner: Some(Revision::Replace(stored)), .. } => {
                    new.push(NewEntry { key, stored })
                }
                _ => return Err(self.shared(source, at)),
            }
        }
        new.extend(changes.added.iter().map(|it| NewEntry { key: &it.key, stored: &it.stored }));
        members.extend(new.iter().filter_map(|it| Some((it.key.name()?, it.stored.value.clone()))));
        self.change_entries(id, &children, &new, around)?;
        Ok(Value::Object(members))
    }
}
