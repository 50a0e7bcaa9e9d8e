//! Reads a clause as someone who knows other query languages would.

use crate::error::{WarningKind, quoted};
use crate::model::decimal::Decimal;
use crate::plan::{Clause, Operator, ValueTest};
use crate::syntax::foreign::string_literal;
use crate::syntax::parse_list;
use crate::syntax::quotes::json_string;

/// Operators of other languages that start like one of ours, with the one that they mean.
const FOREIGN: [(&str, Operator); 6] = [
    ("===", Operator::Equal),
    ("!==", Operator::NoneOf),
    ("=>", Operator::GreaterOrEqual),
    ("=<", Operator::LessOrEqual),
    ("<>", Operator::NoneOf),
    ("=~", Operator::Pattern),
];
const QUOTES: [(char, char); 5] = [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’'), ('`', '`')];

pub(super) struct Reading {
    /// One of these must hold, and of that one all parts.
    pub(super) any: Vec<Vec<Part>>,
    /// How the clause is read instead, unless this is that reading.
    pub(super) cause: Option<(WarningKind, String)>,
    pub(super) prefers_predicate: bool,
}

/// One comparison.
#[derive(Clone)]
pub(super) struct Part {
    pub(super) key: String,
    pub(super) operator: Operator,
    pub(super) values: Vec<Item>,
    /// The operator and the values, where they are to stay as they were written.
    written: Option<String>,
    /// Whether numbers must be compared by value, although the operator takes a list.
    by_value: bool,
}

#[derive(Clone)]
pub(super) struct Item {
    pub(super) text: String,
    pub(super) is_quoted: bool,
}

impl Reading {
    pub(super) fn as_written(clause: &Clause) -> Self {
        let (key, rest) = clause.spelling.split_at(clause.key_length);
        let value = &rest[clause.operator.as_str().len()..];
        let item = |text: &str, is_quoted| Item { text: text.into(), is_quoted };
        let values = match (&clause.test, own_string(clause.operator, value)) {
            (ValueTest::AnyOf(all), _) => all.iter().map(|it| item(it.text(), false)).collect(),
            (_, Some(text)) => vec![item(&text, true)],
            _ => vec![item(value, false)],
        };
        let (operator, written) = (clause.operator, Some(rest.into()));
        let part = Part { key: key.into(), operator, values, written, by_value: false };
        Self { any: vec![vec![part]], cause: None, prefers_predicate: false }
    }

    /// What was probably meant, unless that is what the clause says.
    pub(super) fn meant(clause: &Clause) -> Option<Self> {
        let (key, mut rest) = clause.spelling.split_at(clause.key_length);
        if own_string(clause.operator, &rest[clause.operator.as_str().len()..]).is_some() {
            return None;
        }
        let mut reading = Self { any: vec![Vec::new()], cause: None, prefers_predicate: false };
        let mut key = key.to_owned();
        let (mut operator, length) = reading.operator(rest)?;
        rest = &rest[length..];
        loop {
            let joint = next_joint(rest, operator);
            if let Some(Joint { word, .. }) = &joint {
                reading.note_foreign(word);
            }
            let value = joint.as_ref().map_or(rest, |joint| rest[..joint.start].trim_end());
            let values = reading.values(value, operator);
            let part = Part { key: key.clone(), operator, values, written: None, by_value: false };
            reading.any.last_mut()?.push(part);
            let Some(Joint { word, end, .. }) = joint else { break };
            rest = rest[end..].trim_start();
            let mut is_same = true;
            if let Some(key_length) = clause_start(rest) {
                let (next_operator, length) = reading.operator(&rest[key_length..])?;
                let next_key = rest[..key_length].trim();
                is_same = next_key == key && next_operator == Operator::AnyOf;
                (key, operator, rest) =
                    (next_key.into(), next_operator, &rest[key_length + length..]);
            }
            if matches!(word, "or" | "||") || (word == "," && is_same) {
                reading.any.push(Vec::new());
                reading.prefers_predicate = true;
            }
        }
        reading.cause.is_some().then_some(reading)
    }

    fn note_foreign(&mut self, word: &str) {
        let why = match word {
            "," => "the comma lists values, so what follows it is no clause".into(),
            _ => format!("{} is no operator here, and goes into the value", quoted(word)),
        };
        self.cause.take_if(|(kind, _)| *kind != WarningKind::ForeignSyntax);
        self.cause.get_or_insert((WarningKind::ForeignSyntax, why));
    }

    /// The operator that starts `text`, and its length.
    fn operator(&mut self, text: &str) -> Option<(Operator, usize)> {
        let foreign = FOREIGN.into_iter().find(|(spelling, _)| {
            // Markup and home folders start like two of them.
            text.strip_prefix(spelling).is_some_and(|value| match *spelling {
                "=<" => value.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '-'),
                "=~" => value.starts_with([' ', '"', '\'', '^']),
                _ => true,
            })
        });
        let Some((spelling, operator)) = foreign else { return Operator::starting(text) };
        self.note_foreign(spelling);
        self.prefers_predicate = true;
        Some((operator, spelling.len()))
    }

    fn values(&mut self, text: &str, operator: Operator) -> Vec<Item> {
        let is_list = !operator.takes_string();
        if is_list
            && text.trim_start().starts_with('[')
            && let Some(list) = parse_list(text)
        {
            return list.into_iter().map(|text| Item { text, is_quoted: false }).collect();
        }
        let commas =
            outside_quotes(text).filter(|&at| is_list && at > 0 && text[at..].starts_with(','));
        let (mut items, mut start) = (Vec::new(), 0);
        for end in commas.chain([text.len()]) {
            let piece = &text[std::mem::replace(&mut start, end + 1)..end];
            let (bare, unquoted) = (piece.trim(), unquote(piece.trim()));
            if unquoted.is_some() {
                self.cause.take_if(|(kind, _)| *kind == WarningKind::StrayBlank);
                let why = "the quotes are part of the value".into();
                self.cause.get_or_insert((WarningKind::QuotedValue, why));
            } else if bare != piece && !bare.is_empty() {
                let why = "the blank is part of the value".into();
                self.cause.get_or_insert((WarningKind::StrayBlank, why));
            }
            if !bare.is_empty() || items.is_empty() {
                let is_quoted = unquoted.is_some();
                items.push(Item { text: unquoted.unwrap_or_else(|| bare.into()), is_quoted });
            }
        }
        items
    }

    /// Whether the first part has this value too.
    pub(super) fn keeps(&self, value: &str) -> bool {
        self.any[0][0].values.iter().any(|item| item.text == value)
    }

    pub(super) fn parts_mut(&mut self) -> impl Iterator<Item = &mut Part> {
        self.any.iter_mut().flatten()
    }

    pub(super) fn compare_numbers_by_value(&mut self) {
        let part = &mut self.any[0][0];
        match (part.operator, &*part.values) {
            (Operator::AnyOf, [_]) => (part.operator, part.written) = (Operator::Equal, None),
            _ => (part.by_value, self.prefers_predicate) = (true, true),
        }
    }

    /// The same as clauses of a filter, if they can say it.
    pub(super) fn to_clauses(&self) -> Option<String> {
        let [parts] = &*self.any else { return None };
        Some(parts.iter().map(Part::to_clause).collect::<Option<Vec<_>>>()?.join(";"))
    }
}

