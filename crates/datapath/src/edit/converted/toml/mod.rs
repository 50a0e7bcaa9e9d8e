//! Makes a revision in the text of a TOML document.

mod additions;
mod outline;

use std::collections::HashMap;
use std::ops::Range;

use self::outline::{Id, Outline, ROOT};
use super::brackets::{Item, List, NewItem};
use super::splices::{Spliced, Splices};
use super::{refusal, unfaithful};
use crate::edit::compare::Likeness;
use crate::edit::revision::{Changes, Fate, Form, Key, Revision, Stored};
use crate::encode::toml::{self, Writer};
use crate::format::fault::{Fault, Outcome};
use crate::syntax::foreign::json_path_step;
use crate::{Document, Kind, ReadOptions, Result, Value};

pub(super) fn splice(text: &str, revision: &Revision, options: &ReadOptions) -> Outcome<Spliced> {
    let read = |text| {
        Document::from_text(text)
            .with_options(options.max_record(usize::MAX).allow_empty(false))
            .into_value()
    };
    let mut value = read(text).map_err(|error| Fault::new(error, 0))?;
    let out = Splices::new(text);
    let outline = Outline::of(&out);
    let mut splicer = Splicer {
        is_removed: vec![false; outline.statements.len()],
        outline: &outline,
        out,
        way: Vec::new(),
        new_pairs: HashMap::new(),
        new_sections: Vec::new(),
    };
    match revision {
        Revision::Replace(new) if new.value.kind() != Kind::Object => {
            return Err(refusal(
                format!("a document of TOML is an object, and not {}", new.value.kind()),
                0,
            ));
        }
        _ => splicer.revise(ROOT, &value, revision)?,
    }
    let mut out = splicer.finish();
    drop(outline);
    let spliced = out.finish(false);
    revision.apply(&mut value);
    match spliced.text().map(read) {
        Some(Ok(found)) if Likeness::Value.holds(&found, &value) => Ok(spliced),
        _ => Err(unfaithful(out.first_offset())),
    }
}

struct Splicer<'s> {
    outline: &'s Outline,
    out: Splices,
    /// For each statement.
    is_removed: Vec<bool>,
    /// The steps to the value at hand, each with the node that it leads to.
    way: Vec<(Key, Id)>,
    /// What each inline table gains, until it ends.
    new_pairs: HashMap<Id, Vec<NewItem>>,
    /// Each with its offset. They follow the new pairs that go there.
    new_sections: Vec<(usize, Vec<u8>)>,
}

impl<'s> Splicer<'s> {
    /// Runs `write` for the value at hand, or for its child `key`.
    fn written(
        &self,
        key: Option<&Key>,
        write: impl FnOnce(&mut Writer) -> Result<()>,
    ) -> Outcome<Vec<u8>> {
        let spell = |key: &Key| match key {
            Key::Name(name) | Key::Repeat(name, _) => json_path_step(name),
            Key::Index(usize::MAX) => "[-1]".into(),
            Key::Index(index) => format!("[{index}]"),
        };
        let mut writer =
            Writer::at(self.way.iter().map(|(key, _)| key).chain(key).map(spell).collect());
        write(&mut writer).map_err(|error| {
            Fault::new(error, self.way.last().map_or(0, |it| self.start_of(it.1)))
        })?;
        Ok(writer
            .out
            .split(|&byte| byte == b'\n')
            .collect::<Vec<_>>()
            .join(self.out.line_end.as_bytes()))
    }

    fn start_of(&self, id: Id) -> usize {
        let node = &self.outline.nodes[id];
        node.inline
            .as_ref()
            .or(node.mentions.first().map(|(_, key)| key))
            .map_or(0, |span| span.start)
    }

    /// `stored` on one line. A string follows the one at `model` in its quotes, or in being a date.
    fn spell(
        &self,
        stored: &Stored,
        model: Option<&Range<usize>>,
        key: Option<&Key>,
    ) -> Outcome<Vec<u8>> {
        let model = model.map_or(&[][..], |model| self.out.get(model.clone()));
        let is_date = |text: &[u8]| {
            str::from_utf8(text).is_ok_and(|it| it.parse::<toml_edit::Datetime>().is_ok())
        };
        let is_visible = |text: &str, also: char| {
            text.chars().all(|c| c == '\t' || c == also || !c.is_control())
        };
        let line_end = self.out.line_end;
        let long = |quotes: &str, text: &str| {
            let lead = if text.contains('\n') { line_end } else { "" };
            [quotes, lead, &text.replace('\n', line_end), quotes].concat()
        };
        let spelled = stored.value.as_str().and_then(|text| match model {
            [b'\'', b'\'', b'\'', ..] if is_visible(text, '\n') && !text.contains("''") => {
                Some(long("\'\'\'", text))
            }
            [b'\'', ..] if is_visible(text, '\t') && !text.contains('\'') => {
                Some(format!("'{text}'"))
            }
            [b'"', b'"', b'"', ..] if is_visible(text, '\n') => {
                Some(long("\"\"\"", &text.replace('\\', "\\\\").replace("\"\"", "\"\\\"")))
            }
            _ if stored.form != Form::Exact && is_date(model) && is_date(text.as_bytes()) => {
                Some(text.into())
            }
            _ => None,
        });
        spelled.map_or_else(
            || self.written(key, |it| it.inline(&&stored.value)),
            |text| Ok(text.into()),
        )
    }

