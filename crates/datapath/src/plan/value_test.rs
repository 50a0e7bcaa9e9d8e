//! What each operator asks of one value.

use std::cmp::Ordering;

use memchr::memmem::Finder;
use regex::bytes::Regex;

use super::pattern;
use crate::model::decimal;
use crate::model::node::{Kind, Node, Text};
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

    /// Whether its value may be written as a JSON string.
    pub(crate) fn takes_string(self) -> bool {
        !matches!(self, Self::AnyOf | Self::NoneOf)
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
    Number(Operator, String),
    String(Operator, String),
    Pattern(Regex),
}

impl ValueTest {
    /// The test of `=` and `!=`.
    pub(crate) fn any_of(alternatives: Vec<String>) -> Self {
        Self::AnyOf(alternatives.into_iter().map(Alternative::new).collect())
    }

    pub(crate) fn misplaced_star(&self) -> Option<&str> {
        let Self::AnyOf(alternatives) = self else { return None };
        alternatives
            .iter()
            .find(|alternative| alternative.core().contains('*'))
            .map(|alternative| &*alternative.text)
    }

    /// Fails only under `value-is-regex`, on a value that is no valid pattern.
    #[inline(always)]
    pub(crate) fn matches<'a>(&self, value: &impl Node<'a>, flags: Flags) -> Result<bool> {
        let value = &value.by_value();
        let kind = value.kind();
        // An XML element also stands for the text inside it, and a keyword for its spelling.
        // A keyword has no order, though: a date of `null` is not after 2024.
        let is_order = || matches!(self, Self::String(operator, _) if *operator != Operator::Equal);
        let is_keyword = matches!(kind, Kind::Bool | Kind::Null);
        if (!kind.is_scalar() || is_keyword && !is_order())
            && let Some(text) = value.inner_text()
        {
            let is_number = decimal::Decimal::parse(&text).is_some();
            if self.accepts(if is_number { Kind::Number } else { Kind::String }, || text, flags)? {
                return Ok(true);
            }
        }
        self.accepts(
            kind,
            #[inline(always)]
            || value.text(),
            flags,
        )
    }

    /// `text` gives a scalar's text or a container's JSON, which is costly.
    #[inline(always)]
    fn accepts<'a>(
        &self,
        kind: Kind,
        text: impl FnOnce() -> Text<'a>,
        flags: Flags,
    ) -> Result<bool> {
        let is_comparable = match self {
            Self::Number(..) => kind.is_scalar(),
            Self::String(operator, _) => kind == Kind::String || *operator == Operator::Equal,
            Self::AnyOf(_) | Self::Pattern(_) => true,
        };
        if !is_comparable {
            return Ok(false);
        }
        let text = text();
        Ok(match self {
            Self::AnyOf(alternatives) if flags.contains(Flags::VALUE_IS_REGEX) => {
                let subjects = alternatives.iter().map(|alternative| &*alternative.text);
                pattern::matches_any(text, subjects, flags.contains(Flags::PARTIAL_REGEX))?
            }
            Self::AnyOf(alternatives) => match &alternatives[..] {
                [only] => only.matches(&text),
                all => all.iter().any(|alternative| alternative.matches(&text)),
            },
            // Version strings show why: "1.10" is not 1.1.
            Self::Number(Operator::Equal, number) if kind != Kind::Number => {
                *text == *number.as_bytes()
            }
            Self::Number(operator, number) => {
                let is_word = kind == Kind::String && decimal::is_non_finite(&text);
                !is_word
                    && decimal::compare(&text, number.as_bytes())
                        .is_some_and(|order| operator.accepts(order))
            }
            Self::String(Operator::Equal, string) => *text == *string.as_bytes(),
            // UTF-8 sorts by code point.
            Self::String(operator, string) => operator.accepts((*text).cmp(string.as_bytes())),
            Self::Pattern(pattern) => pattern.is_match(&text),
        })
    }
}

/// One item of an `=` list, with its wildcards.
#[derive(Debug, Clone)]
pub(crate) struct Alternative {
    text: String,
    open_start: bool,
    open_end: bool,
    /// Present when both ends are open.
    finder: Option<Box<Finder<'static>>>,
}

impl Alternative {
    fn new(text: String) -> Self {
        let (open_start, open_end) = (text.starts_with('*'), text.len() > 1 && text.ends_with('*'));
        let mut alternative = Self { text, open_start, open_end, finder: None };
        if open_start && open_end {
            alternative.finder = Some(Box::new(Finder::new(alternative.core()).into_owned()));
        }
        alternative
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    #[inline]
    fn core(&self) -> &str {
        &self.text[usize::from(self.open_start)..self.text.len() - usize::from(self.open_end)]
    }

    #[inline(always)]
    pub(crate) fn matches(&self, text: &[u8]) -> bool {
        match &self.finder {
            Some(finder) => finder.find(text).is_some(),
            None if self.open_start => text.ends_with(self.core().as_bytes()),
            None if self.open_end => text.starts_with(self.core().as_bytes()),
            None => text == self.text.as_bytes(),
        }
    }
}
