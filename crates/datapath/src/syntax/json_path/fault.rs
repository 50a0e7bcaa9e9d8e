//! Says what is wrong with an expression, and guesses at what was meant.

use std::ops::Range;

use super::parser::Parser;
use crate::ErrorKind;
use crate::error::quoted;
use crate::model::write;

/// A mistake at byte `at` of the expression.
pub(super) struct Fault {
    pub(super) kind: ErrorKind,
    pub(super) at: usize,
    pub(super) why: String,
    pub(super) repair: Option<Repair>,
}

/// A replacement in the expression that would mend a fault or spell out the shorthand.
pub(super) struct Repair {
    pub(super) range: Range<usize>,
    pub(super) replacement: String,
}

impl Repair {
    pub(super) fn apply(&self, mut text: String) -> String {
        text.replace_range(self.range.clone(), &self.replacement);
        text
    }
}

impl Fault {
    pub(super) fn repair(self, range: Range<usize>, replacement: impl Into<String>) -> Self {
        Self { repair: Some(Repair { range, replacement: replacement.into() }), ..self }
    }

    pub(super) fn at(self, at: usize) -> Self {
        Self { at, ..self }
    }
}

/// The length of the word, operator, string or single character that starts `text`.
pub(super) fn token_length(text: &str) -> usize {
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_in_operator = |c: char| "=!<>&|~".contains(c);
    let end = match text.chars().next() {
        Some(first) if is_in_word(first) => text.find(|c| !is_in_word(c)),
        Some(first) if is_in_operator(first) => text.find(|c| !is_in_operator(c)),
        Some(quote @ ('"' | '\'')) => {
            let mut is_escaped = false;
            let closes = |c| {
                let closes = c == quote && !is_escaped;
                is_escaped = c == '\\' && !is_escaped;
                closes
            };
            text[1..].find(closes).map(|inside| inside + 2)
        }
        first => first.map(char::len_utf8),
    };
    end.unwrap_or(text.len())
}

/// `text` as a string of JSONPath.
pub(super) fn single_quoted(text: &str) -> String {
    let mut spelling = Vec::new();
    write::quoted::<b'\''>(text.as_bytes(), &mut spelling);
    String::from_utf8_lossy(&spelling).into_owned()
}

/// Operators of other languages, longest first, each with ours.
const FOREIGN_OPERATORS: [(&str, &str); 10] = [
    ("===", "=="),
    ("!==", "!="),
    ("and", "&&"),
    ("<>", "!="),
    ("=>", ">="),
    ("=<", "<="),
    ("or", "||"),
    ("=", "=="),
    ("&", "&&"),
    ("|", "||"),
];

impl Parser<'_> {
    pub(super) fn fault(&self, why: impl Into<String>) -> Fault {
        Fault { kind: ErrorKind::BadPath, at: self.at, why: why.into(), repair: None }
    }

    pub(super) fn expected(&self, wanted: &str) -> Fault {
        let rest = self.rest();
        let word = &rest[..rest.find(|c: char| !c.is_alphanumeric()).unwrap_or(rest.len())];
        self.fault(match self.peek() {
            None => format!("expected {wanted}, found the end"),
            Some(first) => format!(
                "expected {wanted}, found {}",
                quoted(&rest[..word.len().max(first.len_utf8())])
            ),
        })
    }

    /// The fault if an operator of another language stands here.
    pub(super) fn foreign_operator(&self) -> Option<Fault> {
        let rest = self.rest();
        let is_ours = ["==", "&&", "||"].iter().any(|ours| rest.starts_with(ours))
            && !rest.starts_with("===");
        let (foreign, ours) =
            FOREIGN_OPERATORS.iter().filter(|_| !is_ours).find(|(foreign, _)| {
                let is_whole = |after: &str| {
                    foreign.starts_with(|c: char| !c.is_alphabetic())
                        || !after.starts_with(char::is_alphanumeric)
                };
                rest.split_at_checked(foreign.len()).is_some_and(|(head, after)| {
                    head.eq_ignore_ascii_case(foreign) && is_whole(after)
                })
            })?;
        let why = format!("{} is written `{ours}`", quoted(&rest[..foreign.len()]));
        Some(self.fault(why).repair(self.at..self.at + foreign.len(), *ours))
    }

    /// The fault for `=~`, which stands here after a subject that starts at `start`.
    pub(super) fn match_operator(&mut self, start: usize) -> Fault {
        let subject = self.text[start..self.at].trim_end();
        let fault =
            self.fault("there is no `=~`; the functions `match` and `search` take a pattern");
        self.at += "=~".len();
        self.skip_blanks();
        let pattern_start = self.at;
        let pattern = match self.rest().strip_prefix('/').and_then(|rest| rest.split_once('/')) {
            Some((pattern, _)) => {
                self.at += pattern.len() + 2;
                single_quoted(pattern)
            }
            None if matches!(self.peek(), Some('\'' | '"')) && self.string().is_ok() => {
                self.text[pattern_start..self.at].into()
            }
            None => return fault,
        };
        fault.repair(start..self.at, format!("search({subject}, {pattern})"))
    }

    /// The fault for `(`, which stands here after the name at `dot` in a query from `start`.
    pub(super) fn method_call(&self, start: usize, dot: usize) -> Fault {
        let (subject, name) = (&self.text[start..dot], &self.text[dot + 1..self.at]);
        if !matches!(name, "length" | "size" | "count") || !self.rest().starts_with("()") {
            return self.expected("`.` or `[`");
        }
        let call = start..self.at + "()".len();
        match self.in_filter {
            true => self.fault("a length is written `length(…)`").repair(call, format!("length({subject})")),
            false => self
                .fault("a path only selects: `length(…)` belongs in a filter, and counting the matches of `[*]` gives a length")
                .repair(call, format!("{subject}[*]")),
        }
    }

    /// The fault for something that is no selector.
    pub(super) fn foreign_selector(&self) -> Fault {
        let fault = self.expected("a quoted name, an index, a slice, `*` or `?`");
        let Some((inside, _)) = self.rest().split_once(']') else { return fault };
        let range = self.at..self.at + inside.len();
        let from_end = inside
            .replace(' ', "")
            .strip_prefix("(@.length-")
            .and_then(|back| back.strip_suffix(')'))
            .map(str::to_owned);
        match (from_end, inside.split(',').next().unwrap_or_default().trim_end()) {
            (Some(back), _) => fault.repair(range, format!("-{back}")),
            _ if inside.starts_with(['@', '(', '!']) => fault.repair(self.at..self.at, "?"),
            (_, name) if name.starts_with(super::segments::starts_name) => {
                fault.repair(self.at..self.at + name.len(), single_quoted(name))
            }
            _ => fault,
        }
    }
}