impl Part {
    fn to_clause(&self) -> Option<String> {
        if self.by_value {
            return None;
        }
        if let Some(written) = &self.written {
            return Some(format!("{}{written}", self.key));
        }
        let is_list = !self.operator.takes_string();
        let is_bare = self.values.iter().all(|Item { text, .. }| {
            text.trim() == text
                && !text.starts_with(['"', '\'', '[', '=', '<', '>'])
                && !text.contains(char::is_control)
                && !(is_list && (text.contains(',') || (text.is_empty() && self.values.len() > 1)))
        });
        let spell =
            |item: &Item| if is_bare { item.text.clone() } else { string_literal(&item.text) };
        let values = self.values.iter().map(spell).collect::<Vec<_>>().join(",");
        let values = if is_list && !is_bare { format!("[{values}]") } else { values };
        Some(format!("{}{}{values}", self.key, self.operator.as_str()))
    }
}

impl Item {
    pub(super) fn is_literal(&self) -> bool {
        matches!(&*self.text, "true" | "false" | "null")
            || Decimal::parse(self.text.as_bytes()).is_some()
    }
}

/// The content of `value`, if it is a string in the filter's own way.
fn own_string(operator: Operator, value: &str) -> Option<String> {
    let (text, length) = json_string(value)?;
    (operator.takes_string() && length == value.len()).then_some(text)
}

/// What stands between the quotes that start `text`, and the length with them.
fn leading_quoted(text: &str) -> Option<(String, usize)> {
    json_string(text).or_else(|| {
        let (open, close) = QUOTES.into_iter().find(|(open, _)| text.starts_with(*open))?;
        let (content, _) = text[open.len_utf8()..].split_once(close)?;
        Some((content.into(), open.len_utf8() + content.len() + close.len_utf8()))
    })
}

/// What stands between the quotes around `text`.
pub(super) fn unquote(text: &str) -> Option<String> {
    leading_quoted(text).filter(|(_, length)| *length == text.len()).map(|(content, _)| content)
}

/// The offsets of the characters outside quotes. An apostrophe inside a word opens none.
fn outside_quotes(text: &str) -> impl Iterator<Item = usize> {
    let mut at = 0;
    std::iter::from_fn(move || {
        if !text[..at].ends_with(char::is_alphanumeric) {
            at += leading_quoted(&text[at..]).map_or(0, |(_, length)| length);
        }
        let length = text[at..].chars().next()?.len_utf8();
        at += length;
        Some(at - length)
    })
}

/// What joins two comparisons in another language.
struct Joint {
    word: &'static str,
    start: usize,
    end: usize,
}

/// The first joint in a value. Without a clause after it, only an `or` between equals is one.
fn next_joint(value: &str, operator: Operator) -> Option<Joint> {
    outside_quotes(value).filter(|&start| start > 0).find_map(|start| {
        let starts = |it: &&str| {
            value[start..].get(..it.len()).is_some_and(|head| head.eq_ignore_ascii_case(it))
        };
        let spelling = [" or ", " and ", "||", "&&", ","].into_iter().find(starts)?;
        let (word, end) = (spelling.trim(), start + spelling.len());
        let rest = value[end..].trim_start();
        let is_alternative = matches!(word, "or" | "||")
            && matches!(operator, Operator::AnyOf | Operator::Equal)
            && !rest.is_empty();
        (is_alternative || clause_start(rest).is_some()).then_some(Joint { word, start, end })
    })
}

/// The length of the key and the blanks after it, if `text` starts with a key and an operator.
fn clause_start(text: &str) -> Option<usize> {
    let key = text.find(|c: char| !c.is_alphanumeric() && !"_-.:@$[]*\"".contains(c))?;
    let length = text.len() - text[key..].trim_start().len();
    (key > 0 && Operator::starting(&text[length..]).is_some()).then_some(length)
}
