//! Adds and removes items between brackets: in TOML's arrays and inline tables, and in YAML's flow style.

use std::ops::Range;

use super::splices::Splices;

pub(super) struct Item {
    pub(super) span: Range<usize>,
    pub(super) is_removed: bool,
}

/// The text of a new item, and the number of the item that it goes before. Any beyond the last is the end.
pub(super) type NewItem = (usize, Vec<u8>);

pub(super) struct List<'l> {
    /// What lies between the brackets.
    pub(super) inside: Range<usize>,
    pub(super) items: &'l [Item],
    /// What parts a first item from the brackets.
    pub(super) padding: &'l str,
}

impl Splices {
    fn comma_after(&self, item: &Item) -> Option<usize> {
        Some(self.skip(item.span.end)).filter(|&at| self.is(at, b','))
    }

    /// Where `item` ends, with a comma on its line.
    fn end_with_comma(&self, item: &Item) -> usize {
        let next = self.after_blanks(item.span.end);
        if self.is(next, b',') { next + 1 } else { item.span.end }
    }

    fn has_own_lines(&self, item: &Item) -> bool {
        self.starts_line(item.span.start) && self.ends_line(self.end_with_comma(item))
    }

    pub(super) fn change_list(&mut self, list: &List<'_>, new: Vec<NewItem>) {
        let (items, inside) = (list.items, list.inside.clone());
        let kept = items.iter().rposition(|item| !item.is_removed);
        let (between, last): (Vec<_>, Vec<_>) =
            new.into_iter().partition(|(before, _)| Some(*before) <= kept);
        let last = Vec::from_iter(last.into_iter().map(|(_, text)| text));
        let Some(last_item) = items.last() else { return self.fill_list(list, &last) };
        let has_last_comma = self.comma_after(last_item).is_some();
        let separator = match items {
            [first, second, ..] if self.get(first.span.end..second.span.start) == b"," => ",",
            _ => ", ",
        };
        for (before, text) in between {
            self.insert_item(list, before, text, separator);
        }
        for (number, item) in items.iter().enumerate().filter(|(_, item)| item.is_removed) {
            self.remove_item(item, Some(number) < kept);
        }
        match (kept.map(|kept| (&items[kept], self.comma_after(&items[kept]))), last.is_empty()) {
            (Some((_, Some(comma))), true) if !has_last_comma => self.delete(comma..comma + 1),
            (Some((kept, None)), false) => self.insert(kept.span.end, ","),
            (None, true) if !self.has_comment(list) => self.delete(inside.clone()),
            _ => {}
        }
        if last.is_empty() {
            return;
        }
        let (comma, line_end) =
            (if has_last_comma { "," } else { "" }.as_bytes(), self.line_end.as_bytes());
        let end = self.comma_after(last_item).map_or(last_item.span.end, |comma| comma + 1);
        let indent = self.indent(last_item.span.start).to_vec();
        let lines = || last.join(&[b",", line_end, &indent].concat()[..]);
        if self.starts_line(last_item.span.start) && self.ends_line(end) {
            self.insert(self.next_line(end), [&indent, &lines()[..], comma, line_end].concat());
        } else if self.starts_line(last_item.span.start) {
            self.insert(end, [line_end, &indent, &lines(), comma].concat());
        } else {
            let padding = self.get(inside.start..self.after_blanks(inside.start));
            let lead = if kept.is_some() { &separator.as_bytes()[1..] } else { padding };
            self.insert(end, [lead, &last.join(separator.as_bytes()), comma].concat());
        }
    }

    fn has_comment(&self, list: &List<'_>) -> bool {
        let starts = [list.inside.start].into_iter().chain(list.items.iter().map(|it| it.span.end));
        let ends = list.items.iter().map(|it| it.span.start).chain([list.inside.end]);
        starts.zip(ends).any(|(start, end)| self.get(start..end).contains(&b'#'))
    }

    /// The item goes with its comma, and with its comment if it has its lines to itself.
    fn remove_item(&mut self, item: &Item, is_followed: bool) {
        let (start, end) = (item.span.start, self.end_with_comma(item));
        if self.has_own_lines(item) {
            self.delete_lines(start..end);
        } else if is_followed && !self.ends_line(end) {
            self.delete(start..self.after_blanks(end));
        } else {
            self.delete(
                if self.starts_line(start) { start } else { self.before_blanks(start) }..end,
            );
        }
        if let Some(comma) = self.comma_after(item).filter(|&comma| comma >= end) {
            self.delete(comma..comma + 1);
        }
    }

    /// The comments above an item stay with it.
    fn insert_item(&mut self, list: &List<'_>, before: usize, text: Vec<u8>, separator: &str) {
        let next = list.items[before].span.start;
        let previous = before.checked_sub(1).map(|it| &list.items[it]);
        let end =
            previous.and_then(|it| self.comma_after(it)).map_or(list.inside.start, |it| it + 1);
        if self.starts_line(next) && self.ends_line(end) {
            let line = [self.indent(next), &text, b",", self.line_end.as_bytes()].concat();
            self.insert(self.next_line(end), line);
        } else {
            self.insert(next, [&text, separator.as_bytes()].concat());
        }
    }

    fn fill_list(&mut self, list: &List<'_>, new: &[Vec<u8>]) {
        let (close, padding) = (list.inside.end, list.padding.as_bytes());
        if new.is_empty() {
            return;
        }
        if !self.starts_line(close) {
            return self
                .put(list.inside.clone(), [padding, &new.join(&b", "[..]), padding].concat());
        }
        let (indent, line_end) = ([self.indent(close), b"  "].concat(), self.line_end.as_bytes());
        let lines = new.join(&[b",", line_end, &indent].concat()[..]);
        self.insert(self.before_blanks(close), [&indent, &lines[..], line_end].concat());
    }
}
