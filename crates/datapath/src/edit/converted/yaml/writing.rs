//! Writes new values, keys and entries into YAML, in the style of what is around them.

use granit_parser::ScalarKind;

use super::Splicer;
use super::places::{Place, header_end, is_block_scalar};
use crate::edit::converted::brackets::{Item, List};
use crate::edit::converted::refusal;
use crate::edit::converted::splices::Splices;
use crate::edit::revision::{Form, Key, Stored};
use crate::encode::yaml::{self, After, Layout, OlderKind, older_kind};
use crate::format::fault::{Fault, Outcome};
use crate::format::yaml::tree::{Id, Shape, Tree};
use crate::{Kind, Result, Value};

/// What a node stands in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Around {
    Flow,
    Block(After),
}

pub(super) struct NewEntry<'n> {
    pub(super) key: &'n Key,
    pub(super) stored: &'n Stored,
}

fn column(text: &Splices, at: usize) -> usize {
    let line = text.get(text.line_start(at)..at);
    line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line).len()
}

/// The indentation of the first block mapping and the first block sequence that follow a key.
pub(super) fn layout_of(tree: &Tree<'_>, places: &[Place], text: &Splices) -> Layout<'static> {
    let step_of = |shape| {
        let mappings = (0..tree.nodes.len())
            .filter(|&it| tree.nodes[it].shape == Shape::Mapping { is_flow: false });
        let (_, value) = mappings
            .flat_map(|it| tree.own_members(it))
            .find(|it| tree.nodes[it.1].shape == shape)?;
        column(text, places[value].start).checked_sub(column(text, places[value].lead))
    };
    let step = step_of(Shape::Mapping { is_flow: false }).filter(|&it| it > 0).unwrap_or(2);
    let sequence_step = step_of(Shape::Sequence { is_flow: false }).unwrap_or(step);
    Layout { line_end: text.line_end, step, sequence_step }
}

/// `text` between the quotes of `model`, if that has some and they can hold it.
fn in_quotes_of(model: Shape, text: &str) -> Result<Option<Vec<u8>>> {
    let mut out = Vec::new();
    match model {
        Shape::Scalar(ScalarKind::SingleQuoted) if !text.contains(yaml::needs_escape) => {
            out = format!("'{}'", text.replace('\'', "''")).into();
        }
        Shape::Scalar(ScalarKind::DoubleQuoted) => yaml::double_quoted(text, &mut out)?,
        _ => return Ok(None),
    }
    Ok(Some(out))
}

/// What `stored` is without quotes, if it is of the sort that 1.1 takes the plain scalar `old` for.
fn as_older(old: &str, stored: &Stored) -> Option<Value> {
    let (text, kind) = (stored.value.as_str()?, older_kind(old)?);
    match (stored.form, kind) {
        (Form::Exact, _) => None,
        _ if older_kind(text) == Some(kind) => Some(text.into()),
        (Form::Typed, OlderKind::Bool) => {
            text.to_ascii_lowercase().parse::<bool>().ok().map(Value::from)
        }
        (Form::Typed, OlderKind::Octal) => {
            text.parse::<u64>().ok().filter(|it| it.to_string() == text).map(Value::from)
        }
        _ => None,
    }
}

impl Splicer<'_> {
    pub(super) fn around_children(&self, id: Id) -> Around {
        let column = || column(&self.out, self.places[id].start);
        match self.tree.nodes[id].shape {
            Shape::Sequence { is_flow: false } => Around::Block(After::Dash(column())),
            Shape::Mapping { is_flow: false } => Around::Block(After::Key(column())),
            _ => Around::Flow,
        }
    }

    /// `value` in the style of the node `model`, with the blank or the line end before it.
    fn spell(&self, value: &Value, model: Option<Id>, around: Around) -> Result<Vec<u8>> {
        let shape = model.map_or(Shape::Omitted, |model| self.tree.nodes[model].shape);
        let follows_flow = model.is_some_and(|it| self.tree.children(it).next().is_some())
            && matches!(
                (shape, value.kind()),
                (Shape::Sequence { is_flow: true }, Kind::Array)
                    | (Shape::Mapping { is_flow: true }, Kind::Object)
            );
        let block = match around {
            Around::Block(after) if !self.is_cautious && !follows_flow => Some(after),
            _ => None,
        };
        let is_literal =
            |text: &str| block.is_some() && text.contains('\n') && yaml::fits_block(text);
        let quoted =
            value.as_str().filter(|text| !is_literal(text)).map(|text| in_quotes_of(shape, text));
        let mut out = vec![b' '];
        match (quoted.transpose()?.flatten(), block) {
            (Some(quoted), _) => out.extend(quoted),
            (None, None) => yaml::flow(&value, &mut out)?,
            (None, Some(after)) => {
                out.truncate((after == After::Nothing).into());
                self.layout.write(&value, after, &mut out)?;
            }
        }
        Ok(out)
    }

    /// Gives the value that the node then has.
    pub(super) fn replace(&mut self, id: Id, stored: &Stored, around: Around) -> Result<Value> {
        let (node, Place { lead, head, start, end, lacks_colon }) =
            (&self.tree.nodes[id], self.places[id]);
        let is_plain = node.shape == Shape::Scalar(ScalarKind::Plain);
        let older = as_older(&node.text, stored).filter(|_| is_plain);
        if let (Some(older), Some(text)) = (older, stored.value.as_str()) {
            let is_same = older.as_str().is_some();
            self.out.put(start..end, if is_same { text.into() } else { older.to_string() });
            return Ok(older);
        }
        let is_block = is_block_scalar(node) || self.around_children(id) != Around::Flow;
        if is_block_scalar(node) && stored.value.as_str() == Some(&node.text) {
            return Ok(stored.value.clone());
        }
        let mut new = self.spell(&stored.value, Some(id), around)?;
        // A root has nothing before it, unless there is a `---` or a property.
        let is_bare = around == Around::Block(After::Nothing) && self.out.starts_line(head);
        let is_nested =
            !stored.value.kind().is_scalar() && !matches!(new.get(1), Some(b'[' | b'{'));
        let own_line = match around {
            Around::Block(After::Nothing) if !is_bare => Some(0),
            // Properties on the line of a first key would be that key's.
            Around::Block(After::Dash(column)) if head > lead + 1 => Some(column + 2),
            _ => None,
        };
        if let Some(column) = own_line.filter(|_| is_nested) {
            new.splice(..1, self.layout.line_end.bytes().chain(std::iter::repeat_n(b' ', column)));
        } else if is_bare {
            new.remove(0);
        }
        if lacks_colon {
            new.insert(0, b':');
            if let Around::Block(After::Key(column)) = around {
                new.splice(
                    ..0,
                    self.layout.line_end.bytes().chain(std::iter::repeat_n(b' ', column)),
                );
            }
        }
        let first_line = memchr::memchr2(b'\n', b'\r', &new);
        if node.shape == Shape::Omitted && first_line.is_none() {
            self.out.insert(head, new);
        } else if !is_block && first_line.is_none() {
            self.out.put(start..end, new.trim_ascii_start());
        } else {
            let own = if is_block_scalar(node) { header_end(&self.out, start) } else { end };
            let own = self.out.comment(own).filter(|_| !is_block || is_block_scalar(node));
            let comment = self.out.comment(head).or(own).unwrap_or_default().to_vec();
            let first_line = first_line.unwrap_or(new.len());
            new.splice(first_line..first_line, comment);
            self.out.put(head..self.out.end_of_line(end), new);
        }
        Ok(stored.value.clone())
    }

    pub(super) fn rename(&mut self, key: Id, name: &str, around: Around) -> Result<()> {
        let (shape, Place { start, end, .. }) = (self.tree.nodes[key].shape, self.places[key]);
        self.is_gone[key] = true;
        let mut new = in_quotes_of(shape, name)?.unwrap_or_default();
        if new.is_empty() {
            yaml::key(name, around == Around::Flow, &mut new)?;
        }
        self.out.put(start..end, new);
        Ok(())
    }

    /// The text of a member or an entry, from its key or its dash on.
    fn spell_entry(
        &self,
        entry: &NewEntry<'_>,
        last: Option<Id>,
        around: Around,
    ) -> Result<Vec<u8>> {
        let mut out = Vec::new();
        match (entry.key.name(), around) {
            (Some(name), Around::Block(After::Key(column))) => {
                self.layout.key(name, column, &mut out)?
            }
            (Some(name), _) => yaml::key(name, true, &mut out).map(|()| out.push(b':'))?,
            (None, Around::Flow) => {}
            (None, Around::Block(_)) => out.push(b'-'),
        }
        // The entries of a list are quoted alike, but each member has its own reasons.
        let model =
            last.filter(|_| entry.key.name().is_none() || !entry.stored.value.kind().is_scalar());
        let value = self.spell(&entry.stored.value, model, around)?;
        out.extend_from_slice(&value[out.is_empty().into()..]);
        Ok(out)
    }

    /// Adds `new` entries to a container, and takes out those of its `values` that are to be removed.
    pub(super) fn change_entries(
        &mut self,
        id: Id,
        values: &[(Id, bool)],
        new: &[NewEntry<'_>],
        around: Around,
    ) -> Outcome {
        if new.is_empty() && !values.iter().any(|(_, is_removed)| *is_removed) {
            return Ok(());
        }
        let (Place { start, end, .. }, inner) = (self.places[id], self.around_children(id));
        let is_mapping = matches!(self.tree.nodes[id].shape, Shape::Mapping { .. });
        let items = Vec::from_iter(values.iter().map(|&(value, is_removed)| Item {
            span: self.places[value].lead..self.places[value].end,
            is_removed,
        }));
        let spell = |entry: &NewEntry<'_>| {
            let text = self.spell_entry(entry, values.last().map(|(last, _)| *last), inner)?;
            Ok((entry.key.index().unwrap_or(usize::MAX).min(items.len()), text))
        };
        let new = new
            .iter()
            .map(spell)
            .collect::<Result<Vec<_>>>()
            .map_err(|it| Fault::new(it, start))?;
        match inner {
            Around::Flow if is_mapping && !self.out.is(start, b'{') => {
                return Err(refusal(
                    "this pair has no braces, which another number of members needs",
                    start,
                ));
            }
            Around::Flow => self
                .out
                .change_list(&List { inside: start + 1..end - 1, items: &items, padding: "" }, new),
            Around::Block(_) if items.iter().all(|item| item.is_removed) => {
                let lead = [self.layout.line_end, &" ".repeat(column(&self.out, start))].concat();
                let texts = Vec::from_iter(new.into_iter().map(|(_, text)| text));
                let empty = if is_mapping { "{}" } else { "[]" };
                self.empty_block(id, &items, texts.join(lead.as_bytes()), empty, around);
            }
            Around::Block(_) => self.change_block(&items, new),
        }
        Ok(())
    }

    /// Removes all the `items` of a block, and leaves `new` entries or else what is `empty`.
    fn empty_block(&mut self, id: Id, items: &[Item], new: Vec<u8>, empty: &str, around: Around) {
        let (out, first) = (&mut self.out, items[0].span.clone());
        if new.is_empty()
            && matches!(around, Around::Block(After::Key(_)))
            && out.starts_line(first.start)
        {
            out.insert(self.places[id].head, format!(" {empty}"));
            out.delete_lines(first);
        } else {
            out.put(
                first.start..out.end_of_line(first.end),
                if new.is_empty() { empty.into() } else { new },
            );
        }
        items[1..].iter().for_each(|item| out.delete_lines(item.span.clone()));
    }

    /// One of the `items` stays.
    fn change_block(&mut self, items: &[Item], new: Vec<(usize, Vec<u8>)>) {
        let (out, start) = (&mut self.out, items[0].span.start);
        let (indent, line_end) = (vec![b' '; column(out, start)], out.line_end.as_bytes());
        for (before, text) in new {
            let Some(previous) = before.checked_sub(1) else {
                out.insert(start, [&text, line_end, &indent].concat());
                continue;
            };
            // A comment that is indented further belongs to the entry before it.
            let mut at = out.next_line(items[previous].span.end);
            while out.comment(at).is_some() && out.after_blanks(at) - at > indent.len() {
                at = out.next_line(at);
            }
            out.insert(at, [&indent, &text[..], line_end].concat());
        }
        let mut rest = items;
        // The first entry may share the line of a dash, and the next one then takes its place.
        if items[0].is_removed && !out.starts_line(start) {
            let kept = items.iter().take_while(|item| item.is_removed).count();
            let is_close = |pair: &[Item]| {
                out.get(out.next_line(pair[0].span.end)..pair[1].span.start).trim_ascii().is_empty()
            };
            let is_pulled_up = items[..=kept].windows(2).all(is_close);
            out.delete(match is_pulled_up {
                true => start..items[kept].span.start,
                false => out.before_blanks(start)..out.end_of_line(items[0].span.end),
            });
            rest = &items[if is_pulled_up { kept } else { 1 }..];
        }
        rest.iter()
            .filter(|item| item.is_removed)
            .for_each(|item| out.delete_lines(item.span.clone()));
    }
}
