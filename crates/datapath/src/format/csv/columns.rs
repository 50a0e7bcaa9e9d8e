//! The names of a table's columns, and what their first cells say of their kinds.

use std::collections::{HashMap, HashSet};

use crate::model::write;
use crate::tape::cell::Marks;
use crate::tape::index::tag;
use crate::{Error, ErrorKind, Result};

/// Each row repeats the names, so they bound what a short one costs.
const LONGEST_NAME: usize = 64 << 10;
/// A float keeps this many digits, and longer numbers are mostly those of cards and accounts.
const MOST_DIGITS: usize = 15;

pub(super) struct Columns {
    pub(super) all: Vec<Column>,
    /// The labels end to end, and room to read a block from the last.
    pub(super) labels: Vec<u8>,
}

pub(super) struct Column {
    /// Where its `,"name":` lies, after which stands a quote. The first has `{` for the comma.
    pub(super) label: u32,
    pub(super) label_length: u32,
    /// The decimal mark, if it holds numbers.
    pub(super) mark: Option<u8>,
    /// The tag of its strings.
    pub(super) tag: u8,
}

impl Columns {
    pub(super) fn new(
        names: &[String],
        evidence: &[Evidence],
        separator: u8,
        are_strings: bool,
    ) -> Result<Self> {
        let (mut all, mut labels) = (Vec::with_capacity(names.len()), Vec::new());
        let has_decimal_comma = separator == b';' && evidence.iter().any(|it| it.is_comma_sure);
        for (name, evidence) in distinct(names).iter().zip(evidence) {
            if name.len() > LONGEST_NAME || labels.len() > i32::MAX as usize {
                let why = format!("the name of a column may have {LONGEST_NAME} bytes");
                return Err(Error::new(ErrorKind::LimitExceeded, why));
            }
            let label = labels.len() as u32;
            labels.push(if label == 0 { b'{' } else { b',' });
            write::string(name.as_bytes(), &mut labels);
            labels.extend(b":\"");
            let (tag, mark) = evidence.verdict(separator, has_decimal_comma);
            let label_length = labels.len() as u32 - label - 1;
            all.push(Column { label, label_length, mark: mark.filter(|_| !are_strings), tag });
        }
        labels.resize(labels.len() + super::write::BLOCK, 0);
        Ok(Self { all, labels })
    }
}

/// An empty name becomes `column_3` and a repeat `tag_2`, unless the header has that already.
fn distinct(names: &[String]) -> Vec<String> {
    let mut taken: HashSet<_, foldhash::fast::RandomState> = names.iter().cloned().collect();
    let mut counts = HashMap::<_, usize, foldhash::fast::RandomState>::default();
    let distinct = |(name, number): (&String, usize)| {
        let stem = if name.is_empty() { format!("column_{number}") } else { name.clone() };
        if name.is_empty() && taken.insert(stem.clone()) {
            return stem;
        }
        let count = counts.entry(stem.clone()).or_insert(0);
        if *count == 0 && !name.is_empty() {
            *count = 1;
            return stem;
        }
        loop {
            *count = (*count).max(1) + 1;
            let numbered = format!("{stem}_{count}");
            if taken.insert(numbered.clone()) {
                return numbered;
            }
        }
    };
    names.iter().zip(1..).map(distinct).collect()
}

/// Where the decimal mark of `text` is, or else its end, if it is a number as JSON spells one with
/// that `mark` and has few enough digits.
#[inline(never)]
pub(super) fn number(text: &[u8], mark: u8) -> Option<usize> {
    let digits =
        |from: usize| from + text[from..].iter().take_while(|it| it.is_ascii_digit()).count();
    let first = usize::from(text.first() == Some(&b'-'));
    let point = digits(first);
    if !(1..=MOST_DIGITS).contains(&(point - first)) || (text[first] == b'0' && point > first + 1) {
        return None;
    }
    let mut end = point;
    if text.get(point) == Some(&mark) {
        end = Some(digits(point + 1)).filter(|&end| end > point + 1)?;
    }
    if let [b'e' | b'E', rest @ ..] = &text[end..] {
        let from = end + 1 + usize::from(matches!(rest, [b'+' | b'-', ..]));
        end = Some(digits(from)).filter(|&end| end > from)?;
    }
    (end == text.len()).then_some(point)
}

/// What the filled cells of a column's first rows have shown.
#[derive(Clone, Default)]
pub(super) struct Evidence {
    has_number: bool,
    has_text: bool,
    /// The fewest and the most decimals of its numbers.
    decimals: Option<(usize, usize)>,
    /// Whether a zero ends a fraction other than `.0`, as in the version 1.10.
    has_last_zero: bool,
    has_point: bool,
    has_comma: bool,
    /// Whether one of those cannot part thousands.
    is_point_sure: bool,
    is_comma_sure: bool,
    has_several: bool,
}

impl Evidence {
    pub(super) fn add(&mut self, cell: &[u8]) {
        match Marks::of(cell) {
            Some(Marks::Point { may_group }) => {
                (self.has_point, self.is_point_sure) = (true, self.is_point_sure || !may_group)
            }
            Some(Marks::Comma { may_group }) => {
                (self.has_comma, self.is_comma_sure) = (true, self.is_comma_sure || !may_group)
            }
            Some(Marks::Several) => self.has_several = true,
            Some(Marks::None) | None => {}
        }
        let mark = if cell.contains(&b',') { b',' } else { b'.' };
        let Some(point) = number(cell, mark) else { return self.has_text = true };
        let fraction = if cell.get(point) == Some(&mark) { &cell[point + 1..] } else { &[] };
        let decimals = fraction.iter().take_while(|it| it.is_ascii_digit()).count();
        let (least, most) = self.decimals.unwrap_or((decimals, decimals));
        self.decimals = Some((least.min(decimals), most.max(decimals)));
        self.has_last_zero |= decimals > 1 && fraction[decimals - 1] == b'0';
        (self.has_number, self.has_comma) = (true, self.has_comma || mark == b',');
    }

    /// The tag of its strings, and its decimal mark if it holds numbers.
    fn verdict(&self, separator: u8, has_decimal_comma: bool) -> (u8, Option<u8>) {
        let is_even = self.decimals.is_some_and(|(least, most)| least == most);
        let are_numbers = self.has_number && !self.has_text;
        match self {
            Self { has_several: true, .. } | Self { has_point: true, has_comma: true, .. } => {
                (tag::CELL_DOUBT, None)
            }
            // No version has a comma, so its last zeros say nothing.
            Self { has_comma: true, .. } if separator == b';' => {
                (tag::CELL_COMMA, are_numbers.then_some(b','))
            }
            Self { is_comma_sure: true, .. } => (tag::CELL_COMMA, None),
            Self { has_comma: true, .. } => (tag::CELL_DOUBT, None),
            Self { has_point: true, is_point_sure: false, .. } if has_decimal_comma => {
                (tag::CELL_DOUBT, None)
            }
            Self { has_point: false, .. } if has_decimal_comma => {
                (tag::CELL_COMMA, are_numbers.then_some(b','))
            }
            _ => {
                (tag::CELL_POINT, (are_numbers && (is_even || !self.has_last_zero)).then_some(b'.'))
            }
        }
    }
}