    fn revise_child(&mut self, key: &Key, id: Id, old: &Value, revision: &Revision) -> Outcome {
        self.way.push((key.clone(), id));
        self.revise(id, old, revision).map(|()| drop(self.way.pop()))
    }

    /// A table or an array of tables that is not inline must stay one.
    fn revise(&mut self, id: Id, old: &Value, revision: &Revision) -> Outcome {
        match (revision, &self.outline.nodes[id].inline, old) {
            (Revision::Replace(new), Some(span), _) => {
                let is_same = old.kind() != Kind::String && Likeness::Order.holds(old, &new.value);
                if !is_same {
                    self.out.put(span.clone(), self.spell(new, Some(span), None)?);
                }
                Ok(())
            }
            (Revision::Replace(new), None, _) => match Likeness::Spelling.revision(old, &new.value)
            {
                Some(inside @ Revision::Inside(_)) => self.revise(id, old, &inside),
                _ => Ok(()),
            },
            (Revision::Inside(changes), _, Value::Array(entries)) => {
                self.array(id, entries, changes)
            }
            (Revision::Inside(changes), ..) => self.table(id, old, changes),
        }
    }

    fn array(&mut self, id: Id, old: &[Value], changes: &Changes) -> Outcome {
        let (nodes, node) = (&self.outline.nodes, &self.outline.nodes[id]);
        let not_a_table = |it: &Stored| it.value.kind() != Kind::Object && node.inline.is_none();
        let replacements = changes.fates.values().filter_map(|fate| match &fate.inner {
            Some(Revision::Replace(new)) => Some(new),
            _ => None,
        });
        if replacements.chain(changes.added.iter().map(|it| &it.stored)).any(not_a_table) {
            return Err(refusal(
                "an array that is written with `[[` headers holds only tables",
                self.start_of(id),
            ));
        }
        for (key, fate) in &changes.fates {
            let index = key.index().filter(|&it| it < old.len().min(node.entries.len()));
            let index = index.ok_or_else(|| unfaithful(self.start_of(id)))?;
            match &fate.inner {
                _ if fate.is_removed => self.remove(node.entries[index]),
                Some(inner) => self.revise_child(key, node.entries[index], &old[index], inner)?,
                None => {}
            }
        }
        let Some(span) = &node.inline else { return self.add_tables(id, &changes.added) };
        let items = Vec::from_iter(node.entries.iter().enumerate().map(|(index, &entry)| Item {
            span: nodes[entry].inline.clone().unwrap_or_default(),
            is_removed: changes.of_index(index).is_some_and(|fate| fate.is_removed),
        }));
        let mut new = Vec::new();
        for added in &changes.added {
            let text =
                self.spell(&added.stored, items.last().map(|it| &it.span), Some(&added.key))?;
            new.push((added.key.index().unwrap_or(usize::MAX), text));
        }
        self.out.change_list(
            &List { inside: span.start + 1..span.end - 1, items: &items, padding: "" },
            new,
        );
        Ok(())
    }

    fn table(&mut self, id: Id, old: &Value, changes: &Changes) -> Outcome {
        let (outline, node) = (self.outline, &self.outline.nodes[id]);
        let (mut new, mut lost) = (Vec::new(), 0);
        for (key, fate) in &changes.fates {
            let found =
                key.name().and_then(|name| Some((name, *node.members.get(name)?, old.get(name)?)));
            let (name, member, old) = found.ok_or_else(|| unfaithful(self.start_of(id)))?;
            if let Some(new_name) = fate.new_name.as_ref().filter(|it| *it != name) {
                let mut spelled = Vec::new();
                toml::key(new_name.as_bytes(), &mut spelled);
                outline.nodes[member]
                    .mentions
                    .iter()
                    .for_each(|(_, it)| self.out.put(it.clone(), &*spelled));
            }
            let inline =
                fate.inner.as_ref().and_then(|inner| self.must_be_inline(member, old, inner));
            match (&fate.inner, inline) {
                (Some(inner), None) => self.revise_child(key, member, old, inner)?,
                (_, Some(value)) => {
                    self.remove(member);
                    match self.first_pair(member) {
                        Some(pair) => {
                            self.cut_pair(pair, self.written(Some(key), |it| it.inline(&&value))?)
                        }
                        None => new.push((key, Stored::from(value))),
                    }
                }
                (None, None) if fate.is_removed => {
                    self.remove(member);
                    lost += 1;
                }
                (None, None) => {}
            }
        }
        new.extend(changes.added.iter().map(|it| (&it.key, it.stored.clone())));
        self.add_members(id, old, &new)?;
        if let Some(span) = &node.inline {
            let item = |&pair: &usize| Item {
                span: outline.statements[pair].span.clone(),
                is_removed: self.is_removed[pair],
            };
            let items = Vec::from_iter(node.pairs.iter().map(item));
            let list = List { inside: span.start + 1..span.end - 1, items: &items, padding: " " };
            self.out.change_list(&list, self.new_pairs.remove(&id).unwrap_or_default());
        } else if id != ROOT
            && node.header.is_none()
            && lost == node.members.len()
            && new.is_empty()
        {
            self.keep_empty(id);
        }
        Ok(())
    }

