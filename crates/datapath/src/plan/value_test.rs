//! What each operator asks of one value.

use std::cmp::Ordering;

use memchr::memmem::Finder;
use regex::bytes::Regex;

use crate::model::decimal::{self, Constant, Decimal};
use crate::model::node::{Kind, Node, Text};
use crate::model::string::Opening;
use crate::pattern;
use crate::tape::word;
use crate::{Flags, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    AnyOf,
    NoneOf,
    Equal,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Pattern,
}

impl Operator {
    /// Longer spellings come before their prefixes.
    const SPELLINGS: [(&str, Self); 8] = [
        ("==", Self::Equal),
        ("!=", Self::NoneOf),
        ("~=", Self::Pattern),
        ("<=", Self::LessOrEqual),
        (">=", Self::GreaterOrEqual),
        ("=", Self::AnyOf),
        ("<", Self::Less),
        (">", Self::Greater),
    ];

    /// The operator that starts `text`, and its length.
    pub(crate) fn starting(text: &str) -> Option<(Self, usize)> {
        let (spelling, operator) =
            Self::SPELLINGS.iter().find(|(spelling, _)| text.starts_with(spelling))?;
        Some((*operator, spelling.len()))
    }

    pub(crate) fn as_str(self) -> &'static str {
        Self::SPELLINGS.iter().find(|(_, it)| *it == self).map_or("", |(spelling, _)| spelling)
    }

    /// Whether its value is a list of alternatives.
    pub(crate) fn takes_list(self) -> bool {
        matches!(self, Self::AnyOf | Self::NoneOf)
    }

    fn accepts(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::LessOrEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterOrEqual => order.is_ge(),
            _ => order.is_eq(),
        }
    }
}

/// A clause's value, prepared for its operator. The clause itself negates for `!=`.
#[derive(Debug, Clone)]
pub(crate) enum ValueTest {
    AnyOf(Vec<Alternative>),
    /// An ordering by value.
    Number(Operator, Constant),
    /// An ordering by code point. Quotes say that XML's text is no number here, whatever it spells.
    String {
        operator: Operator,
        text: String,
        is_quoted: bool,
    },
    /// The test of `==`.
    Same(Alternative),
    Pattern(Regex),
}

impl ValueTest {
    /// The openings of its texts, if a string must be exactly one of those.
    pub(super) fn openings(&self) -> Option<Vec<Opening>> {
        let all = match self {
            Self::AnyOf(all) => &all[..],
            Self::Same(only) => std::slice::from_ref(only),
            _ => return None,
        };
        // A table's cell may spell a number or a boolean in another way.
        let is_text =
            |it: &Alternative| it.number.is_none() && !matches!(&*it.text, "true" | "false");
        all.iter()
            .map(|it| {
                (!it.open_start && !it.open_end && is_text(it))
                    .then(|| Opening::of(it.text.as_bytes()))
            })
            .collect()
    }

    pub(crate) fn misplaced_star(&self) -> Option<&str> {
        let Self::AnyOf(alternatives) = self else { return None };
        alternatives.iter().find(|it| it.has_misplaced_star).map(|alternative| &*alternative.text)
    }

    pub(crate) fn is_ordering(&self) -> bool {
        matches!(self, Self::Number(..) | Self::String { .. })
    }

