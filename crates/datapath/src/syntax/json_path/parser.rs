//! The parser's state, and the repairs that lead to a suggested spelling.

use std::ops::Range;

use super::JsonPath;
use super::fault::{Fault, Repair, token_length};
use crate::error::quoted;
use crate::{Error, ErrorKind, Remedy, Result};

/// How many mistakes one suggestion may mend.
const MOST_REPAIRS: usize = 16;
/// A longer expression was not typed, and a suggestion for it would not be read.
const LONGEST_REPAIRED: usize = 1 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grammar {
    Path,
    /// A path that starts with `.`.
    Shorthand,
    Predicate,
    /// An earlier release may have stored these two with a pattern that is invalid.
    StoredPath,
    StoredPredicate,
    Columns,
    Expression,
}

impl Grammar {
    /// Whether it has arithmetic and bare names.
    pub(super) fn is_extended(self) -> bool {
        matches!(self, Self::Predicate | Self::StoredPredicate | Self::Columns | Self::Expression)
    }
}

pub(super) struct Parser<'t> {
    pub(super) text: &'t str,
    pub(super) at: usize,
    pub(super) grammar: Grammar,
    /// What counts towards [`JsonPath::MAX_NESTING`] here.
    pub(super) nesting: usize,
    pub(super) in_filter: bool,
    pub(super) in_aggregate: bool,
    /// What turns the shorthand into JSONPath, in order.
    expansions: Vec<Repair>,
}

pub(super) struct Parsed<T> {
    pub(super) output: T,
    /// The text with its shorthand spelled out.
    pub(super) expanded: String,
}

/// Runs `whole` on `text`, and turns a fault into an error with a suggested spelling.
pub(super) fn parse<T>(
    text: &str,
    grammar: Grammar,
    whole: fn(&mut Parser<'_>) -> Result<T, Fault>,
) -> Result<Parsed<T>> {
    let noun = match grammar {
        Grammar::Predicate | Grammar::StoredPredicate => "condition",
        Grammar::Columns => "list",
        Grammar::Expression => "expression",
        _ => "path",
    };
    if text.len() > JsonPath::MAX_LENGTH {
        let message = format!("a {noun} has {} bytes at most", JsonPath::MAX_LENGTH);
        let excess = text.floor_char_boundary(JsonPath::MAX_LENGTH)..text.len();
        return Err(Error::new(ErrorKind::LimitExceeded, message).spanning(text, excess));
    }
    let mut parser = Parser::new(text, grammar);
    match whole(&mut parser) {
        Ok(output) => Ok(Parsed { output, expanded: parser.expanded() }),
        Err(Fault { kind, at, why, repair }) => {
            let character = text[..at].chars().count() + 1;
            let message =
                format!("in the {noun} {}, at character {character}: {why}", quoted(text));
            let spelling = repair.and_then(|repair| repaired(text, grammar, repair, whole));
            let error =
                Error::new(kind, message).spanning(text, at..at + token_length(&text[at..]));
            Err(error.with_remedy(spelling.map(Remedy::Respell)))
        }
    }
}

/// The text after `repair` and the further ones that it needs, if that parses.
fn repaired<T>(
    text: &str,
    grammar: Grammar,
    mut repair: Repair,
    whole: fn(&mut Parser<'_>) -> Result<T, Fault>,
) -> Option<String> {
    let mut text = (text.len() <= LONGEST_REPAIRED).then(|| text.to_owned())?;
    for _ in 0..MOST_REPAIRS {
        text = repair.apply(text);
        let mut parser = Parser::new(&text, grammar);
        match whole(&mut parser) {
            // A repair may have removed the first dot, without which the shorthand is not accepted.
            Ok(_) if !text.starts_with('.') => return Some(parser.expanded()),
            Ok(_) => return Some(text),
            Err(fault) => repair = fault.repair?,
        }
    }
    None
}

impl<'t> Parser<'t> {
    fn new(text: &'t str, grammar: Grammar) -> Self {
        Self {
            text,
            at: 0,
            grammar,
            nesting: 0,
            in_filter: false,
            in_aggregate: false,
            expansions: Vec::new(),
        }
    }

    fn expanded(&self) -> String {
        self.expansions.iter().rev().fold(self.text.into(), |text, repair| repair.apply(text))
    }

    pub(super) fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    pub(super) fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub(super) fn eat(&mut self, wanted: &str) -> bool {
        let is_there = self.rest().starts_with(wanted);
        self.at += if is_there { wanted.len() } else { 0 };
        is_there
    }

    pub(super) fn eat_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'t str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|c| !is_wanted(c)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    pub(super) fn skip_blanks(&mut self) {
        self.eat_while(|c| matches!(c, ' ' | '\t' | '\n' | '\r'));
    }

    /// Counts one more level, which the caller takes off again when it is done.
    pub(super) fn nest(&mut self) -> Result<(), Fault> {
        self.nesting += 1;
        if self.nesting > JsonPath::MAX_NESTING {
            let why = format!(
                "parentheses, filters and segments are stacked more than {} deep",
                JsonPath::MAX_NESTING
            );
            return Err(Fault { kind: ErrorKind::LimitExceeded, ..self.fault(why) });
        }
        Ok(())
    }

    /// The text in `range` is shorthand for `replacement`. Outside the shorthand it is a mistake.
    pub(super) fn shorthand(
        &mut self,
        range: Range<usize>,
        replacement: String,
        why: &str,
    ) -> Result<(), Fault> {
        let repair = Repair { range, replacement };
        if self.grammar != Grammar::Shorthand {
            return Err(Fault { at: repair.range.start, repair: Some(repair), ..self.fault(why) });
        }
        self.expansions.push(repair);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::{JsonPath, Remedy};

    #[test]
    fn a_question_mark_is_removed_after_any_blank() {
        for blank in ["", " ", "\u{a0}", "\u{3000} "] {
            let error = format!("$[0]{blank}?.a").parse::<JsonPath>().unwrap_err();
            assert_eq!(error.remedy(), Some(&Remedy::Respell("$[0].a".into())), "{blank:?}");
        }
    }
}