    /// The value that `revision` gives a table or an array of tables, if that is none any more.
    fn must_be_inline(&self, id: Id, old: &Value, revision: &Revision) -> Option<Value> {
        let node = &self.outline.nodes[id];
        match revision {
            _ if node.inline.is_some() => None,
            Revision::Replace(Stored { value, .. }) => {
                (value.kind() != old.kind() || !toml::has_header(&value)).then(|| value.clone())
            }
            // The headers go only if no old entry would have to be written anew.
            Revision::Inside(changes) => {
                let is_lost =
                    |it: &&Fate| it.is_removed || matches!(it.inner, Some(Revision::Replace(_)));
                let lost = changes.fates.values().filter(is_lost).count();
                let mut new = (old.kind() == Kind::Array && lost == node.entries.len())
                    .then(|| old.clone())?;
                revision.apply(&mut new);
                Some(new).filter(|new| !toml::has_header(&new))
            }
        }
    }

    /// Takes out every statement that names the node, and the pairs under each such header.
    fn remove(&mut self, id: Id) {
        for &(number, _) in &self.outline.nodes[id].mentions {
            let statement = &self.outline.statements[number];
            let pairs = if statement.is_header {
                &self.outline.nodes[statement.table].pairs[..]
            } else {
                &[]
            };
            pairs.iter().chain([&number]).for_each(|&it| self.is_removed[it] = true);
        }
    }

    fn first_pair(&self, id: Id) -> Option<&'s (usize, Range<usize>)> {
        self.outline.nodes[id]
            .mentions
            .iter()
            .find(|(it, _)| !self.outline.statements[*it].is_header)
    }

    /// Keeps a pair up to one of its keys, which gets `value`.
    fn cut_pair(&mut self, (pair, key): &(usize, Range<usize>), value: Vec<u8>) {
        let statement = &self.outline.statements[*pair];
        self.is_removed[*pair] = false;
        self.out.put(
            key.end..statement.span.end,
            [self.out.get(statement.equals.clone()), &value].concat(),
        );
    }

    /// A table that was there only through its members needs a statement once they are gone.
    fn keep_empty(&mut self, id: Id) {
        if let Some(pair) = self.first_pair(id) {
            return self.cut_pair(pair, b"{}".into());
        }
        let Some((header, key)) = self.outline.nodes[id].mentions.first() else { return };
        let span = self.outline.statements[*header].span.clone();
        self.is_removed[*header] = false;
        if self.out.is(span.start + 1, b'[') {
            self.out.delete(span.start..span.start + 1);
        }
        self.out.put(key.end..span.end, "]");
    }

    /// Takes out the lines of what has been removed, and adds the new tables.
    fn finish(mut self) -> Splices {
        let (outline, out, mut sections) =
            (self.outline, &mut self.out, Vec::<Range<usize>>::new());
        for (statement, _) in outline.statements.iter().zip(&self.is_removed).filter(|(_, it)| **it)
        {
            let table = &outline.nodes[statement.table];
            if statement.is_header {
                let last = table.pairs.last().map_or(statement, |&last| &outline.statements[last]);
                let lines = out.before_blanks(statement.span.start)..out.next_line(last.span.end);
                match sections
                    .last_mut()
                    .filter(|it| out.get(it.end..lines.start).trim_ascii().is_empty())
                {
                    Some(earlier) => earlier.end = lines.end,
                    None => sections.push(lines),
                }
            } else if table.inline.is_none() {
                out.delete_lines(statement.span.clone());
            }
        }
        // The blank lines on one side of a table go with it.
        for Range { start, end } in sections {
            let content = out.get(0..start).trim_ascii_end().len();
            let blank_before = if content == 0 { 0 } else { out.next_line(content) };
            let next = out.text.len() - out.from(end).trim_ascii_start().len();
            out.delete(match next == out.text.len() {
                true => blank_before..end,
                false if blank_before < start || start == 0 => start..out.line_start(next),
                false => start..end,
            });
        }
        self.new_sections.into_iter().for_each(|(at, text)| out.insert(at, text));
        self.out
    }
}
