//! Splits a filter into clauses, and a clause into its key, its operator and the items of its value.

use super::SearchPath;
use super::quotes::{leading_quoted, unquoted};
use crate::plan::{Alternative, Operator};

/// Operators of other languages that start like one of ours, with the one that they mean.
const FOREIGN: [(&str, Operator); 6] = [
    ("===", Operator::Equal),
    ("!==", Operator::NoneOf),
    ("=>", Operator::GreaterOrEqual),
    ("=<", Operator::LessOrEqual),
    ("<>", Operator::NoneOf),
    ("=~", Operator::Pattern),
];
const CONNECTIVES: [&str; 5] = [" or ", " and ", "||", "&&", ","];

/// A clause as it is typed.
#[derive(Clone, Copy)]
pub(super) struct Written<'t> {
    pub(super) key: &'t str,
    pub(super) operator: Operator,
    /// Up to the next `;` outside quotes, with its blanks.
    pub(super) value: &'t str,
    /// All three.
    pub(super) text: &'t str,
}

impl<'t> Written<'t> {
    /// The clause that starts `text`. None if it has no operator.
    pub(super) fn starting(text: &'t str) -> Option<Self> {
        let mut outside = unquoted(text).take_while(|(_, c)| *c != ';');
        let (at, (operator, length)) =
            outside.find_map(|(at, _)| Some((at, Operator::starting(&text[at..])?)))?;
        let rest = &text[at + length..];
        let end = outside_quotes(rest, operator).find(|&at| rest[at..].starts_with(';'));
        let value = &rest[..end.unwrap_or(rest.len())];
        Some(Self { key: &text[..at], operator, value, text: &text[..at + length + value.len()] })
    }

    /// The operator of another language that it starts with, and the one that this means.
    pub(super) fn foreign_operator(&self) -> Option<(&'static str, Operator)> {
        FOREIGN.into_iter().find(|(spelling, _)| {
            // In `tag=<b>`, the bracket belongs to the value.
            let is_number = |value: &str| {
                value.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '-')
            };
            let value = self.text[self.key.len()..].strip_prefix(spelling);
            value.is_some_and(|value| *spelling != "=<" || is_number(value))
        })
    }

    /// The first word in its value that has another clause after it: the text before it, the word
    /// and the rest.
    pub(super) fn connective(&self) -> Option<(&'t str, &'static str, &'t str)> {
        let value = self.value;
        outside_quotes(value, self.operator).filter(|&at| at > 0).find_map(|at| {
            let word = connective_at(&value[at..])?;
            let rest = value[at + word.len()..].trim_start();
            starts_clause(rest).then_some((&value[..at], word.trim(), rest))
        })
    }
}

fn connective_at(text: &str) -> Option<&'static str> {
    let starts =
        |word: &&str| text.get(..word.len()).is_some_and(|head| head.eq_ignore_ascii_case(word));
    CONNECTIVES.into_iter().find(starts)
}

/// Whether `text` starts with a key and an operator.
pub(super) fn starts_clause(text: &str) -> bool {
    let is_in_key = |c: char| c.is_alphanumeric() || "_-.:@$[]*".contains(c);
    let end = unquoted(text).find(|(_, c)| !is_in_key(*c)).map_or(text.len(), |(end, _)| end);
    end > 0 && Operator::starting(text[end..].trim_start()).is_some()
}

/// `key=owner.id=7` means `owner.id=7`.
pub(super) fn without_key_prefix(text: &str) -> &str {
    let is_dotted_path = |path: &str| path.contains('.') && path.parse::<SearchPath>().is_ok();
    let Some(rest) = text.strip_prefix("key=") else { return text };
    match unquoted(rest).find(|(_, c)| matches!(c, '=' | ';')) {
        Some((end, '=')) if is_dotted_path(&rest[..end]) => rest,
        _ => text,
    }
}

/// The text in the quotes that start a value or an item, and their length.
pub(super) fn quoted_value(text: &str) -> Option<(String, usize)> {
    leading_quoted(text, |rest| {
        let rest = rest.strip_prefix('*').unwrap_or(rest);
        let blanks = rest.len() - rest.trim_start().len();
        let last_blank = rest.get(blanks.saturating_sub(1)..).unwrap_or_default();
        rest[blanks..].chars().next().is_none_or(|next| ",;]|&".contains(next))
            || connective_at(last_blank).is_some()
    })
}

/// The offsets of a value's characters outside quotes, which open only where an item starts.
pub(super) fn outside_quotes(value: &str, operator: Operator) -> impl Iterator<Item = usize> {
    let (mut at, mut starts_item) = (0, true);
    std::iter::from_fn(move || {
        if starts_item && let Some((_, length)) = quoted_value(&value[at..]) {
            (at, starts_item) = (at + length, false);
        }
        let next = value[at..].chars().next()?;
        starts_item = match next {
            ',' => operator.takes_list(),
            '[' | '*' => starts_item && operator.takes_list(),
            other => starts_item && other.is_whitespace(),
        };
        at += next.len_utf8();
        Some(at - next.len_utf8())
    })
}

/// What stands between the quotes around all of `value`.
pub(super) fn unquote(value: &str) -> Option<String> {
    quoted_value(value).filter(|(_, length)| *length == value.len()).map(|(text, _)| text)
}

/// The items of `value`, without the blanks at their edges. None if it is no list.
pub(super) fn items(value: &str) -> Option<Vec<&str>> {
    let inside = value.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let (list, mut start) = (inside.unwrap_or(value), 0);
    let commas = outside_quotes(list, Operator::AnyOf).filter(|&at| list[at..].starts_with(','));
    let item = |end: usize| list[std::mem::replace(&mut start, end + 1)..end].trim();
    let mut items: Vec<_> = commas.chain([list.len()]).map(item).collect();
    let is_list = inside.is_some() || (items.len() > 1 && !value.starts_with(','));
    while items.pop_if(|last| last.is_empty()).is_some() {}
    is_list.then_some(items)
}

/// The alternatives of the value after `=` or `!=`.
pub(super) fn alternatives(value: &str) -> Vec<Alternative> {
    let alternative = |item: &str| {
        let (open_start, rest) = item.strip_prefix('*').map_or((false, item), |rest| (true, rest));
        match quoted_value(rest).map(|(text, length)| (text, &rest[length..])) {
            Some((text, end @ ("" | "*"))) => Alternative::quoted(open_start, &text, end == "*"),
            // In brackets, as in lenient JSON, a boolean has any case.
            _ if value.starts_with('[')
                && ["true", "false"].iter().any(|it| it.eq_ignore_ascii_case(item)) =>
            {
                Alternative::bare(&item.to_ascii_lowercase())
            }
            _ => Alternative::bare(item),
        }
    };
    match items(value) {
        Some(items) => {
            // Whoever puts the first item in quotes means a list.
            let is_list =
                !value.starts_with('[') && items.first().is_some_and(|it| unquote(it).is_some());
            let whole = (!is_list).then(|| Alternative::whole_list(value));
            items.into_iter().map(alternative).chain(whole).collect()
        }
        None => vec![alternative(value)],
    }
}
