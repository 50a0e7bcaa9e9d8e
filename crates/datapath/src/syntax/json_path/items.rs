//! A list of columns, in which each item is an expression or a key.

use std::ops::Range;

use super::expression::BareWord;
use super::fault::Fault;
use super::parser::{Grammar, Parser, parse};
use crate::Result;
use crate::plan::{Operand, names};
use crate::syntax::quotes::unquoted;

pub(in crate::syntax) struct Item {
    /// The name of a computed column, or the text of a key.
    pub(in crate::syntax) name: Range<usize>,
    pub(in crate::syntax) formula: Option<Operand>,
    pub(in crate::syntax) is_descending: bool,
}

/// The items of `text`. If it `is_order`, `asc` or `desc` may follow each.
pub(in crate::syntax) fn parse_items(text: &str, is_order: bool) -> Result<Vec<Item>> {
    let whole: fn(&mut Parser<'_>) -> _ =
        if is_order { |it| it.items(true) } else { |it| it.items(false) };
    Ok(parse(text, Grammar::Columns, whole)?.output)
}

/// The name before the `=` that starts an item, and the length with that.
fn given_name(item: &str) -> Option<(usize, usize)> {
    let length =
        item.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '-')).filter(|&it| it > 0)?;
    let rest =
        item[length..].trim_start().strip_prefix('=').filter(|rest| !rest.starts_with('='))?;
    Some((length, item.len() - rest.len()))
}

/// Whether what would be a key calls a function, compares, or has an operator between blanks.
pub(in crate::syntax) fn is_computed(key: &str) -> bool {
    let mut outside = String::new();
    for (at, c) in unquoted(key) {
        outside.extend(std::iter::repeat_n('"', at - outside.len()).chain([c]));
    }
    let calls = |(open, _): (usize, _)| {
        let before = outside[..open].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_');
        let word = outside[..open].rsplit([' ', '(', ',']).next().unwrap_or_default();
        names::is_function(&outside[before.len()..open]) && !before.ends_with('.')
            || names::is_like_percentile(word)
            || (before.len() < open && word.starts_with('$') && before.ends_with('$'))
    };
    let signs = ["==", "!=", "<", ">", " + ", " - ", " * ", " / ", " % ", " && ", " || "];
    given_name(key).is_some()
        || signs.iter().any(|sign| outside.contains(sign))
        || outside.match_indices('(').any(calls)
}

/// `text` without a last word that is a direction, and whether that is `desc`.
fn without_direction(text: &str) -> (&str, bool) {
    let split = text.rsplit_once(char::is_whitespace);
    match split.map(|(rest, word)| (rest.trim_end(), word.to_ascii_lowercase())) {
        Some((rest, word)) if word == "asc" || word == "desc" => (rest, word == "desc"),
        _ => (text, false),
    }
}

impl Parser<'_> {
    fn items(&mut self, is_order: bool) -> Result<Vec<Item>, Fault> {
        let mut items = Vec::new();
        self.in_filter = true;
        loop {
            self.eat_while(|c| c.is_whitespace() || c == ',');
            let (start, rest) = (self.at, self.rest());
            let key = rest
                [..unquoted(rest).find(|(_, c)| *c == ',').map_or(rest.len(), |(at, _)| at)]
                .trim_end();
            if key.is_empty() {
                return Ok(items);
            }
            items.push(if is_computed(key) {
                self.computed_item(is_order)?
            } else {
                self.at += key.len();
                let (key, is_descending) =
                    if is_order { without_direction(key) } else { (key, false) };
                Item { name: start..start + key.len(), formula: None, is_descending }
            });
        }
    }

    fn computed_item(&mut self, is_order: bool) -> Result<Item, Fault> {
        let (start, given) = (self.at, given_name(self.rest()));
        self.at += given.map_or(0, |(_, length)| length);
        let formula = Some(self.any_value(BareWord::Member)?);
        let written = self.text[start..self.at].trim_end();
        let length = given
            .map_or(if written == "count()" { "count".len() } else { written.len() }, |it| it.0);
        self.skip_blanks();
        let word =
            self.rest().split(',').next().unwrap_or_default().trim_end().to_ascii_lowercase();
        if is_order && (word == "asc" || word == "desc") {
            self.at += word.len();
        } else if !word.is_empty() {
            let fault = self.expected("an operator, `,` or the end");
            return Err(match word.strip_prefix("as ") {
                Some(name) if given.is_none() => {
                    let name = self.rest()[..word.len()][word.len() - name.len()..].trim_start();
                    fault.repair(start..self.at + word.len(), format!("{name}={written}"))
                }
                _ => Fault {
                    why: fault.why + "; a key that reads as an expression needs double quotes",
                    ..fault
                },
            });
        }
        Ok(Item { name: start..start + length, formula, is_descending: word == "desc" })
    }
}