    /// Fails only under `value-is-regex`, on a value that is no valid pattern.
    #[inline(always)]
    pub(crate) fn matches<'a>(&self, value: &impl Node<'a>, flags: Flags) -> Result<bool> {
        if value.is_cell() {
            return self.matches_cell(value, flags);
        }
        if let Self::Number(operator, _) | Self::String { operator, .. } = self {
            return Ok(self.order_of(value).is_some_and(|order| operator.accepts(order)));
        }
        let value = &value.by_value();
        let kind = value.kind();
        // An XML element also stands for the text inside it, and a keyword for its spelling.
        if !matches!(kind, Kind::String | Kind::Number)
            && let Some(text) = value.inner_text()
        {
            let is_number = Decimal::parse(&text).is_some();
            if self.accepts(is_number, text, flags)? {
                return Ok(true);
            }
        }
        self.accepts(kind == Kind::Number, value.text(), flags)
    }

    #[inline(never)]
    fn matches_cell<'a>(&self, cell: &impl Node<'a>, flags: Flags) -> Result<bool> {
        if let Self::Number(operator, _) | Self::String { operator, .. } = self {
            if let Self::Number(..) = self {
                cell.cell_number()?;
            }
            return Ok(self.order_of(cell).is_some_and(|order| operator.accepts(order)));
        }
        let text = cell.scalar_text();
        // Beside its text, it is the number with a decimal comma or the boolean that it spells.
        let other = match cell.kind() {
            Kind::String if matches!(self, Self::AnyOf(_) | Self::Same(_)) => {
                match word::by_value(text.clone()) {
                    (Kind::Bool, word) => Some((false, word)),
                    _ => cell.cell_number().ok().flatten().map(|number| (true, number)),
                }
            }
            _ => None,
        };
        Ok(self.accepts(cell.kind() == Kind::Number, text, flags)?
            || other
                .map_or(Ok(false), |(is_number, other)| self.accepts(is_number, other, flags))?)
    }

    /// The order of `value` beside that of an ordering. None if the two cannot be compared.
    #[inline(always)]
    pub(crate) fn order_of<'a>(&self, value: &impl Node<'a>) -> Option<Ordering> {
        let (kind, text) = match (value.inner_text(), self) {
            (Some(text), Self::String { is_quoted: true, .. })
                if word::by_value((*text).into()).0 == Kind::Number =>
            {
                (Kind::String, text)
            }
            (Some(text), _) => word::by_value(value.cell_number().ok().flatten().unwrap_or(text)),
            (None, _) => (value.kind(), value.scalar_text()),
        };
        match (self, kind) {
            (Self::Number(_, number), Kind::Number) => number.order_of(&text),
            (Self::Number(_, number), Kind::String) => number.order_of(&decimal::as_typed(&text)?),
            // UTF-8 sorts by code point.
            (Self::String { text: ours, .. }, Kind::String) => Some((*text).cmp(ours.as_bytes())),
            _ => None,
        }
    }

    #[inline(always)]
    fn accepts(&self, is_number: bool, text: Text<'_>, flags: Flags) -> Result<bool> {
        Ok(match self {
            Self::AnyOf(alternatives) if flags.contains(Flags::VALUE_IS_REGEX) => {
                let subjects =
                    alternatives.iter().filter(|it| !it.is_whole_list).map(|it| &*it.text);
                pattern::matches_any(text, subjects, flags.contains(Flags::PARTIAL_REGEX))?
            }
            Self::AnyOf(alternatives) => match &alternatives[..] {
                [only] => only.matches(is_number, &text),
                all => all.iter().any(|alternative| alternative.matches(is_number, &text)),
            },
            Self::Same(only) => only.matches(is_number, &text),
            Self::Pattern(pattern) => pattern.is_match(&text),
            Self::Number(..) | Self::String { .. } => false,
        })
    }
}

/// One item of an `=` list, with its wildcards.
#[derive(Debug, Clone, Default)]
pub(crate) struct Alternative {
    /// With its wildcards.
    text: String,
    open_start: bool,
    open_end: bool,
    /// Present when both ends are open.
    finder: Option<Box<Finder<'static>>>,
    /// Present if it is a number without quotes.
    number: Option<Constant>,
    has_misplaced_star: bool,
    /// Whether it is the text of the list that the others are the items of.
    is_whole_list: bool,
}

impl Alternative {
    /// Exactly `core`, or any text that goes on from it at its open ends.
    pub(crate) fn quoted(open_start: bool, core: &str, open_end: bool) -> Self {
        let star = |is_open| if is_open { "*" } else { "" };
        let finder = (open_start && open_end).then(|| Box::new(Finder::new(core).into_owned()));
        Self {
            text: [star(open_start), core, star(open_end)].concat(),
            open_start,
            open_end,
            finder,

            ..Self::default()
        }
    }

    /// Exactly `text` or, if that is a number, any number of its value.
    pub(crate) fn literal(text: &str) -> Self {
        let number = decimal::as_typed(text.as_bytes()).map(|number| Constant::new(&number));
        Self { number, ..Self::quoted(false, text, false) }
    }

    /// As [`Alternative::literal`], where a `*` at either end stands for any text.
    pub(crate) fn bare(text: &str) -> Self {
        let (open_start, rest) = text.strip_prefix('*').map_or((false, text), |rest| (true, rest));
        let (open_end, core) = rest.strip_suffix('*').map_or((false, rest), |core| (true, core));
        let plain = if open_start || open_end {
            Self::quoted(open_start, core, open_end)
        } else {
            Self::literal(text)
        };
        Self { has_misplaced_star: core.contains('*'), ..plain }
    }

    /// The text of a list, which may have been meant as one value.
    pub(crate) fn whole_list(text: &str) -> Self {
        Self { has_misplaced_star: false, is_whole_list: true, ..Self::bare(text) }
    }

    #[inline(always)]
    fn matches(&self, is_number: bool, text: &[u8]) -> bool {
        let ours = self.text.as_bytes();
        match (&self.finder, &self.number) {
            (Some(finder), _) => finder.find(text).is_some(),
            (_, Some(number)) if is_number => number.order_of(text) == Some(Ordering::Equal),
            _ if self.open_start => text.ends_with(&ours[1..]),
            _ if self.open_end => text.starts_with(&ours[..ours.len() - 1]),
            // Version strings show why a string is not taken by value: "1.10" is not 1.1.
            _ => text == ours,
        }
    }
}
