//! Where new keys and tables go in TOML, and how they are spelled.

use super::Splicer;
use super::outline::{Id, ROOT, Statement};
use crate::Value;
use crate::edit::revision::{Added, Key, Stored};
use crate::encode::toml::{self, has_header};
use crate::format::fault::Outcome;

/// How a table, or an array of them, is written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Inline,
    Dotted,
    Headers,
}

impl Splicer<'_> {
    fn style_of(&self, id: Id) -> Style {
        match self.outline.nodes[id].inline {
            Some(_) => Style::Inline,
            None if self.first_pair(id).is_some() => Style::Dotted,
            None => Style::Headers,
        }
    }

    /// The header of the value at hand, or of its member `name`.
    fn header(&self, name: Option<&str>) -> Vec<u8> {
        let mut header = Vec::new();
        for name in self.way.iter().filter_map(|(key, _)| key.name()).chain(name) {
            header.extend((!header.is_empty()).then_some(b'.'));
            toml::key(name.as_bytes(), &mut header);
        }
        header
    }

    /// The line after the last statement of an entry in an array of tables.
    fn after_entry(&self, entry: Id) -> usize {
        let (nodes, statements) = (&self.outline.nodes, &self.outline.statements);
        let header = nodes[entry].mentions.last().map_or(0, |(header, _)| *header);
        let last = nodes[statements[header].table].pairs.last().unwrap_or(&header);
        self.out.next_line(statements[*last].span.end)
    }

    /// The start of the comment lines right above `statement`.
    fn above(&self, statement: &Statement) -> usize {
        let mut start = self.out.before_blanks(statement.span.start);
        while let Some(end) = start.checked_sub(self.out.line_end.len())
            && self.out.comment(self.out.line_start(end)).is_some()
        {
            start = self.out.line_start(end);
        }
        start
    }

    /// `sections` start with a blank line. They go last in the document, or in the entry that they are in.
    fn add_sections(&mut self, sections: Vec<u8>) {
        let entry = self.way.iter().rfind(|(key, _)| key.index().is_some());
        let at = entry.map_or(self.out.text.len(), |(_, entry)| self.after_entry(*entry));
        let before = self.out.get(0..at);
        let has_blank_line = self.out.next_line(before.trim_ascii_end().len()) < at;
        let is_first = self.new_sections.is_empty()
            && (has_blank_line || (at == 0 && !self.out.has_changes()));
        self.new_sections
            .push((at, if is_first { sections.trim_ascii_start().into() } else { sections }));
    }

    pub(super) fn add_tables(&mut self, id: Id, added: &[Added]) -> Outcome {
        let (outline, header) = (self.outline, self.header(None));
        let entries = &outline.nodes[id].entries;
        for Added { key, stored } in added {
            let text = self.written(Some(key), |it| it.entry(&&stored.value, &header))?;
            self.new_sections.push(match key.index().unwrap_or(usize::MAX).min(entries.len()) {
                0 => {
                    let first = &outline.statements[outline.nodes[id].mentions[0].0];
                    (
                        self.above(first),
                        [text.trim_ascii_start(), self.out.line_end.as_bytes()].concat(),
                    )
                }
                before => (self.after_entry(entries[before - 1]), text),
            });
        }
        Ok(())
    }

    pub(super) fn add_members(&mut self, id: Id, old: &Value, new: &[(&Key, Stored)]) -> Outcome {
        if new.is_empty() {
            return Ok(());
        }
        let (outline, node, own) = (self.outline, &self.outline.nodes[id], self.style_of(id));
        let neighbour =
            node.members.iter().rfind(|(name, _)| old.get(name).is_some_and(|it| has_header(&it)));
        let style = match (neighbour.map_or(own, |(_, &it)| self.style_of(it)), own) {
            (Style::Headers, Style::Dotted) => Style::Dotted,
            (style, _) => style,
        };
        // The last pair of the table, and the keys that lead to it there.
        let dotted = node
            .mentions
            .iter()
            .rfind(|(it, _)| own == Style::Dotted && !outline.statements[*it].is_header);
        let last = dotted.map(|(pair, _)| pair).or(node.pairs.last()).copied();
        let prefix = dotted.map(|(pair, key)| {
            [self.out.get(outline.statements[*pair].span.start..key.end), b"."].concat()
        });
        let (mut pairs, mut sections) = (Vec::new(), Vec::new());
        for (key, Stored { value, .. }) in new {
            let name = key.name().unwrap_or_default();
            if style == Style::Headers && has_header(&value) {
                sections.extend(
                    self.written(Some(key), |it| it.sections(&value, &self.header(Some(name))))?,
                );
                continue;
            }
            let mut todo = vec![(prefix.clone().unwrap_or_default(), name, value)];
            while let Some((mut keys, name, value)) = todo.pop() {
                toml::key(name.as_bytes(), &mut keys);
                match value.as_object().filter(|it| style == Style::Dotted && !it.is_empty()) {
                    Some(members) => {
                        keys.push(b'.');
                        todo.extend(
                            members.iter().rev().map(|(name, it)| (keys.clone(), name, it)),
                        );
                    }
                    None => {
                        let equals = self.equals_after(&keys, last);
                        pairs.push(
                            [keys, equals, self.written(Some(key), |it| it.inline(&value))?]
                                .concat(),
                        );
                    }
                }
            }
        }
        if !pairs.is_empty() {
            self.add_pairs(id, last, pairs);
        }
        if !sections.is_empty() {
            self.add_sections(sections);
        }
        Ok(())
    }

    /// The `=` for new `keys`, spaced as in the pair `model`, and in its column if pairs are aligned.
    fn equals_after(&self, keys: &[u8], model: Option<usize>) -> Vec<u8> {
        let statements = &self.outline.statements;
        let is_on_one_line =
            |&it: &usize| !self.out.get(statements[it].equals.clone()).contains(&b'\n');
        let Some(model) = model.filter(is_on_one_line) else { return b" = ".into() };
        let equals = self.out.get(statements[model].equals.clone());
        let width = |it: &Statement| self.out.after_blanks(it.equals.start) - it.span.start;
        let is_padded =
            |it: &Statement| self.out.after_blanks(it.equals.start) > it.equals.start + 1;
        let near = statements[model.saturating_sub(3)..=model].iter();
        let mut alike = near.filter(|it| !it.is_header && width(it) == width(&statements[model]));
        let blanks = match alike.any(|it| is_padded(it) && it.table == statements[model].table) {
            true => width(&statements[model]).saturating_sub(keys.len()).max(1),
            false => usize::from(!equals.starts_with(b"=")),
        };
        [&vec![b' '; blanks][..], equals.trim_ascii_start()].concat()
    }

    fn add_pairs(&mut self, id: Id, last: Option<usize>, pairs: Vec<Vec<u8>>) {
        let (outline, line_end) = (self.outline, self.out.line_end.as_bytes());
        let holder = last.map_or(id, |last| outline.statements[last].table);
        if outline.nodes[holder].inline.is_some() {
            let before = outline.nodes[holder].pairs.partition_point(|&pair| Some(pair) <= last);
            return self
                .new_pairs
                .entry(holder)
                .or_default()
                .extend(pairs.into_iter().map(|it| (before, it)));
        }
        let previous = last.or(outline.nodes[id].header).map(|it| &outline.statements[it]);
        let indent = previous.map_or(&[][..], |it| self.out.indent(it.span.start));
        let lines = Vec::from_iter(pairs.iter().flat_map(|pair| [indent, pair, line_end].concat()));
        match (previous, outline.statements.first()) {
            (Some(previous), _) => self.out.insert(self.out.next_line(previous.span.end), lines),
            (None, _) if id != ROOT => self.add_sections(
                [line_end, b"[", &self.header(None), b"]", line_end, &lines].concat(),
            ),
            (None, Some(header)) if self.is_removed[0] => {
                self.out.insert(self.above(header), lines)
            }
            (None, Some(header)) => {
                self.out.insert(self.above(header), [&lines, line_end].concat())
            }
            (None, None) => self.out.insert(self.out.text.len(), lines),
        }
    }
}
