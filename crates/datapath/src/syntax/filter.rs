//! The filter and its grammar.

use std::str::FromStr;

use super::clause::{self, Written, without_key_prefix};
use super::{filter_advice, key};
use crate::error::quoted;
use crate::model::decimal::{self, Constant};
use crate::pattern;
use crate::plan::{Alternative, Clause, Operator, ValueTest};
use crate::{Error, ErrorKind, Result, Value};

/// Which records match: clauses such as `kind=green,white`, `name=*cha`, `grams>=50` or
/// `owner.name~=^I`, joined by `;`. All must hold. The default filter lets everything through.
/// For values that come from a user, there is [`Filter::builder`].
///
/// ```
/// let filter: datapath::Filter = "kind=green;grams>30".parse()?;
/// assert_eq!(filter.keys().collect::<Vec<_>>(), ["kind", "grams"]);
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Filter {
    spelling: String,
    clauses: Vec<Clause>,
}

impl Filter {
    /// Whether there is no clause.
    pub fn is_empty(&self) -> bool {
        self.clauses.is_empty()
    }

    /// Each clause's key, in written order.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &str> {
        self.clauses.iter().map(|clause| clause.key.as_str())
    }

    pub(crate) fn clauses(&self) -> &[Clause] {
        &self.clauses
    }

    /// Fails on a `*` inside an alternative, which only `value-is-regex` gives a meaning.
    pub(super) fn check_wildcards(&self) -> Result<()> {
        let mut rest = &*self.spelling;
        for clause in &self.clauses {
            let (written, after) = next_clause(rest).split_at(clause.spelling.len());
            if let Some(text) = clause.test.misplaced_star() {
                let value = &written[clause.key_length..];
                let item = value.find(text).map_or(value, |at| &value[at..at + text.len()]);
                let error = bad_filter(format!(
                    "`*` stands only at the start or the end of a value, not as in {}; quotes make it text, and `~=` takes a pattern",
                    quoted(text)
                ));
                return Err(error.in_part(&self.spelling, item));
            }
            rest = after;
        }
        Ok(())
    }
}

fn bad_filter(message: String) -> Error {
    Error::new(ErrorKind::BadFilter, message)
}

impl FromStr for Filter {
    type Err = Error;

    fn from_str(spelling: &str) -> Result<Self> {
        Self::parse(spelling, false)
    }
}

impl Filter {
    /// Parses a filter that a person has typed. That also refuses `=~`, which is more likely a
    /// slip for `~=` than a value that starts with `~`.
    ///
    /// ```
    /// let error = datapath::Filter::from_shorthand("msg=~time").unwrap_err();
    /// assert_eq!(error.remedy(), Some(&datapath::Remedy::UseFilter("msg~=time".into())));
    /// ```
    ///
    /// # Errors
    ///
    /// `bad-filter`, `bad-path` or `bad-regex`.
    pub fn from_shorthand(spelling: &str) -> Result<Self> {
        Self::parse(spelling, true)
    }

    fn parse(spelling: &str, refuses_tilde: bool) -> Result<Self> {
        if super::is_absent(spelling) {
            return Ok(Self::default());
        }
        let (mut clauses, mut rest) = (Vec::new(), spelling);
        while let text = next_clause(rest)
            && !text.is_empty()
        {
            let written = Written::starting(text).ok_or_else(|| {
                let clause = text.split(';').next().unwrap_or_default();
                let shown = quoted(clause);
                bad_filter(format!(
                    "the clause {shown} has no operator: one of = != == < <= > >= ~="
                ))
                .in_part(spelling, clause)
            })?;
            rest = &text[written.text.len()..];
            let around = [&spelling[..spelling.len() - text.len()], rest];
            let refusal = filter_advice::refusal(&written, around, refuses_tilde);
            let clause = refusal.map_or_else(|| compile(&written), Err);
            clauses.push(clause.map_err(|error| error.in_part(spelling, written.text))?);
        }
        if clauses.is_empty() {
            let error = bad_filter(format!("the filter {} has no clause", quoted(spelling)));
            return Err(error.in_part(spelling, spelling));
        }
        Ok(Self { spelling: spelling.into(), clauses })
    }

    /// Parses what an earlier release may have stored. A value that is refused now gets the quotes
    /// that keep its meaning.
    pub(super) fn from_stored(spelling: &str) -> Result<Self> {
        spelling.parse().or_else(|error| {
            let (mut clauses, mut rest) = (Vec::new(), spelling);
            while let text = next_clause(rest)
                && !text.is_empty()
            {
                let Some(written) = Written::starting(text) else { return Err(error) };
                let is_refused = filter_advice::refusal(&written, ["", ""], false).is_some();
                let clause =
                    if is_refused { filter_advice::as_text(&written) } else { written.text.into() };
                // A key of blanks alone needs quotes too.
                let blanks = if written.key.trim().is_empty() { written.key.len() } else { 0 };
                clauses.push(if blanks > 0 {
                    format!("[{}]{}", Value::from(written.key), &clause[blanks..])
                } else {
                    clause
                });
                rest = &text[written.text.len()..];
            }
            clauses.join(";").parse().ok().filter(|it: &Self| !it.is_empty()).ok_or(error)
        })
    }
}

/// `text` from its first clause on.
fn next_clause(text: &str) -> &str {
    let start = text.trim_start_matches(|c: char| c == ';' || c.is_whitespace());
    let is_keyless = Operator::starting(start).is_some();
    without_key_prefix(if is_keyless { text.trim_start_matches(';') } else { start })
}

fn compile(written: &Written<'_>) -> Result<Clause> {
    let &Written { key, operator, value, text } = written;
    if key.trim().is_empty() {
        return Err(bad_filter(format!(
            "the clause {} has no key before its operator",
            quoted(text)
        )));
    }
    // In a pattern, a backslash keeps the blank after it.
    let is_escaped = operator == Operator::Pattern && value.trim_end().ends_with('\\');
    let value = if is_escaped { value.trim_start() } else { value.trim() };
    let parsed = key::parse(key.trim()).map_err(|error| error.in_part(text, key.trim()));
    let (key_length, key) = (key.len(), parsed?);
    let test = match (operator, clause::unquote(value)) {
        (Operator::AnyOf | Operator::NoneOf, _) => ValueTest::AnyOf(clause::alternatives(value)),
        (Operator::Pattern, quoted) => {
            let pattern = pattern::from_query(quoted.as_deref().unwrap_or(value));
            ValueTest::Pattern(pattern.map_err(|error| error.in_part(text, value))?)
        }
        (Operator::Equal, Some(text)) => ValueTest::Same(Alternative::quoted(false, &text, false)),
        (Operator::Equal, None) => ValueTest::Same(Alternative::literal(value)),
        (_, Some(text)) => ValueTest::String { operator, text, is_quoted: true },
        (_, None) => match decimal::as_typed(value.as_bytes()) {
            Some(number) => ValueTest::Number(operator, Constant::new(&number)),
            None => ValueTest::String { operator, text: value.into(), is_quoted: false },
        },
    };
    Ok(Clause { key, test, operator, spelling: text.into(), key_length })
}

/// Its text, so that [`QueryBuilder::filter`](crate::QueryBuilder::filter) takes it.
impl From<Filter> for String {
    fn from(filter: Filter) -> Self {
        filter.spelling
    }
}

crate::spelling::spelled!(Filter, from_stored, spelling);
